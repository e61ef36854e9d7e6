//! From tokens to their readings: entries, patterns, guesses and tag mappings.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::memo::{Key, Memo};
use crate::patterns::Pattern;
use crate::tables::{
    CategoryId, ClassId, EntryId, LexicalRuleId, Lexicon, MentionId, NONE, Weight, WordEntry,
};
use crate::{Analysis, Grammar};
use fcg_tables::TagMatches;
pub use fcg_tables::text::{composed, lower_case};

/// One way to make a token a daughter. All of a token's readings of one category have one class.
#[derive(Debug, Clone, Copy)]
pub struct Reading {
    /// `NONE` for the bare word.
    pub category: CategoryId,
    pub class: ClassId,
    /// Includes the category's weight.
    pub weight: Weight,
    pub origin: Origin,
}

/// What gave a reading. Each index may be `NONE`.
#[derive(Debug, Clone, Copy)]
pub struct Origin {
    pub entry: EntryId,
    pub is_folded: bool,
    pub pattern: u32,
    pub mapping: u32,
    /// Which of the token's analyses the mapping matched.
    pub analysis: u32,
}

const BARE: Origin =
    Origin { entry: NONE, is_folded: false, pattern: NONE, mapping: NONE, analysis: NONE };

impl Origin {
    /// That of a word which is spelt as the lexicon lists it.
    pub fn of_entry(word: &WordEntry) -> Self {
        Self { entry: word.entry, is_folded: word.is_folded, ..BARE }
    }
}

/// `pattern`, `guess` and `guess else`.
const PATTERN_TIERS: u32 = 3;

/// How a word is built.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Morphology {
    pub lemma: String,
    pub stem: String,
    pub ending: String,
}

/// A word's row in the lexicon, and whether it was found only in lower case.
type WordClass = Option<(u32, bool)>;

impl Grammar {
    pub(crate) fn word_class(&self, word: &str) -> WordClass {
        let lexicon = &self.tables.lexicon;
        let find = |word: &str| self.words.get(word);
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
        let lower = lexicon.fold_case.then(|| lower_case(&word)).filter(|lower| *lower != word)?;
        find(&lower).map(|row| (row as u32, true))
    }

    /// The lemma, stem and ending of a reading that comes from an entry.
    #[doc(hidden)]
    pub fn morphology(&self, word: &str, origin: Origin) -> Option<Morphology> {
        let lexicon = &self.tables.lexicon;
        let entry = lexicon.entries.get(origin.entry as usize)?;
        let word = if origin.is_folded { lower_case(word) } else { composed(word) };
        let cut = |count: u32| {
            word.char_indices().rev().take(count as usize).last().map_or(word.len(), |(at, _)| at)
        };
        let (stem, ending) = word.split_at(cut(entry.ending));
        let lemma = word[..cut(entry.lemma_cut)].to_owned() + &lexicon.suffixes[entry.lemma_suffix];
        Some(Morphology { lemma, stem: stem.into(), ending: ending.into() })
    }

    /// The lexical rules behind a reading, less the tag mappings that only describe.
    #[doc(hidden)]
    pub fn lexical_rules(&self, origin: Origin) -> impl Iterator<Item = LexicalRuleId> {
        let lexicon = &self.tables.lexicon;
        let of_entry = lexicon
            .entries
            .get(origin.entry as usize)
            .map(|entry| &lexicon.derivations[entry.derivation]);
        let of_pattern = lexicon.patterns.get(origin.pattern as usize).map(|pattern| pattern.rule);
        let of_mapping = lexicon.mappings.get(origin.mapping as usize).map(|mapping| mapping.rule);
        of_entry.into_iter().flatten().copied().chain(of_pattern).chain(of_mapping)
    }

    /// Whether a reading comes from a `guess` rule.
    #[doc(hidden)]
    pub fn is_guess(&self, origin: Origin) -> bool {
        self.tables
            .lexicon
            .patterns
            .get(origin.pattern as usize)
            .is_some_and(|pattern| pattern.tier > 0)
    }
}

