//! Earley's algorithm over the recognizer's automaton, a word at a time, on bit sets.
//!
//! An edge or a symbol that ends at the current word is kept as one set of the positions where it
//! starts, so a transition is a few ORs. Only what the left context predicts, and the word can
//! begin, is kept. What a word makes by itself is known from its lookahead, so only longer symbols
//! are ever waited for. The time is cubic in the sentence, with 64 starts to a machine word.
//!
//! A word takes only some hundred small steps, so what costs is the branches that the processor
//! cannot foresee. Hence each stage is one loop over a list that the stage before has sifted
//! without branching.

use fcg_tables::{EdgeId, Recognizer, Step, SymbolId};

use super::chart::{Found, Log};
use super::closures::{Lookahead, Lookaheads, Predictions};
use super::index::Index;
use super::moves::Moves;
use crate::base::bits::{Set, add_all, for_each_member};
use crate::base::list::{List, Writer};
use crate::lexicon::Sentence;

/// What a sweep reads.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    pub recognizer: &'a Recognizer,
    pub index: &'a Index,
    pub lookaheads: &'a Lookaheads,
    pub sentence: &'a Sentence,
    pub start: &'a [SymbolId],
}

/// Some bits of a set of symbols, from the symbol `first` on.
#[derive(Debug, Default, Clone, Copy)]
struct Bits {
    first: SymbolId,
    bits: u64,
}

/// Working memory for sets of `W` machine words. Its sets are all empty between sentences.
#[derive(Debug, Default)]
pub(super) struct Sweep<const W: usize> {
    front: Front<W>,
    moves: Moves,
    waits: Waits,
    /// Of the predicted symbols, the first daughters that the word is, and those that it opens.
    first_daughters: List<Bits>,
    opened: List<Bits>,
    /// The set of the symbols that are predicted at the current word.
    predicted: Vec<u64>,
    /// For each symbol, where it is predicted, less the starts from which it has been found at the
    /// current word.
    wanted: Vec<Set<W>>,
    wanted_symbols: List<SymbolId>,
    /// The symbols that have been found at the current word, and not yet acted on.
    agenda: List<SymbolId>,
    round: List<SymbolId>,
    /// For each symbol on the agenda, the starts that it has been found from.
    fresh: Vec<Set<W>>,
}

/// The edges that end with the current word.
#[derive(Debug, Default)]
struct Front<const W: usize> {
    edges: Vec<EdgeState<W>>,
    /// Those that have steps, to become the items of the next word.
    going_on: List<EdgeId>,
    /// Those whose complete symbols have not been told of their latest starts.
    changed: List<EdgeId>,
    /// Those that have completed symbols, with repeats.
    told: Vec<EdgeId>,
}

#[derive(Debug, Default, Clone, Copy)]
struct EdgeState<const W: usize> {
    starts: Set<W>,
    /// It has steps, and is not among those that go on.
    must_list: bool,
    /// It completes symbols, and is not among the changed ones.
    must_tell: bool,
}

/// The waits at one word are chained in this many buckets, by symbol.
const BUCKETS: usize = 128;

/// A step that waits at some word for a symbol of two words or more.
#[derive(Debug, Clone, Copy)]
struct Wait {
    step: Step,
    item: u32,
    /// The one before it in its bucket. Links count from 1, and 0 is none.
    earlier: u32,
}

#[derive(Debug, Default)]
struct Waits {
    all: Vec<Wait>,
    /// For each word, a link to the latest wait in each bucket.
    latest: Vec<[u32; BUCKETS]>,
}

impl<const W: usize> Sweep<W> {
    /// Fills an empty log, up to the first word after which no edge goes on.
    pub fn fill(&mut self, input: Input, predictions: &mut Predictions, log: &mut Log) {
        let Input { recognizer, index, lookaheads, sentence, start } = input;
        self.prepare(recognizer);
        log.width = W;

        for word in 0..sentence.len() {
            self.predicted.fill(0);
            for &symbol in if word == 0 { start } else { &[] } {
                predictions.predict(recognizer, symbol, &mut self.predicted);
            }

            let lookahead = lookaheads.of(sentence, word);
            self.front.move_to(log);
            self.moves.find(index, log, word, lookahead);
            self.scan(index, log);
            self.predict(input, predictions);
            self.open(recognizer, lookahead, word);
            self.complete(recognizer, log);
            if self.front.going_on.is_empty() {
                break;
            }
        }
        self.clear(log);
    }

