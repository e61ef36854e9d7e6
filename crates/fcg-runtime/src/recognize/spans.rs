//! The chart by start: for each symbol and word, the set of the ends that it has from there.

use fcg_tables::SymbolId;

use super::Chart;
use super::chart::Found;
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
    /// For each symbol and start, where its ends two words or more away are in `sets`.
    longer: SparseRows<u32>,
    /// Sets of ends. The first is empty.
    sets: Vec<u64>,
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
        self.longer.reset(symbols, log.reached());
        self.sets.clear();
        self.sets.resize(log.width, 0);
        for last in 0..log.reached() {
            for &Found { symbol, index, starts } in log.found.of_word(last) {
                let sets = self.longer.get_or_insert(symbol);
                for_each_member(&[starts], |bit| {
                    let start = 64 * index as usize + bit;
                    if sets[start] == 0 {
                        sets[start] = self.sets.len() as u32;
                        (0..log.width).for_each(|_| self.sets.push(0));
                        insert(&mut self.starting[start * self.symbol_width..], symbol as usize);
                    }
                    insert(&mut self.sets[sets[start] as usize..], last + 1);
                });
            }
        }
    }

    /// Whether a symbol starts at a position, which may be the end of the sentence.
    #[inline]
    pub fn starts_at(&self, symbol: SymbolId, start: usize) -> bool {
        let bits = self.starting.get(start * self.symbol_width + symbol as usize / 64);
        bits.is_some_and(|bits| bits >> (symbol % 64) & 1 != 0)
    }

    /// The set of the symbols that start at a word.
    #[inline]
    pub fn starting_at(&self, start: usize) -> &[u64] {
        &self.starting[start * self.symbol_width..][..self.symbol_width]
    }

    /// Adds the ends of a symbol from one start to a set.
    #[inline]
    pub fn add_ends(&self, symbol: SymbolId, start: usize, ends: &mut [u64]) {
        let set = self.longer.get(symbol).map_or(0, |sets| sets[start]);
add_all(ends, &self.sets[set as usize..][..ends.len()]);
        let is_single = contains(&self.single[start * self.symbol_width..], symbol as usize);
        ends[(start + 1) / 64] |= u64::from(is_single) << ((start + 1) % 64);
    }

    /// `W` must be the width of the chart's sets.
    #[inline]
    pub fn ends<const W: usize>(&self, symbol: SymbolId, start: usize) -> Set<W> {
        let mut ends = Set::EMPTY;
        self.add_ends(symbol, start, &mut ends.0);
        ends
    }
}