/// The words of a sentence with their readings. Its memory is reused from sentence to sentence.
#[derive(Debug, Default)]
pub struct Sentence {
    text: String,
    words: Vec<Found>,
    /// The readings of the words that are remembered, and then those that only this sentence needs.
    readings: Vec<Reading>,
    /// What short untagged words have been found to be.
    known: Memo<Found>,
    /// The same for other words, by their `spelling`.
    known_spellings: FxHashMap<Box<[u8]>, Found>,
    spelling: Vec<u8>,
    /// How many of the readings and of the descriptions outlast the sentence.
    known_lengths: [usize; 2],
    /// How many lookups have been remembered, and how many of those forgotten again.
    serials: Range<u64>,
    /// For each analysis that some mapping only describes: its index, and the mapping.
    descriptions: Vec<[u32; 2]>,
    matches: TagMatches,
    patterns: Vec<u32>,
    #[cfg(feature = "functional")]
    pub(crate) lemmas: crate::functional::Lemmas,
}

/// The outcome of looking a word up.
#[derive(Debug, Default, Clone, Copy)]
struct Found {
    first_reading: u32,
    last_reading: u32,
    first_description: u32,
    last_description: u32,
    /// Numbers the lookups that are remembered; `NONE` for the others.
    serial: u32,
    text_end: usize,
}

/// What is known of words is forgotten between two sentences when it passes this many readings or
/// words.
const MOST_REMEMBERED: usize = 1 << 17;
/// The most bytes of a token, with its tags, that is remembered.
const LONGEST_REMEMBERED: usize = 256;

/// What the lexicon lists for one word.
struct Listed<'g> {
    entries: &'g [WordEntry],
    mention: MentionId,
    is_folded: bool,
}

impl Sentence {
    pub fn clear(&mut self) {
        self.text.clear();
        self.words.clear();
        let [readings, descriptions] = self.known_lengths;
        if readings.max(descriptions).max((self.serials.end - self.serials.start) as usize)
            > MOST_REMEMBERED
        {
            (self.known, self.known_lengths, self.serials.start) =
                (Memo::default(), [0; 2], self.serials.end);
            self.known_spellings.clear();
        }
        self.readings.truncate(self.known_lengths[0]);
        self.descriptions.truncate(self.known_lengths[1]);
        #[cfg(feature = "functional")]
        self.lemmas.clear();
    }

