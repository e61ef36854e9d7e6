//! Counts t-structures by trying every sequence of daughters over every span.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Name;
use super::grammar::Grammar;
use super::tree::{Daughter, Label};

/// The sequences can be exponentially many, and then the sentence is given up.
const MAX_BEGINNINGS: usize = 2_000;
const MAX_STEPS: usize = 2_000_000;

/// Sums up a set of trees that is not empty.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Tally {
    /// Those that repeat no category in a chain, modulo 2^128.
    pub listed: u128,
    pub is_infinite: bool,
    /// The highest score among the listed ones.
    pub best: i64,
}

impl Tally {
    fn one(weight: i64) -> Self {
        Self { listed: 1, is_infinite: false, best: weight }
    }

    fn or(self, other: Self) -> Self {
        let is_infinite = self.is_infinite || other.is_infinite;
        Self {
            listed: self.listed.wrapping_add(other.listed),
            is_infinite,
            best: self.best.max(other.best),
        }
    }

    fn and(self, other: Self) -> Self {
        let is_infinite = self.is_infinite || other.is_infinite;
        Self {
            listed: self.listed.wrapping_mul(other.listed),
            is_infinite,
            best: self.best + other.best,
        }
    }
}

fn add<K: Ord>(tallies: &mut BTreeMap<K, Tally>, key: K, tally: Tally) {
    tallies.entry(key).and_modify(|sum| *sum = sum.or(tally)).or_insert(tally);
}

/// The first daughters of a phrase.
pub(super) struct Beginning {
    pub mother: Name,
    pub daughters: Vec<Daughter>,
    /// The weight of the phrase, if these daughters make one.
    finished: Option<i64>,
}

/// Indexes [`Chart::beginnings`].
type BeginningId = usize;

pub struct Chart<'g> {
    pub(super) grammar: &'g Grammar,
    pub(super) words: Vec<Name>,
    /// The first ones have no daughters, one for each phrase category.
    pub(super) beginnings: Vec<Beginning>,
    extensions: FxHashMap<(BeginningId, Label), Vec<BeginningId>>,
    /// Both are indexed by the start and the end of a span.
    nodes: Vec<Vec<BTreeMap<Label, Tally>>>,
    pub(super) begun: Vec<Vec<BTreeMap<BeginningId, Tally>>>,
    steps: usize,
}

impl<'g> Chart<'g> {
    /// `None` if the sentence is too ambiguous for this method.
    pub fn fill(grammar: &'g Grammar, words: &[Name]) -> Option<Self> {
        let empty = |mother| Beginning { mother, daughters: Vec::new(), finished: None };
        let beginnings: Vec<_> = grammar.phrase_categories().into_iter().map(empty).collect();
        let size = words.len() + 1;
        let (nodes, mut begun) =
            (vec![vec![BTreeMap::new(); size]; size], vec![vec![BTreeMap::new(); size]; size]);
        (0..size).for_each(|at| {
            begun[at][at] = (0..beginnings.len()).map(|id| (id, Tally::one(0))).collect()
        });
        let mut chart = Self {
            grammar,
            words: words.to_vec(),
            beginnings,
            extensions: FxHashMap::default(),
            nodes,
            begun,
            steps: 0,
        };
        for end in 1..size {
            for start in (0..end).rev() {
                chart.fill_span(start, end);
                if chart.beginnings.len() > MAX_BEGINNINGS || chart.steps > MAX_STEPS {
                    return None;
                }
            }
        }
        Some(chart)
    }

    /// The t-structures of the whole sentence, if it has any.
    pub fn sentence(&self) -> Option<Tally> {
        let tops = self.nodes[0][self.words.len()]
            .iter()
            .filter(|(label, _)| self.grammar.is_start(**label));
        tops.map(|(_, &tally)| tally).reduce(Tally::or)
    }

