//! What one word allows around it, worked out once for each combination of readings that turns up.

use rustc_hash::FxHashMap;

use super::Indexed;
use crate::base::bits::{for_each_member, insert};
use crate::lexicon::Sentence;
use fcg_tables::{EdgeId, NONE, Recognizer, Rows, Step, SymbolId};

/// The recognizer's relations, reversed.
#[derive(Debug)]
pub(crate) struct Inverses {
    /// For each symbol, those in which it can stand first.
    corner_of: Rows<SymbolId>,
    /// For each symbol, those in which it can stand first with more to follow.
    opener_of: Rows<SymbolId>,
    /// For each symbol, the edges that can read it.
    readers: Rows<EdgeId>,
    /// For each edge, the symbols that lead to it.
    ways_in: Rows<SymbolId>,
    /// For each symbol, those that can stand last in it.
    lasts: Rows<SymbolId>,
}

impl Inverses {
    pub fn new(recognizer: &Recognizer) -> Self {
        let (symbols, edges) = (recognizer.symbol_count(), recognizer.edge_count());
        let opening = recognizer.opens.pairs().map(|(symbol, target)| Step { symbol, target });
        let steps = recognizer.steps.iter().copied();
        let finishing = |step: Step| {
            recognizer.completes[step.target].iter().map(move |&mother| (mother, step.symbol))
        };
        let corners = recognizer.corners.pairs();
        let alone = recognizer.implies.pairs().map(|(daughter, mother)| (mother, daughter));
        Self {
            corner_of: Rows::grouped(
                symbols,
                corners.clone().map(|(mother, corner)| (corner.symbol, mother)),
            ),
            opener_of: Rows::grouped(
                symbols,
                corners
                    .filter(|(_, corner)| corner.opens)
                    .map(|(mother, corner)| (corner.symbol, mother)),
            ),
            readers: Rows::grouped(
                symbols,
                recognizer.exits.pairs().map(|(edge, step)| (recognizer.steps[step].symbol, edge)),
            ),
            ways_in: Rows::grouped(
                edges,
                steps.clone().chain(opening).map(|step| (step.target, step.symbol)),
            ),
            lasts: Rows::grouped(symbols, steps.flat_map(finishing).chain(alone)),
        }
    }
}

/// The word makes the symbol all by itself.
pub(crate) const IS: u8 = 1;
/// The symbol can start with the word and go on past it.
pub(crate) const OPENS: u8 = 2;
/// The word can follow the symbol.
pub(crate) const FOLLOWS: u8 = 4;

/// The filters of one word, or of the end of the sentence.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Lookahead<'a> {
    pub id: LookaheadId,
    /// For each symbol, which of the relations above the word has to it.
    pub relations: &'a [u8],
    /// The edges that can go on with it.
    pub continues: &'a [u64],
}

pub(crate) type LookaheadId = u32;

#[derive(Debug, Default)]
pub(crate) struct Lookaheads {
    symbols: usize,
    edge_words: usize,
    of_words: FxHashMap<Box<[SymbolId]>, LookaheadId>,
    /// The lookaheads of the words that a sentence has given serial numbers, in one generation of
    /// them.
    of_serials: (u64, Vec<LookaheadId>),
    terminals: Vec<SymbolId>,
    of_end: Option<(Vec<SymbolId>, LookaheadId)>,
    relations: Vec<u8>,
    continues: Vec<u64>,
    /// For each lookahead, the symbols that the word makes by itself.
    unary: Rows<SymbolId>,
    pending: Vec<SymbolId>,
}

/// Gives the pending symbols, and all that they lead to, a relation. Returns those that lacked it.
fn close(
    relations: &mut [u8],
    relation: u8,
    pending: &mut Vec<SymbolId>,
    leads: &Rows<SymbolId>,
) -> Vec<SymbolId> {
    let mut added = Vec::new();
    while let Some(symbol) = pending.pop() {
        if relations[symbol as usize] & relation == 0 {
            relations[symbol as usize] |= relation;
            added.push(symbol);
            pending.extend(&leads[symbol]);
        }
    }
    added
}

