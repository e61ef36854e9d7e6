//! What an edge can do at a word, worked out once for each pair that turns up.
//!
//! That includes its *prediction*: the first edges of the phrases that may start at the word for its sake. Each
//! lookahead numbers those edges as they turn up, so that a prediction is a short mask.

use rustc_hash::FxHashMap;

use crate::lookahead::{IS, Lookahead, OPENS};
use crate::tables::{EdgeId, NONE, Recognizer, Rows, SymbolId};

/// The edges that the word itself opens.
pub(crate) const BY_WORD: usize = 0;
/// The edges that a longer first daughter would open.
pub(crate) const BY_PHRASE: usize = 1;

/// A piece of a prediction: 128 bits for the edges of each of the two kinds.
pub(crate) type Mask = [u32; MASK];
const MASK: usize = 8;
const BITS: usize = 128;

/// Lists of steps are copied this many at a time, so each has this many values after it.
pub(crate) const STRIDE: usize = 8;

/// Where some [`Moves`] are kept.
pub(crate) type MovesId = u32;

pub(crate) struct Moves<'a> {
    pub prediction: &'a [Mask],
    /// The number of steps whose symbol is the word alone, and of those whose symbol may go on past it.
    pub counts: [usize; 2],
    /// The two lists of steps, and more.
    pub steps: &'a [u32],
}

/// All that has been worked out for one lookahead.
#[derive(Debug, Default)]
pub(crate) struct MoveStore {
    ids: FxHashMap<EdgeId, MovesId>,
    /// The three lengths of each, its prediction and its steps.
    values: Vec<u32>,
    /// For each kind, the edges that the bits stand for.
    pub first_edges: [Vec<EdgeId>; 2],
    /// For each first edge, its bit of each kind or `NONE`.
    bits: FxHashMap<EdgeId, [u32; 2]>,
    /// Each symbol's row in `predictions`.
    of_symbols: FxHashMap<SymbolId, u32>,
    predictions: Rows<Mask>,
}

/// Adds one prediction to another.
#[inline(always)]
pub(crate) fn add_prediction(sum: &mut [Mask], prediction: &[Mask]) {
    for (sum, mask) in sum.iter_mut().zip(prediction) {
        *sum = std::array::from_fn(|at| sum[at] | mask[at]);
    }
}

/// Visits the first edges of one kind that a prediction has.
#[inline(always)]
pub(crate) fn for_each_edge(prediction: &[Mask], kind: usize, edges: &[EdgeId], mut visit: impl FnMut(EdgeId)) {
    for (mask, edges) in prediction.iter().zip(edges.chunks(BITS)) {
        let word = |at: usize| u64::from(mask[kind * 4 + at]) | u64::from(mask[kind * 4 + at + 1]) << 32;
        crate::bits::for_each_member(&[word(0), word(2)], |bit| visit(edges[bit]));
    }
}

impl MoveStore {
    pub fn bytes(&self) -> usize {
        let entries = self.ids.len() + self.bits.len() + self.of_symbols.len();
        4 * self.values.capacity() + size_of_val(self.predictions.values()) + 16 * entries
    }

    /// How many masks a prediction has at most, so far.
    #[inline(always)]
    pub fn width(&self) -> usize {
        self.first_edges[BY_WORD].len().max(self.first_edges[BY_PHRASE].len()).div_ceil(BITS)
    }

    #[inline(always)]
    pub fn find(&mut self, recognizer: &Recognizer, word: &Lookahead, edge: EdgeId) -> MovesId {
        self.ids.get(&edge).copied().unwrap_or_else(|| self.add(recognizer, word, edge))
    }