    pub fn len(&self) -> usize {
        self.words.len()
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// Changes whenever the serial numbers start again.
    pub(crate) fn generation(&self) -> u64 {
        self.serials.start
    }

    /// A small number that only words with the same readings share, in this generation.
    #[inline]
    pub(crate) fn serial(&self, word: usize) -> Option<usize> {
        Some(self.words[word].serial).filter(|&serial| serial != NONE).map(|serial| serial as usize)
    }

    /// A word as it came, not yet in NFC.
    pub fn form(&self, word: usize) -> &str {
        let start = word.checked_sub(1).map_or(0, |before| self.words[before].text_end);
        &self.text[start..self.words[word].text_end]
    }

    #[inline]
    pub fn readings(&self, word: usize) -> &[Reading] {
        let found = &self.words[word];
        &self.readings[found.first_reading as usize..found.last_reading as usize]
    }

    /// The tag mappings with no category that match one analysis of a word.
    pub fn describing_mappings(&self, word: usize, analysis: u32) -> impl Iterator<Item = u32> {
        let found = &self.words[word];
        let descriptions =
            &self.descriptions[found.first_description as usize..found.last_description as usize];
        descriptions
            .iter()
            .filter(move |described| described[0] == analysis)
            .map(|described| described[1])
    }

    /// Appends a word, with the readings that it brings or else those that it is given.
    #[inline]
    pub fn push_word(&mut self, grammar: &Grammar, word: &impl crate::Word) {
        let Some(readings) = word.readings() else {
            return self.push(grammar, word.form(), word.analyses());
        };
        let first_reading = self.readings.len() as u32;
        self.readings.extend(readings);
        self.text.push_str(word.form());
        self.words.push(Found {
            first_reading,
            last_reading: self.readings.len() as u32,
            serial: NONE,
            text_end: self.text.len(),
            ..Found::default()
        });
    }

    /// Looks a token up and appends it. One `Sentence` must serve only one grammar.
    #[inline]
    pub fn push(&mut self, grammar: &Grammar, form: &str, analyses: &[Analysis]) {
        let key = Key::text(form.as_bytes(), 0).filter(|_| analyses.is_empty());
        let found = key
            .and_then(|key| self.known.find(key))
            .unwrap_or_else(|| self.find(grammar, form, analyses, key));
        self.text.push_str(form);
        self.words.push(Found { text_end: self.text.len(), ..found });
    }

    /// Looks up a token that `known` lacks, and remembers the outcome.
    #[inline(never)]
    fn find(
        &mut self,
        grammar: &Grammar,
        form: &str,
        analyses: &[Analysis],
        key: Option<Key>,
    ) -> Found {
        if let Some(key) = key {
            let found = self.add_readings(grammar, form, analyses);
            let found = self.keep(found);
            return self.known.insert(key, found);
        }
        #[cfg(feature = "functional")]
        if grammar.functional.is_some() {
            let word = self.words.len() as u32;
            analyses
                .iter()
                .zip(0..)
                .for_each(|(analysis, index)| self.lemmas.push(word, index, &analysis.lemma));
        }
        spell(grammar.tag_index(), form, analyses, &mut self.spelling);
        if let Some(&found) = self.known_spellings.get(&self.spelling[..]) {
            return found;
        }
        let mut found = self.add_readings(grammar, form, analyses);
        if self.spelling.len() <= LONGEST_REMEMBERED {
            found = self.keep(found);
            self.known_spellings.insert(self.spelling[..].into(), found);
        }
        found
    }

    /// Makes the latest outcome outlast the sentence.
    fn keep(&mut self, found: Found) -> Found {
        self.known_lengths = [self.readings.len(), self.descriptions.len()];
        self.serials.end += 1;
        Found { serial: (self.serials.end - 1 - self.serials.start) as u32, ..found }
    }

    fn add_readings(&mut self, grammar: &Grammar, form: &str, analyses: &[Analysis]) -> Found {
        let lexicon = &grammar.tables.lexicon;
        let listed = match grammar.word_class(form) {
            Some((row, is_folded)) => Listed {
                entries: &lexicon.word_classes[row],
                mention: lexicon.word_class_mentions[row],
                is_folded,
            },
            None => Listed { entries: &[], mention: 0, is_folded: false },
        };
        let (first, first_description) = (self.readings.len(), self.descriptions.len() as u32);
        for (analysis, index) in analyses.iter().zip(0..) {
            self.push_mapped(grammar, &listed, form, analysis, index);
        }
        let bare_class = lexicon.mentions[listed.mention].bare_class;
        if self.readings.len() == first {
            self.readings
                .extend(listed.entries.iter().map(|word| listed.reading(grammar, word, 0, BARE)));
            if !lexicon.patterns.is_empty() && !form.is_empty() {
                let is_known = !listed.entries.is_empty() || bare_class != NONE;
                self.push_patterns(grammar, &listed, form, is_known);
            }
        }
        classify_unlisted(grammar, listed.mention, &mut self.readings[first..]);
        if bare_class != NONE {
            self.readings.push(Reading {
                category: NONE,
                class: bare_class,
                weight: 0,
                origin: BARE,
            });
        }
        Found {
            first_reading: first as u32,
            last_reading: self.readings.len() as u32,
            first_description,
            last_description: self.descriptions.len() as u32,
            serial: NONE,
            text_end: 0,
        }
    }

    fn push_mapped(
        &mut self,
        grammar: &Grammar,
        listed: &Listed,
        form: &str,
        analysis: &Analysis,
        index: u32,
    ) {
        let lexicon = &grammar.tables.lexicon;
        grammar.tag_index().find(lexicon, form, &analysis.lemma, &analysis.tags, &mut self.matches);
        self.descriptions.extend(self.matches.describing.iter().map(|&mapping| [index, mapping]));
        for &mapping in &self.matches.applying {
            let (origin, weight) =
                (Origin { mapping, analysis: index, ..BARE }, lexicon.mappings[mapping].weight);
            let reading = |word| listed.reading(grammar, word, weight, origin);
            let before = self.readings.len();
            self.readings
                .extend(listed.among(lexicon, &lexicon.mapping_filters[mapping]).map(reading));
            for &category in if self.readings.len() == before {
                &lexicon.mapping_categories[mapping]
            } else {
                &[]
            } {
                let before = self.readings.len();
                self.readings.extend(listed.among(lexicon, &[category]).map(reading));
                if self.readings.len() == before {
                    self.readings.push(unlisted(grammar, category, weight, origin));
                }
            }
        }
    }

    fn push_patterns(&mut self, grammar: &Grammar, listed: &Listed, form: &str, is_known: bool) {
        let lexicon = &grammar.tables.lexicon;
        let form = composed(form);
        let lower = lexicon.fold_case.then(|| lower_case(&form)).filter(|lower| *lower != form);
        let matches = |pattern: &Pattern| {
            pattern.matches(&form) || lower.as_ref().is_some_and(|lower| pattern.matches(lower))
        };
        self.patterns.clear();
        for tier in 0..if is_known { 1 } else { PATTERN_TIERS } {
            let of_tier =
                lexicon.patterns.ids().filter(|&pattern| lexicon.patterns[pattern].tier == tier);
            self.patterns
                .extend(of_tier.filter(|&pattern| matches(&grammar.patterns[pattern as usize])));
            if !self.patterns.is_empty() {
                break;
            }
        }
        for &pattern in &self.patterns {
            let (origin, weight) = (Origin { pattern, ..BARE }, lexicon.patterns[pattern].weight);
            let is_unlisted =
                |&&category: &&CategoryId| listed.among(lexicon, &[category]).next().is_none();
            let categories = lexicon.pattern_categories[pattern].iter().filter(is_unlisted);
            self.readings
                .extend(categories.map(|&category| unlisted(grammar, category, weight, origin)));
        }
    }
}

/// A reading with no entry behind it. It has no class until all the token's readings are known.
fn unlisted(grammar: &Grammar, category: CategoryId, weight: Weight, origin: Origin) -> Reading {
    let weight = weight.saturating_add(grammar.tables.phrases.categories[category].weight);
    Reading { category, class: NONE, weight, origin }
}

/// Gives a token's unlisted readings of each category the class that meets any one of their
/// conditions.
fn classify_unlisted(grammar: &Grammar, mention: MentionId, readings: &mut [Reading]) {
    let lexicon = &grammar.tables.lexicon;
    let condition = |reading: &Reading| match reading.origin {
        Origin { pattern: NONE, mapping, .. } => lexicon.mappings[mapping].condition,
        Origin { pattern, .. } => lexicon.patterns[pattern].condition,
    };
    for index in 0..readings.len() {
        if let Reading { category, class: NONE, .. } = readings[index] {
            let mut conditions =
                readings.iter().filter(|other| other.category == category).map(condition);
            let any = conditions
                .try_fold(0, |any, condition| (condition != 0).then_some(any | condition));
            readings[index].class = lexicon.unlisted_class(
                &grammar.tables.phrases,
                category,
                mention,
                any.unwrap_or(0),
            );
        }
    }
}

impl Listed<'_> {
    fn among(
        &self,
        lexicon: &Lexicon,
        categories: &[CategoryId],
    ) -> impl Iterator<Item = &WordEntry> {
        self.entries
            .iter()
            .filter(|word| categories.contains(&lexicon.entries[word.entry].category))
    }

