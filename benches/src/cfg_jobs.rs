//! The jobs that recognize and parse with context-free grammars.

use anyhow::{Result, ensure};
use fcg_compiler::Compiler;
use fcg_formats::cfg::{Terminals, export};
use fcg_runtime::{Grammar, MAX_WORDS};

use crate::clock::{Pair, in_turns, median, once, shown, three_digits};
use crate::earley::{Cfg, Gearley, fastest};
use crate::first_pass::{beside_gearley, compile, first_pass};
use crate::inputs::{TALBANKEN, data, file, file_of_lines, new_sentences, scaled, treebank};
use crate::outside::{MARPA, NLTK};
use crate::pcfg;
use crate::programs::Programs;
use crate::report::Report;

pub const RECOGNIZE: &[&str] = &["recognize", "--input", "tokens"];
pub const PARSE: &[&str] = &["parse", "--input", "tokens"];

/// gearley's setting is chosen on this many of the sentences.
pub const SAMPLE: usize = 300;

/// A CFG as the peers get it.
struct Peers {
    /// Our export of the language, for Marpa::R2 and NLTK.
    exported: Cfg,
    /// gearley on the original CFG and on the export.
    gearleys: [Gearley; 2],
    /// The lesser of gearley's times to prepare them.
    preparation: f64,
}

impl Peers {
    fn new(original: &str, tables: &[u8]) -> Result<Self> {
        let grammar = Grammar::from_bytes(tables)?;
        let exported = export(&grammar, grammar.parser().start(), Terminals::Words).text;
        let exported = Cfg::read(&exported).trimmed();
        let original = Cfg::read(original).trimmed();

        let (original_time, on_original) = once(|| original.prepare_gearley());
        let (export_time, on_export) = once(|| exported.prepare_gearley());
        let preparation = original_time.min(export_time);
        Ok(Self { exported, gearleys: [on_original, on_export], preparation })
    }

    /// gearley at the setting that is fastest on the sample, as a function from sentences to
    /// verdicts.
    fn gearley(&mut self, sample: &[Vec<&str>]) -> impl FnMut(&[Vec<&str>]) -> Vec<bool> + use<'_> {
        let settings = [(0, true), (0, false), (1, true), (1, false)];
        let (index, look_ahead) = fastest(settings, |(index, look_ahead)| {
            self.gearleys[index].verdicts(sample, look_ahead)
        });
        move |sentences| self.gearleys[index].verdicts(sentences, look_ahead)
    }
}

fn split(sentence: &str) -> Vec<&str> {
    sentence.split_whitespace().collect()
}

pub fn atis(programs: &Programs, report: &mut Report) -> Result<()> {
    recognition(programs, report, "ATIS", "atis")
}

pub fn commandtalk(programs: &Programs, report: &mut Report) -> Result<()> {
    recognition(programs, report, "CommandTalk", "commandtalk")
}

/// The rows of a published grammar that need gearley, which takes seconds to prepare it.
fn recognition(programs: &Programs, report: &mut Report, name: &str, stem: &str) -> Result<()> {
    let cfg = data(&format!("cfg/{stem}.cfg"))?;
    let listing = data(&format!("cfg/{stem}_sentences.txt"))?;
    let source = programs.import(stem, &cfg)?;
    let linked_tables = compile(Compiler::new(), &source)?;
    let mut peers = Peers::new(&cfg, &linked_tables)?;

    let text = new_sentences(stem)?;
    let sentences: Vec<Vec<&str>> = text.lines().map(split).collect();
    let tables = programs.compile(&source, &[])?;
    let mut duel = tables.duel(RECOGNIZE, &file(&format!("{stem}.txt"), &text)?);
    let mut gearley = peers.gearley(&sentences[..scaled(SAMPLE)]);
    let mut gearley_times = Vec::new();
    in_turns(|| {
        let (time, verdicts) = once(|| gearley(&sentences));
        duel.run()?;
        ensure!(duel.ours.verdicts()? == verdicts, "gearley disagrees");
        gearley_times.push(time);
        Ok(())
    })?;
    drop(gearley);

    let job = format!("`recognize` {} new {name} sentences", sentences.len());
    report.faster(&job, "gearley", Pair::median(&duel.ours.cpu_times, &gearley_times));
    duel.report(report, &job)?;

    published(report, name, &listing, &linked_tables, &mut peers)?;

    let ours = median(&tables.compilers.timed()?.ours.cpu_times);
    let compiling = Pair { ours, theirs: peers.preparation };
    report.faster(&format!("`compile` {name}"), "gearley", compiling);
    Ok(())
}