    #[inline(always)]
    pub fn get(&self, id: MovesId) -> Moves<'_> {
        let (&[masks, short, long], rest) = self.values[id as usize..].split_first_chunk().expect("whole moves");
        let (prediction, steps) = rest.split_at(masks as usize * MASK);
        Moves { prediction: prediction.as_chunks().0, counts: [short as usize, long as usize], steps }
    }

    #[cold]
    fn add(&mut self, recognizer: &Recognizer, word: &Lookahead, edge: EdgeId) -> MovesId {
        let with = |relation| {
            let steps = recognizer.exits[edge].iter().map(|&step| (step, recognizer.steps[step].symbol));
            steps.filter(move |&(_, symbol)| word.has(relation, symbol))
        };
        let mut values = std::mem::take(&mut self.values);
        values.truncate(values.len().saturating_sub(STRIDE));
        let id = values.len();
        values.extend([0; 3]);
        for (_, symbol) in with(OPENS) {
            let prediction = self.prediction(recognizer, word, symbol);
            values[id] = values[id].max(prediction.len() as u32);
            values.resize(id + 3 + values[id] as usize * MASK, 0);
            add_prediction(values[id + 3..].as_chunks_mut().0, prediction);
        }
        for (relation, count) in [(IS, id + 1), (OPENS, id + 2)] {
            let before = values.len();
            values.extend(with(relation).map(|(step, _)| step));
            values[count] = (values.len() - before) as u32;
        }
        values.extend([0; STRIDE]);
        self.values = values;
        self.ids.insert(edge, id as MovesId);
        id as MovesId
    }

    /// What follows from expecting a symbol at the word, if the symbol is to go on past it.
    #[inline]
    pub fn prediction(&mut self, recognizer: &Recognizer, word: &Lookahead, symbol: SymbolId) -> &[Mask] {
        let row = self.of_symbols.get(&symbol).copied().unwrap_or_else(|| self.predict(recognizer, word, symbol));
        &self.predictions[row]
    }

    #[cold]
    fn predict(&mut self, recognizer: &Recognizer, word: &Lookahead, symbol: SymbolId) -> u32 {
        const OPENED: u8 = 1;
        const VISITED: u8 = 2;
        let (mut marks, mut mothers, mut sum) = (vec![0; recognizer.symbol_count()], vec![symbol], Vec::new());
        let mut is_new = |symbol: SymbolId, mark: u8| {
            let marks = &mut marks[symbol as usize];
            std::mem::replace(marks, *marks | mark) & mark == 0
        };
        while let Some(mother) = mothers.pop() {
            if let Some(&known) = self.of_symbols.get(&mother) {
                sum.resize(sum.len().max(self.predictions[known].len()), Mask::default());
                add_prediction(&mut sum, &self.predictions[known]);
                continue;
            }
            for corner in recognizer.corners[mother].iter().filter(|corner| word.has(IS | OPENS, corner.symbol)) {
                if corner.opens && is_new(corner.symbol, OPENED) {
                    for (kind, relation) in [(BY_WORD, IS), (BY_PHRASE, OPENS)] {
                        let edges =
                            recognizer.opens[corner.symbol].iter().filter(|_| word.has(relation, corner.symbol));
                        edges.for_each(|&edge| self.insert(&mut sum, kind, edge));
                    }
                }
                if word.has(OPENS, corner.symbol) && is_new(corner.symbol, VISITED) {
                    mothers.push(corner.symbol);
                }
            }
        }
        let row = self.predictions.push(sum);
        self.of_symbols.insert(symbol, row);
        row
    }

    fn insert(&mut self, prediction: &mut Vec<Mask>, kind: usize, edge: EdgeId) {
        let bit = &mut self.bits.entry(edge).or_insert([NONE; 2])[kind];
        if *bit == NONE {
            *bit = self.first_edges[kind].len() as u32;
            self.first_edges[kind].push(edge);
        }
        let (mask, bit) = (*bit as usize / BITS, kind * BITS + *bit as usize % BITS);
        prediction.resize(prediction.len().max(mask + 1), Mask::default());
        prediction[mask][bit / 32] |= 1 << (bit % 32);
    }
}
