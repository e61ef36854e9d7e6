//! The packed forest of a sentence. It is never built: its parts are read off the scores.

use fcg_tables::{CategoryId, ColumnId, NONE, StateId};

use super::Scores;
use crate::lexicon::{Dictionary, Reading, Sentence};

/// A sum of weights, in thousandths. Such sums are whole numbers, which `f32` adds exactly up to
/// 2^24.
pub type Score = f32;
pub(crate) const IMPOSSIBLE: Score = Score::NEG_INFINITY;

/// All the t-structures of one sentence, whether or not they have an f-structure.
#[derive(Debug, Clone, Copy)]
pub struct Packed<'p> {
    pub(crate) dictionary: Dictionary<'p>,
    pub(crate) sentence: &'p Sentence,
    pub(crate) start: &'p [CategoryId],
    pub(crate) scores: &'p Scores,
}

/// A node of the forest. Spans run from `start` up to but not including `end`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part {
    /// The whole sentence. Its alternatives are phrases and words.
    Top,
    /// A phrase. Its one alternative is the rest from its category's start state.
    Phrase { category: CategoryId, start: u32, end: u32 },
    /// A lexical node or, with the category `NONE`, a bare word. Its one alternative has no parts.
    Word { category: CategoryId, at: u32 },
    /// A phrase's remaining daughters. Each alternative is a filler and, unless that is the last, a
    /// rest.
    Rest { state: StateId, start: u32, end: u32 },
    /// A daughter in the column's position. Its alternatives are phrases and words.
    Filler { column: ColumnId, start: u32, end: u32 },
}

impl Part {
    pub(crate) fn phrase_category(self) -> Option<CategoryId> {
        match self {
            Self::Phrase { category, .. } => Some(category),
            _ => None,
        }
    }
}

/// One way to build a part.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Alternative {
    pub first: Option<Part>,
    pub second: Option<Part>,
    /// What this step adds.
    pub weight: Score,
    /// The weight plus the best scores of the parts.
    pub score: Score,
}

impl Alternative {
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = Part> + use<> {
        self.first.into_iter().chain(self.second)
    }
}

impl Packed<'_> {
    /// A dense index for a rest or a filler, below [`Self::cell_count`].
    #[inline]
    pub fn cell(&self, part: Part) -> Option<usize> {
        match part {
            Part::Rest { state, start, end } => {
                Some(self.scores.table.rest(state, start as usize).cell(end as usize))
            }
            Part::Filler { column, start, end } => {
                Some(self.scores.table.filler(column, start as usize).cell(end as usize))
            }
            _ => None,
        }
    }

    pub fn cell_count(&self) -> usize {
        self.scores.table.cells.len()
    }

    /// The score of the best way to build a part; minus infinity if there is none.
    pub fn score(&self, part: Part) -> Score {
        let mut best = IMPOSSIBLE;
        match self.cell(part) {
            Some(cell) => best = self.scores.table.cells[cell],
            None => self.alternatives(part, &mut |alternative| best = best.max(alternative.score)),
        }
        best
    }

    /// Visits the ways to build a part, in a fixed order. Each leads to at least one tree.
    pub fn alternatives(&self, part: Part, visit: &mut dyn FnMut(Alternative)) {
        let phrases = &self.dictionary.tables.phrases;
        let mut single = |part: Option<Part>, weight: Score| {
            let score = weight + part.map_or(0.0, |part| self.score(part));
            if score != IMPOSSIBLE {
                visit(Alternative { first: part, second: None, weight, score });
            }
        };
        match part {
            Part::Top => {
                let end = self.sentence.len() as u32;
                for &category in self.start {
                    if end == 1 {
                        single(Some(Part::Word { category, at: 0 }), 0.0);
                    }
                    single(Some(Part::Phrase { category, start: 0, end }), 0.0);
                }
            }
            Part::Phrase { category, start, end } => {
                let fcg_tables::Category { start_state: state, weight, .. } =
                    phrases.categories[category];
                if state != NONE {
                    single(Some(Part::Rest { state, start, end }), weight as Score);
                }
            }
            Part::Word { category, at } => {
                if let Some(reading) = self.sentence.best_reading(at as usize, category) {
                    single(None, reading.weight as Score);
                }
            }
            Part::Filler { column, start, end } => {
                let readings =
                    if end == start + 1 { self.sentence.readings(start as usize) } else { &[] };
                for member in &phrases.members[column] {
                    for (index, &Reading { category, class, .. }) in readings.iter().enumerate() {
                        if class == member.class
                            && readings[..index].iter().all(|earlier| earlier.category != category)
                        {
                            single(
                                Some(Part::Word { category, at: start }),
                                member.weight as Score,
                            );
                        }
                    }
                    for &category in &self.dictionary.tables.phrase_categories()[member.class] {
                        single(Some(Part::Phrase { category, start, end }), member.weight as Score);
                    }
                }
            }
            Part::Rest { state, start, end } => self.splits(state, start, end, visit),
        }
    }

    fn splits(&self, state: StateId, start: u32, end: u32, visit: &mut dyn FnMut(Alternative)) {
        let table = &self.scores.table;
        let phrases = &self.dictionary.tables.phrases;
        for &fcg_tables::Arc { column, target } in &phrases.arcs[state] {
            let fillers = table.filler(column, start as usize);
            for middle in (fillers.ends().start..fillers.ends().end.min(end as usize + 1)).rev() {
                let filler = table.cells[fillers.cell(middle)];
                if filler == IMPOSSIBLE {
                    continue;
                }
                let is_last = middle == end as usize;
                let sisters = match is_last {
                    true if phrases.states[target].is_final => 0.0,
                    true => IMPOSSIBLE,
                    false => table.cells[table.rest(target, middle).cell(end as usize)],
                };
                if sisters != IMPOSSIBLE {
                    let middle = middle as u32;
                    let first = Some(Part::Filler { column, start, end: middle });
                    let second = (!is_last).then_some(Part::Rest { state: target, start: middle, end });
                    visit(Alternative { first, second, weight: 0.0, score: filler + sisters });
                }
            }
        }
    }
}
