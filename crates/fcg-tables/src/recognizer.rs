//! The automaton that recognizes: all categories at once, with positions erased.

use super::container::section;
use super::packed::record;
use super::*;

/// What the chart finds: a class of daughters, or any one of a set of classes.
pub type SymbolId = u32;
/// A state of the recognizer: the paper's active edge, which stands for the beginnings of phrases
/// of many categories.
pub type EdgeId = u32;

record!(
    /// Reading `symbol` leads to `target`. States that have the same step share it.
    Step { symbol: SymbolId, target: EdgeId, }
);

record!(Corner {
    symbol: SymbolId,
    /// Whether more daughters can follow it.
    opens: bool,
});

section!(Recognizer {
    /// For each symbol, the symbols that it makes all by itself.
    implies: Rows<SymbolId>,
    /// For each symbol, the edges that it opens as a first daughter.
    opens: Rows<EdgeId>,
    /// For each symbol, the symbols that can stand first in it.
    corners: Rows<Corner>,
    /// For each edge, the symbols that are complete there.
    completes: Rows<SymbolId>,
    /// For each edge, its indices into `steps`.
    exits: Rows<u32>,
    steps: Table<Step>,
});

impl Recognizer {
    pub fn symbol_count(&self) -> usize {
        self.implies.len()
    }

    pub fn edge_count(&self) -> usize {
        self.exits.len()
    }

    pub(super) fn validate(&self) -> Validity {
        let (symbols, edges) = (self.symbol_count(), self.edge_count());
        require(
            [self.opens.len(), self.corners.len(), self.completes.len()]
                == [symbols, symbols, edges]
                && [&self.implies, &self.completes]
                    .iter()
                    .all(|rows| all_below(rows.values(), symbols))
                && self.corners.values().iter().all(|corner| below(corner.symbol, symbols))
                && all_below(self.opens.values(), edges)
                && all_below(self.exits.values(), self.steps.len())
                && self
                    .steps
                    .iter()
                    .all(|step| below(step.symbol, symbols) && below(step.target, edges)),
            "the recognizer is out of range",
        )
    }
}
