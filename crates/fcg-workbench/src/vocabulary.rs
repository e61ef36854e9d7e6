//! The lexicon turned around: from classes of daughters to their words.

use std::collections::BTreeMap;
use std::ops::Range;

use fcg_runtime::Grammar;
use fcg_runtime::internals::{Reading, Sentence};
use fcg_runtime::tables::*;
use rustc_hash::FxHashSet;

use crate::patterns::{Direction, for_each_match};

/// How many words stand for all those that one `pattern` matches.
const SAMPLES_A_PATTERN: usize = 3;

/// The words that have one category and one class.
#[derive(Debug)]
pub(crate) struct Kind {
    /// That of the best of its words.
    pub reading: Reading,
    /// Each word's index and weight, the best first.
    pub words: Vec<(u32, Weight)>,
}

/// The words of the lexicon, and a few for each pattern.
#[derive(Debug)]
pub(crate) struct Vocabulary {
    /// Those that are listed come first, in their order.
    pub words: Texts,
    /// In order of category, with the bare words last.
    pub kinds: Vec<Kind>,
    /// Indices into `kinds`.
    pub by_class: Rows<u32>,
}

/// The readings of one word as plain text. `sentence` is working memory.
pub(crate) fn look_up<'s>(
    grammar: &Grammar,
    sentence: &'s mut Sentence,
    word: &str,
) -> &'s [Reading] {
    sentence.clear();
    sentence.push(grammar.dictionary(), word, &[]);
    sentence.readings(0)
}

impl Vocabulary {
    pub fn new(grammar: &Grammar) -> Self {
        let (mut words, mut kinds, mut sentence) =
            (Texts::default(), BTreeMap::new(), Sentence::default());
        let mut add = |kinds: &mut BTreeMap<_, Kind>, word: &str, readings: &[Reading]| {
            let index = words.push(word);
            for &reading in readings {
                let key = (reading.category, reading.class);
                let kind = kinds.entry(key).or_insert(Kind { reading, words: Vec::new() });
                let same = kind.words.pop_if(|(word, _)| *word == index);
                kind.words.push((
                    index,
                    same.map_or(reading.weight, |(_, weight)| weight.max(reading.weight)),
                ));
                kind.reading.weight = kind.reading.weight.max(reading.weight);
            }
        };
        grammar
            .dictionary()
            .for_each_word(|word, _| add(&mut kinds, word, look_up(grammar, &mut sentence, word)));

        let mut sampled = FxHashSet::default();
        let lexicon = &grammar.tables().lexicon;
        let mut patterns = Vec::from_iter(
            lexicon
                .patterns
                .iter()
                .zip(&lexicon.pattern_dfas)
                .zip(lexicon.pattern_categories.iter()),
        );
        patterns.sort_by_key(|((pattern, _), _)| pattern.tier);
        for ((pattern, dfa), categories) in patterns {
            let is_new = |kinds: &BTreeMap<_, Kind>, reading: &Reading| {
                !kinds.contains_key(&(reading.category, reading.class))
            };
            // A guess is a poor example, and is taken only for a class that has no other word.
            let has_words = |&category: &CategoryId| {
                kinds.range((category, 0)..=(category, NONE)).next().is_some()
            };
            if pattern.tier > 0 && pattern.condition == 0 && categories.iter().all(has_words) {
                continue;
            }
            let mut samples = if pattern.tier == 0 { 0 } else { SAMPLES_A_PATTERN };
            for_each_match(&[dfa], Direction::Backwards, |word, _| {
                if grammar.dictionary().words().contains_key(word)
                    || sampled.contains(word)
                    || grammar.tokenize(word) != [word]
                {
                    return;
                }
                let readings = look_up(grammar, &mut sentence, word);
                let is_wanted =
                    |reading: &Reading| samples < SAMPLES_A_PATTERN || is_new(&kinds, reading);
                let wanted: Vec<Reading> = readings.iter().copied().filter(is_wanted).collect();
                if !wanted.is_empty() {
                    samples += 1;
                    sampled.insert(word.to_owned());
                    add(&mut kinds, word, &wanted);
                }
            });
        }

        let mut kinds: Vec<Kind> = kinds.into_values().collect();
        for kind in &mut kinds {
            kind.words
                .sort_by_key(|&(word, weight)| (std::cmp::Reverse(weight), words[word].len()));
        }
        let classes = kinds.iter().map(|kind| kind.reading.class).zip(0..);
        Self {
            by_class: Rows::grouped(grammar.tables().phrases.classes.len(), classes),
            words,
            kinds,
        }
    }

    /// The best word of a kind; of equals, the shortest.
    pub fn example(&self, kind: usize) -> &str {
        &self.words[self.kinds[kind].words[0].0]
    }

    /// The runs of `kinds` that have one category. Each bare word is a run by itself.
    pub fn by_category(&self) -> Vec<Range<usize>> {
        let is_alike = |a: &Kind, b: &Kind| {
            a.reading.category == b.reading.category && a.reading.category != NONE
        };
        let mut end = 0;
        let range = |run: &[Kind]| {
            end += run.len();
            end - run.len()..end
        };
        self.kinds.chunk_by(is_alike).map(range).collect()
    }
}
