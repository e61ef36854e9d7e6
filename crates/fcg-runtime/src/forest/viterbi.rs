//! The Viterbi pass: the best score of every useful part of the forest.
//!
//! A *row* holds the scores of one node for a run of ends. Rows are filled from the right. There a
//! transition adds one score to a whole row and keeps the maximum, several ends at a time.

use fcg_tables::{NONE, Phrases};

use super::table::{Kind, LANES, NodeId, Row, Table, TooManyCells, Use};
use super::useful::{Parsed, Useful};
use super::{IMPOSSIBLE, Score};
use crate::base::bits::{Set, for_each_member};

#[derive(Debug, Default)]
pub(super) struct Viterbi<const W: usize> {
    useful: Useful<W>,
    /// The classes and columns at one start, each at each of its ends, in the order to settle them.
    turns: Vec<Turn>,
}

/// An end, a rank and a node, packed so that they sort as one number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Turn(u64);

impl Turn {
    const RANKS: u32 = 1 << 20;

    fn new(end: usize, rank: u32, node: NodeId) -> Self {
        Self((end as u64) << 52 | u64::from(rank.min(Self::RANKS - 1)) << 32 | u64::from(node))
    }

    fn end(self) -> usize {
        (self.0 >> 52) as usize
    }

    fn node(self) -> NodeId {
        self.0 as NodeId
    }
}

impl<const W: usize> Viterbi<W> {
    pub fn fill(&mut self, parsed: Parsed, table: &mut Table) -> Result<(), TooManyCells> {
        self.useful.mark(parsed, table)?;
        self.lay_out(parsed.sentence.len(), table)?;
        for start in (0..parsed.sentence.len()).rev() {
            self.score_word(parsed, start, table);
            let on_cycles = self.take_turns(&parsed.tables.phrases, start, table);
            score(&self.turns, on_cycles, table);
        }
        Ok(())
    }

    /// Gives each needed node its row. Rows that start later lie later.
    fn lay_out(&self, words: usize, table: &mut Table) -> Result<(), TooManyCells> {
        let mut cells = table.cells.len();
        for &node in self.useful.needed[..words].iter().flatten() {
            let ends = self.useful.ends[node as usize].needed.bounds();
            let first_end = ends.start / LANES * LANES;
            let length = ends.end.next_multiple_of(LANES) - first_end;
            table.nodes[node as usize].row =
                Row { cell: cells as u32, first_end: first_end as u16, length: length as u16 };
            cells += length;
        }
        self.useful.check_size(table, cells)?;
        table.cells.resize(cells, IMPOSSIBLE);
        Ok(())
    }

    /// Gives the classes of a word the weights of its readings.
    fn score_word(&self, parsed: Parsed, word: usize, table: &mut Table) {
        for reading in parsed.sentence.readings(word) {
            let node = table.classes.get(reading.class).and_then(|slots| slots[word].get());
            if let Some(node) =
                node.filter(|&node| self.useful.ends[node as usize].needed.contains(word + 1))
            {
                let score = &mut table.cells[table.nodes[node as usize].row.cell(word + 1)];
                *score = max(*score, reading.weight as Score);
            }
        }
    }

    /// Orders the work at one start: shorter spans first, and only daughters before their mothers.
    /// Returns how many of the classes are on cycles.
    fn take_turns(&mut self, phrases: &Phrases, start: usize, table: &Table) -> usize {
        let mut on_cycles = 0;
        self.turns.clear();
        for &id in &self.useful.needed[start] {
            let node = &table.nodes[id as usize];
            let rank = match node.kind {
                Kind::Class(class) if !node.parts.is_empty() => {
                    on_cycles += usize::from(phrases.classes[class].is_cyclic);
                    phrases.classes[class].rank.saturating_mul(2)
                }
                Kind::Column { rank, .. } => rank.saturating_mul(2) | 1,
                Kind::Class(_) | Kind::Rest => continue,
            };
            let ends: &Set<W> = &self.useful.ends[id as usize].needed;
            for_each_member(&ends.0, |end| self.turns.push(Turn::new(end, rank, id)));
        }
        self.turns.sort_unstable();
        on_cycles
    }
}

/// Fills the rows at one start.
fn score(turns: &[Turn], on_cycles: usize, table: &mut Table) {
    for over_one_span in turns.chunk_by(|a, b| on_cycles == 0 || a.end() == b.end()) {
        // A cycle of one-daughter phrases has no first member, so it is gone round until nothing
        // improves, as in the Bellman-Ford algorithm.
        for round in 0..=on_cycles {
            let mut has_improved = false;
            for turn in over_one_span {
                has_improved |= settle(table, turn.node(), turn.end(), round == 0);
            }
            if !has_improved {
                break;
            }
        }
    }
}

/// Scores a class or a column over one span and, if that is news, passes it on to the arcs that use
/// it.
#[inline]
fn settle(table: &mut Table, id: NodeId, end: usize, is_first_round: bool) -> bool {
    let node = &table.nodes[id as usize];
    let cell = node.row.cell(end);
    let before = table.cells[cell];
    let sources = table.sources_of(node).iter();
    let best = sources.fold(before, |best, source| {
        max(best, table.score(source.node, end) + source.weight as Score)
    });
    if best == IMPOSSIBLE || best == before && !is_first_round {
        return false;
    }
    table.cells[cell] = best;

    let mut next = if let Kind::Column { last_use, .. } = node.kind { last_use } else { NONE };
    while let Some(&Use { rest, target, is_final, earlier, .. }) = table.uses.get(next as usize) {
        next = earlier;
        let row = table.nodes[rest as usize].row;
        if is_final && row.ends().contains(&end) {
            let score = &mut table.cells[row.cell(end)];
            *score = max(*score, best);
        }
        if let Some(sisters) = table.find(&table.rests, target, end).map(|sisters| sisters.row) {
            raise(&mut table.cells, row, best, sisters);
        }
    }
    true
}

/// Raises each score of a row to that of a daughter plus her later sisters.
#[inline]
fn raise(cells: &mut [Score], row: Row, daughter: Score, sisters: Row) {
    let first = row.ends().start.max(sisters.ends().start);
    let length = row.ends().end.min(sisters.ends().end).saturating_sub(first);
    if length == 0 {
        return;
    }
    let (earlier, later) = cells.split_at_mut(sisters.cell as usize + first - sisters.ends().start);
    let scores = &mut earlier[row.cell as usize + first - row.ends().start..][..length];
    for (scores, sisters) in
        scores.as_chunks_mut::<LANES>().0.iter_mut().zip(later.as_chunks::<LANES>().0)
    {
        for lane in 0..LANES {
            scores[lane] = max(scores[lane], daughter + sisters[lane]);
        }
    }
}

/// Unlike `f32::max`, this is one instruction. No score is ever NaN.
#[inline]
fn max(left: Score, right: Score) -> Score {
    if left > right { left } else { right }
}
