//! The head-driven, bidirectional chart of Ahrenberg (1990), section 6, with Viterbi scores.
//!
//! Words are read from right to left, and nothing is predicted from above. A filler of an
//! identifier position opens an edge, which grows to the right over what has been found there, and
//! then to the left as further constituents turn up. An edge is a state of the automaton that all
//! categories share, so it stands for every category that can go on that way. Its category is known
//! only when it reaches a start state.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use fcg_runtime::Grammar;
use fcg_runtime::internals::{Reading, Score, Sentence};
use fcg_runtime::tables::*;
use rustc_hash::FxHashMap;

use super::heads::Heads;

pub(super) const IMPOSSIBLE: Score = Score::NEG_INFINITY;
/// A chart that needs more scores than this is given up for a shorter one.
const MOST_CELLS: usize = 30_000_000;

/// The best constituent of one class over one span.
#[derive(Debug, Clone, Copy)]
pub(super) struct Found {
    pub end: u32,
    pub class: ClassId,
    pub score: Score,
    /// `NONE` for a bare word.
    pub category: CategoryId,
    pub shape: Shape,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Word,
    SoleDaughter { class: ClassId, position: FieldId },
    Branching,
}

/// A range of `Chart::cells` or `Chart::fillers`.
#[derive(Debug, Default, Clone, Copy)]
pub(super) struct Run {
    first: u32,
    length: u32,
}

impl Run {
    fn since(first: usize, end: usize) -> Self {
        Self { first: first as u32, length: (end - first) as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.first as usize..(self.first + self.length) as usize
    }
}

/// What starts at one word.
#[derive(Debug, Default)]
struct Vertex {
    /// By rising end; over one span, daughters before their mothers.
    found: Vec<Found>,
    /// For each class, its ends and scores in `Chart::fillers`.
    classes: Vec<Run>,
    /// For each column, its index in `Chart::columns`; 0 until it is asked for.
    columns: Vec<u32>,
    /// For each edge, the best score of the way to each end, starting with the empty one.
    edges: FxHashMap<StateId, Run>,
}

/// The constituents of a stretch of a sentence. Words are counted from the start of the stretch.
pub(super) struct Chart<'a> {
    pub phrases: &'a Phrases,
    heads: &'a Heads,
    sentence: &'a Sentence,
    pub stretch: Range<usize>,
    vertices: Vec<Vertex>,
    cells: Vec<Score>,
    pub fillers: Vec<(u32, Score)>,
    columns: Vec<Run>,
    /// The steps of the edges that are growing to the right: a filler's end and score, and the edge
    /// after it.
    steps: Vec<(u32, Score, Run)>,
    /// All `IMPOSSIBLE` between uses.
    best_by_end: Vec<Score>,
    best_by_column: Vec<Score>,
}

/// The edges that have grown leftwards to the current word, by leading state.
struct Growing {
    rows: Vec<Vec<Score>>,
    live: Vec<u32>,
}

impl Growing {
    fn row(&mut self, number: u32, length: usize) -> &mut [Score] {
        let row = &mut self.rows[number as usize];
        if row.is_empty() {
            self.live.push(number);
            row.resize(length, IMPOSSIBLE);
        }
        row
    }
}

fn raise(scores: &mut [Score], added: Score, others: &[Score]) {
    for (score, other) in scores.iter_mut().zip(others) {
        *score = if added + other > *score { added + other } else { *score };
    }
}

impl<'a> Chart<'a> {
    /// `None` if it would be too large, which that of a single word never is.
    pub fn new(
        grammar: &'a Grammar,
        heads: &'a Heads,
        sentence: &'a Sentence,
        stretch: Range<usize>,
    ) -> Option<Self> {
        let (phrases, words) = (&grammar.tables().phrases, stretch.len());
        let mut chart = Self {
            phrases,
            heads,
            sentence,
            stretch,
            vertices: (0..=words).map(|_| Vertex::default()).collect(),
            cells: vec![0.0],
            fillers: Vec::new(),
            columns: vec![Run::default()],
            steps: Vec::new(),
            best_by_end: vec![IMPOSSIBLE; words + 1],
            best_by_column: vec![IMPOSSIBLE; phrases.columns.len()],
        };
        let mut growing = Growing { rows: vec![Vec::new(); heads.leading.len()], live: Vec::new() };
        let mut by_class = vec![None; phrases.classes.len()];
        for start in (0..words).rev() {
            for end in start + 1..=words {
                let first = chart.vertices[start].found.len();
                chart.complete(start, end, &growing, &mut by_class);
                chart.extend(start, end, first, &mut growing);
                if words > 1 && chart.is_too_large() {
                    return None;
                }
            }
            chart.close(start, &mut growing);
        }
        Some(chart)
    }

