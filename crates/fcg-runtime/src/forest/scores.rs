//! The Viterbi pass: the best score of every part of the forest.
//!
//! A *row* holds the scores of one state, column or class at one start, for every end. A pass from
//! the left finds which rows the chart calls for. A pass from the right fills them; there a
//! transition adds one score to a whole row and keeps the maximum, which the processor does several
//! ends at a time.

use std::ops::Range;

use super::{IMPOSSIBLE, Score};
use crate::base::Loaded;
use crate::base::bits::contains;
use crate::lexicon::Sentence;
use crate::recognize::{Expected, Spans, SparseRows};
use fcg_tables::{CategoryId, ClassId, ColumnId, NONE, StateId};

/// The most scores that the forest of one sentence may hold.
pub(crate) const MAX_CELLS: usize = 100_000_000;

/// The forest exceeded [`MAX_CELLS`].
pub(crate) struct TooManyCells;

/// Where a row's score for the empty span is in `cells`. No row is at 0.
type Row = u32;

/// A class or a column at one start: its score is the best of its sources, each with a weight
/// added.
#[derive(Debug, Clone)]
struct Choice {
    rank: u32,
    row: Row,
    symbol: u32,
    sources: Range<u32>,
    /// The latest arc that waits for it.
    last_use: u32,
    is_cyclic: bool,
}

/// An arc from a state's row over some column.
#[derive(Debug, Clone, Copy)]
struct Use {
    row: Row,
    target: StateId,
    earlier: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Scores {
    words: usize,
    pub cells: Vec<Score>,
    state_rows: SparseRows<Row>,
    /// For each column or class and each start, its index in `choices`, plus one.
    column_choices: SparseRows<u32>,
    class_choices: SparseRows<u32>,
    choices: Vec<Choice>,
    /// Where each start's choices begin.
    first_choices: Vec<usize>,
    sources: Vec<(Row, Score)>,
    uses: Vec<Use>,
    order: Vec<(u32, u32)>,
    pending_classes: Vec<ClassId>,
}

struct Context<'a> {
    tables: &'a Loaded,
    sentence: &'a Sentence,
    spans: &'a Spans,
}

impl Scores {
    pub fn fill(
        &mut self,
        tables: &Loaded,
        sentence: &Sentence,
        start: &[CategoryId],
        spans: &Spans,
        expected: &mut Expected,
    ) -> Result<(), TooManyCells> {
        let (phrases, words) = (&tables.phrases, sentence.len());
        self.words = words;
        self.cells.clear();
        self.cells.push(IMPOSSIBLE);
        self.state_rows.reset(phrases.states.len(), words + 1);
        self.column_choices.reset(phrases.columns.len(), words);
        self.class_choices.reset(phrases.classes.len(), words);
        self.choices.clear();
        self.first_choices.clear();
        self.sources.clear();
        self.uses.clear();
        expected.reset(phrases.states.len(), words);
        for state in start.iter().map(|&category| phrases.categories[category].start_state) {
            if state != NONE {
                expected.add(state, 0);
            }
        }
        let context = Context { tables, sentence, spans };
        for word in 0..=words {
            self.first_choices.push(self.choices.len());
            self.lay_out(&context, word, expected)?;
        }
        for word in (0..words).rev() {
            self.score(spans, word);
        }
        Ok(())
    }

    /// The cell of the best way from `state` at `start` to a final state at `end`.
    #[inline]
    pub fn state_cell(&self, state: StateId, start: usize, end: usize) -> usize {
        let row = self.state_rows.get(state).map_or(0, |rows| rows[start] as usize);
        if row == 0 { 0 } else { row + end - start }
    }

    /// The cell of the best filler of `column` from `start` to `end`.
    #[inline]
    pub fn column_cell(&self, column: ColumnId, start: usize, end: usize) -> usize {
        let choice = self.column_choices.get(column).map_or(0, |choices| choices[start] as usize);
        if choice == 0 { 0 } else { self.choices[choice - 1].row as usize + end - start }
    }

    fn new_row(&mut self, start: usize) -> Row {
        let row = self.cells.len();
        self.cells.resize(row + self.words - start + 1, IMPOSSIBLE);
        row as Row
    }

    fn state_row(&mut self, state: StateId, start: usize) -> Row {
        let mut row = self.state_rows.get_or_insert(state)[start];
        if row == 0 {
            row = self.new_row(start);
            self.state_rows.get_or_insert(state)[start] = row;
        }
        row
    }

    /// Makes the rows that start at `word`, and notes what each is computed from.
    fn lay_out(
        &mut self,
        context: &Context,
        word: usize,
        expected: &mut Expected,
    ) -> Result<(), TooManyCells> {
        let phrases = &context.tables.phrases;
        while let Some(state) = expected.next(word) {
            if phrases.states[state].is_final {
                let row = self.state_row(state, word);
                self.cells[row as usize] = 0.0;
            }
            let mut row = 0;
            for arc in if word < self.words { &phrases.arcs[state] } else { &[] } {
                let Some(ends) = context.spans.ends(phrases.columns[arc.column].symbol, word)
                else {
                    continue;
                };
                expected.add_all(arc.target, ends);
                if row == 0 {
                    row = self.state_row(state, word);
                }
                let choice = self.column_choice(context, arc.column, word, expected);
                let earlier =
                    std::mem::replace(&mut self.choices[choice].last_use, self.uses.len() as u32);
                self.uses.push(Use { row, target: arc.target, earlier });
            }
            if self.cells.len() + self.state_rows.size() + 3 * self.uses.len() > MAX_CELLS {
                return Err(TooManyCells);
            }
        }
        // Only now is it known which categories can start here.
        while let Some(class) = self.pending_classes.pop() {
            let first = self.sources.len() as u32;
            for &category in &context.tables.phrase_categories()[class] {
                let category = &phrases.categories[category];
                let row = self.state_cell(category.start_state, word, word) as Row;
                self.sources.extend((row != 0).then_some((row, category.weight as Score)));
            }
            let choice = self.class_choices.get_or_insert(class)[word] as usize - 1;
            self.choices[choice].sources = first..self.sources.len() as u32;
        }
        Ok(())
    }