    fn prepare(&mut self, recognizer: &Recognizer) {
        if self.wanted.is_empty() {
            let state = |edge: EdgeId| EdgeState {
                starts: Set::EMPTY,
                must_list: !recognizer.exits[edge].is_empty(),
                must_tell: !recognizer.completes[edge].is_empty(),
            };
            self.front.edges = recognizer.exits.ids().map(state).collect();
            self.front.going_on.reserve(recognizer.edge_count());
            self.front.changed.reserve(recognizer.edge_count());
            self.wanted = vec![Set::EMPTY; recognizer.symbol_count()];
            self.fresh = self.wanted.clone();
            for list in [&mut self.wanted_symbols, &mut self.agenda, &mut self.round] {
                list.reserve(recognizer.symbol_count());
            }
            self.predicted = vec![0; recognizer.symbol_count().div_ceil(64)];
        }
    }

    fn clear(&mut self, log: &mut Log) {
        self.front.move_to(log);
        for &symbol in self.wanted_symbols.take() {
            self.wanted[symbol as usize] = Set::EMPTY;
        }
        self.waits.all.clear();
        self.waits.latest.clear();
    }

    /// Scans: takes the steps over symbols that the word is.
    #[inline(never)]
    fn scan(&mut self, index: &Index, log: &Log) {
        let item_starts = log.item_starts.as_chunks::<W>().0;
        let mut front = self.front.writer();
        for taken in self.moves.short.take() {
            front.reach(index.steps[taken.at()].target, &item_starts[taken.item() as usize]);
        }
    }

    /// Predicts: leaves the steps over symbols that the word opens to wait for them.
    #[inline(never)]
    fn predict(&mut self, input: Input, predictions: &mut Predictions) {
        let Waits { all, latest } = &mut self.waits;
        let first = all.len();
        let word = latest.len();
        latest.resize(word + 1, [0; BUCKETS]);
        let latest = &mut latest[word];
        let steps = &input.index.steps[..];
        all.extend(self.moves.long.take().iter().zip(first as u32 + 1..).map(|(waiting, link)| {
            let step = steps[waiting.at()];
            let earlier = std::mem::replace(&mut latest[step.symbol as usize % BUCKETS], link);
            Wait { step, item: waiting.item(), earlier }
        }));

        let predicted = &mut self.predicted[..];
        all[first..]
            .iter()
            .for_each(|wait| predictions.predict(input.recognizer, wait.step.symbol, predicted));
    }

    /// Starts the predicted phrases: opens the edges that the word is the first daughter of, and
    /// notes the symbols that are wanted from here on.
    #[inline(never)]
    fn open(&mut self, recognizer: &Recognizer, lookahead: Lookahead, word: usize) {
        let mut first_daughters = self.first_daughters.writer(lookahead.chunks.len());
        let mut opened = self.opened.writer(lookahead.chunks.len());
        for chunk in lookahead.chunks {
            let predicted = self.predicted[chunk.first as usize / 64];
            for (list, bits) in
                [(&mut first_daughters, chunk.first_daughters), (&mut opened, chunk.opened)]
            {
                list.push_if(
                    bits & predicted != 0,
                    Bits { first: chunk.first, bits: bits & predicted },
                );
            }
        }
        drop((first_daughters, opened));

        let here = Set::single(word);
        let mut front = self.front.writer();
        for &Bits { first, bits } in self.first_daughters.take() {
            for_each_member(&[bits], |bit| {
                recognizer.opens[first + bit as SymbolId]
                    .iter()
                    .for_each(|&edge| front.extend(edge, &here.0));
            });
        }

        let wanted = &mut self.wanted[..];
        let mut wanted_symbols = self.wanted_symbols.writer(0);
        for &Bits { first, bits } in self.opened.take() {
            for_each_member(&[bits], |bit| {
                let symbol = first + bit as SymbolId;
                wanted_symbols.push_if(wanted[symbol as usize].is_empty(), symbol);
                wanted[symbol as usize] |= &here;
            });
        }
    }

