//! What is found when a phrase ends before a word, worked out once for each pair that turns up.

use rustc_hash::FxHashMap;

use super::lookahead::{FOLLOWS, Lookahead, LookaheadId};
use super::pool::{ListId, Pool};
use crate::base::bits::{contains, insert};
use fcg_tables::{EdgeId, Recognizer, Rows, SymbolId};

/// Numbers the sets of symbols that edges complete. The empty set is 0.
pub(crate) type EndingId = u32;

/// A step of the recognizer, with the ending of its target.
#[derive(Debug, Default, Clone, Copy)]
pub(crate) struct Leap {
    pub symbol: SymbolId,
    pub target: EdgeId,
    pub ending: EndingId,
}

/// A grammar's endings.
#[derive(Debug)]
pub(crate) struct Endings {
    /// By step.
    pub leaps: Vec<Leap>,
    /// For each ending, an edge that has it.
    edges: Vec<EdgeId>,
    /// The symbols that some step reads.
    read: Vec<u64>,
}

impl Endings {
    pub fn new(recognizer: &Recognizer) -> Self {
        let (mut ids, mut edges) = (FxHashMap::<&[SymbolId], EndingId>::default(), vec![0]);
        let number = |edge: EdgeId| match &recognizer.completes[edge] {
            [] => 0,
            symbols => *ids.entry(symbols).or_insert_with(|| {
                edges.push(edge);
                edges.len() as EndingId - 1
            }),
        };
        let of_edges: Vec<EndingId> = recognizer.completes.ids().map(number).collect();
        let mut read = vec![0; recognizer.symbol_count().div_ceil(64)];
        recognizer.steps.iter().for_each(|step| insert(&mut read, step.symbol as usize));
        let leaps = recognizer.steps.iter().map(|step| Leap {
            symbol: step.symbol,
            target: step.target,
            ending: of_edges[step.target as usize],
        });
        Self { leaps: leaps.collect(), edges, read }
    }

    pub fn count(&self) -> usize {
        self.edges.len()
    }
}

/// Where an [`Outcome`] is kept.
pub(crate) type OutcomeId = ListId;

const UNKNOWN: OutcomeId = OutcomeId::MAX;
/// The word can follow nothing of the ending. This outcome is empty, and the first.
pub(crate) const FRUITLESS: OutcomeId = 0;

/// All that an ending comes to, less what the next word rules out.
pub(crate) struct Outcome<'a> {
    /// Its symbols, and those that they make by themselves.
    pub symbols: &'a [SymbolId],
    /// Those of them that some step reads.
    pub read: &'a [SymbolId],
    /// The edges that they open as first daughters.
    pub opened: &'a [EdgeId],
}

#[derive(Debug, Default)]
pub(crate) struct Outcomes {
    /// For each lookahead, the outcome of each ending.
    pub ids: Rows<OutcomeId>,
    pub store: OutcomeStore,
}

#[derive(Debug, Default)]
pub(crate) struct OutcomeStore {
    /// Each outcome's three lengths, its symbols with the read ones first, and its edges.
    outcomes: Pool,
    /// The rest is working memory.
    values: Vec<u32>,
    seen: Vec<u64>,
    found: Vec<SymbolId>,
}

impl Outcomes {
    pub fn bytes(&self) -> usize {
        4 * self.ids.values().len() + self.store.outcomes.bytes()
    }

    /// Makes room for the lookaheads that are new.
    #[inline]
    pub fn extend_to(&mut self, lookaheads: LookaheadId, endings: &Endings) {
        while self.ids.len() < lookaheads as usize {
            self.ids.push(
                [FRUITLESS].into_iter().chain(std::iter::repeat_n(UNKNOWN, endings.count() - 1)),
            );
        }
    }
}

impl OutcomeStore {
    #[inline(always)]
    pub fn get(&self, id: OutcomeId) -> Outcome<'_> {
        let (&[read, symbols, opened], rest) =
            self.outcomes.starting_at(id).split_first_chunk().expect("an outcome");
        let (symbols, rest) = rest.split_at(symbols as usize);
        Outcome { symbols, read: &symbols[..read as usize], opened: &rest[..opened as usize] }
    }

    /// Works the outcome out if `id` does not name it yet.
    #[inline(always)]
    pub fn settle(
        &mut self,
        id: &mut OutcomeId,
        grammar: (&Recognizer, &Endings),
        ending: EndingId,
        next: &Lookahead,
    ) {
        if *id == UNKNOWN {
            *id = self.add(grammar, ending, next);
        }
    }

    #[cold]
    fn add(
        &mut self,
        (recognizer, endings): (&Recognizer, &Endings),
        ending: EndingId,
        next: &Lookahead,
    ) -> OutcomeId {
        let Self { outcomes, values, seen, found } = self;
        if seen.is_empty() {
            outcomes.add(&[0; 3]);
            seen.resize(recognizer.symbol_count().div_ceil(64), 0);
        }
        found.clear();
        let mut symbols = &recognizer.completes[endings.edges[ending as usize]];
        for done in 0.. {
            for &symbol in symbols {
                if next.has(FOLLOWS, symbol) && !contains(seen, symbol as usize) {
                    insert(seen, symbol as usize);
                    found.push(symbol);
                }
            }
            let Some(&daughter) = found.get(done) else { break };
            symbols = &recognizer.implies[daughter];
        }
        found.iter().for_each(|&symbol| seen[symbol as usize / 64] = 0);
        values.clear();
        values.extend([0, found.len() as u32, 0]);
        values.extend(found.iter().filter(|&&symbol| contains(&endings.read, symbol as usize)));
        values[0] = values.len() as u32 - 3;
        values.extend(found.iter().filter(|&&symbol| !contains(&endings.read, symbol as usize)));
        let opened = found.iter().flat_map(|&symbol| &recognizer.opens[symbol]);
        values.extend(opened.filter(|&&edge| contains(next.continues, edge as usize)));
        values[2] = (values.len() - 3 - found.len()) as u32;
        outcomes.add(values)
    }
}
