//! The recognizer's relations, laid out as the chart reads them.

use fcg_tables::{Corner, EdgeId, Recognizer, Rows, Step, SymbolId};

/// Steps are tested this many at a time.
pub(super) const BLOCK: usize = 4;

/// Made once for a grammar, in time linear in its recognizer.
#[derive(Debug)]
pub(crate) struct Index {
    /// The steps of all the edges. Each edge's are filled out to whole blocks with steps over a
    /// symbol past the last, which no word begins.
    pub(super) steps: Vec<Step>,
    /// For each edge and one more, its first block.
    first_blocks: Vec<u32>,
    /// For each symbol, those in which it can stand first.
    pub(super) corner_of: Rows<Corner>,
}

impl Index {
    pub fn new(recognizer: &Recognizer) -> Self {
        let symbols = recognizer.symbol_count();
        let filler = Step { symbol: symbols as SymbolId, target: 0 };
        let mut steps =
            Vec::with_capacity(recognizer.exits.values().len() + BLOCK * recognizer.edge_count());
        let mut first_blocks = vec![0];
        for exits in recognizer.exits.iter() {
            steps.extend(exits.iter().map(|&step| recognizer.steps[step]));
            steps.resize(steps.len().next_multiple_of(BLOCK), filler);
            first_blocks.push((steps.len() / BLOCK) as u32);
        }

        let corners = recognizer.corners.pairs();
        let reversed =
            corners.map(|(mother, corner)| (corner.symbol, Corner { symbol: mother, ..corner }));
        Self { steps, first_blocks, corner_of: Rows::grouped(symbols, reversed) }
    }

    #[inline]
    pub(super) fn blocks(&self, edge: EdgeId) -> std::ops::Range<u32> {
        let bounds = &self.first_blocks[edge as usize..][..2];
        bounds[0]..bounds[1]
    }

    #[inline]
    pub(super) fn steps_of(&self, edge: EdgeId) -> &[Step] {
        let blocks = self.blocks(edge);
        &self.steps[blocks.start as usize * BLOCK..blocks.end as usize * BLOCK]
    }
}