    fn is_too_large(&self) -> bool {
        self.cells.len() + 2 * self.fillers.len() > MOST_CELLS
    }

    pub fn len(&self) -> usize {
        self.stretch.len()
    }

    pub fn readings(&self, word: usize) -> &'a [Reading] {
        self.sentence.readings(self.stretch.start + word)
    }

    /// The first of a word's best readings that have a category.
    pub fn best_reading(&self, word: usize) -> Option<&'a Reading> {
        self.readings(word)
            .iter()
            .filter(|reading| reading.category != NONE)
            .min_by_key(|best| Reverse(best.weight))
    }

    pub fn phrases(&self, start: usize) -> impl Iterator<Item = &Found> {
        self.vertices[start].found.iter().filter(|found| found.shape != Shape::Word)
    }

    pub fn spans(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.len()).flat_map(move |start| {
            let spans = self.vertices[start].found.chunk_by(|left, right| left.end == right.end);
            spans.map(move |same| start..same[0].end as usize)
        })
    }

    pub fn found(&self, start: usize, end: usize) -> &[Found] {
        let found = &self.vertices[start].found;
        let up_to = |end: usize| found.partition_point(|found| found.end as usize <= end);
        &found[up_to(end - 1)..up_to(end)]
    }

    /// Finds the constituents over one span: words, edges that are whole phrases, and what those
    /// project.
    fn complete(
        &mut self,
        start: usize,
        end: usize,
        growing: &Growing,
        by_class: &mut [Option<Found>],
    ) {
        let phrases = self.phrases;
        let mut agenda = BinaryHeap::new();
        let offer = |agenda: &mut BinaryHeap<_>,
                     by_class: &mut [Option<Found>],
                     class,
                     score,
                     category,
                     shape| {
            let known: &mut Option<Found> = &mut by_class[class as usize];
            if score > known.map_or(IMPOSSIBLE, |known| known.score) {
                *known = Some(Found { end: end as u32, class, score, category, shape });
                agenda.push((Reverse(phrases.classes[class].rank), score as i64, Reverse(class)));
            }
        };
        for reading in if end == start + 1 { self.readings(start) } else { &[] } {
            offer(
                &mut agenda,
                by_class,
                reading.class,
                reading.weight as Score,
                reading.category,
                Shape::Word,
            );
        }
        for &number in &growing.live {
            for &id in &self.heads.categories[number] {
                let category = phrases.categories[id];
                let score = growing.rows[number as usize][end - start] + category.weight as Score;
                offer(&mut agenda, by_class, category.class, score, id, Shape::Branching);
            }
        }
        let all = &mut self.vertices[start].found;
        let first = all.len();
        while let Some((_, _, Reverse(class))) = agenda.pop() {
            let Some(known) =
                by_class[class as usize].as_mut().filter(|known| known.score.is_finite())
            else {
                continue;
            };
            // A class is settled once, so no cycle of one-daughter phrases is gone round.
            let found = *known;
            known.score = Score::INFINITY;
            all.push(found);
            for above in &self.heads.sole_daughter_of[class] {
                let (mother, score) =
                    (phrases.categories[above.category].class, found.score + above.weight);
                let shape = Shape::SoleDaughter { class, position: above.position };
                offer(&mut agenda, by_class, mother, score, above.category, shape);
            }
        }
        all[first..].iter().for_each(|found| by_class[found.class as usize] = None);
    }

    /// Lets the constituents over one span open edges as heads, and join those that start where
    /// they end.
    fn extend(&mut self, start: usize, end: usize, first_found: usize, growing: &mut Growing) {
        let (heads, mut columns) = (self.heads, Vec::new());
        for found in &self.vertices[start].found[first_found..] {
            for &(column, weight) in &heads.columns[found.class] {
                let best = &mut self.best_by_column[column as usize];
                columns.extend((*best == IMPOSSIBLE).then_some(column));
                *best = best.max(found.score + weight);
            }
        }
        for column in columns {
            let filler = std::mem::replace(&mut self.best_by_column[column as usize], IMPOSSIBLE);
            for &(source, target) in &heads.arcs[column] {
                let rest = self.edge(target, end);
                if rest.length > 0 {
                    let row = growing.row(source, self.len() - start + 1);
                    raise(&mut row[end - start..], filler, &self.cells[rest.range()]);
                }
            }
        }
    }

    /// Stores what starts at a word, for the words to its left.
    fn close(&mut self, start: usize, growing: &mut Growing) {
        for number in growing.live.drain(..) {
            let (first, state) = (self.cells.len(), self.heads.leading[number as usize]);
            self.cells.append(&mut growing.rows[number as usize]);
            self.store_edge(state, start, first);
        }
        let vertex = &mut self.vertices[start];
        vertex.columns = vec![0; self.phrases.columns.len()];
        vertex.classes = vec![Run::default(); self.phrases.classes.len()];
        let mut by_class = vertex.found.clone();
        by_class.sort_by_key(|found| found.class);
        for same in by_class.chunk_by(|left, right| left.class == right.class) {
            let first = self.fillers.len();
            self.fillers.extend(same.iter().map(|found| (found.end, found.score)));
            vertex.classes[same[0].class as usize] = Run::since(first, self.fillers.len());
        }
    }

    /// Takes the cells from `first` on as the scores of an edge.
    fn store_edge(&mut self, state: StateId, start: usize, first: usize) -> Run {
        if self.phrases.states[state].is_final {
            self.cells[first] = 0.0;
        }
        let length = self.cells[first..]
            .iter()
            .rposition(|&score| score != IMPOSSIBLE)
            .map_or(0, |last| last + 1);
        self.cells.truncate(first + length);
        let run = Run::since(first, first + length);
        self.vertices[start].edges.insert(state, run);
        run
    }

    /// The ends and scores of a column's best fillers from a word that has been closed.
    #[inline]
    pub fn column(&mut self, column: ColumnId, start: usize) -> Run {
        match self.vertices[start].columns[column as usize] {
            0 => self.gather_column(column, start),
            index => self.columns[index as usize],
        }
    }

    fn gather_column(&mut self, column: ColumnId, start: usize) -> Run {
        let (vertex, mut last) = (&mut self.vertices[start], start);
        for member in &self.phrases.members[column] {
            for &(end, score) in &self.fillers[vertex.classes[member.class as usize].range()] {
                let best = &mut self.best_by_end[end as usize];
                *best = best.max(score + member.weight as Score);
                last = last.max(end as usize);
            }
        }
        let first = self.fillers.len();
        for end in start + 1..=last {
            let best = std::mem::replace(&mut self.best_by_end[end], IMPOSSIBLE);
            self.fillers.extend((best != IMPOSSIBLE).then_some((end as u32, best)));
        }
        vertex.columns[column as usize] = self.columns.len() as u32;
        self.columns.push(Run::since(first, self.fillers.len()));
        self.columns[self.columns.len() - 1]
    }

    /// The score of the best way from a state at `start` to a final state at `end`.
    pub fn edge_score(&mut self, state: StateId, start: usize, end: usize) -> Score {
        let edge = self.edge(state, start);
        self.cells[edge.range()].get(end - start).copied().unwrap_or(IMPOSSIBLE)
    }

    /// The scores of an edge. One that is past its head grows to the right when it is first asked
    /// for.
    fn edge(&mut self, state: StateId, start: usize) -> Run {
        if let Some(&known) = self.vertices[start].edges.get(&state) {
            return known;
        }
        if self.heads.numbers[state as usize] != NONE || start == self.len() || self.is_too_large()
        {
            return Run { first: 0, length: u32::from(self.phrases.states[state].is_final) };
        }
        let (first_step, mut length) = (self.steps.len(), 1);
        for arc in &self.phrases.arcs[state] {
            for filler in self.column(arc.column, start).range() {
                let (end, score) = self.fillers[filler];
                let rest = self.edge(arc.target, end as usize);
                if rest.length > 0 {
                    self.steps.push((end, score, rest));
                    length = length.max((end + rest.length) as usize - start);
                }
            }
        }
        let first = self.cells.len();
        self.cells.resize(first + length, IMPOSSIBLE);
        let (earlier, row) = self.cells.split_at_mut(first);
        for (end, score, rest) in self.steps.drain(first_step..) {
            raise(&mut row[end as usize - start..], score, &earlier[rest.range()]);
        }
        self.store_edge(state, start, first)
    }
}