    fn column_choice(
        &mut self,
        context: &Context,
        column: ColumnId,
        word: usize,
        expected: &mut Expected,
    ) -> usize {
        if let Some(known) = self.column_choices.get_or_insert(column)[word].checked_sub(1) {
            return known as usize;
        }
        let phrases = &context.tables.phrases;
        let (first, mut rank) = (self.sources.len() as u32, 0);
        for member in &phrases.members[column] {
            if context.spans.ends(phrases.classes[member.class].symbol, word).is_some() {
                let choice = self.class_choice(context, member.class, word, expected);
                self.sources.push((self.choices[choice].row, member.weight as Score));
                rank = rank.max(self.choices[choice].rank.saturating_add(1));
            }
        }
        let (row, symbol, sources) =
            (self.new_row(word), phrases.columns[column].symbol, first..self.sources.len() as u32);
        self.choices.push(Choice { rank, row, symbol, sources, last_use: NONE, is_cyclic: false });
        self.column_choices.get_or_insert(column)[word] = self.choices.len() as u32;
        self.choices.len() - 1
    }

    fn class_choice(
        &mut self,
        context: &Context,
        class: ClassId,
        word: usize,
        expected: &mut Expected,
    ) -> usize {
        if let Some(known) = self.class_choices.get_or_insert(class)[word].checked_sub(1) {
            return known as usize;
        }
        let phrases = &context.tables.phrases;
        let row = self.new_row(word);
        let readings =
            context.sentence.readings(word).iter().filter(|reading| reading.class == class);
        self.cells[row as usize + 1] =
            readings.map(|reading| reading.weight as Score).fold(IMPOSSIBLE, Score::max);
        for &category in &context.tables.phrase_categories()[class] {
            expected.add(phrases.categories[category].start_state, word);
        }
        self.pending_classes.push(class);
        let fcg_tables::Class { symbol, rank, is_cyclic } = phrases.classes[class];
        self.choices.push(Choice {
            rank: rank.saturating_mul(2),
            row,
            symbol,
            sources: 0..0,
            last_use: NONE,
            is_cyclic,
        });
        self.class_choices.get_or_insert(class)[word] = self.choices.len() as u32;
        self.choices.len() - 1
    }

    /// Fills the rows that start at `word`, shorter spans first, and daughters before their
    /// mothers.
    fn score(&mut self, spans: &Spans, word: usize) {
        let here = self.first_choices[word]..self.first_choices[word + 1];
        self.order.clear();
        self.order.extend(here.clone().map(|choice| (self.choices[choice].rank, choice as u32)));
        self.order.sort_unstable();
        let on_cycles = self.choices[here].iter().filter(|choice| choice.is_cyclic).count();
        let ends: Vec<&[u64]> = (self.order.iter())
            .map(|&(_, choice)| {
                spans.ends(self.choices[choice as usize].symbol, word).unwrap_or(&[])
            })
            .collect();
        for end in word + 1..=self.words {
            // A cycle of one-daughter phrases has no first member, so it is gone round until
            // nothing improves.
            for round in 0..=on_cycles {
                let mut has_improved = false;
                for (index, ends) in ends.iter().enumerate() {
                    if contains(ends, end) {
                        has_improved |=
                            self.settle(self.order[index].1 as usize, word, end, round == 0);
                    }
                }
                if !has_improved {
                    break;
                }
            }
        }
    }

    /// Scores one choice over one span and, if that is news, passes it on to the arcs that wait for
    /// it.
    #[inline]
    fn settle(&mut self, choice: usize, start: usize, end: usize, is_first_round: bool) -> bool {
        let Choice { row, ref sources, last_use, .. } = self.choices[choice];
        let length = end - start;
        let before = self.cells[row as usize + length];
        let sources = &self.sources[sources.start as usize..sources.end as usize];
        let best = sources.iter().fold(before, |best, &(row, weight)| {
            max(best, self.cells[row as usize + length] + weight)
        });
        if best == IMPOSSIBLE || best == before && !is_first_round {
            return false;
        }
        self.cells[row as usize + length] = best;
        let mut next = last_use;
        while let Some(&Use { row, target, earlier }) = self.uses.get(next as usize) {
            next = earlier;
            let rest = self.state_cell(target, end, end);
            if rest != 0 {
                // Rows that start later were made later.
                let (earlier_rows, later_rows) = self.cells.split_at_mut(rest);
                let count = self.words - end + 1;
                for (score, rest) in earlier_rows[row as usize + length..][..count]
                    .iter_mut()
                    .zip(&later_rows[..count])
                {
                    *score = max(*score, best + rest);
                }
            }
        }
        true
    }
}

/// Unlike `f32::max`, this is one instruction. No score is ever NaN.
#[inline(always)]
fn max(left: Score, right: Score) -> Score {
    if left > right { left } else { right }
}
