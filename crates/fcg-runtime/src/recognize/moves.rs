//! What an edge can do at a word, worked out once for each pair that turns up.
//!
//! That includes its *prediction*: the first edges of the phrases that may start at the word for
//! its sake. Each lookahead numbers those edges as they turn up, so that a prediction is a short
//! mask.

use rustc_hash::FxHashMap;

use super::lookahead::{IS, Lookahead, LookaheadId, OPENS};
use super::pool::{ListId, Pool};
use fcg_tables::{EdgeId, NONE, Recognizer, SymbolId};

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

/// Where a prediction is kept, and how many masks it has.
type Prediction = (ListId, u32);

/// What one edge can do. It holds all the lengths, so that no loop's end waits for a second load
/// from memory.
#[derive(Debug, Default, Clone, Copy)]
pub(crate) struct Moves {
    prediction: Prediction,
    /// The number of steps whose symbol is the word alone, and of those whose symbol may go on past
    /// it.
    pub counts: [u32; 2],
    first_step: u32,
}

/// The symbols that a sentence may be. The lookahead of its end is made for them, and so can stand
/// for them.
#[derive(Clone, Copy)]
pub(crate) struct Start<'a> {
    pub symbols: &'a [SymbolId],
    pub end: LookaheadId,
}

/// All that has been worked out for one lookahead.
#[derive(Debug, Default)]
pub(crate) struct MoveStore {
    of_edges: FxHashMap<EdgeId, Moves>,
    steps: Vec<u32>,
    /// For each kind, the edges that the bits stand for.
    pub first_edges: [Vec<EdgeId>; 2],
    /// For each first edge, its bit of each kind or `NONE`.
    bits: FxHashMap<EdgeId, [u32; 2]>,
    of_symbols: FxHashMap<SymbolId, Prediction>,
    of_start: Option<(LookaheadId, Prediction)>,
    predictions: Pool,
}

/// Adds one prediction to another.
#[inline(always)]
pub(crate) fn add_prediction(sum: &mut [Mask], prediction: &[Mask]) {
    for (sum, mask) in sum.iter_mut().zip(prediction) {
        *sum = std::array::from_fn(|at| sum[at] | mask[at]);
    }
}

/// The same, where the sum may be the shorter.
fn widen_prediction(sum: &mut Vec<Mask>, prediction: &[Mask]) {
    sum.resize(sum.len().max(prediction.len()), Mask::default());
    add_prediction(sum, prediction);
}

/// Visits the first edges of one kind that a prediction has.
#[inline(always)]
pub(crate) fn for_each_edge(
    prediction: &[Mask],
    kind: usize,
    edges: &[EdgeId],
    mut visit: impl FnMut(EdgeId),
) {
    for (mask, edges) in prediction.iter().zip(edges.chunks(BITS)) {
        let word =
            |at: usize| u64::from(mask[kind * 4 + at]) | u64::from(mask[kind * 4 + at + 1]) << 32;
        crate::base::bits::for_each_member(&[word(0), word(2)], |bit| visit(edges[bit]));
    }
}

impl MoveStore {
    pub fn bytes(&self) -> usize {
        let entries = 2 * self.of_edges.len() + self.bits.len() + self.of_symbols.len();
        4 * self.steps.capacity() + self.predictions.bytes() + 16 * entries
    }

    /// How many masks a prediction has at most, so far.
    #[inline(always)]
    pub fn width(&self) -> usize {
        self.first_edges[BY_WORD].len().max(self.first_edges[BY_PHRASE].len()).div_ceil(BITS)
    }

    #[inline(always)]
    pub fn find(&mut self, recognizer: &Recognizer, word: &Lookahead, edge: EdgeId) -> Moves {
        self.of_edges.get(&edge).copied().unwrap_or_else(|| self.add(recognizer, word, edge))
    }

    /// The prediction of some moves; and their two lists of steps, and more.
    #[inline(always)]
    pub fn get(&self, moves: &Moves) -> (&[Mask], &[u32]) {
        (self.masks(moves.prediction), &self.steps[moves.first_step as usize..])
    }

