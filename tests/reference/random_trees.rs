//! Random well-formed trees, and near misses made from them.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::Name;
use super::grammar::Grammar;
use super::random_grammar::{POSITIONS, VOCABULARY, pick};
use super::tree::{Daughter, Label, Tree};

/// Well-formed phrases of up to `longest` words, at most one for each category and length.
pub fn random_trees(grammar: &Grammar, rng: &mut Rng, longest: usize) -> Vec<Tree> {
    let phrases = random_phrases(grammar, rng);
    let mut pool: BTreeMap<Name, Vec<(usize, Tree)>> = BTreeMap::new();
    for _ in 0..if phrases.is_empty() { 0 } else { 30 * longest } {
        let (mother, daughters) = &phrases[rng.usize(..phrases.len())];
        let leaves: Vec<_> = daughters.iter().map(|&(_, label)| (1, Tree::leaf(label))).collect();
        let subtrees = daughters.iter().zip(&leaves).map(|(&(_, label), leaf)| match label {
            Label::Phrase(category) => {
                pool.get(category).map(|trees| &trees[rng.usize(..trees.len())])
            }
            _ => Some(leaf),
        });
        let Some(subtrees) = subtrees.collect::<Option<Vec<_>>>() else { continue };
        let length = subtrees.iter().map(|(length, _)| length).sum();
        if length <= longest
            && pool.get(mother).into_iter().flatten().all(|(other, _)| *other != length)
        {
            let below = daughters
                .iter()
                .zip(subtrees)
                .map(|(&(position, _), (_, tree))| (position, tree.clone()));
            let tree = Tree { label: Label::Phrase(mother), daughters: below.collect() };
            pool.entry(mother).or_default().push((length, tree));
        }
    }
    pool.into_values().flatten().map(|(_, tree)| tree).collect()
}

/// Mothers with daughters that they may have.
fn random_phrases(grammar: &Grammar, rng: &mut Rng) -> Vec<(Name, Vec<Daughter>)> {
    let mut phrases = Vec::new();
    for mother in grammar.phrase_categories() {
        let options = grammar.possible_daughters(mother);
        for _ in 0..if options.is_empty() { 0 } else { 100 } {
            let mut indices: Vec<usize> =
                (0..rng.usize(1..=5)).map(|_| rng.usize(..options.len())).collect();
            indices
                .sort_by_key(|&index| options.iter().position(|other| other.0 == options[index].0));
            let daughters: Vec<Daughter> =
                indices.into_iter().map(|index| options[index]).collect();
            if grammar.is_phrase(mother, &daughters) {
                phrases.push((mother, daughters));
            }
        }
    }
    phrases
}

/// The tree with one change somewhere, which may or may not spoil it.
pub fn altered(grammar: &Grammar, rng: &mut Rng, tree: &Tree) -> Tree {
    let mut tree = tree.clone();
    let category = pick(rng, &grammar.categories.keys().copied().collect::<Vec<_>>());
    let (word, position) = (pick(rng, &VOCABULARY), pick(rng, &POSITIONS));
    let Label::Phrase(mother) = tree.label else {
        let relabelled = Label::Lexical(category, tree.label.word().unwrap_or(word));
        let reworded = tree
            .label
            .category()
            .map_or(Label::Bare(word), |category| Label::Lexical(category, word));
        return Tree::leaf(pick(rng, &[relabelled, reworded, Label::Bare(word)]));
    };
    let [one, other] = [(); 2].map(|()| rng.usize(..tree.daughters.len()));
    match rng.usize(..8) {
        0 => tree.label = Label::Phrase(category),
        1 => tree.daughters[one].0 = position,
        2 => tree.daughters.swap(one, other),
        3 => tree.daughters.insert(one, tree.daughters[other].clone()),
        4 if tree.daughters.len() > 1 => drop(tree.daughters.remove(one)),
        4 | 5 => {
            let options = grammar
                .possible_daughters(mother)
                .into_iter()
                .filter(|(_, label)| label.word().is_some());
            let (position, label) =
                rng.choice(options.collect::<Vec<_>>()).unwrap_or((position, Label::Bare(word)));
            tree.daughters
                .insert(rng.usize(..=tree.daughters.len()), (position, Tree::leaf(label)));
        }
        _ => tree.daughters[one].1 = altered(grammar, rng, &tree.daughters[one].1),
    }
    tree
}