    /// The beginnings that `label` makes of another, in any position.
    fn extended(&mut self, id: BeginningId, label: Label) -> &[BeginningId] {
        let Self { grammar, beginnings, .. } = self;
        self.extensions.entry((id, label)).or_insert_with(|| {
            let (mother, first) = (beginnings[id].mother, beginnings.len());
            for slot in
                grammar.schema(mother).into_iter().flat_map(|schema| grammar.positions(schema))
            {
                let daughters = [&beginnings[id].daughters[..], &[(slot.name, label)]].concat();
                if grammar.may_begin(mother, &daughters) {
                    let is_phrase = grammar.is_phrase(mother, &daughters);
                    let finished =
                        is_phrase.then(|| grammar.weight(Label::Phrase(mother), &daughters));
                    beginnings.push(Beginning { mother, daughters, finished });
                }
            }
            (first..beginnings.len()).collect()
        })
    }

    /// Adds the beginnings whose last daughter is one of `nodes` and runs from `middle` to `end`.
    fn extend(&mut self, [start, middle, end]: [usize; 3], nodes: &BTreeMap<Label, Tally>) {
        let mut longer = std::mem::take(&mut self.begun[start][end]);
        let shorter = std::mem::take(&mut self.begun[start][middle]);
        self.steps += shorter.len() * nodes.len();
        for (&id, &before) in &shorter {
            for (&label, &last) in nodes {
                self.extended(id, label)
                    .iter()
                    .for_each(|&id| add(&mut longer, id, before.and(last)));
            }
        }
        (self.begun[start][middle], self.begun[start][end]) = (shorter, longer);
    }

    fn fill_span(&mut self, start: usize, end: usize) {
        let readings =
            if end == start + 1 { self.grammar.readings(self.words[start]) } else { Vec::new() };
        let words = readings
            .into_iter()
            .map(|label| (label, Tally::one(self.grammar.weight(label, &[]))))
            .collect();
        self.extend([start, start, end], &words);
        for middle in start + 1..end {
            let nodes = std::mem::take(&mut self.nodes[middle][end]);
            self.extend([start, middle, end], &nodes);
            self.nodes[middle][end] = nodes;
        }
        let mut feet = BTreeMap::new();
        for (&id, &tally) in &self.begun[start][end] {
            if let Beginning { mother, finished: Some(weight), .. } = self.beginnings[id] {
                add(&mut feet, mother, tally.and(Tally::one(weight)));
            }
        }
        let (mut phrases, mut on_cycles) = (BTreeMap::new(), Vec::new());
        for (category, tally) in feet {
            self.climb(&mut vec![category], tally, &mut phrases, &mut on_cycles);
        }
        // Whatever stands above a cycle has endless trees too, and a second climb finds all that
        // does.
        for category in on_cycles {
            let no_more = Tally { listed: 0, is_infinite: true, best: i64::MIN / 2 };
            self.climb(&mut vec![category], no_more, &mut phrases, &mut Vec::new());
        }
        self.extend([start, start, end], &phrases);
        self.nodes[start][end] = words.into_iter().chain(phrases).collect();
    }

    /// Adds the top of a chain of one-daughter phrases, and every longer chain with no repeat.
    fn climb(
        &mut self,
        chain: &mut Vec<Name>,
        tally: Tally,
        found: &mut BTreeMap<Label, Tally>,
        cycles: &mut Vec<Name>,
    ) {
        let top = Label::Phrase(chain[chain.len() - 1]);
        add(found, top, tally);
        self.steps += 1;
        for empty in 0..self.begun[0][0].len() {
            for id in self.extended(empty, top).to_vec() {
                let Beginning { mother, finished: Some(weight), .. } = self.beginnings[id] else {
                    continue;
                };
                if !chain.contains(&mother) {
                    chain.push(mother);
                    self.climb(chain, tally.and(Tally::one(weight)), found, cycles);
                    chain.pop();
                } else if !cycles.contains(&mother) {
                    cycles.push(mother);
                }
            }
        }
    }
}
