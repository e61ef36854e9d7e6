//! Looking ahead along chains: runs of states that have one arc each, and are not final.
//!
//! An imported grammar has a chain for each of its thousands of rules, and at any one word nearly
//! all of them fail. So each is followed once for the whole sentence, backwards and on sets of
//! starts, in time linear in the sentence.

use fcg_tables::{Phrases, StateId, SymbolId};

use super::Parsed;
use crate::base::bits::{Set, contains, for_each_member};
use crate::base::sparse::SparseRows;

#[derive(Debug, Default)]
pub(super) struct Chains<const W: usize> {
    /// By state, once it is known.
    starts: SparseRows<Set<W>>,
    /// By symbol, the words at which it starts.
    symbol_starts: SparseRows<Set<W>>,
    /// The positions that have a word.
    words: Set<W>,
    /// The states of a chain, each with the symbol and the target of its arc.
    pending: Vec<(StateId, SymbolId, StateId)>,
}

/// The symbol and the target of a state's arc, if it is in a chain.
#[inline]
fn link(phrases: &Phrases, state: StateId) -> Option<(SymbolId, StateId)> {
    match phrases.arcs[state] {
        [only] if !phrases.states[state].is_final => {
            Some((phrases.columns[only.column].symbol, only.target))
        }
        _ => None,
    }
}

impl<const W: usize> Chains<W> {
    pub fn reset(&mut self, parsed: Parsed) {
        self.starts.reset(parsed.tables.phrases.states.len(), 1);
        self.symbol_starts.reset(parsed.tables.recognizer.symbol_count(), 1);
        self.words = Set::EMPTY;
        (0..parsed.sentence.len()).for_each(|word| self.words.insert(word));
    }

    /// The words at which a state may take another daughter, as far as its chain can tell.
    #[inline]
    pub fn starts(&mut self, parsed: Parsed, state: StateId) -> Set<W> {
        if let Some(known) = self.starts.get(state) {
            return known[0];
        }
        match parsed.tables.phrases.arcs[state].len() {
            0 => Set::EMPTY,
            1 => self.follow(parsed, state),
            _ => self.words,
        }
    }

    fn follow(&mut self, parsed: Parsed, first: StateId) -> Set<W> {
        let phrases = &parsed.tables.phrases;
        let mut state = first;
        let mut later = loop {
            let Some((symbol, target)) = link(phrases, state) else { break self.words };
            if let Some(known) = self.starts.get(state) {
                break known[0];
            }
            self.starts.get_or_insert(state);
            if self.starts_of_symbol(parsed, symbol).is_empty() {
                break Set::EMPTY;
            }
            self.pending.push((state, symbol, target));
            state = target;
        };

        while let Some((state, symbol, target)) = self.pending.pop() {
            let candidates = self.starts_of_symbol(parsed, symbol).only_if(!later.is_empty());
            if phrases.states[target].is_final {
                later = candidates;
            } else {
                let middles = std::mem::take(&mut later);
                for_each_member(&candidates.0, |start| {
                    let ends: Set<W> = parsed.spans.ends(parsed.spans.find(symbol, start), start);
                    later.0[start / 64] |=
                        u64::from(!ends.and(&middles).is_empty()) << (start % 64);
                });
            }
            self.starts.get_or_insert(state)[0] = later;
        }
        later
    }

    #[inline]
    fn starts_of_symbol(&mut self, parsed: Parsed, symbol: SymbolId) -> Set<W> {
        if let Some(known) = self.symbol_starts.get(symbol) {
            return known[0];
        }
        let starts = &mut self.symbol_starts.get_or_insert(symbol)[0];
        for word in 0..parsed.sentence.len() {
            starts.0[word / 64] |=
                u64::from(contains(parsed.spans.starting_at(word), symbol as usize)) << (word % 64);
        }
        *starts
    }
}
