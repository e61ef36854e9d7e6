//! A large, flat and very ambiguous PCFG, read off dependency trees.
//!
//! Each word that has dependents heads a phrase, named after its UPOS. The phrase's daughters are
//! the head and its dependents, in the order of the sentence. The rules' probabilities are their
//! relative frequencies.

use std::collections::BTreeMap;

use anyhow::{Context, Result};

const START: &str = "ROOT";

/// A line of CoNLL-U. Words count from 1, and the root's head is 0.
pub struct Word<'t> {
    id: usize,
    /// With `_` for a space, so that the word is one token.
    pub form: String,
    upos: &'t str,
    head: usize,
}

pub fn words(block: &str) -> Result<Vec<Word<'_>>> {
    let mut words = Vec::new();
    for line in block.lines() {
        let columns: Vec<&str> = line.split('\t').collect();
        // Comments, multiword tokens and empty nodes are no part of the tree.
        let [id, form, _, upos, _, _, head, ..] = columns[..] else { continue };
        let Ok(id) = id.parse() else { continue };

        let head = head.parse().with_context(|| format!("no head in `{line}`"))?;
        words.push(Word { id, form: form.replace(' ', "_"), upos, head });
    }
    Ok(words)
}

/// The grammar in NLTK's notation.
pub fn read_off(trees: &[Vec<Word>]) -> String {
    let mut counts: BTreeMap<String, BTreeMap<String, u32>> = BTreeMap::new();
    for (mother, daughters) in trees.iter().flat_map(|tree| rules(tree)) {
        *counts.entry(mother).or_default().entry(daughters).or_default() += 1;
    }

    let mut text = format!("%start {START}\n");
    for (mother, alternatives) in counts {
        let total: u32 = alternatives.values().sum();
        for (daughters, count) in alternatives {
            let probability = f64::from(count) / f64::from(total);
            text += &format!("{mother} -> {daughters} [{probability:.9}]\n");
        }
    }
    text
}

/// The left and right sides of the rules that one tree uses.
fn rules(tree: &[Word]) -> Vec<(String, String)> {
    let is_head = |word: &Word| tree.iter().any(|other| other.head == word.id);
    let constituent =
        |word: &Word| if is_head(word) { format!("{}_P", word.upos) } else { word.upos.into() };

    let mut rules = Vec::new();
    for word in tree {
        let quote = if word.form.contains('\'') { '"' } else { '\'' };
        rules.push((word.upos.into(), format!("{quote}{}{quote}", word.form)));

        if word.head == 0 {
            rules.push((START.into(), constituent(word)));
        }

        if is_head(word) {
            let daughter = |other: &Word| match other.id == word.id {
                true => Some(word.upos.into()),
                false => (other.head == word.id).then(|| constituent(other)),
            };
            let daughters: Vec<String> = tree.iter().filter_map(daughter).collect();
            rules.push((constituent(word), daughters.join(" ")));
        }
    }
    rules
}
