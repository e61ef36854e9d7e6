//! The jobs on tables: compiling them, their size, and loading them.

use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use fcg_compiler::Compiler;
use fcg_runtime::Grammar;

use crate::clock::{Pair, in_turns, median, once, shown};
use crate::first_pass::compile;
use crate::inputs::{data, file, project, release_swedish};
use crate::outside::is_installed;
use crate::process::Process;
use crate::programs::Programs;
use crate::report::Report;

/// The published CFGs.
pub fn tables(programs: &Programs, report: &mut Report) -> Result<()> {
    for (name, stem) in [("ATIS", "atis"), ("CommandTalk", "commandtalk")] {
        let source = programs.import(stem, &data(&format!("cfg/{stem}.cfg"))?)?;
        compiling(programs, report, name, &source)?;

        let stripped = compile(Compiler::new().strip(true), &source)?;
        report.alone(&format!("load the stripped tables of {name}"), &shown(loading(&stripped)?));
    }
    Ok(())
}

/// Swedish, as the release had it and as it is today.
pub fn load(programs: &Programs, report: &mut Report) -> Result<()> {
    let source = release_swedish();
    compiling(programs, report, "Swedish", &source)?;

    let tables = compile(Compiler::new(), &source)?;
    report.alone("load the tables of Swedish", &shown(loading(&tables)?));
    let tables = compile(Compiler::new(), &project().join("grammars/swedish/swedish.fcg"))?;
    report.alone("the same for today's built-in Swedish", &shown(loading(&tables)?));

    let input = file("one.txt", "Hon läser en bok.\n")?;
    let duel = programs.compile(&source, &[])?.duel(&["recognize"], &input).timed()?;
    duel.report(report, "`recognize` one short Swedish sentence")
}

fn compiling(programs: &Programs, report: &mut Report, name: &str, source: &Path) -> Result<()> {
    let compilers = programs.compilers(source, &[]).timed()?;
    compilers.report_compiling(report, &format!("`compile` {name}"));
    compilers.report_output_size(report, &format!("tables of {name}"))?;

    let stripped = programs.compile(source, &["--strip"])?;
    stripped.compilers.report_output_size(report, &format!("stripped tables of {name}"))
}

/// The median time to load tables that are in memory.
fn loading(tables: &[u8]) -> Result<f64> {
    let mut times = Vec::new();
    in_turns(|| {
        let (time, grammar) = once(|| Grammar::from_bytes(tables));
        grammar?;
        times.push(time);
        Ok(())
    })?;
    Ok(median(&times))
}

/// Compiles an automaton with a state for each subset of 16 words.
pub fn shuffle(programs: &Programs, report: &mut Report) -> Result<()> {
    const WORDS: u32 = 16;
    const JOB: &str = "`compile` any order of 16 words and a free one";

    let rules: String = (1..=WORDS).map(|word| format!("config [S, \"a{word}\", p];\n")).collect();
    let source =
        format!("schema Free = p*; category S uses Free; start S; config [S, \"x\", p]*;\n{rules}");
    let mut compilers = programs.compilers(&file("shuffle.fcg", &source)?, &[]);

    let optional: String = (1..=WORDS).map(|word| format!(" <> (a{word})")).collect();
    let mut command = Command::new("foma");
    command.args(["-e", &format!("regex x*{optional};"), "-s"]);
    let mut foma = is_installed(&["foma", "-v"]).then(|| Process::new(command));

    in_turns(|| {
        compilers.run()?;
        foma.as_mut().map_or(Ok(()), Process::run)
    })?;

    // Ours has one state more than foma's, as a phrase cannot be empty.
    let grammar = Grammar::from_bytes(&std::fs::read(&compilers.ours.output)?)?;
    let states = grammar.tables().phrases.states.len();
    ensure!(states == (1 << WORDS) + 1, "the automaton has {states} states");

    if let Some(foma) = foma {
        let output = foma.text()?;
        ensure!(output.contains(&format!("{} states", states - 1)), "foma disagrees: {output}");
        report.faster(JOB, "foma", Pair::median(&compilers.ours.cpu_times, &foma.cpu_times));
    }
    compilers.report_compiling(report, JOB);
    Ok(())
}
