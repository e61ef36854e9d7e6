//! The compiled tables against the reference, on seeded random grammars.
//!
//! `FCG_ROUND=n` tries other seeds. Each test ends by checking that enough of its cases were of
//! each kind.

use std::collections::{BTreeMap, HashSet};

use fastrand::Rng;
use fcg_compiler::Compiler;
use fcg_runtime::{Forest, Grammar, Parser, RejectionKind};

use crate::reference::{
    self, Chart, Name, Shape, Tally, Tree, VOCABULARY, altered, random_grammar, random_trees,
};
use crate::{all_strings, compile_with};

pub const ALL_SHAPES: &[Shape] = &[Shape::Loose, Shape::Loose, Shape::Tight];
const MOST_LISTED: u128 = 40;

/// Runs `test` on some random grammars, every other one stripped. A failure prints the grammar.
pub fn for_random_grammars(
    count: u64,
    shapes: &[Shape],
    mut test: impl FnMut(&mut Rng, &reference::Grammar, &Grammar),
) {
    let round: u64 =
        std::env::var("FCG_ROUND").map_or(0, |round| round.parse().expect("FCG_ROUND is a number"));
    for seed in round * count..(round + 1) * count {
        let mut rng = Rng::with_seed(seed);
        let shape = shapes[rng.usize(..shapes.len())];
        let model = random_grammar(&mut rng, shape);
        let compiled = compile_with(Compiler::new().strip(seed % 2 == 1), &model.to_string());
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            test(&mut rng, &model, &compiled)
        }));
        assert!(outcome.is_ok(), "with seed {seed}:\n{model}");
    }
}

/// How many cases of each kind were met.
#[derive(Debug, Default)]
pub struct Coverage(BTreeMap<String, usize>);

impl Coverage {
    pub fn note(&mut self, kind: impl Into<String>) {
        *self.0.entry(kind.into()).or_default() += 1;
    }

    fn count(&self, kind: &str) -> usize {
        self.0.get(kind).copied().unwrap_or(0)
    }

    pub fn assert_at_least(&self, least: usize, kinds: &[&str]) {
        println!("{self:?}");
        assert!(kinds.iter().all(|&kind| self.count(kind) >= least), "{self:?}");
    }
}

fn with_one_change(rng: &mut Rng, words: &[Name]) -> Vec<Name> {
    let mut words = words.to_vec();
    let (at, other) = (rng.usize(..words.len()), rng.usize(..words.len()));
    match rng.bool() {
        true => words.swap(at, other),
        false => words[at] = VOCABULARY[rng.usize(..VOCABULARY.len())],
    }
    words
}

fn thousandths(tree: &fcg_runtime::Tree) -> i64 {
    (tree.score() * 1000.0).round() as i64
}

fn compare_sentence(
    model: &reference::Grammar,
    parser: &mut Parser,
    words: &[Name],
    coverage: &mut Coverage,
) {
    let Some(chart) = Chart::fill(model, words) else { return coverage.note("too ambiguous") };
    let expected = chart.sentence();
    assert_eq!(parser.accepts(words).unwrap(), expected.is_some(), "accepts {words:?}");
    let verdict = if expected.is_some() { "accepted" } else { "rejected" };
    coverage.note(verdict);
    match words.len() {
        length @ 63..=65 => coverage.note(format!("{verdict} {length}")),
        129.. => coverage.note(format!("{verdict} over 128")),
        _ => {}
    }
    let recognized = parser.recognize(words);
    let parsed = parser.parse(words);
    assert_eq!(recognized.as_ref().err(), parsed.as_ref().err(), "{words:?}");
    let rejection = match (parsed, expected) {
        (Ok(forest), Some(tally)) => return compare_forest(model, &forest, words, tally, coverage),
        (Err(rejection), None) => rejection,
        (parsed, _) => panic!("{words:?} should be {verdict}: {:?}", parsed.err()),
    };
    if let Some(unknown) = words.iter().position(|word| model.readings(word).is_empty()) {
        assert_eq!(
            (rejection.kind(), rejection.word()),
            (RejectionKind::UnknownWord, Some(unknown)),
            "{words:?}"
        );
        coverage.note("unknown word");
    } else if let Some(viable) = chart.viable_prefix() {
        assert_eq!(
            (rejection.kind(), rejection.word()),
            (RejectionKind::Ungrammatical, Some(viable)),
            "{words:?}"
        );
        coverage.note(if viable == words.len() { "ends early" } else { "dead end" });
    }
}

fn compare_forest(
    model: &reference::Grammar,
    forest: &Forest,
    words: &[Name],
    tally: Tally,
    coverage: &mut Coverage,
) {
    let count = forest.count().unwrap();
    assert_eq!(count.is_infinite(), tally.is_infinite, "count of {words:?}");
    if tally.is_infinite {
        coverage.note("infinite");
    } else {
        let push_digit =
            |number: u128, digit: u8| number.wrapping_mul(10).wrapping_add((digit - b'0').into());
        assert_eq!(
            count.to_string().bytes().fold(0, push_digit),
            tally.listed,
            "count of {words:?}"
        );
        coverage.note(if count.to_u64().is_some() { "finite" } else { "over 64 bits" });
    }

    let most = if words.len() > 20 { 3 } else { MOST_LISTED };
    let best = forest.best();
    // The best way round a cycle that gains weight is a longest path, which is not promised.
    let is_exact = !(tally.is_infinite && model.has_bonuses());
    assert!(!is_exact || thousandths(&best) == tally.best, "{best} should score {}", tally.best);
    for (listing, is_ranked) in [(forest.trees(), false), (forest.ranked(), true)] {
        let trees: Vec<_> = listing.take(most as usize + 1).collect();
        assert_eq!(trees[0].to_string(), best.to_string());
        if words.len() <= 20 {
            assert_eq!(trees.len() as u128, tally.listed.min(most + 1), "listing of {words:?}");
        }
        assert!(
            !(is_ranked && is_exact) || trees.is_sorted_by_key(|tree| -thousandths(tree)),
            "ranking of {words:?}"
        );
        let mut seen = HashSet::new();
        for listed in &trees {
            let tree = Tree::from(listed.root());
            assert!(
                model.is_well_formed(&tree) && model.is_start(tree.label) && tree.words() == words,
                "{tree}"
            );
            assert_eq!(
                (listed.to_string(), thousandths(listed)),
                (tree.to_string(), model.score(&tree))
            );
            assert!(!tree.repeats_in_a_chain() && seen.insert(tree), "{listed}");
        }
    }
}