    #[inline]
    fn reading(
        &self,
        grammar: &Grammar,
        word: &WordEntry,
        weight: Weight,
        origin: Origin,
    ) -> Reading {
        let entry = &grammar.tables.lexicon.entries[word.entry];
        let category_weight = grammar.tables.phrases.categories[entry.category].weight;
        Reading {
            category: entry.category,
            class: word.class,
            weight: weight.saturating_add(entry.weight).saturating_add(category_weight),
            origin: Origin {
                entry: word.entry,
                is_folded: self.is_folded || word.is_folded,
                ..origin
            },
        }
    }
}

/// Replaces `spelling` with all of a token that its mappings can depend on.
#[inline]
fn spell(index: &fcg_tables::TagIndex, form: &str, analyses: &[Analysis], spelling: &mut Vec<u8>) {
    // UTF-8 never has these bytes.
    const ANALYSIS: u8 = 0xfe;
    const TAG: u8 = 0xff;
    spelling.clear();
    spelling.extend_from_slice(form.as_bytes());
    for analysis in analyses {
        spelling.push(ANALYSIS);
        if index.tests_lemmas() {
            spelling.extend_from_slice(analysis.lemma.as_bytes());
        }
        for tag in &analysis.tags {
            spelling.push(TAG);
            spelling.extend_from_slice(tag.as_bytes());
        }
    }
}
