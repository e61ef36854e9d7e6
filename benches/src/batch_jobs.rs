//! The jobs on large inputs: checking trees, more threads, and more sentences.

use std::process::Command;

use anyhow::{Result, ensure};

use crate::cfg_jobs::PARSE;
use crate::clock::{Pair, in_turns};
use crate::inputs::{data, file, file_of_lines, new_sentences, release_swedish, scaled};
use crate::process::{Process, is_accepted};
use crate::programs::Programs;
use crate::report::{Report, shown_size};
use crate::swedish_jobs::all_raw_text;

/// Checks the best trees of the raw Swedish text, repeated to 100 MB.
pub fn check(programs: &Programs, report: &mut Report) -> Result<()> {
    const BYTES: usize = 100_000_000;

    let (text, _) = all_raw_text()?;
    let tables = programs.compile(&release_swedish(), &[])?;
    let mut parse = tables.duel(&["parse"], &text).ours;
    parse.run()?;

    let output = parse.text()?;
    let trees: Vec<&str> = output.lines().filter(|line| is_accepted(line)).collect();
    ensure!(!trees.is_empty(), "`parse` gave no tree to check");
    let trees = trees.join("\n") + "\n";
    let trees = trees.repeat(scaled(BYTES).div_ceil(trees.len()));
    let input = file("trees.txt", &trees)?;

    let mut looking_up = tables.duel(&["check"], &input);
    let mut trusting = tables.duel(&["check", "--trust-words"], &input);
    let mut command = Command::new("wc");
    command.arg("-w").arg(&input).env("LC_ALL", "C");
    let mut wc = Process::new(command);
    in_turns(|| {
        looking_up.run()?;
        trusting.run()?;
        wc.run()
    })?;

    let expected = "ok\n".repeat(trees.lines().count());
    for (command, duel) in [("check", looking_up), ("check --trust-words", trusting)] {
        ensure!(duel.ours.text()? == expected, "`{command}` rejects trees that `parse` gave");
        let job = format!("`{command}` {} of trees", shown_size(trees.len() as u64));
        duel.report(report, &job)?;
        report.longer(&job, "`wc -w`", Pair::median(&duel.ours.cpu_times, &wc.cpu_times));
    }
    Ok(())
}

/// Parses new ATIS sentences on one thread and on two, and at two sizes. The treebanks are too
/// small for this, unless their sentences are repeated.
pub fn batch(programs: &Programs, report: &mut Report) -> Result<()> {
    const TENTH: usize = 1_000;

    let tables = programs.compile(&programs.import("atis", &data("cfg/atis.cfg")?)?, &[])?;
    let text = new_sentences("atis")?;
    let sentences: Vec<&str> = text.lines().take(10 * scaled(TENTH)).collect();
    let large = file_of_lines("large.txt", &sentences)?;
    let small = file_of_lines("small.txt", &sentences[..sentences.len().div_ceil(10)])?;

    let mut two_threads = tables.duel_on_threads(2, PARSE, &large);
    let mut whole = tables.duel(PARSE, &large).ours;
    let mut tenth = tables.duel(PARSE, &small).ours;
    in_turns(|| {
        two_threads.run()?;
        whole.run()?;
        tenth.run()
    })?;
    ensure!(whole.text()? == two_threads.ours.text()?, "the output depends on the threads");

    let job = format!("`parse` {} new ATIS sentences on two threads", sentences.len());
    let pair = Pair::median(&two_threads.ours.wall_times, &whole.wall_times);
    report.faster(&job, "one thread", pair);
    two_threads.report_wall_time(report, &job)?;
    two_threads.report_memory(report, "its peak memory");

    let pair = Pair::median(&whole.cpu_times, &tenth.cpu_times);
    report.longer("the same on one thread", "a tenth of the input", pair);
    if let Some(peak) = whole.peak {
        report.size("its peak memory", peak, "a tenth of the input", tenth.peak);
    }
    Ok(())
}
