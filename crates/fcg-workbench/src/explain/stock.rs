//! The words that a repair can bring in.

use std::cell::OnceCell;

use fcg_runtime::internals::{Origin, Reading, lower_case};
use fcg_runtime::tables::text::composed;
use fcg_runtime::tables::{EntryId, NONE, Weight};
use fcg_runtime::{Grammar, Token};
use rustc_hash::FxHashMap;

use crate::vocabulary::Vocabulary;

const MOST_SPELLINGS: usize = 5;
const MOST_FORMS: usize = 24;
/// What a word loses each time the choice of words in its category grows by a factor e, in
/// thousandths.
const CHOICE_COST: f32 = 300.0;
/// A category that only patterns give is taken to have this many words.
const OPEN_CATEGORY: usize = 100_000;

#[derive(Debug)]
pub(super) struct Stock {
    pub vocabulary: Vocabulary,
    /// One for each kind. A word from a small category says more of what was missing, and so weighs
    /// more.
    pub readings: Vec<Reading>,
    forms_by_lemma: OnceCell<FxHashMap<String, Vec<u32>>>,
}

fn lemmas(
    grammar: &Grammar,
    word: &str,
    origins: impl Iterator<Item = Origin>,
) -> impl Iterator<Item = String> {
    origins.filter_map(move |origin| Some(grammar.dictionary().morphology(word, origin)?.lemma))
}

/// Where the last part of a compound starts, and how the lexicon spells it.
fn last_part(grammar: &Grammar, compound: &str, entry: EntryId) -> Option<(usize, String)> {
    let has_entry = |spelling: &String| {
        let entries = grammar.dictionary().entries(spelling);
        entries.iter().any(|listed| listed.entry == entry && !listed.is_folded)
    };
    compound.char_indices().skip(1).find_map(|(cut, _)| {
        let part = &compound[cut..];
        let lower = lower_case(part);
        let capitalized = grammar.tables().lexicon.coinage.capitalized(&lower);
        let spellings = [capitalized, Some(lower.into_owned()), Some(part.into())];
        Some((cut, spellings.into_iter().flatten().find(has_entry)?))
    })
}

impl Stock {
    pub fn new(grammar: &Grammar) -> Self {
        let (vocabulary, mut readings) = (Vocabulary::new(grammar), Vec::new());
        for run in vocabulary.by_category() {
            let kinds = &vocabulary.kinds[run];
            let listed: usize = kinds.iter().map(|kind| kind.words.len()).sum();
            readings.extend(kinds.iter().map(|kind| {
                let choice =
                    if kind.reading.origin.pattern == NONE { listed } else { OPEN_CATEGORY };
                let cost = (CHOICE_COST * (choice as f32).ln()) as Weight;
                Reading { weight: kind.reading.weight.min(0).saturating_sub(cost), ..kind.reading }
            }));
        }
        Self { vocabulary, readings, forms_by_lemma: OnceCell::new() }
    }

    /// The other forms of a token's lemmas.
    pub fn inflections(
        &self,
        grammar: &Grammar,
        token: &Token,
        readings: &[Reading],
    ) -> Vec<String> {
        let forms = self.forms_by_lemma.get_or_init(|| {
            let (mut forms, mut index) = (FxHashMap::<_, Vec<u32>>::default(), 0);
            grammar.dictionary().for_each_word(|word, row| {
                let origins =
                    grammar.tables().lexicon.word_classes[row].iter().map(Origin::of_entry);
                for lemma in lemmas(grammar, word, origins) {
                    let forms = forms.entry(lemma).or_default();
                    forms.extend((forms.last() != Some(&index)).then_some(index));
                }
                index += 1;
            });
            forms
        });
        let forms_of = |lemma: String| {
            forms.get(&lemma).into_iter().flatten().map(|&word| &self.vocabulary.words[word])
        };

        let tagged = token.analyses.iter().map(|analysis| analysis.lemma.to_string());
        let origins = readings.iter().map(|reading| reading.origin);
        let own = lemmas(grammar, &token.form, origins.clone()).chain(tagged);
        let mut found: Vec<String> = own.flat_map(forms_of).map(String::from).collect();

        // A compound inflects as its last part.
        let word = composed(&token.form);
        for origin in origins.filter(|origin| origin.compound.is_some()) {
            let Some((cut, listed)) = last_part(grammar, &word, origin.entry) else { continue };
            let as_listed = Origin { compound: None, is_folded: false, ..origin };
            let is_lower = word[cut..].starts_with(char::is_lowercase);
            for form in lemmas(grammar, &listed, [as_listed].into_iter()).flat_map(forms_of) {
                let form = if is_lower { lower_case(form) } else { form.into() };
                found.push([&word[..cut], &form].concat());
            }
        }

        let near =
            self.nearest(&token.form, found.iter().map(String::as_str), usize::MAX, MOST_FORMS);
        near.into_iter().map(String::from).collect()
    }

    /// The words that are spelt almost like one that the lexicon lacks.
    pub fn spellings(&self, word: &str) -> Vec<&str> {
        let most_edits = (word.chars().count() / 3).clamp(1, 2);
        let near = self
            .vocabulary
            .words
            .iter()
            .filter(|known| known.len().abs_diff(word.len()) <= 2 * most_edits);
        self.nearest(word, near, most_edits, MOST_SPELLINGS)
    }

    fn nearest<'w>(
        &self,
        word: &str,
        among: impl Iterator<Item = &'w str>,
        edits: usize,
        most: usize,
    ) -> Vec<&'w str> {
        let lower = lower_case(word);
        let measured = among
            .filter(|other| *other != word)
            .map(|other| (strsim::osa_distance(&lower, &lower_case(other)), other));
        let mut near: Vec<_> = measured.filter(|&(distance, _)| distance <= edits).collect();
        near.sort_unstable();
        near.dedup();
        near.into_iter().take(most).map(|(_, other)| other).collect()
    }
}
