//! The fewest words that each part of the automaton can cover, and trees that have no more.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fcg_runtime::Grammar;
use fcg_runtime::internals::escape;
use fcg_runtime::tables::*;

use crate::vocabulary::Vocabulary;

/// The length of what no words can fill.
pub(crate) const ENDLESS: u32 = u32::MAX;

/// A length, and the first step of one way to keep to it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Least<T> {
    pub words: u32,
    step: Option<T>,
}

#[derive(Debug)]
pub(crate) struct Shortest {
    /// The way to a final state.
    pub states: Vec<Least<Arc>>,
    pub columns: Vec<Least<ClassId>>,
    /// A class with no step has words.
    pub classes: Vec<Least<CategoryId>>,
    /// Each category's phrases, which have one daughter or more.
    pub phrases: Vec<Least<Arc>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    State(StateId),
    Column(ColumnId),
    Class(ClassId),
}

impl<T> Least<T> {
    const UNKNOWN: Self = Self { words: ENDLESS, step: None };

    fn lower(&mut self, words: u32, step: Option<T>) -> bool {
        let is_lower = words < self.words;
        if is_lower {
            *self = Self { words, step };
        }
        is_lower
    }
}

impl Shortest {
    /// Knuth's generalization of Dijkstra's algorithm: each part is settled once, the shortest
    /// first.
    pub fn new(phrases: &Phrases, vocabulary: &Vocabulary) -> Self {
        let mut shortest = Self {
            states: vec![Least::UNKNOWN; phrases.states.len()],
            columns: vec![Least::UNKNOWN; phrases.columns.len()],
            classes: vec![Least::UNKNOWN; phrases.classes.len()],
            phrases: vec![Least::UNKNOWN; phrases.categories.len()],
        };
        let arcs = || phrases.arcs.pairs();
        let into = Rows::grouped(
            phrases.states.len(),
            arcs().map(|(source, arc)| (arc.target, (source, arc))),
        );
        let over = Rows::grouped(
            phrases.columns.len(),
            arcs().map(|(source, arc)| (arc.column, (source, arc))),
        );
        let memberships = phrases.members.pairs().map(|(column, member)| (member.class, column));
        let columns_of = Rows::grouped(phrases.classes.len(), memberships);
        let starts = phrases.categories.iter().map(|category| category.start_state).zip(0..);
        let started =
            Rows::grouped(phrases.states.len(), starts.filter(|&(state, _)| state != NONE));

        let mut agenda = BinaryHeap::new();
        for state in phrases.states.ids().filter(|&state| phrases.states[state].is_final) {
            shortest.states[state as usize].words = 0;
            agenda.push(Reverse((0, Part::State(state))));
        }
        for class in phrases.classes.ids().filter(|&class| !vocabulary.by_class[class].is_empty()) {
            shortest.classes[class as usize].words = 1;
            agenda.push(Reverse((1, Part::Class(class))));
        }
        while let Some(Reverse((words, part))) = agenda.pop() {
            let arcs = match part {
                Part::State(state) if shortest.states[state as usize].words == words => {
                    &into[state]
                }
                Part::Column(column) if shortest.columns[column as usize].words == words => {
                    &over[column]
                }
                Part::Class(class) => {
                    let lowered = |&&column: &&u32| {
                        shortest.columns[column as usize].lower(words, Some(class))
                    };
                    let columns = columns_of[class].iter().filter(lowered);
                    agenda.extend(columns.map(|&column| Reverse((words, Part::Column(column)))));
                    continue;
                }
                _ => continue,
            };
            for &(source, arc) in arcs {
                let words = shortest.by_way_of(arc);
                if shortest.states[source as usize].lower(words, Some(arc)) {
                    agenda.push(Reverse((words, Part::State(source))));
                }
                for &category in &started[source] {
                    let class = phrases.categories[category].class;
                    shortest.phrases[category as usize].lower(words, Some(arc));
                    if shortest.classes[class as usize].lower(words, Some(category)) {
                        agenda.push(Reverse((words, Part::Class(class))));
                    }
                }
            }
        }
        shortest
    }

    fn by_way_of(&self, arc: Arc) -> u32 {
        self.columns[arc.column as usize]
            .words
            .saturating_add(self.states[arc.target as usize].words)
    }

    /// A shortest phrase of a category in brackets, with `position` in its label; `None` if it has
    /// no phrase of at most `most_words`.
    pub fn tree(
        &self,
        (grammar, vocabulary): (&Grammar, &Vocabulary),
        category: CategoryId,
        position: &str,
        most_words: u32,
    ) -> Option<String> {
        let phrases = &grammar.tables().phrases;
        let first =
            Some(self.phrases[category as usize]).filter(|least| least.words <= most_words)?.step;
        let mut text = format!("({}:{position}", &phrases.category_names[category]);
        let mut next_arcs = vec![first];
        while let Some(next) = next_arcs.pop() {
            let Some(arc) = next else {
                text.push(')');
                continue;
            };
            next_arcs.push(self.states[arc.target as usize].step);
            let class = self.columns[arc.column as usize].step?;
            let position = &phrases.field_names[phrases.columns[arc.column].position];
            if let Some(category) = self.classes[class as usize].step {
                text += &format!(" ({}:{position}", &phrases.category_names[category]);
                next_arcs.push(self.phrases[category as usize].step);
            } else {
                let kind = *vocabulary.by_class[class].first()? as usize;
                let name = crate::branches::category_name(
                    phrases,
                    vocabulary.kinds[kind].reading.category,
                );
                text += &format!(
                    " ({}:{position} {})",
                    name.unwrap_or(""),
                    escape(vocabulary.example(kind))
                );
            }
        }
        Some(text)
    }
}
