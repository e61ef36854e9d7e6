//! The jobs on the Swedish Basic FCG.

use anyhow::{Result, ensure};
use fcg_compiler::Compiler;
use fcg_formats::cfg::{ClassTerminals, Terminals, export};
use fcg_formats::conllu::{Columns, Sentence};
use fcg_runtime::{Grammar, Parser, Token};
use rustc_hash::FxHashMap;

use crate::clock::{best, once, shown, three_digits};
use crate::earley::Cfg;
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
    let grammar = Grammar::from_bytes(&compile(Compiler::new().basic(true))?)?;
    let (mut parser, count) = (grammar.parser(), sentences.len() as f64);
    let mut verdicts = || -> Vec<bool> { sentences.iter().map(|tokens| parser.accepts(tokens) == Ok(true)).collect() };
    let (expected, ours) = (verdicts(), best(&mut verdicts) / count);
    report.faster(
        "recognize tagged Talbanken",
        ours,
        "gearley",
        gearley_time(&grammar, &sentences, &expected)? / count,
    );

    let first_pass = best(|| {
        let mut parser = grammar.parser();
        sentences.iter().filter(|tokens| parser.accepts(tokens) == Ok(true)).count()
    });
    report.row("recognize tagged Talbanken, first pass after loading", &shown(first_pass / count), "", "");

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

/// A new parser for each pass, since the solver remembers its steps.
pub fn functional(report: &mut Report) -> Result<()> {
    let text = data("swedish/sv_lines-ud-dev.conllu")?;
    let (sentences, grammar) = (tagged(&text)?, Grammar::from_bytes(&compile(Compiler::new())?)?);
    let pass = |mut parser: Parser| {
        sentences.iter().filter_map(|tokens| parser.parse(tokens).ok().map(|forest| forest.best())).count()
    };
    let count = sentences.len() as f64;
    let (full, basic) = (best(|| pass(grammar.parser())), best(|| pass(grammar.parser().into_basic())));
    report.longer("best tree on tagged LinES with f-structures, first pass", full / count, "without", basic / count);
    Ok(())
}

/// gearley's best time on the export whose terminals are the lexical classes. It uses our word lookup.
fn gearley_time(grammar: &Grammar, sentences: &[Vec<Token>], expected: &[bool]) -> Result<f64> {
    let start = &grammar.tables().phrases.start_categories;
    let mut cfg = Cfg::read(&export(grammar, start, Terminals::Classes).text).trimmed();
    let mut classes = ClassTerminals::new(grammar, start);
    // Its lookahead takes one terminal, so each set of classes that a token has becomes a terminal.
    let mut terminals: FxHashMap<Vec<usize>, Option<usize>> = FxHashMap::default();
    for set in sentences.iter().flat_map(|tokens| classes.of_sentence(tokens)).collect::<Vec<_>>() {
        terminals.entry(set).or_insert_with_key(|set| {
            let members: Vec<usize> =
                set.iter().filter_map(|&class| cfg.terminals.get(&classes.names()[class]).copied()).collect();
            let terminal = members.first().map(|_| cfg.symbols)?;
            cfg.symbols += 1;
            cfg.rules.extend(members.into_iter().map(|member| (member, vec![terminal])));
            Some(terminal)
        });
    }
    let (mut gearley, mut least) = (cfg.prepare_gearley(), f64::INFINITY);
    for look_ahead in [true, false] {
        let mut answers = || -> Vec<bool> {
            let accepts = |tokens: &Vec<Token>| {
                gearley.accepts(classes.of_sentence(tokens).iter().map(|set| terminals[set]), look_ahead)
            };
            sentences.iter().map(accepts).collect()
        };
        ensure!(answers() == expected, "gearley disagrees");
        least = least.min(best(answers));
    }
    Ok(least)
}

pub fn load(report: &mut Report) -> Result<()> {
    let bytes = compile(Compiler::new())?;
    let (loading, compiling) = (best(|| Grammar::from_bytes(&bytes)), best(|| compile(Compiler::new())));
    let share = format!("{}% of that", three_digits(100.0 * loading / compiling));
    let job = format!("load the Swedish tables, {} kB", bytes.len().div_ceil(1000));
    report.row(&job, &shown(loading), &format!("compiling them: {}", shown(compiling)), &share);
    Ok(())
}
