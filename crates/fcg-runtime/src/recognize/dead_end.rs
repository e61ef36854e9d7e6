//! Finding the first word at which no analysis of a rejected sentence can go on.
//!
//! An edge stands for many categories at once, and lives on as long as any of them could, wanted
//! there or not. So the chart may reach further than any analysis does. This goes over its items
//! once more, and heeds only the steps that lead to a symbol which is rightly predicted at one of
//! the item's starts. No constituent has to be found again.

use fcg_tables::{CategoryId, EdgeId, NONE, Recognizer, Rows, SymbolId, Tables};

use super::closures::OPENS;
use super::{Chart, Index, Spans};
use crate::base::bits::{contains, for_each_member, insert};
use crate::base::sparse::SparseRows;
use crate::lexicon::{Reading, Sentence};

/// The lists of [`Outlooks`] are forgotten when they hold more symbols than this: 4 MiB.
const MOST_SYMBOLS: usize = 1 << 20;

/// For each edge that has turned up, the symbols that it can go on to complete.
#[derive(Debug, Default)]
struct Outlooks {
    /// By edge, its row in `symbols` or `NONE`.
    rows: Vec<u32>,
    symbols: Rows<SymbolId>,
    /// By edge, the edge whose search last saw it.
    seen_from: Vec<EdgeId>,
    pending: Vec<EdgeId>,
    found: Vec<SymbolId>,
}

impl Outlooks {
    fn make_room(&mut self, edges: usize) {
        if self.rows.is_empty() || self.symbols.values().len() > MOST_SYMBOLS {
            *self =
                Self { rows: vec![NONE; edges], seen_from: vec![NONE; edges], ..Self::default() };
        }
    }

    #[inline]
    fn of(&mut self, recognizer: &Recognizer, edge: EdgeId) -> &[SymbolId] {
        if self.rows[edge as usize] == NONE {
            self.search(recognizer, edge);
        }
        &self.symbols[self.rows[edge as usize]]
    }

    #[cold]
    fn search(&mut self, recognizer: &Recognizer, origin: EdgeId) {
        self.pending.push(origin);
        while let Some(edge) = self.pending.pop() {
            if std::mem::replace(&mut self.seen_from[edge as usize], origin) == origin {
                continue;
            }
            match self.rows[edge as usize] {
                NONE => {
                    self.found.extend(&recognizer.completes[edge]);
                    self.pending.extend(
                        recognizer.exits[edge].iter().map(|&step| recognizer.steps[step].target),
                    );
                }
                row => self.found.extend(&self.symbols[row]),
            }
        }
        self.found.sort_unstable();
        self.found.dedup();
        self.rows[origin as usize] = self.symbols.push(self.found.drain(..));
    }
}

/// Working memory.
#[derive(Debug, Default)]
pub(super) struct DeadEnds {
    outlooks: Outlooks,
    /// For each word, the set of the symbols that some analysis of the words before it predicts.
    predicted: Vec<u64>,
    /// For each state of the top phrase, the words that it reaches. The top is followed apart,
    /// since the chart's symbols need not tell a start category from its sisters.
    top: SparseRows<u64>,
}

impl Chart {
    /// The length of the longest beginning of the sentence that some sentence of the language
    /// shares. It takes about as long as filling the chart did.
    pub fn viable_prefix(
        &mut self,
        tables: &Tables,
        index: &Index,
        sentence: &Sentence,
        spans: &Spans,
        start: &[CategoryId],
    ) -> usize {
        let Tables { phrases, recognizer, .. } = tables;
        let Self {
            log,
            lookaheads,
            predictions,
            dead_ends: DeadEnds { outlooks, predicted, top },
            ..
        } = self;
        let width = recognizer.symbol_count().div_ceil(64);
        outlooks.make_room(recognizer.edge_count());
        predicted.clear();
        top.reset(phrases.states.len(), log.width);
        let start_states = start.iter().map(|&category| phrases.categories[category].start_state);
        start_states
            .filter(|&state| state != NONE)
            .for_each(|state| insert(top.get_or_insert(state), 0));

        for word in 0..log.reached() {
            predicted.resize((word + 1) * width, 0);
            let (earlier, here) = predicted.split_at_mut(word * width);
            let lookahead = lookaheads.of(sentence, word);
            let is_start = |reading: &Reading| start.binary_search(&reading.category).is_ok();
            let mut goes_on = word == 0 && sentence.readings(0).iter().any(is_start);
            let mut expect = |symbol: SymbolId, here: &mut [u64]| {
                goes_on = true;
                if lookahead.relations[symbol as usize] & OPENS != 0 {
                    predictions.predict(recognizer, symbol, here);
                }
            };

            for at in 0..top.ids().len() {
                let state = top.ids()[at];
                for arc in if contains(top.get_or_insert(state), word) {
                    &phrases.arcs[state]
                } else {
                    &[]
                } {
                    let symbol = phrases.columns[arc.column].symbol;
                    if lookahead.relations[symbol as usize] != 0
                        && phrases.states[arc.target].is_viable
                    {
                        expect(symbol, here);
                        spans.add_ends(
                            spans.find(symbol, word),
                            word,
                            top.get_or_insert(arc.target),
                        );
                    }
                }
            }

            for item in log.items.range(word) {
                let edge = log.items.all[item];
                let starts = &log.item_starts[item * log.width..][..log.width];
                for step in index
                    .steps_of(edge)
                    .iter()
                    .filter(|step| lookahead.relations[step.symbol as usize] != 0)
                {
                    if contains(here, step.symbol as usize) {
                        continue;
                    }
                    let mothers = outlooks.of(recognizer, step.target);
                    let mut is_wanted = false;
                    for_each_member(starts, |start| {
                        let predicted = &earlier[start * width..];
                        is_wanted = is_wanted
                            || mothers.iter().any(|&mother| contains(predicted, mother as usize));
                    });
                    if is_wanted {
                        expect(step.symbol, here);
                    }
                }
            }

            if !goes_on {
                return word;
            }
        }
        log.reached()
    }
}