#[test]
fn check_agrees_with_the_reference() {
    let mut coverage = Coverage::default();
    for_random_grammars(1000, ALL_SHAPES, |rng, model, compiled| {
        let (mut checker, mut from_start) = (compiled.checker(), compiled.checker());
        from_start.set_start(&model.start).unwrap();
        for mut tree in random_trees(model, rng, 8) {
            for _ in 0..12 {
                let (text, expected) = (tree.to_string(), model.is_well_formed(&tree));
                let outcome = checker.check(&text);
                assert_eq!(outcome.is_ok(), expected, "{text}: {outcome:?}");
                assert_eq!(
                    from_start.check(&text).is_ok(),
                    expected && model.is_start(tree.label),
                    "{text}"
                );
                let names_no_rule =
                    outcome.is_err_and(|reason| reason.to_string().contains("stripped"));
                assert!(
                    !names_no_rule || compiled.tables().rules.is_none(),
                    "no reason is found for {text}"
                );
                coverage.note(if expected { "ok" } else { "bad" });
                let next = altered(model, rng, &tree);
                if expected || model.is_well_formed(&next) {
                    tree = next;
                }
            }
        }
    });
    coverage.assert_at_least(5000, &["ok", "bad"]);
}

/// Every string of up to two words, yields of trees, and yields with one change.
pub fn short_sentences(model: &reference::Grammar, rng: &mut Rng) -> Vec<Vec<Name>> {
    let mut sentences = all_strings(&VOCABULARY, 2);
    for words in random_trees(model, rng, 5).iter().map(Tree::words) {
        sentences.extend([
            with_one_change(rng, &words),
            words[..words.len().div_ceil(2)].to_vec(),
            words,
        ]);
    }
    sentences.sort();
    sentences.dedup();
    sentences
}

#[test]
fn short_sentences_agree_with_the_reference() {
    let mut coverage = Coverage::default();
    for_random_grammars(300, ALL_SHAPES, |rng, model, compiled| {
        let mut parser = compiled.parser();
        short_sentences(model, rng)
            .iter()
            .for_each(|words| compare_sentence(model, &mut parser, words, &mut coverage));
    });
    coverage
        .assert_at_least(100, &["finite", "infinite", "unknown word", "ends early", "dead end"]);
}

#[test]
fn other_start_categories_agree_with_the_reference() {
    let mut coverage = Coverage::default();
    for_random_grammars(150, ALL_SHAPES, |rng, model, compiled| {
        let start = rng.choose_multiple(model.categories.keys().copied(), 2);
        let model = reference::Grammar { start, ..model.clone() };
        println!("start {:?}", model.start);
        let mut parser = compiled.parser();
        parser.set_start(&model.start).unwrap();
        short_sentences(&model, rng)
            .iter()
            .for_each(|words| compare_sentence(&model, &mut parser, words, &mut coverage));
    });
    coverage.assert_at_least(25, &["finite", "infinite", "ends early", "dead end"]);
}

/// The chart's bit sets are wider from 64 words on. `widths.rs` tests the widest.
#[test]
fn long_sentences_agree_with_the_reference() {
    let mut coverage = Coverage::default();
    for_random_grammars(60, &[Shape::Tight], |rng, model, compiled| {
        let trees = random_trees(model, rng, 131);
        let yields: Vec<_> =
            trees.iter().filter(|tree| model.is_start(tree.label)).map(Tree::words).collect();
        let mut parser = compiled.parser();
        let given_up = coverage.count("too ambiguous");
        for lengths in [63..=63, 64..=64, 65..=65, 127..=128, 129..=131] {
            let Some(words) = yields.iter().find(|words| lengths.contains(&words.len())) else {
                continue;
            };
            if coverage.count("too ambiguous") > given_up {
                break;
            }
            // Most changes give another sentence, so the parser is asked for a likely near miss.
            let mut changed = std::iter::repeat_with(|| with_one_change(rng, words)).take(100);
            let is_known = |word: &Name| !model.readings(word).is_empty();
            let near_miss =
                changed.find(|words| !parser.accepts(words).unwrap() && words.iter().all(is_known));
            for words in [words].into_iter().chain(&near_miss) {
                compare_sentence(model, &mut parser, words, &mut coverage);
            }
        }
    });
    coverage.assert_at_least(
        2,
        &["accepted 63", "accepted 64", "accepted 65", "accepted over 128", "over 64 bits"],
    );
    coverage.assert_at_least(
        2,
        &["rejected 63", "rejected 64", "rejected 65", "rejected over 128", "dead end"],
    );
}