    #[inline(always)]
    fn masks(&self, (id, count): Prediction) -> &[Mask] {
        &self.predictions.starting_at(id).as_chunks().0[..count as usize]
    }

    fn keep(&mut self, masks: &[Mask]) -> Prediction {
        (self.predictions.add(masks.as_flattened()), masks.len() as u32)
    }

    #[cold]
    fn add(&mut self, recognizer: &Recognizer, word: &Lookahead, edge: EdgeId) -> Moves {
        let with = |relation| {
            let steps =
                recognizer.exits[edge].iter().map(|&step| (step, recognizer.steps[step].symbol));
            steps.filter(move |&(_, symbol)| word.has(relation, symbol))
        };
        let prediction =
            self.predict_any(recognizer, word, &mut with(OPENS).map(|(_, symbol)| symbol));
        self.steps.truncate(self.steps.len().saturating_sub(STRIDE));
        let first_step = self.steps.len() as u32;
        let counts = [IS, OPENS].map(|relation| {
            let before = self.steps.len();
            self.steps.extend(with(relation).map(|(step, _)| step));
            (self.steps.len() - before) as u32
        });
        self.steps.extend([0; STRIDE]);
        let moves = Moves { prediction, counts, first_step };
        self.of_edges.insert(edge, moves);
        moves
    }

    /// What follows from the word being the first of a sentence.
    pub fn start_prediction(
        &mut self,
        recognizer: &Recognizer,
        word: &Lookahead,
        start: Start,
    ) -> &[Mask] {
        let known =
            self.of_start.filter(|&(end, _)| end == start.end).map(|(_, prediction)| prediction);
        let mut opened = start.symbols.iter().copied().filter(|&symbol| word.has(OPENS, symbol));
        let prediction = known.unwrap_or_else(|| self.predict_any(recognizer, word, &mut opened));
        self.of_start = Some((start.end, prediction));
        self.masks(prediction)
    }

    /// What follows from expecting any of some symbols at the word, if it is to go on past the
    /// word.
    #[cold]
    fn predict_any(
        &mut self,
        recognizer: &Recognizer,
        word: &Lookahead,
        symbols: &mut dyn Iterator<Item = SymbolId>,
    ) -> Prediction {
        let mut sum = Vec::new();
        for symbol in symbols {
            let known = self
                .of_symbols
                .get(&symbol)
                .copied()
                .unwrap_or_else(|| self.predict(recognizer, word, symbol));
            widen_prediction(&mut sum, self.masks(known));
        }
        self.keep(&sum)
    }

    #[cold]
    fn predict(
        &mut self,
        recognizer: &Recognizer,
        word: &Lookahead,
        symbol: SymbolId,
    ) -> Prediction {
        const OPENED: u8 = 1;
        const VISITED: u8 = 2;
        let (mut marks, mut mothers, mut sum) =
            (vec![0; recognizer.symbol_count()], vec![symbol], Vec::new());
        let mut is_new = |symbol: SymbolId, mark: u8| {
            let marks = &mut marks[symbol as usize];
            std::mem::replace(marks, *marks | mark) & mark == 0
        };
        while let Some(mother) = mothers.pop() {
            if let Some(&known) = self.of_symbols.get(&mother) {
                widen_prediction(&mut sum, self.masks(known));
                continue;
            }
            for corner in recognizer.corners[mother]
                .iter()
                .filter(|corner| word.has(IS | OPENS, corner.symbol))
            {
                if corner.opens && is_new(corner.symbol, OPENED) {
                    for (kind, relation) in [(BY_WORD, IS), (BY_PHRASE, OPENS)] {
                        let edges = recognizer.opens[corner.symbol]
                            .iter()
                            .filter(|_| word.has(relation, corner.symbol));
                        edges.for_each(|&edge| self.insert(&mut sum, kind, edge));
                    }
                }
                if word.has(OPENS, corner.symbol) && is_new(corner.symbol, VISITED) {
                    mothers.push(corner.symbol);
                }
            }
        }
        let prediction = self.keep(&sum);
        self.of_symbols.insert(symbol, prediction);
        prediction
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
