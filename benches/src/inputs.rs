//! What the jobs read: outside data, and the files that a run makes of it.

use std::borrow::Borrow;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use anyhow::{Context, Result, ensure};
use rustc_hash::FxHashSet;

pub const TALBANKEN: &[&str] = &["sv_talbanken-ud-dev.conllu", "sv_talbanken-ud-test.conllu"];
pub const LINES: &[&str] = &["sv_lines-ud-dev.conllu"];

/// How many sentences of a CFG are made, and with which seed.
const NEW_SENTENCES: usize = 20_000;
const SEED: &str = "1";

pub fn project() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

/// A folder for what outlasts a run.
pub fn target() -> &'static Path {
    Path::new(env!("CARGO_TARGET_TMPDIR"))
}

/// A folder for the files of this run. Only a run that fails leaves it behind.
pub fn scratch() -> PathBuf {
    target().join(format!("bench-{}", std::process::id()))
}

pub fn file(name: &str, text: &str) -> Result<PathBuf> {
    let path = scratch().join(name);
    std::fs::write(&path, text)?;
    Ok(path)
}

pub fn file_of_lines(name: &str, lines: &[impl Borrow<str>]) -> Result<PathBuf> {
    file(name, &(lines.join("\n") + "\n"))
}

static SCALE: LazyLock<Option<f64>> = LazyLock::new(|| match std::env::var("FCG_BENCH_SCALE") {
    Ok(text) => text.parse().ok().filter(|&scale| 0.0 < scale && scale <= 1.0),
    Err(_) => Some(1.0),
});

pub fn check_scale() -> Result<()> {
    ensure!(SCALE.is_some(), "FCG_BENCH_SCALE must be a number above 0, and at most 1");
    Ok(())
}

/// The share of each input that a trial of the benchmark itself uses.
pub fn scale() -> f64 {
    SCALE.unwrap_or(1.0)
}

pub fn scaled(size: usize) -> usize {
    (size as f64 * scale()).ceil() as usize
}

/// The error that makes a job be skipped.
#[derive(Debug)]
pub struct MissingData(PathBuf);

impl std::fmt::Display for MissingData {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{} is missing; set FCG_SHARED", self.0.display())
    }
}

impl std::error::Error for MissingData {}

fn shared() -> PathBuf {
    std::env::var_os("FCG_SHARED").map_or_else(|| project().join("../shared"), PathBuf::from)
}

/// A file of outside data.
pub fn data(name: &str) -> Result<String> {
    let path = shared().join("data").join(name);
    let bytes = std::fs::read(&path).map_err(|_| MissingData(path))?;
    Ok(fcg_text::decode(&bytes)?)
}

/// Distinct sentences of a published CFG, a sentence a line.
pub fn new_sentences(grammar: &str) -> Result<String> {
    let path = scratch().join(format!("{grammar}.sentences"));
    if !path.exists() {
        let status = Command::new("python3")
            .arg("-B")
            .arg(project().join("tools/sentences"))
            .args([grammar, &scaled(NEW_SENTENCES).to_string(), SEED])
            .env("FCG_SHARED", shared())
            .env("PYTHONUTF8", "1")
            .stdout(std::fs::File::create(&path)?)
            .status()
            .context("tools/sentences needs python3")?;
        ensure!(status.success(), "tools/sentences ended with {status}");
    }
    Ok(std::fs::read_to_string(path)?)
}

/// The sentences of Swedish treebank files as blocks of CoNLL-U, less any whose text came before.
pub fn treebank(files: &[&str]) -> Result<Vec<String>> {
    let mut seen = FxHashSet::default();
    let mut blocks = Vec::new();
    for name in files {
        for block in data(&format!("swedish/{name}"))?.split("\n\n") {
            if raw_text(block).is_some_and(|text| seen.insert(text.to_owned())) {
                blocks.push(block.to_owned());
            }
        }
    }

    ensure!(!blocks.is_empty(), "there is no `# text =` line in {}", files.join(" or "));
    blocks.truncate(scaled(blocks.len()));
    Ok(blocks)
}

pub fn raw_text(block: &str) -> Option<&str> {
    block.lines().find_map(|line| line.strip_prefix("# text = "))
}

/// The Swedish grammar as release 0.1 had it, which both compilers read.
pub fn release_swedish() -> PathBuf {
    project().join("tests/release/grammars/swedish/swedish.fcg")
}
