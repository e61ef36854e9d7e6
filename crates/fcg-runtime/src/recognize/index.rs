//! The recognizer's relations, laid out as the chart reads them.

use fcg_tables::{Corner, Recognizer, Rows, Step};

/// Made once for a grammar, in time linear in its recognizer.
#[derive(Debug)]
pub(crate) struct Index {
    /// For each edge, its steps.
    pub(super) steps: Rows<Step>,
    /// For each symbol, those in which it can stand first.
    pub(super) corner_of: Rows<Corner>,
}

impl Index {
    pub fn new(recognizer: &Recognizer) -> Self {
        let symbols = recognizer.symbol_count();
        let reversed = recognizer
            .corners
            .pairs()
            .map(|(mother, corner)| (corner.symbol, Corner { symbol: mother, ..corner }));
        Self {
            steps: recognizer.exits.mapped(|&step| recognizer.steps[step]),
            corner_of: Rows::grouped(symbols, reversed),
        }
    }
}
