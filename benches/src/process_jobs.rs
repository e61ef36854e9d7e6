//! The jobs that time the `fcg` command as a whole process, by the wall clock.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use fcg_compiler::Compiler;
use fcg_runtime::Grammar;

use crate::clock::three_digits;
use crate::outside::process_time;
use crate::swedish_jobs::{compile, tagged, talbanken_text};
use crate::{Report, project, scratch};

/// The program that FCG names, or else a release build made now.
fn program() -> Result<PathBuf> {
    if let Some(path) = std::env::var_os("FCG") {
        return Ok(path.into());
    }
    let built = Command::new(env!("CARGO"))
        .args(["build", "-q", "--release", "-p", "fcg-cli"])
        .current_dir(project())
        .status()?;
    ensure!(built.success(), "the fcg command did not build");
    Ok(scratch().join("../release/fcg"))
}

fn fcg(program: &Path, arguments: &[&str], input: &Path) -> Command {
    let mut command = Command::new(program);
    command.args(arguments).arg("swedish").arg(input).arg("--quiet");
    command
}

fn file(name: &str, text: &str) -> Result<PathBuf> {
    let path = scratch().join(name);
    std::fs::write(&path, text)?;
    Ok(path)
}

/// Checks the best trees of Talbanken's sentences, repeated to 100 MB.
pub fn check(report: &mut Report) -> Result<()> {
    let (text, grammar) =
        (talbanken_text()?, Grammar::from_bytes(&compile(Compiler::new().basic(true))?)?);
    let mut parser = grammar.parser();
    let trees: String = tagged(&text)?
        .iter()
        .filter_map(|tokens| Some(format!("{}\n", parser.parse(tokens).ok()?.best())))
        .collect();
    let trees = trees.repeat(100_000_000usize.div_ceil(trees.len()));
    let path = file("trees.txt", &trees)?;
    let (ours, verdicts) =
        process_time(&mut fcg(&program()?, &["check", "--trust-words", "--jobs", "1"], &path), 5)?;
    ensure!(
        verdicts == "ok\n".repeat(trees.lines().count()),
        "check rejects trees that parse gave"
    );
    let (theirs, _) = process_time(Command::new("wc").arg("-w").arg(&path).env("LC_ALL", "C"), 5)?;
    report.longer("check 100 MB of trees", ours, "`wc -w`", theirs);
    Ok(std::fs::remove_file(path)?)
}

/// Parses Talbanken, repeated, with one thread and with two, and at two sizes.
pub fn batch(report: &mut Report) -> Result<()> {
    let (text, program) = (talbanken_text()?, program()?);
    let (small, large) =
        (file("small.conllu", &text.repeat(2))?, file("large.conllu", &text.repeat(20))?);
    let parse =
        |jobs: &str, input: &Path| fcg(&program, &["parse", "--basic", "--jobs", jobs], input);
    let (one, output) = process_time(&mut parse("1", &large), 3)?;
    let (two, same_output) = process_time(&mut parse("2", &large), 3)?;
    ensure!(output == same_output, "the output depends on the number of threads");
    report.faster("parse a large batch on two threads", two, "one thread", one);
    report.longer(
        "parse ten times the input",
        one,
        "a tenth of it",
        process_time(&mut parse("1", &small), 3)?.0,
    );
    if let (Some(large), Some(small)) =
        (peak_megabytes(parse("1", &large))?, peak_megabytes(parse("1", &small))?)
    {
        let (ours, base) = (format!("{large:.1} MB"), format!("a tenth of it: {small:.1} MB"));
        report.row(
            "its peak memory",
            &ours,
            &base,
            &format!("{} times as much", three_digits(large / small)),
        );
    }
    [small, large].iter().try_for_each(std::fs::remove_file)?;
    Ok(())
}

/// The highest resident size that Linux shows for a process while it runs.
fn peak_megabytes(mut command: Command) -> Result<Option<f64>> {
    let mut child = command.stdout(Stdio::null()).spawn()?;
    let mut peak = None;
    while child.try_wait()?.is_none() {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kibibytes = status.lines().find_map(|line| {
            line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<f64>().ok()
        });
        peak = kibibytes.map(|size| size * 1024.0 / 1e6).or(peak);
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    Ok(peak)
}
