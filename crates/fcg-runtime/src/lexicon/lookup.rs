//! From a token to its readings: entries, patterns, compounds, guesses and tag mappings.

use std::ops::Range;

use fcg_tables::text::{composed, lower_case};
use fcg_tables::{BESIDE, CategoryId, Lexicon, MentionId, NONE, TagMatches, Weight, WordEntry};

use super::patterns::Transitions;
use super::{Analysis, Dictionary, Origin, Reading, compounds};

/// Those of `guess` and `guess else`.
const GUESS_TIERS: [u32; 2] = [1, 2];

/// The outcomes of many lookups, end to end.
#[derive(Debug, Default)]
pub(super) struct Lookups {
    pub readings: Vec<Reading>,
    /// For each analysis that some mapping only describes: its index, and the mapping.
    pub descriptions: Vec<[u32; 2]>,
    matches: TagMatches,
    transitions: Transitions,
}

/// What the lexicon lists for one word.
struct Listed<'g> {
    entries: &'g [WordEntry],
    mention: MentionId,
    is_folded: bool,
}

impl Lookups {
    /// Appends the readings of a token.
    pub fn add(&mut self, dictionary: Dictionary, form: &str, analyses: &[Analysis]) {
        let lexicon = &dictionary.tables.lexicon;
        let listed = match dictionary.word_class(form) {
            Some((row, is_folded)) => Listed {
                entries: &lexicon.word_classes[row],
                mention: lexicon.word_class_mentions[row],
                is_folded,
            },
            None => Listed { entries: &[], mention: 0, is_folded: false },
        };
        let first = self.readings.len();
        for (analysis, index) in analyses.iter().zip(0..) {
            self.push_mapped(dictionary, &listed, form, analysis, index);
        }
        let bare_class = lexicon.mentions[listed.mention].bare_class;
        if self.readings.len() == first {
            self.readings.extend(
                listed
                    .entries
                    .iter()
                    .map(|word| listed.reading(dictionary, word, 0, Origin::NOWHERE)),
            );
            let has_rules = !lexicon.patterns.is_empty() || !lexicon.coinage.is_empty();
            if !form.is_empty() && has_rules {
                let is_known = !listed.entries.is_empty() || bare_class != NONE;
                self.push_unlisted(dictionary, listed.mention, form, first, is_known);
            }
        }
        classify_unlisted(dictionary, listed.mention, &mut self.readings[first..]);
        if bare_class != NONE {
            self.readings.push(Reading {
                category: NONE,
                class: bare_class,
                weight: 0,
                origin: Origin::NOWHERE,
            });
        }
    }

    fn push_mapped(
        &mut self,
        dictionary: Dictionary,
        listed: &Listed,
        form: &str,
        analysis: &Analysis,
        index: u32,
    ) {
        let lexicon = &dictionary.tables.lexicon;
        dictionary.tag_index().find(
            lexicon,
            form,
            &analysis.lemma,
            &analysis.tags,
            &mut self.matches,
        );
        self.descriptions.extend(self.matches.describing.iter().map(|&mapping| [index, mapping]));
        for &mapping in &self.matches.applying {
            let (origin, weight) = (
                Origin { mapping, analysis: index, ..Origin::NOWHERE },
                lexicon.mappings[mapping].weight,
            );
            let reading = |word| listed.reading(dictionary, word, weight, origin);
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
                    self.readings.push(unlisted(dictionary, category, weight, origin));
                }
            }
        }
    }

    /// Adds what patterns, compounds and guesses give to a token whose readings start at `first`.
    fn push_unlisted(
        &mut self,
        dictionary: Dictionary,
        mention: MentionId,
        form: &str,
        first: usize,
        is_known: bool,
    ) {
        let form = composed(form);
        let fold_case = dictionary.tables.lexicon.fold_case;
        let lower = fold_case.then(|| lower_case(&form)).filter(|lower| *lower != form);
        let forms = (&*form, lower.as_deref());

        let mut entries = first..self.readings.len();
        self.push_patterns(dictionary, forms, 0, &entries);
        if !is_known && self.readings.len() == first {
            compounds::push_readings(dictionary, &form, mention, &mut self.readings);
            entries.end = self.readings.len();
            for tier in GUESS_TIERS {
                if self.readings.len() == first {
                    self.push_patterns(dictionary, forms, tier, &entries);
                }
            }
        }
        if !entries.is_empty() && !dictionary.tables.lexicon.coinage.beside.is_empty() {
            self.push_patterns(dictionary, forms, BESIDE, &entries);
        }
    }

    /// Adds the categories of one tier's matching patterns, less those of the readings that the
    /// token has from `entries`.
    fn push_patterns(
        &mut self,
        dictionary: Dictionary,
        (form, lower): (&str, Option<&str>),
        tier: u32,
        entries: &Range<usize>,
    ) {
        let lexicon = &dictionary.tables.lexicon;
        for pattern in lexicon.patterns.ids().filter(|&id| lexicon.patterns[id].tier == tier) {
            let is_host = |had: &Reading| lexicon.coinage.beside[pattern].contains(&had.category);
            if tier == BESIDE && !self.readings[entries.clone()].iter().all(is_host) {
                continue;
            }
            let matcher = &dictionary.matchers.patterns[pattern as usize];
            let mut matches =
                |form| matcher.matches_remembering(form, pattern, &mut self.transitions);
            if !matches(form) && !lower.is_some_and(matches) {
                continue;
            }

            let origin = Origin { pattern, ..Origin::NOWHERE };
            let weight = lexicon.patterns[pattern].weight;
            for &category in &lexicon.pattern_categories[pattern] {
                if self.readings[entries.clone()].iter().all(|had| had.category != category) {
                    self.readings.push(unlisted(dictionary, category, weight, origin));
                }
            }
        }
    }
}

/// A reading with no entry behind it. It has no class until all the token's readings are known.
fn unlisted(
    dictionary: Dictionary,
    category: CategoryId,
    weight: Weight,
    origin: Origin,
) -> Reading {
    let weight = weight.saturating_add(dictionary.tables.phrases.categories[category].weight);
    Reading { category, class: NONE, weight, origin }
}

/// Gives a token's unlisted readings of each category the class that meets any one of their
/// conditions.
fn classify_unlisted(dictionary: Dictionary, mention: MentionId, readings: &mut [Reading]) {
    let lexicon = &dictionary.tables.lexicon;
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
                &dictionary.tables.phrases,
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
        dictionary: Dictionary,
        word: &WordEntry,
        weight: Weight,
        origin: Origin,
    ) -> Reading {
        let is_folded = self.is_folded || word.is_folded;
        dictionary.listed_reading(word, weight, Origin { entry: word.entry, is_folded, ..origin })
    }
}
