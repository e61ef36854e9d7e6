//! The jobs on the Swedish Basic FCG.

use anyhow::{Result, ensure};
use fcg_compiler::Compiler;
use fcg_formats::conllu::{Columns, Sentence};
use fcg_runtime::{Grammar, Token};

use crate::clock::{best, once, shown, three_digits};
use crate::{Report, data, project};

pub fn compile(compiler: Compiler) -> Result<Vec<u8>> {
    Ok(compiler.compile_file(project().join("grammars/swedish/swedish.fcg"))?.bytes().to_vec())
}

pub fn talbanken_text() -> Result<String> {
    Ok(data("swedish/sv_talbanken-ud-dev.conllu")? + &data("swedish/sv_talbanken-ud-test.conllu")?)
}

pub fn tagged(text: &str) -> Result<Vec<Vec<Token<'_>>>> {
    let blocks = text.split("\n\n").filter(|block| !block.trim().is_empty());
    blocks.map(|block| Ok(Sentence::parse(block, &Columns::default())?.tokens)).collect()
}

pub fn talbanken(report: &mut Report) -> Result<()> {
    let text = talbanken_text()?;
    let sentences = tagged(&text)?;
    let grammar = Grammar::from_bytes(&compile(Compiler::new())?)?;
    let (mut parser, count) = (grammar.parser(), sentences.len() as f64);
    let mut verdicts = || -> Vec<bool> { sentences.iter().map(|tokens| parser.accepts(tokens) == Ok(true)).collect() };
    let (expected, ours) = (verdicts(), best(&mut verdicts) / count);
    ensure!(!expected.is_empty());
    report.row("recognize tagged Talbanken", &shown(ours), "", ""); // GEARLEY

    let mut time =
        |tokens: &Vec<Token>| (0..5).map(|_| once(|| parser.accepts(tokens)).0).fold(f64::INFINITY, f64::min);
    let (slowest, length) =
        sentences.iter().map(|tokens| (time(tokens), tokens.len())).fold((0.0, 0), |a, b| if a < b { b } else { a });
    report.row(&format!("its slowest sentence, of {length} words"), &shown(slowest), "", "");

    let parsing =
        best(|| sentences.iter().filter_map(|tokens| parser.parse(tokens).ok().map(|forest| forest.best())).count());
    report.longer("best tree on tagged Talbanken", parsing / count, "recognizing", ours);
    Ok(())
}

pub fn load(report: &mut Report) -> Result<()> {
    let bytes = compile(Compiler::new())?;
    let (loading, compiling) = (best(|| Grammar::from_bytes(&bytes)), best(|| compile(Compiler::new())));
    let share = format!("{}% of that", three_digits(100.0 * loading / compiling));
    let job = format!("load the Swedish tables, {} kB", bytes.len().div_ceil(1000));
    report.row(&job, &shown(loading), &format!("compiling them: {}", shown(compiling)), &share);
    Ok(())
}
