//! The chart by start: for each symbol and word, the set of the ends that it has from there.

use fcg_tables::SymbolId;

use super::Chart;
use super::chart::Found;
use crate::base::bits::{Set, add_all, contains, for_each_member, insert};
use crate::base::sparse::SparseRows;
use crate::lexicon::Sentence;

/// The ends of a symbol from one start: where its longer ones are, and whether the word alone is
/// one.
#[derive(Debug, Clone, Copy)]
pub(crate) struct EndsId(u32);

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

    /// The set of the symbols that start at a word.
    #[inline]
    pub fn starting_at(&self, start: usize) -> &[u64] {
        &self.starting[start * self.symbol_width..][..self.symbol_width]
    }

    #[inline(always)]
    pub fn find(&self, symbol: SymbolId, start: usize) -> EndsId {
        let longer = self.longer.get(symbol).map_or(0, |sets| sets[start]);
        let is_single = contains(&self.single, start * self.symbol_width * 64 + symbol as usize);
        EndsId(longer << 1 | u32::from(is_single))
    }

    /// Adds some ends to a set of the chart's width. They must have been found from `start`.
    #[inline(always)]
    pub fn add_ends(&self, EndsId(id): EndsId, start: usize, ends: &mut [u64]) {
        add_all(ends, &self.sets[id as usize >> 1..][..ends.len()]);
        ends[(start + 1) / 64] |= u64::from(id & 1) << ((start + 1) % 64);
    }

    #[inline]
    pub fn ends<const W: usize>(&self, id: EndsId, start: usize) -> Set<W> {
        let mut ends = Set::EMPTY;
        self.add_ends(id, start, &mut ends.0);
        ends
    }
}
