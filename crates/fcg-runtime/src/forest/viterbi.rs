//! The Viterbi pass: the best score of every useful part of the forest.
//!
//! A *row* holds the scores of one node for a run of ends. Rows are filled from the right. There a
//! transition adds one score to a whole row and keeps the maximum, several ends at a time.

use fcg_tables::Phrases;

use super::table::{LANES, NodeId, Row, Table, TooManyCells};
use super::useful::{Kind, Node, Parsed, Use, Useful};
use super::{IMPOSSIBLE, Score};
use crate::base::bits::{Set, for_each_member};

#[derive(Debug, Default)]
pub(super) struct Viterbi<const W: usize> {
    useful: Useful<W>,
    /// The classes and columns at one start, each after its rank.
    order: Vec<(u32, NodeId)>,
}

impl<const W: usize> Viterbi<W> {
    pub fn fill(&mut self, parsed: Parsed, table: &mut Table) -> Result<(), TooManyCells> {
        self.useful.mark(parsed, &mut table.index)?;
        self.lay_out(parsed.sentence.len(), table)?;
        for start in (0..parsed.sentence.len()).rev() {
            self.score_words(parsed, start, table);
            self.score(&parsed.tables.phrases, start, table);
        }
        Ok(())
    }

    /// Gives each needed node its row. Rows that start later lie later.
    fn lay_out(&self, words: usize, table: &mut Table) -> Result<(), TooManyCells> {
        table.rows.clear();
        table.rows.resize(self.useful.nodes.len(), Row::default());
        let mut cells = table.cells.len();
        for &node in self.useful.needed[..words].iter().flatten() {
            let ends = self.useful.nodes[node as usize].needed.bounds();
            let first_end = ends.start / LANES * LANES;
            let length = ends.end.next_multiple_of(LANES) - first_end;
            table.rows[node as usize] = Row { cell: cells as u32, first_end: first_end as u16, length: length as u16 };
            cells += length;
        }
        TooManyCells::check(cells + table.index.size() + self.useful.size())?;
        table.cells.resize(cells, IMPOSSIBLE);
        Ok(())
    }

    /// Gives the classes of a word the weights of its readings.
    fn score_words(&self, parsed: Parsed, word: usize, table: &mut Table) {
        for reading in parsed.sentence.readings(word) {
            let node = table.index.classes.get(reading.class).and_then(|slots| slots[word].get());
            if let Some(node) = node.filter(|&node| self.useful.nodes[node as usize].needed.contains(word + 1)) {
                let score = &mut table.cells[table.rows[node as usize].cell(word + 1)];
                *score = max(*score, reading.weight as Score);
            }
        }
    }

    /// Fills the rows at one start: shorter spans first, and only daughters before their mothers.
    fn score(&mut self, phrases: &Phrases, start: usize, table: &mut Table) {
        let Useful { nodes, sources, needed, .. } = &self.useful;
        let rank_of_class = |node: NodeId| match nodes[node as usize].kind {
            Kind::Class(class) => phrases.classes[class].rank.saturating_mul(2),
            _ => 0,
        };
        let mut ends = Set::EMPTY;
        let mut on_cycles = 0;
        self.order.clear();
        for &id in &needed[start] {
            let Node { kind, needed, ref parts, .. } = nodes[id as usize];
            let rank = match kind {
                Kind::Rest => continue,
                Kind::Class(class) => {
                    on_cycles += usize::from(phrases.classes[class].is_cyclic);
                    rank_of_class(id)
                }
                Kind::Column => {
                    let members = sources[parts.start as usize..parts.end as usize].iter();
                    members.map(|member| rank_of_class(member.node)).max().unwrap_or(0).saturating_add(1)
                }
            };
            self.order.push((rank, id));
            ends |= &needed;
        }
        self.order.sort_unstable();

        for_each_member(&ends.0, |end| {
            // A cycle of one-daughter phrases has no first member, so it is gone round until nothing
            // improves, as in the Bellman-Ford algorithm.
            for round in 0..=on_cycles {
                let mut has_improved = false;
                for &(_, id) in self.order.iter().filter(|&&(_, id)| nodes[id as usize].needed.contains(end)) {
                    has_improved |= self.settle(phrases, id, end, round == 0, table);
                }
                if !has_improved {
                    break;
                }
            }
        });
    }

    /// Scores a class or a column over one span and, if that is news, passes it on to the arcs that
    /// use it.
    #[inline(always)]
    fn settle(&self, phrases: &Phrases, id: NodeId, end: usize, is_first_round: bool, table: &mut Table) -> bool {
        let Node { ref parts, last_use, .. } = self.useful.nodes[id as usize];
        let cell = table.rows[id as usize].cell(end);
        let before = table.cells[cell];
        let sources = &self.useful.sources[parts.start as usize..parts.end as usize];
        let best = sources.iter().fold(before, |best, source| {
            max(best, table.cells[table.rows[source.node as usize].cell(end)] + source.weight as Score)
        });
        if best == IMPOSSIBLE || best == before && !is_first_round {
            return false;
        }
        table.cells[cell] = best;

        let mut next = last_use;
        while let Some(&Use { rest, target, earlier, .. }) = self.useful.uses.get(next as usize) {
            next = earlier;
            let row = table.rows[rest as usize];
            if phrases.states[target].is_final && row.ends().contains(&end) {
                let score = &mut table.cells[row.cell(end)];
                *score = max(*score, best);
            }
            let sisters = table.rest(target, end);
            raise(&mut table.cells, row, best, sisters);
        }
        true
    }
}

/// Raises each score of a row to that of a daughter plus her later sisters.
#[inline(always)]
fn raise(cells: &mut [Score], row: Row, daughter: Score, sisters: Row) {
    let first = row.ends().start.max(sisters.ends().start);
    let length = row.ends().end.min(sisters.ends().end).saturating_sub(first);
    if length == 0 {
        return;
    }
    let (earlier, later) = cells.split_at_mut(sisters.cell as usize + first - sisters.ends().start);
    let scores = &mut earlier[row.cell as usize + first - row.ends().start..][..length];
    for (scores, sisters) in scores.as_chunks_mut::<LANES>().0.iter_mut().zip(later.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            scores[lane] = max(scores[lane], daughter + sisters[lane]);
        }
    }
}

/// Unlike `f32::max`, this is one instruction. No score is ever NaN.
#[inline(always)]
fn max(left: Score, right: Score) -> Score {
    if left > right { left } else { right }
}
