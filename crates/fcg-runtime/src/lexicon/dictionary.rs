//! The words that a grammar lists, and what their entries say.

use std::sync::OnceLock;

use fcg_tables::text::{composed, lower_case};
use fcg_tables::{
    CategoryId, ClassId, LexicalRuleId, Tables, TagIndex, Unreadable, Weight, WordEntry,
};
use fst::Streamer;

use super::patterns::Pattern;
use super::{Origin, Reading};
use crate::base::Loaded;

/// How a word is built.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Morphology {
    pub lemma: String,
    pub stem: String,
    pub ending: String,
}

/// A word's row in the lexicon, and whether it was found only in lower case.
type WordClass = Option<(u32, bool)>;

/// The automata that match words, made ready to run.
pub(crate) struct Matchers {
    words: fst::Map<Vec<u8>>,
    pub patterns: Vec<Pattern>,
    pub first_parts: Vec<Pattern>,
    pub token_units: Option<Pattern>,
    tag_index: OnceLock<TagIndex>,
}

impl Matchers {
    pub fn load(tables: &Tables) -> Result<Self, Unreadable> {
        let words = fst::Map::new(tables.words.clone());
        Ok(Self {
            words: words.map_err(|_| Unreadable::Damaged("the word list is not valid"))?,
            patterns: Pattern::load_all(&tables.lexicon.pattern_dfas)?,
            first_parts: Pattern::load_all(&tables.lexicon.coinage.first_dfas)?,
            token_units: tables.lexicon.token_dfa.as_ref().map(Pattern::load).transpose()?,
            tag_index: OnceLock::new(),
        })
    }
}

/// A grammar, as far as it takes to look words up.
#[derive(Clone, Copy)]
pub struct Dictionary<'g> {
    pub(crate) tables: &'g Loaded,
    pub(crate) matchers: &'g Matchers,
}

impl std::fmt::Debug for Dictionary<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Dictionary").finish_non_exhaustive()
    }
}

impl<'g> Dictionary<'g> {
    /// Each word with its row in the lexicon's word classes.
    pub fn words(self) -> &'g fst::Map<Vec<u8>> {
        &self.matchers.words
    }

    /// Visits the words that the lexicon lists, in order, each with its row in the word classes.
    pub fn for_each_word(self, mut visit: impl FnMut(&str, u32)) {
        let mut words = self.words().stream();
        while let Some((word, row)) = words.next() {
            if let (Ok(word), true) =
                (str::from_utf8(word), row < self.tables.lexicon.word_classes.len() as u64)
            {
                visit(word, row as u32);
            }
        }
    }

    /// The entries of a word that is spelt just as the lexicon lists it.
    pub fn entries(self, word: &str) -> &'g [WordEntry] {
        self.words().get(word).map_or(&[], |row| &self.tables.lexicon.word_classes[row as u32])
    }

    pub(super) fn tag_index(self) -> &'g TagIndex {
        self.matchers.tag_index.get_or_init(|| TagIndex::new(&self.tables.lexicon))
    }

    /// The class of a lexical node whose category is taken on trust.
    pub(crate) fn trusted_class(self, word: &str, category: CategoryId) -> ClassId {
        let lexicon = &self.tables.lexicon;
        let mention = self.word_class(word).map_or(0, |(row, _)| lexicon.word_class_mentions[row]);
        lexicon.plain_class(&self.tables.phrases, category, mention)
    }

    pub(super) fn word_class(self, word: &str) -> WordClass {
        let lexicon = &self.tables.lexicon;
        let find = |word: &str| self.words().get(word);
        let written = word;
        let mut word = composed(word);
        if word.contains("  ") {
            word = word
                .split(' ')
                .filter(|part| !part.is_empty())
                .collect::<Vec<_>>()
                .join(" ")
                .into();
        }
        if let Some(row) = find(&word) {
            return Some((row as u32, false));
        }
        // The tables of release 0.1 may list a word with invisible characters in it.
        if cfg!(feature = "nfc")
            && word.len() < written.len()
            && let Some(row) = find(written)
        {
            return Some((row as u32, false));
        }
        let lower = lexicon.fold_case.then(|| lower_case(&word)).filter(|lower| *lower != word)?;
        find(&lower).map(|row| (row as u32, true))
    }

    /// The reading that an entry gives, with a further weight.
    #[inline]
    pub(super) fn listed_reading(
        self,
        word: &WordEntry,
        weight: Weight,
        origin: Origin,
    ) -> Reading {
        let entry = &self.tables.lexicon.entries[word.entry];
        let category_weight = self.tables.phrases.categories[entry.category].weight;
        let weight = weight.saturating_add(entry.weight).saturating_add(category_weight);
        Reading { category: entry.category, class: word.class, weight, origin }
    }

    /// The lemma, stem and ending of a reading that comes from an entry.
    pub fn morphology(self, word: &str, origin: Origin) -> Option<Morphology> {
        let lexicon = &self.tables.lexicon;
        let entry = lexicon.entries.get(origin.entry as usize)?;
        let word = if origin.is_folded { lower_case(word) } else { composed(word) };
        let cut = |count: u32| {
            word.char_indices().rev().take(count as usize).last().map_or(word.len(), |(at, _)| at)
        };
        let (stem, ending) = word.split_at(cut(entry.ending));
        let (kept, replaced) = word.split_at(cut(entry.lemma_cut));
        let suffix = &lexicon.suffixes[entry.lemma_suffix];
        // A last part that has lost its capital does not get it back with its lemma.
        let lemma = match origin.compound.is_some() && replaced.starts_with(char::is_lowercase) {
            true => [kept, &lower_case(suffix)].concat(),
            false => [kept, suffix].concat(),
        };
        Some(Morphology { lemma, stem: stem.into(), ending: ending.into() })
    }

    /// The lexical rules behind a reading, less the tag mappings that only describe.
    pub fn lexical_rules(self, origin: Origin) -> impl Iterator<Item = LexicalRuleId> + use<'g> {
        let lexicon = &self.tables.lexicon;
        let of_entry = lexicon
            .entries
            .get(origin.entry as usize)
            .map(|entry| &lexicon.derivations[entry.derivation]);
        let of_pattern = lexicon.patterns.get(origin.pattern as usize).map(|pattern| pattern.rule);
        let of_mapping = lexicon.mappings.get(origin.mapping as usize).map(|mapping| mapping.rule);
        let of_compound = origin.compound.map(|id| lexicon.coinage.compounds[id.into()].rule);
        of_entry.into_iter().flatten().copied().chain(of_pattern.or(of_compound)).chain(of_mapping)
    }

    /// Whether a reading comes from a `guess` rule.
    pub fn is_guess(self, origin: Origin) -> bool {
        self.tables
            .lexicon
            .patterns
            .get(origin.pattern as usize)
            .is_some_and(|pattern| pattern.tier > 0)
    }
}
