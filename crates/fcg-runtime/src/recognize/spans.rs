//! The chart by start: for each symbol and word, the set of the ends that it has from there.

use fcg_tables::SymbolId;

use super::Chart;
use crate::base::bits::{Set, add_all, contains, for_each_member, insert};
use crate::base::sparse::SparseRows;
use crate::lexicon::Sentence;

#[derive(Debug, Default)]
pub(crate) struct Spans {
    /// The number of machine words in a set of symbols.
    symbol_width: usize,
    /// For each word, the set of the symbols that start there.
    starting: Vec<u64>,
    /// For each word, the set of the symbols that it is by itself.
    single: Vec<u64>,
    /// For each symbol and start, its ends two words or more away.
    longer: SparseRows<u64>,
}

impl Spans {
    /// Takes one step for each span that the chart has.
    pub fn read(&mut self, chart: &Chart, sentence: &Sentence, symbols: usize) {
        let log = &chart.log;
        self.symbol_width = symbols.div_ceil(64);
        self.single.clear();
        self.single.resize(log.reached() * self.symbol_width, 0);
        for (word, single) in self.single.chunks_mut(self.symbol_width).enumerate() {
            for chunk in chart.lookaheads.of(sentence, word).chunks {
                single[chunk.first as usize / 64] = chunk.single;
            }
        }

        self.starting.clone_from(&self.single);
        self.longer.reset(symbols, log.reached() * log.width);
        // The same code twice, so that the usual width is known to the optimizer.
        if log.width == 1 { self.read_longer(chart, 1) } else { self.read_longer(chart, log.width) }
    }

    #[inline(always)]
    fn read_longer(&mut self, chart: &Chart, width: usize) {
        for last in 0..chart.log.reached() {
            for (&symbol, starts) in chart.log.found.of_word(last, width) {
                let ends = self.longer.get_or_insert(symbol);
                for_each_member(starts, |start| {
                    insert(ends, start * width * 64 + last + 1);
                    insert(&mut self.starting, start * self.symbol_width * 64 + symbol as usize);
                });
            }
        }
    }

    /// Whether a symbol starts at a position, which may be the end of the sentence.
    #[inline(always)]
    pub fn starts_at(&self, symbol: SymbolId, start: usize) -> bool {
        let bits = self.starting.get(start * self.symbol_width + symbol as usize / 64);
        bits.is_some_and(|bits| bits >> (symbol % 64) & 1 != 0)
    }

    /// The set of the symbols that start at a word.
    #[inline(always)]
    pub fn starting_at(&self, start: usize) -> &[u64] {
        &self.starting[start * self.symbol_width..][..self.symbol_width]
    }

    /// Adds the ends of a symbol from one start to a set.
    #[inline(always)]
    pub fn add_ends(&self, symbol: SymbolId, start: usize, ends: &mut [u64]) {
        if let Some(longer) = self.longer.get(symbol) {
            add_all(ends, &longer[start * ends.len()..][..ends.len()]);
        }
        let is_single = contains(&self.single[start * self.symbol_width..], symbol as usize);
        ends[(start + 1) / 64] |= u64::from(is_single) << ((start + 1) % 64);
    }

    /// `W` must be the width of the chart's sets.
    #[inline(always)]
    pub fn ends<const W: usize>(&self, symbol: SymbolId, start: usize) -> Set<W> {
        let mut ends = Set::EMPTY;
        self.add_ends(symbol, start, &mut ends.0);
        ends
    }
}
