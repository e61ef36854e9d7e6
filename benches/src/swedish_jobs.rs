//! The jobs on the Swedish treebanks, with the grammar of release 0.1.

use std::path::PathBuf;

use anyhow::{Context, Result};
use fcg_compiler::Compiler;
use fcg_formats::cfg::{ClassTerminals, Terminals, export};
use fcg_formats::conllu::{Columns, Sentence};
use fcg_runtime::{Grammar, Token};
use rustc_hash::FxHashMap;

use crate::cfg_jobs::SAMPLE;
use crate::clock::{Pair, in_turns, median, once, shown};
use crate::earley::{Cfg, fastest};
use crate::first_pass::{beside_gearley, compile, recognize};
use crate::inputs::{
    LINES, TALBANKEN, file, file_of_lines, raw_text, release_swedish, scaled, treebank,
};
use crate::programs::Programs;
use crate::report::Report;

/// A file with the text of the three treebank files, and its number of sentences.
pub fn all_raw_text() -> Result<(PathBuf, usize)> {
    let blocks = treebank(&[LINES, TALBANKEN].concat())?;
    let sentences: Vec<&str> = blocks.iter().filter_map(|block| raw_text(block)).collect();
    Ok((file_of_lines("swedish.txt", &sentences)?, sentences.len()))
}

fn conllu_file(name: &str, blocks: &[String]) -> Result<PathBuf> {
    file(name, &(blocks.join("\n\n") + "\n\n"))
}

/// What the command does by default: raw text, with f-structures.
pub fn swedish(programs: &Programs, report: &mut Report) -> Result<()> {
    let (input, count) = all_raw_text()?;
    let tables = programs.compile(&release_swedish(), &[])?;

    for command in ["recognize", "parse"] {
        let duel = tables.duel(&[command], &input).timed()?;
        duel.report(report, &format!("`{command}` {count} raw Swedish sentences"))?;
        duel.report_memory(report, "its peak memory");
    }
    Ok(())
}

/// Tagged Talbanken with the Basic FCG.
pub fn talbanken(programs: &Programs, report: &mut Report) -> Result<()> {
    let blocks = treebank(TALBANKEN)?;
    let sentences: Vec<Vec<Token>> = blocks
        .iter()
        .map(|block| Ok(Sentence::parse(block, &Columns::default())?.tokens))
        .collect::<Result<_>>()?;
    let name = format!("{} tagged Talbanken sentences", sentences.len());

    let linked_tables = compile(Compiler::new().basic(true), &release_swedish())?;
    let pair = beside_gearley_on_classes(&linked_tables, &sentences)?;
    report.faster(&format!("first pass over {name}"), "gearley", pair);

    let (slowest, time) = slowest_sentence(&linked_tables, &sentences)?;
    let job = format!("its slowest sentence, of {} words", sentences[slowest].len());
    report.alone(&job, &shown(time));

    let tables = programs.compile(&release_swedish(), &["--basic"])?;
    let input = conllu_file("slowest.conllu", &blocks[slowest..=slowest])?;
    let duel = tables.duel(&["recognize"], &input).timed()?;
    duel.report(report, "`recognize` that sentence alone")?;

    let input = conllu_file("talbanken.conllu", &blocks)?;
    let mut recognizing = tables.duel(&["recognize"], &input);
    let mut parsing = tables.duel(&["parse"], &input);
    in_turns(|| recognizing.run().and_then(|()| parsing.run()))?;

    let job = format!("`parse` {name}");
    recognizing.report(report, &format!("`recognize` {name}"))?;
    parsing.report(report, &job)?;
    let pair = Pair::median(&parsing.ours.cpu_times, &recognizing.ours.cpu_times);
    report.longer(&job, "`recognize`", pair);
    Ok(())
}

/// Our time and gearley's, on the export whose terminals are the lexical classes. gearley uses our
/// word lookup.
fn beside_gearley_on_classes(tables: &[u8], sentences: &[Vec<Token>]) -> Result<Pair> {
    let grammar = Grammar::from_bytes(tables)?;
    let start = grammar.parser().start().to_vec();
    let mut cfg = Cfg::read(&export(&grammar, &start, Terminals::Classes).text).trimmed();
    let mut classes = ClassTerminals::new(&grammar, &start);

    // Its lookahead takes one terminal, so each set of classes that a token has becomes a terminal.
    let mut terminals: FxHashMap<Vec<usize>, Option<usize>> = FxHashMap::default();
    for set in sentences.iter().flat_map(|tokens| classes.of_sentence(tokens)).collect::<Vec<_>>() {
        terminals.entry(set).or_insert_with_key(|set| {
            let members: Vec<usize> = set
                .iter()
                .filter_map(|&class| cfg.terminals.get(&classes.names()[class]).copied())
                .collect();
            let terminal = members.first().map(|_| cfg.symbols)?;
            cfg.symbols += 1;
            cfg.rules.extend(members.into_iter().map(|member| (member, vec![terminal])));
            Some(terminal)
        });
    }

    let mut gearley = cfg.prepare_gearley();
    let mut verdicts = |sentences: &[Vec<Token>], look_ahead: bool| -> Vec<bool> {
        let accepts = |tokens: &Vec<Token>| {
            let sets = classes.of_sentence(tokens);
            gearley.accepts(sets.iter().map(|set| terminals[set]), look_ahead)
        };
        sentences.iter().map(accepts).collect()
    };

    let sample = &sentences[..scaled(SAMPLE).min(sentences.len())];
    let look_ahead = fastest([true, false], |look_ahead| verdicts(sample, look_ahead));
    beside_gearley(tables, sentences, || verdicts(sentences, look_ahead))
}

/// The sentence with the highest median time over several first passes, and that time.
fn slowest_sentence(tables: &[u8], sentences: &[Vec<Token>]) -> Result<(usize, f64)> {
    let mut times = vec![Vec::new(); sentences.len()];
    in_turns(|| {
        let grammar = Grammar::from_bytes(tables)?;
        let mut parser = grammar.parser();
        for (tokens, times) in sentences.iter().zip(&mut times) {
            times.push(once(|| recognize(&mut parser, tokens)).0);
        }
        Ok(())
    })?;

    let medians = times.iter().map(|times| median(times)).enumerate();
    medians.max_by(|(_, one), (_, other)| one.total_cmp(other)).context("there is no sentence")
}

/// What f-structures add to the best trees of tagged LinES.
pub fn functional(programs: &Programs, report: &mut Report) -> Result<()> {
    let blocks = treebank(LINES)?;
    let input = conllu_file("lines.conllu", &blocks)?;
    let tables = programs.compile(&release_swedish(), &[])?;

    let mut full = tables.duel(&["parse"], &input);
    let mut basic = tables.duel(&["parse", "--basic"], &input);
    in_turns(|| full.run().and_then(|()| basic.ours.run()))?;

    let job = format!("`parse` {} tagged LinES sentences with f-structures", blocks.len());
    full.report(report, &job)?;
    report.longer(&job, "without", Pair::median(&full.ours.cpu_times, &basic.ours.cpu_times));
    Ok(())
}
