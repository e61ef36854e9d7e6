//! The workbench against the reference, on seeded random grammars.

use std::collections::BTreeSet;

use fastrand::Rng;
use fcg_runtime::Grammar;
use fcg_workbench::{Explainer, Generator, Islands, diff};
use serde_json::Value;

use crate::properties::{ALL_SHAPES, Coverage, for_random_grammars, short_sentences};
use crate::reference::{self, Chart, Name, Shape, VOCABULARY, random_trees};
use crate::{all_strings, compile};

/// Whether the reference accepts a sentence; `None` if it is too ambiguous to tell.
fn is_sentence(model: &reference::Grammar, text: &str) -> Option<bool> {
    let words: Vec<Name> = text.split(' ').map(|word| &*String::from(word).leak()).collect();
    Some(Chart::fill(model, &words)?.sentence().is_some())
}

fn text(tree: &fcg_runtime::Tree) -> String {
    tree.words().collect::<Vec<_>>().join(" ")
}

#[test]
fn whatever_is_generated_is_accepted() {
    let mut coverage = Coverage::default();
    for_random_grammars(150, ALL_SHAPES, |rng, model, compiled| {
        let (max_words, seed) = (rng.usize(1..8), rng.u64(..));
        let Ok(mut generator) = Generator::new(compiled.parser(), max_words) else {
            let mut parser = compiled.parser();
            assert!(
                all_strings(&VOCABULARY, max_words.min(3))
                    .iter()
                    .all(|words| !parser.accepts(words).unwrap())
            );
            return coverage.note("no sentence");
        };
        let trees: Vec<_> = generator.random(seed).take(8).map(Result::unwrap).collect();
        for tree in &trees {
            assert!(tree.words().count() <= max_words, "{tree}");
            assert_ne!(is_sentence(model, &text(tree)), Some(false), "{tree}");
            compiled.checker().check(&tree.to_string()).unwrap();
            coverage.note(if tree.words().count() > 3 { "long" } else { "short" });
        }
        assert!(
            generator
                .random(seed)
                .take(8)
                .map(|tree| text(&tree.unwrap()))
                .eq(trees.iter().map(text))
        );
    });
    coverage.assert_at_least(10, &["no sentence", "short", "long"]);
}

#[test]
fn a_listing_has_every_sentence_once() {
    let mut coverage = Coverage::default();
    for_random_grammars(100, ALL_SHAPES, |_, _, compiled| {
        let Ok(mut generator) = Generator::new(compiled.parser(), 3) else { return };
        let mut listed: Vec<String> = generator.all().map(|tree| text(&tree.unwrap())).collect();
        assert!(listed.is_sorted_by_key(|sentence| sentence.split(' ').count()), "{listed:?}");
        let spelled = Vec::from_iter(
            VOCABULARY.into_iter().filter(|word| compiled.dictionary().words().contains_key(word)),
        );
        let mut parser = compiled.parser();
        let accepted =
            all_strings(&spelled, 3).into_iter().filter(|words| parser.accepts(words).unwrap());
        let expected = BTreeSet::from_iter(accepted.map(|words| words.join(" ")));
        listed.sort();
        assert_eq!(listed, Vec::from_iter(expected));
        coverage.note(if listed.len() > 10 { "many" } else { "few" });
    });
    coverage.assert_at_least(10, &["few", "many"]);
}

#[test]
fn every_repair_is_accepted() {
    let mut coverage = Coverage::default();
    for_random_grammars(100, ALL_SHAPES, |rng, model, compiled| {
        let mut explainer = Explainer::new(compiled.parser());
        let mut sentences = short_sentences(model, rng);
        rng.shuffle(&mut sentences);
        for sentence in sentences.iter().take(20).map(|words| words.join(" ")) {
            let explanation = explainer.explain(&sentence).unwrap();
            assert_ne!(
                is_sentence(model, &sentence),
                Some(explanation.rejection().is_some()),
                "{explanation}"
            );
            for repair in explanation.repairs() {
                assert_ne!(is_sentence(model, repair), Some(false), "{explanation}");
            }
            assert!(explanation.to_string().starts_with(&sentence));
            let json: Value = serde_json::from_str(&explanation.json()).unwrap();
            for edit in json["repairs"][0]["edits"].as_array().into_iter().flatten() {
                coverage.note(edit["kind"].as_str().unwrap());
            }
            coverage.note(if json["obstacle"].is_object() { "obstacle" } else { "no obstacle" });
        }
    });
    coverage.assert_at_least(10, &["move", "add", "drop", "replace", "obstacle"]);
}