    /// Completes: finds the symbols that end with the word, and all that follows from them.
    #[inline(never)]
    fn complete(&mut self, recognizer: &Recognizer, log: &mut Log) {
        let Self { front, waits, wanted, agenda, round, fresh, .. } = self;
        let item_starts = log.item_starts.as_chunks::<W>().0;
        let found = &mut log.found;
        let first_found = found.all.len();
        let mut symbols = Symbols { wanted, fresh };

        // In rounds, so that a symbol's starts gather before they are acted on.
        while !(front.changed.is_empty() && agenda.is_empty()) {
            let mut found_now = agenda.writer(0);
            for &edge in front.changed.take() {
                let state = &mut front.edges[edge as usize];
                state.must_tell = true;
                symbols.find(&recognizer.completes[edge], state.starts, &mut found_now);
                front.told.push(edge);
            }
            drop(found_now);

            std::mem::swap(agenda, round);
            let mut implied = agenda.writer(0);
            let mut front = front.writer();
            for &symbol in round.take() {
                let starts = std::mem::take(&mut symbols.fresh[symbol as usize]);
                for (starts, index) in
                    starts.0.into_iter().zip(0..).filter(|&(starts, _)| W == 1 || starts != 0)
                {
                    found.all.push(Found { symbol, index, starts });
                }
                for_each_member(&starts.0, |start| {
                    let mut link = waits.latest[start][symbol as usize % BUCKETS];
                    while let Some(wait) = waits.all.get((link as usize).wrapping_sub(1)) {
                        if wait.step.symbol == symbol {
                            // What waits at a word has started before it.
                            let earlier = &item_starts[wait.item as usize][..=start / 64 % W];
                            front.reach(wait.step.target, earlier);
                        }
                        link = wait.earlier;
                    }
                });
                recognizer.opens[symbol].iter().for_each(|&edge| front.extend(edge, &starts.0));
                symbols.find(&recognizer.implies[symbol], starts, &mut implied);
            }
        }

        // From the same starts, they may end with a later word too.
        for &Found { symbol, index, starts } in &found.all[first_found..] {
            wanted[symbol as usize].0[index as usize % W] |= starts;
        }
        found.end_word();
    }
}

/// Two of a [`Sweep`]'s arrays.
struct Symbols<'a, const W: usize> {
    wanted: &'a mut [Set<W>],
    fresh: &'a mut [Set<W>],
}

impl<const W: usize> Symbols<'_, W> {
    /// Puts symbols on the agenda, with those of some starts that they are wanted from.
    #[inline(always)]
    fn find(&mut self, symbols: &[SymbolId], starts: Set<W>, agenda: &mut Writer<SymbolId>) {
        for symbols in symbols.chunks(64) {
            let is_wanted =
                |symbol: SymbolId| !self.wanted[symbol as usize].and(&starts).is_empty();
            let hits =
                symbols.iter().rfold(0, |hits, &symbol| 2 * hits + u64::from(is_wanted(symbol)));
            for_each_member(&[hits], |at| {
                let symbol = symbols[at];
                let wanted = &mut self.wanted[symbol as usize];
                let fresh = &mut self.fresh[symbol as usize];
                let new = wanted.and(&starts);
                agenda.push_if(fresh.is_empty() & !new.is_empty(), symbol);
                *fresh |= &new;
                *wanted = wanted.without(&starts);
            });
        }
    }
}

/// Adds to a [`Front`].
struct FrontWriter<'a, const W: usize> {
    edges: &'a mut [EdgeState<W>],
    going_on: Writer<'a, EdgeId>,
    changed: Writer<'a, EdgeId>,
}

impl<const W: usize> Front<W> {
    /// Makes the edges that go on the items of the next word, and forgets the others.
    #[inline(never)]
    fn move_to(&mut self, log: &mut Log) {
        let going_on = self.going_on.take();
        let edges = &mut self.edges[..];
        log.items.all.extend(going_on);
        log.item_starts.extend(going_on.iter().flat_map(|&edge| {
            let state = &mut edges[edge as usize];
            state.must_list = true;
            std::mem::take(&mut state.starts).0
        }));
        log.items.end_word();
        self.told.drain(..).for_each(|edge| edges[edge as usize].starts = Set::EMPTY);
    }

    #[inline(always)]
    fn writer(&mut self) -> FrontWriter<'_, W> {
        FrontWriter {
            edges: &mut self.edges,
            going_on: self.going_on.writer(0),
            changed: self.changed.writer(0),
        }
    }
}

impl<const W: usize> FrontWriter<'_, W> {
    /// Gives an edge some more starts. What it completes must be known from elsewhere.
    #[inline(always)]
    fn extend(&mut self, edge: EdgeId, starts: &[u64]) {
        let state = &mut self.edges[edge as usize];
        self.going_on.push_if(std::mem::take(&mut state.must_list), edge);
        add_all(&mut state.starts.0, starts);
    }

    /// Gives an edge some more starts, to be passed on to what it completes.
    #[inline(always)]
    fn reach(&mut self, edge: EdgeId, starts: &[u64]) {
        self.extend(edge, starts);
        self.changed.push_if(std::mem::take(&mut self.edges[edge as usize].must_tell), edge);
    }
}