impl Lookaheads {
    pub fn new(recognizer: &Recognizer) -> Self {
        Self {
            symbols: recognizer.symbol_count(),
            edge_words: recognizer.edge_count().div_ceil(64),
            ..Self::default()
        }
    }

    pub fn count(&self) -> LookaheadId {
        self.unary.len() as LookaheadId
    }

    pub fn bytes(&self) -> usize {
        self.relations.len() + 8 * self.continues.len() + 4 * self.unary.values().len()
    }

    #[inline(always)]
    pub fn get(&self, id: LookaheadId) -> Lookahead<'_> {
        let relations = &self.relations[id as usize * self.symbols..][..self.symbols];
        Lookahead { id, relations, continues: &self.continues[id as usize * self.edge_words..] }
    }

    /// The symbols that a word makes by itself.
    pub fn unary(&self, id: LookaheadId) -> &[SymbolId] {
        &self.unary[id]
    }

    #[inline]
    pub fn of_word(&mut self, grammar: &Indexed, sentence: &Sentence, word: usize) -> LookaheadId {
        let (generation, known) = &self.of_serials;
        let known = sentence
            .serial(word)
            .and_then(|serial| known.get(serial))
            .filter(|_| *generation == sentence.generation());
        known
            .copied()
            .filter(|&id| id != NONE)
            .unwrap_or_else(|| self.of_readings(grammar, sentence, word))
    }

    #[inline(never)]
    fn of_readings(&mut self, grammar: &Indexed, sentence: &Sentence, word: usize) -> LookaheadId {
        let mut terminals = std::mem::take(&mut self.terminals);
        terminals.clear();
        terminals.extend(
            sentence
                .readings(word)
                .iter()
                .map(|reading| grammar.tables.phrases.classes[reading.class].symbol),
        );
        terminals.sort_unstable();
        terminals.dedup();
        let id = self.of_words.get(&terminals[..]).copied().unwrap_or_else(|| {
            let id = self.add(grammar, &terminals, &[]);
            self.of_words.insert(terminals[..].into(), id);
            id
        });
        self.terminals = terminals;
        if let Some(serial) = sentence.serial(word) {
            let (generation, known) = &mut self.of_serials;
            if std::mem::replace(generation, sentence.generation()) != sentence.generation() {
                known.clear();
            }
            known.resize(known.len().max(serial + 1), NONE);
            known[serial] = id;
        }
        id
    }

    pub fn of_end(&mut self, grammar: &Indexed, start: &[SymbolId]) -> LookaheadId {
        match &self.of_end {
            Some((known, id)) if known == start => *id,
            _ => {
                let id = self.add(grammar, &[], start);
                self.of_end.insert((start.to_vec(), id)).1
            }
        }
    }

    #[cold]
    fn add(
        &mut self,
        grammar: &Indexed,
        terminals: &[SymbolId],
        ended: &[SymbolId],
    ) -> LookaheadId {
        let (id, inverses, pending) = (self.unary.len(), grammar.inverses(), &mut self.pending);
        self.relations.resize((id + 1) * self.symbols, 0);
        self.continues.resize((id + 1) * self.edge_words, 0);
        let (relations, continues) =
            (&mut self.relations[id * self.symbols..], &mut self.continues[id * self.edge_words..]);
        pending.extend(terminals);
        let unary = close(relations, IS, pending, &grammar.tables.recognizer.implies);
        pending.extend(unary.iter().flat_map(|&symbol| &inverses.opener_of[symbol]));
        for &symbol in close(relations, OPENS, pending, &inverses.corner_of).iter().chain(&unary) {
            inverses.readers[symbol].iter().for_each(|&edge| insert(continues, edge as usize));
        }
        for_each_member(continues, |edge| pending.extend(&inverses.ways_in[edge as u32]));
        pending.extend(ended);
        close(relations, FOLLOWS, pending, &inverses.lasts);
        self.unary.push(unary)
    }
}

impl Lookahead<'_> {
    /// Whether the word has any of `relations` to a symbol.
    #[inline(always)]
    pub fn has(&self, relations: u8, symbol: SymbolId) -> bool {
        self.relations[symbol as usize] & relations != 0
    }
}