/// The score of the best cover in thousandths, from a parse of every span as every category.
fn best_cover_score(compiled: &Grammar, words: &[Name]) -> i64 {
    let mut parser = compiled.parser();
    parser.set_start(&Vec::from_iter(compiled.tables().phrases.category_names.iter())).unwrap();
    let mut best = vec![0];
    for end in 1..=words.len() {
        let mut score = |start: usize| {
            let parsed = parser
                .parse(&words[start..end])
                .ok()
                .map(|forest| (forest.best().score() * 1000.0).round() as i64);
            // A bare word has no category of its own, but may be a fragment as it is.
            let sentence = [words[start]];
            let is_loose = end == start + 1
                && Islands::new(compiled).cover(&sentence).unwrap().to_string().contains("*WORD*");
            Some(best[start] + parsed.max(is_loose.then_some(0))? - 10_000)
        };
        let score = (0..end).filter_map(&mut score).max().unwrap();
        best.push(score);
    }
    best[words.len()]
}

#[test]
fn a_cover_is_the_best_one_by_well_formed_fragments() {
    let mut coverage = Coverage::default();
    for_random_grammars(150, ALL_SHAPES, |rng, model, compiled| {
        let (mut islands, mut checker) = (Islands::new(compiled), compiled.checker());
        let yields: Vec<Vec<Name>> =
            random_trees(model, rng, 4).iter().map(reference::Tree::words).collect();
        for _ in 0..5 {
            let parts = [
                rng.choice(&yields).cloned(),
                rng.choice(VOCABULARY).map(|word| vec![word]),
                rng.choice(&yields).cloned(),
            ];
            let words: Vec<Name> = parts.into_iter().flatten().flatten().collect();
            let cover = islands.cover(&words).unwrap();
            assert!(
                cover.nodes().filter_map(|node| node.word()).eq(words.iter().copied()),
                "{cover}"
            );
            for fragment in
                cover.root().daughters().filter(|fragment| fragment.category() != Some("*WORD*"))
            {
                assert_eq!(checker.check(&fragment.to_string()), Ok(()), "{cover}");
                coverage.note(if fragment.span().len() > 1 { "phrase" } else { "word" });
            }
            // Round a cycle of one-daughter phrases, islands take the first way that they find.
            if !model.has_bonuses()
                || compiled.tables().phrases.classes.iter().all(|class| !class.is_cyclic)
            {
                let score = (cover.score() * 1000.0).round() as i64
                    - 10_000 * cover.root().daughters().count() as i64;
                assert_eq!(score, best_cover_score(compiled, &words), "{cover}");
                coverage.note("scored");
            }
        }
    });
    coverage.assert_at_least(100, &["phrase", "word", "scored"]);
}

/// The grammar with one rule of syntax left out, or one index changed.
fn revised(model: &reference::Grammar, rng: &mut Rng) -> reference::Grammar {
    let mut model = model.clone();
    let config = rng.usize(..model.configs.len().max(1));
    match rng.usize(..4) {
        0 if !model.configs.is_empty() => drop(model.configs.remove(config)),
        1 if !model.configs.is_empty() => model.configs[config].max = rng.usize(1..4),
        2 => drop(model.orders.pop()),
        _ => drop(
            rng.choice(model.categories.values_mut())
                .and_then(|category| category.constraints.pop()),
        ),
    }
    model
}

#[test]
fn an_example_of_a_difference_belongs_to_one_grammar() {
    let mut coverage = Coverage::default();
    for_random_grammars(200, &[Shape::Loose, Shape::Tight], |rng, model, old| {
        let other = revised(model, rng);
        let other = revised(&other, rng);
        let new = compile(&other.to_string());
        let json: Value = serde_json::from_str(&diff(old, &new).unwrap().json()).unwrap();
        let verdicts =
            |tree: &str| [old, &new].map(|grammar| grammar.checker().check(tree).is_ok());
        let categories = json["categories"].as_array().unwrap();
        for category in categories {
            for (key, expected) in [("lost", [true, false]), ("gained", [false, true])] {
                if let Some(tree) = category[key]["tree"].as_str() {
                    assert_eq!(verdicts(tree), expected, "{tree}\n{other}");
                    coverage.note(key);
                }
            }
            coverage.note(category["change"].as_str().unwrap());
        }
        // No difference is missed: a phrase that only one grammar allows is of a category that says
        // so.
        for (key, own, rival) in [("lost", model, &other), ("gained", &other, model)] {
            for tree in random_trees(own, rng, 5).iter().filter(|tree| !tree.daughters.is_empty()) {
                let name = tree.label.category().unwrap();
                let is_reported = categories
                    .iter()
                    .any(|category| category["name"] == name && category[key].is_object());
                assert!(
                    rival.is_phrase(name, &tree.labels_below()) || is_reported,
                    "{tree}\n{other}"
                );
            }
        }
    });
    coverage.assert_at_least(10, &["lost", "gained", "same", "grew", "shrank"]);
}

#[test]
fn the_order_of_rules_makes_no_difference() {
    for_random_grammars(100, ALL_SHAPES, |rng, model, old| {
        let mut shuffled = model.clone();
        rng.shuffle(&mut shuffled.configs);
        rng.shuffle(&mut shuffled.entries);
        rng.shuffle(&mut shuffled.orders);
        shuffled.categories.values_mut().for_each(|category| category.constraints.reverse());
        let difference = diff(old, &compile(&shuffled.to_string())).unwrap();
        assert!(difference.is_empty(), "{difference}");
    });
}