/// One pass over the sentences that come with a grammar, each listed after its number of trees.
fn published(
    report: &mut Report,
    name: &str,
    listing: &str,
    tables: &[u8],
    peers: &mut Peers,
) -> Result<()> {
    let (expected, sentences): (Vec<bool>, Vec<Vec<&str>>) = listing
        .lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| line.split_once(" : "))
        .map(|(count, sentence)| (count.trim() != "0", split(sentence)))
        .unzip();
    let (_, verdicts) = first_pass(tables, &sentences)?;
    ensure!(verdicts == expected, "fcg disagrees with the published counts");

    let job = format!("first pass over the {} published {name} sentences", sentences.len());
    let mut gearley = peers.gearley(&sentences);
    let pair = beside_gearley(tables, &sentences, || gearley(&sentences))?;
    drop(gearley);
    report.faster(&job, "gearley", pair);

    for script in [MARPA, NLTK] {
        if let Some(theirs) = script.time(&peers.exported, &sentences, &expected)? {
            report.faster(&job, script.name, Pair { theirs, ..pair });
        }
    }
    Ok(())
}

pub fn atis_parse(programs: &Programs, report: &mut Report) -> Result<()> {
    let tables = programs.compile(&programs.import("atis", &data("cfg/atis.cfg")?)?, &[])?;
    let text = new_sentences("atis")?;

    let duel = tables.duel(PARSE, &file("atis.txt", &text)?).timed()?;
    duel.report(report, &format!("`parse` {} new ATIS sentences", text.lines().count()))
}

/// Parses Talbanken's first sentences with the PCFG of all its trees.
pub fn pcfg(programs: &Programs, report: &mut Report) -> Result<()> {
    const SENTENCES: usize = 300;
    const LONGEST: usize = 40;

    let blocks = treebank(TALBANKEN)?;
    let trees: Vec<_> = blocks.iter().map(|block| pcfg::words(block)).collect::<Result<_>>()?;
    let tables = programs.compile(&programs.import("pcfg", &pcfg::read_off(&trees))?, &[])?;

    let sentences: Vec<String> = trees
        .iter()
        .filter(|tree| tree.len() <= LONGEST)
        .take(scaled(SENTENCES))
        .map(|tree| tree.iter().map(|word| word.form.as_str()).collect::<Vec<_>>().join(" "))
        .collect();
    let duel = tables.duel(PARSE, &file_of_lines("pcfg.txt", &sentences)?).timed()?;

    let job = format!("`parse` {} sentences with Talbanken's PCFG", sentences.len());
    duel.report(report, &job)?;
    tables.compilers.report_output_size(report, "tables of that PCFG")
}

/// One long sentence in which every span is a phrase.
pub fn ambiguous(programs: &Programs, report: &mut Report) -> Result<()> {
    const CFG: &str = "S -> S S | 'a'\n";
    let sentence = |length: usize| [vec!["a"; length]];

    let source = programs.import("ambiguous", CFG)?;
    let tables = compile(Compiler::new(), &source)?;
    let mut peers = Peers::new(CFG, &tables)?;

    let length = scaled(400);
    let job = format!("first pass over {length} words of S -> S S / a");
    let mut gearley = peers.gearley(&sentence(length.div_ceil(4)));
    let pair = beside_gearley(&tables, &sentence(length), || gearley(&sentence(length)))?;
    drop(gearley);
    report.faster(&job, "gearley", pair);
    if let Some(theirs) = MARPA.time(&peers.exported, &sentence(length), &[true])? {
        report.faster(&job, MARPA.name, Pair { theirs, ..pair });
    }

    let half = scaled(MAX_WORDS / 2);
    let mut half_times = Vec::new();
    let mut whole_times = Vec::new();
    in_turns(|| {
        for (length, times) in [(half, &mut half_times), (2 * half, &mut whole_times)] {
            let (time, verdicts) = first_pass(&tables, &sentence(length))?;
            ensure!(verdicts == [true], "fcg rejects {length} words");
            times.push(time);
        }
        Ok(())
    })?;
    let Pair { ours, theirs } = Pair::median(&whole_times, &half_times);
    report.row(
        &format!("the same, {} words", 2 * half),
        &shown(ours),
        &format!("half as many: {}", shown(theirs)),
        &format!("length to the power {}", three_digits((ours / theirs).log2())),
    );

    let input = file("ambiguous.txt", &"a ".repeat(2 * half))?;
    let duel = programs.compile(&source, &[])?.duel(RECOGNIZE, &input).timed()?;
    duel.report(report, &format!("`recognize` {} words of S -> S S / a", 2 * half))
}
