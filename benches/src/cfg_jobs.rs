//! The jobs on context-free grammars and on a large automaton.

use std::process::Command;

use anyhow::{Result, anyhow, ensure};
use fcg_compiler::Compiler;
use fcg_formats::cfg::{Terminals, export};
use fcg_runtime::{Grammar, MAX_WORDS};

use crate::clock::{Pair, best, in_turns, once, shown, three_digits};
use crate::earley::Cfg;
use crate::outside::{MARPA, NLTK, Script, is_installed, process_time};
use crate::{Report, data, verdicts};

pub fn atis(report: &mut Report) -> Result<()> {
    published(report, "ATIS", "atis")
}

pub fn commandtalk(report: &mut Report) -> Result<()> {
    published(report, "CommandTalk", "commandtalk")
}

fn import(cfg: &str) -> Result<String> {
    Ok(fcg_formats::cfg::import(cfg).map_err(|errors| anyhow!("{errors:?}"))?.text)
}

fn compile(source: &str) -> Result<Grammar> {
    Ok(Grammar::from_bytes(Compiler::new().compile_str("bench.fcg", source)?.bytes())?)
}

fn published(report: &mut Report, name: &str, file: &str) -> Result<()> {
    let (cfg, listing) =
        (data(&format!("cfg/{file}.cfg"))?, data(&format!("cfg/{file}_sentences.txt"))?);
    let counted = listing
        .lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| line.split_once(" : "));
    let (expected, sentences): (Vec<bool>, Vec<Vec<&str>>) = counted
        .map(|(count, words)| (count.trim() != "0", words.split_whitespace().collect()))
        .unzip();
    let source = import(&cfg)?;
    let grammar = compile(&source)?;
    let (first_pass, answers) = once(|| verdicts(&mut grammar.parser(), &sentences));
    ensure!(answers == expected, "fcg disagrees with the published counts");

    let preparation = recognition(report, name, &cfg, &grammar, &sentences, &[MARPA, NLTK])?;
    let each = shown(first_pass / sentences.len() as f64);
    report.row(&format!("recognize {name}, first pass after loading"), &each, "", "");
    let compiling = best(|| Compiler::new().compile_str("bench.fcg", &source));
    report.faster(&format!("compile {name}"), compiling, "gearley", preparation);
    let stripped = Compiler::new().strip(true).compile_str("bench.fcg", &source)?;
    let size = format!(
        "{} kB, loaded in {}",
        stripped.bytes().len().div_ceil(1000),
        shown(best(|| Grammar::from_bytes(stripped.bytes())))
    );
    report.row(&format!("stripped tables of {name}"), &size, "", "");
    Ok(())
}

/// Reports the time for a sentence beside each peer's, and returns gearley's time to prepare the
/// grammar.
///
/// gearley is given both the original CFG and our export, with and without lookahead, and its best
/// times count.
fn recognition(
    report: &mut Report,
    name: &str,
    original: &str,
    grammar: &Grammar,
    sentences: &[Vec<&str>],
    scripts: &[Script],
) -> Result<f64> {
    let mut parser = grammar.parser();
    let expected = verdicts(&mut parser, sentences);
    let exported = Cfg::read(&export(grammar, parser.start(), Terminals::Words).text).trimmed();
    let (mut preparation, mut pairs) = (f64::INFINITY, Vec::new());
    for cfg in [&Cfg::read(original).trimmed(), &exported] {
        let (time, mut gearley) = once(|| cfg.prepare_gearley());
        preparation = preparation.min(time);
        for look_ahead in [true, false] {
            let mut answers = || -> Vec<bool> {
                let terminal = |word: &&str| cfg.terminals.get(*word).copied();
                sentences
                    .iter()
                    .map(|words| gearley.accepts(words.iter().map(terminal), look_ahead))
                    .collect()
            };
            ensure!(answers() == expected, "gearley disagrees");
            pairs.push(in_turns(|| verdicts(&mut parser, sentences), answers));
        }
    }
    let (job, count) = (format!("recognize {name}"), sentences.len() as f64);
    let Pair { ours, theirs } =
        pairs.into_iter().min_by(Pair::by_ratio).expect("gearley has settings");
    let ours = ours / count;
    report.faster(&job, ours, "gearley", theirs / count);
    for script in scripts {
        if let Some(theirs) = script.time(&exported, sentences, &expected)? {
            report.faster(&job, ours, script.name, theirs / count);
        }
    }
    Ok(preparation)
}

pub fn ambiguous(report: &mut Report) -> Result<()> {
    const CFG: &str = "S -> S S | 'a'\n";
    let grammar = compile(&import(CFG)?)?;
    recognition(report, "400 words of S -> S S / a", CFG, &grammar, &[vec!["a"; 400]], &[MARPA])?;
    let mut parser = grammar.parser();
    let [half, whole] =
        [MAX_WORDS / 2, MAX_WORDS].map(|length| best(|| parser.accepts(&vec!["a"; length])));
    let growth = format!("length to the power {}", three_digits((whole / half).log2()));
    report.row(
        &format!("the same, {MAX_WORDS} words"),
        &shown(whole),
        &format!("half as many: {}", shown(half)),
        &growth,
    );
    Ok(())
}

pub fn shuffle(report: &mut Report) -> Result<()> {
    const WORDS: u32 = 16;
    let rules: String = (1..=WORDS).map(|word| format!("config [S, \"a{word}\", p];\n")).collect();
    let source =
        format!("schema Free = p*; category S uses Free; start S; config [S, \"x\", p]*;\n{rules}");
    let states = compile(&source)?.tables().phrases.states.len();
    // Ours has one state more than foma's, as a phrase cannot be empty.
    ensure!(states == (1 << WORDS) + 1, "the automaton has {states} states");
    let (job, ours) = (
        "compile any order of 16 words and a free one",
        best(|| Compiler::new().compile_str("bench.fcg", &source)),
    );
    if !is_installed(&["foma", "-v"]) {
        report.row(job, &shown(ours), "", "");
        return Ok(());
    }
    let optional: String = (1..=WORDS).map(|word| format!(" <> (a{word})")).collect();
    let (theirs, output) =
        process_time(Command::new("foma").args(["-e", &format!("regex x*{optional};"), "-s"]), 7)?;
    ensure!(output.contains(&format!("{} states", states - 1)), "foma disagrees: {output}");
    report.faster(job, ours, "foma", theirs);
    Ok(())
}
