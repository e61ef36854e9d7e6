//! The descriptions that each reading of a word brings.

use super::section::{AnnotationId, Section};
use crate::Grammar;
use crate::lookup::{Origin, Sentence, composed, lower_case};
use crate::tables::{CategoryId, ClassId, NONE};
use crate::tree::NodeData;

/// The lemmas that a tagger gave the words of a sentence.
#[derive(Debug, Default)]
pub(crate) struct Lemmas {
    text: String,
    /// For each analysis in order: its word, its index, and where its lemma ends.
    ends: Vec<([u32; 2], usize)>,
}

impl Lemmas {
    pub fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }

    pub fn push(&mut self, word: u32, analysis: u32, lemma: &str) {
        self.text.push_str(lemma);
        self.ends.push(([word, analysis], self.text.len()));
    }

    fn get(&self, word: u32, analysis: u32) -> Option<&str> {
        let found = self.ends.binary_search_by_key(&[word, analysis], |&(key, _)| key).ok()?;
        let start = found.checked_sub(1).map_or(0, |before| self.ends[before].1);
        Some(&self.text[start..self.ends[found].1]).filter(|lemma| !matches!(*lemma, "" | "_"))
    }
}

/// A sentence with its grammar.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Words<'a> {
    pub grammar: &'a Grammar,
    pub section: &'a Section,
    pub sentence: &'a Sentence,
}

impl<'a> Words<'a> {
    /// What gives a word the category. A word that is taken on trust has one reading, from nowhere.
    pub fn origins(self, at: u32, category: CategoryId) -> impl Iterator<Item = Origin> + use<'a> {
        let readings = self
            .sentence
            .readings(at as usize)
            .iter()
            .filter(move |reading| reading.category == category);
        let nowhere =
            Origin { entry: NONE, is_folded: false, pattern: NONE, mapping: NONE, analysis: NONE };
        let on_trust = readings.clone().next().is_none().then_some(nowhere);
        readings.map(|reading| reading.origin).chain(on_trust)
    }

    pub fn class_of_word(self, at: u32, category: CategoryId) -> ClassId {
        let tables = &self.grammar.tables;
        match self
            .sentence
            .readings(at as usize)
            .iter()
            .find(|reading| reading.category == category)
        {
            Some(reading) => reading.class,
            None if category == NONE => NONE,
            None => {
                let row = self.grammar.word_class(self.sentence.form(at as usize));
                let mention = row.map_or(0, |(row, _)| tables.lexicon.word_class_mentions[row]);
                tables.lexicon.plain_class(&tables.phrases, category, mention)
            }
        }
    }

    pub fn class_of(self, node: &NodeData) -> ClassId {
        match node.is_phrase {
            true => self.grammar.tables.phrases.categories[node.category].class,
            false => self.class_of_word(node.start, node.category),
        }
    }

    /// The row of the reading's `where` in the section's conditions, or `NONE`.
    pub fn condition(self, origin: Origin) -> u32 {
        let lexicon = &self.grammar.tables.lexicon;
        if let Some(entry) = lexicon.entries.get(origin.entry as usize) {
            return entry.condition;
        }
        let of_pattern =
            lexicon.patterns.get(origin.pattern as usize).map(|pattern| pattern.condition);
        let bits = of_pattern
            .or_else(|| Some(lexicon.mappings.get(origin.mapping as usize)?.condition))
            .unwrap_or(0);
        self.section
            .open_conditions
            .get(bits.trailing_zeros() as usize)
            .filter(|_| bits != 0)
            .copied()
            .unwrap_or(NONE)
    }

    /// Whether the choice among a word's readings of one category depends on the phrase around it.
    /// If not, the phrase's automaton has seen to their `where`.
    pub fn has_mixed_conditions(self, at: u32, category: CategoryId) -> bool {
        let mut conditions = self.origins(at, category).map(|origin| self.condition(origin));
        conditions.next().is_some_and(|first| conditions.any(|condition| condition != first))
    }

    /// Replaces `found` with a reading's annotations, each with whether it yields its semantic form
    /// to a more specific one.
    pub fn annotations(
        self,
        at: u32,
        category: CategoryId,
        origin: Origin,
        found: &mut Vec<(AnnotationId, bool)>,
    ) {
        found.clear();
        if category == NONE {
            return;
        }
        let (section, mappings) = (self.section, &self.grammar.tables.lexicon.mappings);
        let mut has_form = false;
        let mut add_source = |annotations: &mut dyn Iterator<Item = AnnotationId>| {
            let had_form = has_form;
            for annotation in annotations.filter(|&annotation| annotation != NONE) {
                let gives_form = section
                    .description(annotation)
                    .is_some_and(|description| description.gives_form);
                found.push((annotation, had_form && gives_form));
                has_form |= gives_form;
            }
        };
        for is_mapping in [false, true] {
            let describing = self
                .sentence
                .describing_mappings(at as usize, origin.analysis)
                .map(|id| mappings[id].rule);
            let rules = self
                .grammar
                .lexical_rules(origin)
                .chain(describing)
                .map(|rule| section.lexical[rule]);
            add_source(
                &mut rules.filter(|rule| rule.is_mapping == is_mapping).map(|rule| rule.annotation),
            );
        }
        add_source(&mut section.category_annotations[category].iter().copied());
    }

    /// What `%lemma` and `%word` stand for. A lemma in the lexicon goes before a tagger's.
    pub fn spellings(self, at: u32, origin: Origin) -> [String; 2] {
        let form = self.sentence.form(at as usize);
        let word = lower_case(form).into_owned();
        let listed = self.grammar.morphology(form, origin).map(|morphology| morphology.lemma);
        let lemma = match (listed, self.sentence.lemmas.get(at, origin.analysis)) {
            (Some(listed), tagged) if tagged.is_none() || lower_case(&listed) != word => listed,
            (_, tagged) => composed(tagged.unwrap_or(form)).into_owned(),
        };
        [lemma, word]
    }
}
