//! The chart turned around: for each symbol and start, the set of its ends.

use super::chart::Chart;
use crate::base::bits::{contains, for_each_member, insert};
use fcg_tables::{NONE, SymbolId};

/// A row of values for each of the few ids that one sentence touches.
#[derive(Debug, Default)]
pub(crate) struct SparseRows<T> {
    /// For each id, where its row starts, or `NONE`.
    offsets: Vec<u32>,
    touched: Vec<u32>,
    values: Vec<T>,
    row_length: usize,
}

impl<T: Copy + Default> SparseRows<T> {
    pub fn reset(&mut self, ids: usize, row_length: usize) {
        self.touched.drain(..).for_each(|id| self.offsets[id as usize] = NONE);
        self.offsets.resize(ids, NONE);
        self.values.clear();
        self.row_length = row_length;
    }

    #[inline]
    pub fn get(&self, id: u32) -> Option<&[T]> {
        let offset = self.offsets[id as usize];
        (offset != NONE).then(|| &self.values[offset as usize..][..self.row_length])
    }

    #[inline]
    pub fn get_or_insert(&mut self, id: u32) -> &mut [T] {
        let offset = &mut self.offsets[id as usize];
        if *offset == NONE {
            *offset = self.values.len() as u32;
            self.values.resize(self.values.len() + self.row_length, T::default());
            self.touched.push(id);
        }
        &mut self.values[*offset as usize..][..self.row_length]
    }

    pub fn size(&self) -> usize {
        self.values.len()
    }
}

#[derive(Debug, Default)]
pub(crate) struct Spans {
    /// The number of 64-bit words in a set of ends.
    pub width: usize,
    /// For each symbol and start, where its set ends in `ends`; 0 if it has none.
    sets: SparseRows<u32>,
    ends: Vec<u64>,
    /// For each symbol, its starts at one end.
    starts: SparseRows<u64>,
}

impl Spans {
    pub fn read(&mut self, chart: &Chart, symbols: usize, words: usize) {
        let width = words / 64 + 1;
        self.width = width;
        self.sets.reset(symbols, words);
        self.ends.clear();
        let mut phrases = chart.phrases().peekable();
        for end in 1..=words {
            self.starts.reset(symbols, width);
            chart
                .unary_before(end)
                .for_each(|symbol| insert(self.starts.get_or_insert(symbol), end - 1));
            while let Some((symbols, _, starts)) = phrases.next_if(|phrase| phrase.1 == end) {
                for &symbol in symbols {
                    self.starts
                        .get_or_insert(symbol)
                        .iter_mut()
                        .zip(starts)
                        .for_each(|(known, more)| *known |= more);
                }
            }
            for (&symbol, starts) in
                self.starts.touched.iter().zip(self.starts.values.chunks_exact(width))
            {
                let sets = self.sets.get_or_insert(symbol);
                for_each_member(starts, |start| {
                    if sets[start] == 0 {
                        self.ends.extend(std::iter::repeat_n(0, width));
                        sets[start] = self.ends.len() as u32;
                    }
                    insert(&mut self.ends[sets[start] as usize - width..], end);
                });
            }
        }
    }

    /// The ends of a symbol that starts at `start`, if it has any.
    #[inline]
    pub fn ends(&self, symbol: SymbolId, start: usize) -> Option<&[u64]> {
        let set = self.sets.get(symbol)?[start] as usize;
        (set != 0).then(|| &self.ends[set - self.width..set])
    }
}

/// The states of the positional automaton that are expected at each word, found from left to right.
#[derive(Debug, Default)]
pub(crate) struct Expected {
    positions: SparseRows<u64>,
    unvisited: Vec<Vec<u32>>,
}

impl Expected {
    pub fn reset(&mut self, states: usize, words: usize) {
        self.positions.reset(states, words / 64 + 1);
        self.unvisited.iter_mut().for_each(Vec::clear);
        self.unvisited.resize_with(self.unvisited.len().max(words + 1), Vec::new);
    }

    #[inline]
    pub fn add_all(&mut self, state: u32, positions: &[u64]) {
        for (index, (known, &bits)) in
            self.positions.get_or_insert(state).iter_mut().zip(positions).enumerate()
        {
            let new = bits & !std::mem::replace(known, *known | bits);
            for_each_member(&[new], |bit| self.unvisited[index * 64 + bit].push(state));
        }
    }

    #[inline]
    pub fn add(&mut self, state: u32, position: usize) {
        let known = self.positions.get_or_insert(state);
        if !contains(known, position) {
            insert(known, position);
            self.unvisited[position].push(state);
        }
    }

    /// A state that is expected at `position` and has not been given out before.
    #[inline]
    pub fn next(&mut self, position: usize) -> Option<u32> {
        self.unvisited[position].pop()
    }
}
