//! The jobs on the Swedish Basic FCG.

use anyhow::{Result, ensure};
use fcg_compiler::Compiler;
use fcg_formats::cfg::{ClassTerminals, Terminals, export};
use fcg_formats::conllu::{Columns, Sentence};
use fcg_runtime::{Grammar, Parser, Token};
use rustc_hash::FxHashMap;

use crate::clock::{Pair, best, in_turns, once, shown, three_digits};
use crate::earley::Cfg;
use crate::{Report, data, project, verdicts};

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

fn best_trees(parser: &mut Parser, sentences: &[Vec<Token>]) -> usize {
    sentences
        .iter()
        .filter_map(|tokens| parser.parse(tokens).ok().map(|forest| forest.best()))
        .count()
}

pub fn talbanken(report: &mut Report) -> Result<()> {
    let text = talbanken_text()?;
    let sentences = tagged(&text)?;
    let grammar = Grammar::from_bytes(&compile(Compiler::new().basic(true))?)?;
    let (mut parser, count) = (grammar.parser(), sentences.len() as f64);
    let Pair { ours, theirs } = beside_gearley(&grammar, &sentences)?;
    report.faster("recognize tagged Talbanken", ours / count, "gearley", theirs / count);

    let first_pass = best(|| verdicts(&mut grammar.parser(), &sentences));
    report.row(
        "recognize tagged Talbanken, first pass after loading",
        &shown(first_pass / count),
        "",
        "",
    );

    let mut time = |tokens: &Vec<Token>| {
        (0..5).map(|_| once(|| parser.accepts(tokens)).0).fold(f64::INFINITY, f64::min)
    };
    let (slowest, length) = sentences
        .iter()
        .map(|tokens| (time(tokens), tokens.len()))
        .fold((0.0, 0), |a, b| if a < b { b } else { a });
    report.row(&format!("its slowest sentence, of {length} words"), &shown(slowest), "", "");

    let mut recognizer = grammar.parser();
    let Pair { ours, theirs } =
        in_turns(|| best_trees(&mut parser, &sentences), || verdicts(&mut recognizer, &sentences));
    report.longer("best tree on tagged Talbanken", ours / count, "recognizing", theirs / count);
    Ok(())
}

/// A new parser for each pass, since the solver remembers its steps.
pub fn functional(report: &mut Report) -> Result<()> {
    let text = data("swedish/sv_lines-ud-dev.conllu")?;
    let (sentences, grammar) = (tagged(&text)?, Grammar::from_bytes(&compile(Compiler::new())?)?);
    let count = sentences.len() as f64;
    let Pair { ours: full, theirs: basic } = in_turns(
        || best_trees(&mut grammar.parser(), &sentences),
        || best_trees(&mut grammar.parser().into_basic(), &sentences),
    );
    report.longer(
        "best tree on tagged LinES with f-structures, first pass",
        full / count,
        "without",
        basic / count,
    );
    Ok(())
}

/// Our time and gearley's best, on the export whose terminals are the lexical classes. It uses our
/// word lookup.
fn beside_gearley(grammar: &Grammar, sentences: &[Vec<Token>]) -> Result<Pair> {
    let start = &grammar.tables().phrases.start_categories;
    let mut cfg = Cfg::read(&export(grammar, start, Terminals::Classes).text).trimmed();
    let mut classes = ClassTerminals::new(grammar, start);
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
    let (mut gearley, mut parser, mut pairs) =
        (cfg.prepare_gearley(), grammar.parser(), Vec::new());
    for look_ahead in [true, false] {
        let mut answers = || -> Vec<bool> {
            let accepts = |tokens: &Vec<Token>| {
                gearley.accepts(
                    classes.of_sentence(tokens).iter().map(|set| terminals[set]),
                    look_ahead,
                )
            };
            sentences.iter().map(accepts).collect()
        };
        ensure!(answers() == verdicts(&mut parser, sentences), "gearley disagrees");
        pairs.push(in_turns(|| verdicts(&mut parser, sentences), answers));
    }
    Ok(pairs.into_iter().min_by(Pair::by_ratio).expect("gearley has settings"))
}

pub fn load(report: &mut Report) -> Result<()> {
    let bytes = compile(Compiler::new())?;
    let (loading, compiling) =
        (best(|| Grammar::from_bytes(&bytes)), best(|| compile(Compiler::new())));
    let share = format!("{}% of that", three_digits(100.0 * loading / compiling));
    let job = format!("load the Swedish tables, {} kB", bytes.len().div_ceil(1000));
    report.row(&job, &shown(loading), &format!("compiling them: {}", shown(compiling)), &share);
    Ok(())
}
