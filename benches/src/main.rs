//! Times fcg beside its peers in one run, after checking that their answers agree.
//!
//! `cargo bench -p fcg-benches [-- JOB...]`. docs/performance.md has the method and the figures.

mod cfg_jobs;
mod clock;
mod earley;
mod outside;
mod process_jobs;
mod report;
mod swedish_jobs;

use std::path::{Path, PathBuf};

use anyhow::Result;
use fcg_runtime::{Parser, Word};

use report::Report;

type Job = fn(&mut Report) -> Result<()>;

const JOBS: &[(&str, Job)] = &[
    ("atis", cfg_jobs::atis),
    ("commandtalk", cfg_jobs::commandtalk),
    ("ambiguous", cfg_jobs::ambiguous),
    ("shuffle", cfg_jobs::shuffle),
    ("talbanken", swedish_jobs::talbanken),
    ("functional", swedish_jobs::functional),
    ("load", swedish_jobs::load),
    ("check", process_jobs::check),
    ("batch", process_jobs::batch),
];

fn project() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

/// A file of outside data. The error of a missing one makes its job be skipped.
fn data(name: &str) -> Result<String> {
    let shared =
        std::env::var_os("FCG_SHARED").map_or_else(|| project().join("../shared"), PathBuf::from);
    let path = shared.join("data").join(name);
    let bytes = std::fs::read(&path).map_err(|_| MissingData(path))?;
    Ok(fcg_text::decode(&bytes)?)
}

#[derive(Debug)]
struct MissingData(PathBuf);

impl std::fmt::Display for MissingData {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{} is missing; set FCG_SHARED", self.0.display())
    }
}

impl std::error::Error for MissingData {}

fn verdicts(parser: &mut Parser, sentences: &[Vec<impl Word>]) -> Vec<bool> {
    sentences.iter().map(|words| parser.accepts(words) == Ok(true)).collect()
}

/// A folder for the files that a run makes.
fn scratch() -> &'static Path {
    Path::new(env!("CARGO_TARGET_TMPDIR"))
}

fn main() -> Result<()> {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let mut report = Report::default();
    for (name, job) in JOBS
        .iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|wanted| wanted == name))
    {
        match job(&mut report) {
            Err(error) if error.is::<MissingData>() => eprintln!("skipped {name}: {error}"),
            outcome => outcome?,
        }
    }
    let plot = scratch().join("speed.svg");
    std::fs::write(&plot, report.plot())?;
    println!("\nThe plot is in {}", plot.display());
    Ok(())
}
