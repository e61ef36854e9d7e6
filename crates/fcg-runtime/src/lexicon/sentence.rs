//! A sentence whose words have been looked up. Text repeats its words, so lookups are remembered.

use fcg_tables::{CategoryId, TagIndex};
use rustc_hash::FxHashMap;

use super::kinds::{KindId, Kinds};
use super::lookup::Lookups;
use super::{Analysis, Dictionary, Reading, Word};
use crate::base::memo::{Memo, TextKey};

/// The words of a sentence with their readings. Its memory is reused from sentence to sentence.
#[derive(Debug, Default)]
pub struct Sentence {
    text: String,
    /// Each with where its text ends.
    words: Vec<(Found, usize)>,
    /// The readings of the words that are remembered, and then those that only this sentence needs.
    lookups: Lookups,
    /// What short untagged words have been found to be.
    known: Memo<TextKey, Found>,
    /// The same for other words, by their `spelling`.
    known_spellings: FxHashMap<Box<[u8]>, Found>,
    spelling: Vec<u8>,
    /// How many of the readings and of the descriptions outlast the sentence.
    known_lengths: [usize; 2],
    /// How many lookups are remembered.
    known_count: usize,
    kinds: Kinds,
    #[cfg(feature = "functional")]
    pub(crate) lemmas: super::Lemmas,
}

/// The outcome of looking a word up.
#[derive(Debug, Default, Clone, Copy)]
struct Found {
    first_reading: u32,
    last_reading: u32,
    first_description: u32,
    last_description: u32,
    kind: KindId,
}

/// What is known of words is forgotten between two sentences when it exceeds this many readings or
/// words.
const MOST_REMEMBERED: usize = 1 << 17;
/// The most bytes of a token, with its tags, that is remembered.
const LONGEST_REMEMBERED: usize = 256;

impl Sentence {
    pub fn clear(&mut self) {
        self.text.clear();
        self.words.clear();
        let [readings, descriptions] = self.known_lengths;
        if readings.max(descriptions).max(self.known_count).max(self.kinds.len()) > MOST_REMEMBERED
        {
            self.kinds.forget();
            self.known = Memo::default();
            self.known_lengths = [0; 2];
            self.known_count = 0;
            self.known_spellings.clear();
        }
        self.lookups.readings.truncate(self.known_lengths[0]);
        self.lookups.descriptions.truncate(self.known_lengths[1]);
        #[cfg(feature = "functional")]
        self.lemmas.clear();
    }

    pub fn len(&self) -> usize {
        self.words.len()
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// Words of one kind are the same to the recognizer.
    #[inline]
    pub(crate) fn kind(&self, word: usize) -> KindId {
        self.words[word].0.kind
    }

    pub(crate) fn kinds(&self) -> &Kinds {
        &self.kinds
    }

    /// A word as it came, not yet in NFC.
    pub fn form(&self, word: usize) -> &str {
        let start = word.checked_sub(1).map_or(0, |before| self.words[before].1);
        &self.text[start..self.words[word].1]
    }

    #[inline]
    pub fn readings(&self, word: usize) -> &[Reading] {
        let (found, _) = &self.words[word];
        &self.lookups.readings[found.first_reading as usize..found.last_reading as usize]
    }

    /// The first of a word's best readings of one category.
    pub fn best_reading(&self, word: usize, category: CategoryId) -> Option<&Reading> {
        let readings = self.readings(word).iter().filter(|reading| reading.category == category);
        readings.min_by_key(|reading| std::cmp::Reverse(reading.weight))
    }

    /// The tag mappings with no category that match one analysis of a word.
    pub fn describing_mappings(&self, word: usize, analysis: u32) -> impl Iterator<Item = u32> {
        let (found, _) = &self.words[word];
        let descriptions = &self.lookups.descriptions
            [found.first_description as usize..found.last_description as usize];
        descriptions
            .iter()
            .filter(move |described| described[0] == analysis)
            .map(|described| described[1])
    }

    /// Appends a word, with the readings that it brings or else those that it is given.
    #[inline]
    pub fn push_word(&mut self, dictionary: Dictionary, word: &impl Word) {
        let Some(readings) = word.readings() else {
            return self.push(dictionary, word.form(), word.analyses());
        };
        let first_reading = self.lookups.readings.len() as u32;
        self.lookups.readings.extend(readings);
        self.text.push_str(word.form());
        let found = Found {
            first_reading,
            last_reading: self.lookups.readings.len() as u32,
            kind: self.kinds.number(dictionary, readings),
            ..Found::default()
        };
        self.words.push((found, self.text.len()));
    }

    /// Looks a token up and appends it. One `Sentence` must serve only one grammar.
    #[inline]
    pub fn push(&mut self, dictionary: Dictionary, form: &str, analyses: &[Analysis]) {
        let key = TextKey::new(form).filter(|_| analyses.is_empty());
        let found = key
            .and_then(|key| self.known.find(&key))
            .unwrap_or_else(|| self.find(dictionary, form, analyses, key));
        self.text.push_str(form);
        self.words.push((found, self.text.len()));
    }

    /// Looks up a token that `known` lacks, and remembers the outcome.
    #[inline(never)]
    fn find(
        &mut self,
        dictionary: Dictionary,
        form: &str,
        analyses: &[Analysis],
        key: Option<TextKey>,
    ) -> Found {
        if let Some(key) = key {
            let found = self.add_readings(dictionary, form, analyses);
            self.keep();
            self.known.insert(key, found);
            return found;
        }
        #[cfg(feature = "functional")]
        if !analyses.is_empty()
            && dictionary.tables.extension(fcg_tables::functional::FUNCTIONAL).is_some()
        {
            let word = self.words.len() as u32;
            analyses
                .iter()
                .zip(0..)
                .for_each(|(analysis, index)| self.lemmas.push(word, index, &analysis.lemma));
        }
        spell(dictionary.tag_index(), form, analyses, &mut self.spelling);
        if let Some(&found) = self.known_spellings.get(&self.spelling[..]) {
            return found;
        }
        let found = self.add_readings(dictionary, form, analyses);
        if self.spelling.len() <= LONGEST_REMEMBERED {
            self.keep();
            self.known_spellings.insert(self.spelling[..].into(), found);
        }
        found
    }

    /// Makes the latest outcome outlast the sentence.
    fn keep(&mut self) {
        self.known_lengths = [self.lookups.readings.len(), self.lookups.descriptions.len()];
        self.known_count += 1;
    }

    fn add_readings(&mut self, dictionary: Dictionary, form: &str, analyses: &[Analysis]) -> Found {
        let first_reading = self.lookups.readings.len() as u32;
        let first_description = self.lookups.descriptions.len() as u32;
        self.lookups.add(dictionary, form, analyses);
        Found {
            first_reading,
            last_reading: self.lookups.readings.len() as u32,
            first_description,
            last_description: self.lookups.descriptions.len() as u32,
            kind: self.kinds.number(dictionary, &self.lookups.readings[first_reading as usize..]),
        }
    }
}

/// Replaces `spelling` with all of a token that its mappings can depend on.
#[inline]
fn spell(index: &TagIndex, form: &str, analyses: &[Analysis], spelling: &mut Vec<u8>) {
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
