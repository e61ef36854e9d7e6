//! The table of scores that is the packed forest.
//!
//! A *node* is a state, a column or a class of the positional automaton at one start. It has a row
//! of scores, one for each end, and the parts that those are made from.

use std::ops::Range;

use fcg_tables::{CategoryId, ClassId, ColumnId, NONE, StateId, Weight};

use super::useful::Parsed;
use super::viterbi::Viterbi;
use super::{IMPOSSIBLE, Score};
use crate::base::bits::{ByWidth, at_width};
use crate::base::sparse::SparseRows;
use crate::recognize::EndsId;

/// The most scores that the forest of one sentence may hold, with its indexes counted in.
pub(crate) const MAX_CELLS: usize = 200_000_000;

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
    #[inline]
    pub fn get(self) -> Option<NodeId> {
        self.0.checked_sub(1)
    }

    /// Hands the node back.
    #[inline]
    pub fn set(&mut self, node: NodeId) -> NodeId {
        self.0 = node + 1;
        node
    }
}

#[derive(Debug, Clone)]
pub(super) struct Node {
    pub kind: Kind,
    pub parts: Range<u32>,
    pub row: Row,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Kind {
    /// One or more daughters, from a state to a final state. Its parts are uses.
    Rest,
    /// Its parts are sources: the classes that can fill it.
    Column {
        /// The highest among those classes.
        rank: u32,
        /// The latest of the uses that need it, or `NONE`.
        last_use: u32,
    },
    /// Its parts are sources: the daughters of each of its categories.
    Class(ClassId),
}

/// An arc of a rest, whose column has fillers at the rest's start.
#[derive(Debug, Clone, Copy)]
pub(super) struct Use {
    pub rest: NodeId,
    pub column: ColumnId,
    pub middles: EndsId,
    pub target: StateId,
    /// Whether the target is.
    pub is_final: bool,
    /// Once it is needed, its column's node, and the use before it that needs the same one.
    pub filler: Slot,
    pub earlier: u32,
}

impl Use {
    pub fn new(column: ColumnId, middles: EndsId, target: StateId, is_final: bool) -> Self {
        Self {
            rest: NONE,
            column,
            middles,
            target,
            is_final,
            filler: Slot::default(),
            earlier: NONE,
        }
    }
}

/// A node whose score, with a weight added, is a candidate for that of another.
#[derive(Debug, Clone, Copy)]
pub(super) struct Source {
    pub node: NodeId,
    pub weight: Weight,
    /// That of the phrase, in a class.
    pub category: CategoryId,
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
pub(super) const NO_CELL: usize = 0;

impl Row {
    #[inline]
    pub fn cell(self, end: usize) -> usize {
        let offset = end.wrapping_sub(usize::from(self.first_end));
        if offset < usize::from(self.length) { self.cell as usize + offset } else { NO_CELL }
    }

    #[inline]
    pub fn ends(self) -> Range<usize> {
        usize::from(self.first_end)..usize::from(self.first_end + self.length)
    }
}

/// The best score of each part that is in some tree. Other parts may have any lower score.
#[derive(Debug, Default)]
pub(super) struct Table {
    /// The nodes of each state, column and class, by start.
    pub rests: SparseRows<Slot>,
    pub columns: SparseRows<Slot>,
    pub classes: SparseRows<Slot>,
    pub nodes: Vec<Node>,
    pub uses: Vec<Use>,
    pub sources: Vec<Source>,
    pub cells: Vec<Score>,
}

impl Table {
    fn reset(&mut self, parsed: Parsed) {
        let phrases = &parsed.tables.phrases;
        let words = parsed.sentence.len();
        self.rests.reset(phrases.states.len(), words + 1);
        self.columns.reset(phrases.columns.len(), words);
        self.classes.reset(phrases.classes.len(), words);
        self.nodes.clear();
        self.uses.clear();
        self.sources.clear();
        self.cells.clear();
        self.cells.resize(LANES, IMPOSSIBLE);
    }

    /// What it takes beside its cells.
    #[inline]
    pub fn index_bytes(&self) -> usize {
        let slots = self.rests.size() + self.columns.size() + self.classes.size();
        slots * size_of::<Slot>()
            + size_of_val(&self.nodes[..])
            + size_of_val(&self.uses[..])
            + size_of_val(&self.sources[..])
    }

    /// Notes that a use needs the node of its column.
    pub fn link(&mut self, id: u32, filler: NodeId) {
        let arc = &mut self.uses[id as usize];
        arc.filler.set(filler);
        if let Kind::Column { last_use, .. } = &mut self.nodes[filler as usize].kind {
            arc.earlier = std::mem::replace(last_use, id);
        }
    }

    /// The node of a state or a column at a start, if it has one.
    #[inline]
    pub fn find(&self, index: &SparseRows<Slot>, id: u32, start: usize) -> Option<&Node> {
        Some(&self.nodes[index.get(id)?.get(start)?.get()? as usize])
    }

    #[inline]
    pub fn score(&self, node: NodeId, end: usize) -> Score {
        self.cells[self.nodes[node as usize].row.cell(end)]
    }

    #[inline]
    pub fn uses_of(&self, node: &Node) -> &[Use] {
        &self.uses[node.parts.start as usize..node.parts.end as usize]
    }

    #[inline]
    pub fn sources_of(&self, node: &Node) -> &[Source] {
        &self.sources[node.parts.start as usize..node.parts.end as usize]
    }
}

/// The forest of the last sentence, and working memory.
#[derive(Debug, Default)]
pub(crate) struct Scores {
    pub(super) table: Table,
    passes: ByWidth<Viterbi<1>, Viterbi<8>, Viterbi<33>>,
}

impl Scores {
    pub fn fill(&mut self, parsed: Parsed) -> Result<(), TooManyCells> {
        let Self { table, passes } = self;
        table.reset(parsed);
        at_width!(passes, parsed.sentence.len(), |pass| pass.fill(parsed, table))
    }
}
