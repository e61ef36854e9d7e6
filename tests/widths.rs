//! The widest sets of positions, which sentences of 512 words and more take.
//!
//! The reference is too slow for such sentences. So a short one that it has judged is put among
//! padding, where it must get the same answers from the high words of the sets.

use fcg_runtime::{MAX_WORDS, Parser, RejectionKind};

use crate::properties::{ALL_SHAPES, Coverage, for_random_grammars, short_sentences};
use crate::reference::{self, Chart, Name};
use crate::{compile, count};

const PAD: Name = "_";

fn with_padding(model: &reference::Grammar) -> String {
    format!(
        "{model} schema Padding = before* core after*; category Padded uses Padding; start Padded;
        config [Padded, \"{PAD}\", before]*; config [Padded, \"{PAD}\", after]*;
        config [Padded, {}, core];",
        model.start.join(" | ")
    )
}

/// `before` is where the words start, and `length` that of the whole sentence.
fn compare(
    model: &reference::Grammar,
    parser: &mut Parser,
    words: &[Name],
    [before, length]: [usize; 2],
    coverage: &mut Coverage,
) {
    let Some(chart) = Chart::fill(model, words) else { return };
    let mut padded = [&vec![PAD; before], words].concat();
    padded.resize(length, PAD);
    assert_eq!(parser.accepts(&padded), Ok(chart.sentence().is_some()), "{words:?} at {before}");

    match (parser.parse(&padded), chart.sentence()) {
        (Ok(forest), Some(tally)) => {
            let count = forest.count().unwrap();
            assert_eq!(count.is_infinite(), tally.is_infinite, "{words:?} at {before}");
            if !tally.is_infinite {
                assert_eq!(count.to_string(), tally.listed.to_string(), "{words:?} at {before}");
                let score = (forest.best().score() * 1000.0).round() as i64;
                assert_eq!(score, tally.best, "{words:?} at {before}");
                coverage.note(format!("accepted {length}"));
            }
        }
        (Err(rejection), None) if rejection.kind() == RejectionKind::UnknownWord => {}
        // A first word that is a start category by itself is bound by its `where` once it has a
        // mother.
        (Err(rejection), None) => {
            if let Some(viable) = chart.viable_prefix().filter(|&viable| viable > 1) {
                assert_eq!(rejection.word(), Some(before + viable), "{words:?} at {before}");
                coverage.note(format!("rejected {length}"));
            }
        }
        (parsed, _) => panic!("{words:?} at {before}: {:?}", parsed.err()),
    }
}

#[test]
fn padded_sentences_agree_with_the_reference_at_every_width() {
    let lengths = [63, 64, 127, 128, 511, 512, MAX_WORDS];
    let mut coverage = Coverage::default();
    for_random_grammars(80, ALL_SHAPES, |rng, model, _| {
        let grammar = compile(&with_padding(model));
        let mut parser = grammar.parser();
        for words in short_sentences(model, rng).iter().filter(|words| words.len() > 2) {
            // The words end the sentence, or else lie across the edge of a machine word.
            for length in lengths {
                let last = length - words.len();
                let across = (64 * rng.usize(1..=length.div_ceil(64)))
                    .saturating_sub(rng.usize(..words.len()));
                let before = if rng.bool() { last } else { across.min(last) };
                compare(model, &mut parser, words, [before, length], &mut coverage);
            }
        }
    });
    for length in lengths {
        coverage
            .assert_at_least(15, &[&format!("accepted {length}"), &format!("rejected {length}")]);
    }
}

/// Here the phrases themselves are long, so that one set has members in many machine words.
#[test]
fn nested_and_ambiguous_phrases_span_the_widest_sets() {
    let import = |cfg: &str| compile(&fcg_formats::cfg::import(cfg).unwrap().text);
    let nested = import("S -> 'a' S 'b' | 'a' 'b'");
    let halves = import("S -> L R\nL -> L 'a' | 'a'\nR -> 'a' R | 'a'");
    for half in [256, 300, MAX_WORDS / 2] {
        let sentence = |opening, closing| "a ".repeat(opening) + &"b ".repeat(closing);
        assert_eq!(count(&mut nested.parser(), &sentence(half, half)), "1");
        assert_eq!(count(&mut nested.parser(), &sentence(half + 1, half - 1)), "0");

        let too_many = sentence(half - 1, half + 1);
        let rejection = nested.parser().recognize(&nested.tokenize(&too_many)).unwrap_err();
        assert_eq!(rejection.word(), Some(2 * half - 2));
        assert_eq!(count(&mut halves.parser(), &"a ".repeat(2 * half)), (2 * half - 1).to_string());
    }
}
