//! The table of scores that is the packed forest.

use fcg_tables::{ColumnId, Phrases, StateId};

use super::useful::Parsed;
use super::viterbi::Viterbi;
use super::{IMPOSSIBLE, Score};
use crate::base::bits::{ByWidth, at_width};
use crate::base::sparse::SparseRows;

/// The most scores that the forest of one sentence may hold, with its indexes counted in.
pub(crate) const MAX_CELLS: usize = 100_000_000;

/// The forest exceeded [`MAX_CELLS`].
pub(crate) struct TooManyCells;

impl TooManyCells {
    #[inline]
    pub(super) fn check(cells: usize) -> Result<(), Self> {
        if cells <= MAX_CELLS { Ok(()) } else { Err(Self) }
    }
}

pub(super) type NodeId = u32;

/// A place for a node, which is empty at first.
#[derive(Debug, Default, Clone, Copy)]
pub(super) struct Slot(u32);

impl Slot {
    #[inline(always)]
    pub fn get(self) -> Option<NodeId> {
        self.0.checked_sub(1)
    }

    #[inline(always)]
    pub fn get_or_set(&mut self, make: impl FnOnce() -> NodeId) -> NodeId {
        if self.0 == 0 {
            self.0 = make() + 1;
        }
        self.0 - 1
    }
}

/// The nodes of each state, column and class, by start.
#[derive(Debug, Default)]
pub(super) struct NodeIndex {
    pub rests: SparseRows<Slot>,
    pub columns: SparseRows<Slot>,
    pub classes: SparseRows<Slot>,
}

impl NodeIndex {
    fn reset(&mut self, phrases: &Phrases, words: usize) {
        self.rests.reset(phrases.states.len(), words + 1);
        self.columns.reset(phrases.columns.len(), words);
        self.classes.reset(phrases.classes.len(), words);
    }

    pub fn size(&self) -> usize {
        self.rests.size() + self.columns.size() + self.classes.size()
    }
}

/// Rows start and end at multiples of this many ends, so that they are added as whole vectors.
pub(super) const LANES: usize = 8;

/// Where the scores of a node are. They cover at least the ends at which it is needed.
#[derive(Debug, Default, Clone, Copy)]
pub(super) struct Row {
    /// The cell of its first end.
    pub cell: u32,
    pub first_end: u16,
    pub length: u16,
}

/// The cell of all that cannot be built.
const NO_CELL: usize = 0;

impl Row {
    #[inline(always)]
    pub fn cell(self, end: usize) -> usize {
        let offset = end.wrapping_sub(usize::from(self.first_end));
        if offset < usize::from(self.length) { self.cell as usize + offset } else { NO_CELL }
    }

    #[inline(always)]
    pub fn ends(self) -> std::ops::Range<usize> {
        usize::from(self.first_end)..usize::from(self.first_end + self.length)
    }
}

/// The best score of each part that is in some tree. Other parts may have any lower score.
#[derive(Debug, Default)]
pub(super) struct Table {
    pub index: NodeIndex,
    /// By node.
    pub rows: Vec<Row>,
    pub cells: Vec<Score>,
}

impl Table {
    /// The scores of the best ways from `state` at `start` over one daughter or more.
    #[inline]
    pub fn rest(&self, state: StateId, start: usize) -> Row {
        self.row(self.index.rests.get(state), start)
    }

    /// The scores of the best fillers of `column` from `start`.
    #[inline]
    pub fn filler(&self, column: ColumnId, start: usize) -> Row {
        self.row(self.index.columns.get(column), start)
    }

    #[inline(always)]
    fn row(&self, slots: Option<&[Slot]>, start: usize) -> Row {
        let node = slots.and_then(|slots| slots.get(start)?.get());
        node.map_or(Row::default(), |node| self.rows[node as usize])
    }
}

/// The forest of the last sentence, and working memory.
#[derive(Debug, Default)]
pub(crate) struct Scores {
    pub(super) table: Table,
    passes: ByWidth<Viterbi<1>, Viterbi<2>, Viterbi<8>, Viterbi<33>>,
}

impl Scores {
    pub fn fill(&mut self, parsed: Parsed) -> Result<(), TooManyCells> {
        let Self { table, passes } = self;
        let words = parsed.sentence.len();
        table.index.reset(&parsed.tables.phrases, words);
        table.cells.clear();
        table.cells.resize(LANES, IMPOSSIBLE);
        at_width!(passes, words, |pass| pass.fill(parsed, table))
    }
}
