//! Finding the steps of a word's items that the word can begin.
//!
//! Most steps fail this test, and in no order that the processor could foresee. So a block of them
//! is tested without a branch, and those that pass are written out as one vector.

use std::ops::Range;

use fcg_tables::Step;

use super::chart::Log;
use super::closures::{IS, Lookahead, OPENS};
use super::index::{BLOCK, Index};
use crate::base::list::List;

/// An item's blocks are listed this many at a time, which is nearly always all of them.
const RUN: usize = 8;

/// A step or a block of steps in the [`Index`], with the item that has it. They are packed, so that
/// adding to the number leads to the later steps of the same item.
#[derive(Debug, Default, Clone, Copy)]
pub(super) struct Move(u64);

impl Move {
    #[inline]
    fn new(at: u32, item: u32) -> Self {
        Self(u64::from(item) << 32 | u64::from(at))
    }

    #[inline]
    pub fn at(self) -> usize {
        self.0 as u32 as usize
    }

    #[inline]
    pub fn item(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline]
    fn plus<const N: usize>(self, offsets: [u64; N]) -> [Self; N] {
        offsets.map(|offset| Self(self.0 + offset))
    }
}

/// Some of the steps of a block: the first `count` of `offsets`.
#[derive(Clone, Copy)]
struct Subset {
    offsets: [u64; BLOCK],
    count: usize,
}

/// Every subset, by its bits.
static SUBSETS: [Subset; 1 << BLOCK] = {
    let mut subsets = [Subset { offsets: [0; BLOCK], count: 0 }; 1 << BLOCK];
    let mut bits = 1_usize;
    while bits < subsets.len() {
        let last = bits.ilog2();
        let mut subset = subsets[bits - (1 << last)];
        subset.offsets[subset.count] = last as u64;
        subset.count += 1;
        subsets[bits] = subset;
        bits += 1;
    }
    subsets
};

#[derive(Debug, Default)]
pub(super) struct Moves {
    blocks: List<Move>,
    /// The steps over symbols that the word is.
    pub short: List<Move>,
    /// The steps over symbols that the word opens.
    pub long: List<Move>,
}

impl Moves {
    #[inline(never)]
    pub fn find(&mut self, index: &Index, log: &Log, word: usize, lookahead: Lookahead) {
        self.list_blocks(index, log, word);

        let all_blocks = index.steps.as_chunks::<BLOCK>().0;
        let blocks = self.blocks.take();
        let mut short = self.short.writer(BLOCK * blocks.len());
        let mut long = self.long.writer(BLOCK * blocks.len());
        for block in blocks {
            // The two relations are a block's width apart, so the sum holds a subset for each.
            let relation = |step: &Step| usize::from(lookahead.relations[step.symbol as usize]);
            let bits =
                all_blocks[block.at()].iter().rfold(0, |bits, step| 2 * bits + relation(step));
            let first = Move::new((block.at() * BLOCK) as u32, block.item());
            for (moves, relation) in [(&mut short, IS), (&mut long, OPENS)] {
                let subset = &SUBSETS[bits / usize::from(relation) % SUBSETS.len()];
                moves.push_first(subset.count, first.plus(subset.offsets));
            }
        }
    }

    #[inline]
    fn list_blocks(&mut self, index: &Index, log: &Log, word: usize) {
        let items = log.items.range(word);
        let mut blocks = self.blocks.writer(index.steps.len() / BLOCK + RUN);
        let offsets: [u64; RUN] = std::array::from_fn(|offset| offset as u64);
        for (&edge, item) in log.items.all[items.clone()].iter().zip(items.start as u32..) {
            let Range { mut start, end } = index.blocks(edge);
            while start < end {
                let count = (end - start).min(RUN as u32);
                blocks.push_first(count as usize, Move::new(start, item).plus(offsets));
                start += count;
            }
        }
    }
}
