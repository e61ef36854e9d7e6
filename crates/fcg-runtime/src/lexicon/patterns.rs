//! Running the regex-automata DFAs of word patterns and token units.

use regex_automata::Anchored;
use regex_automata::dfa::{Automaton, sparse};
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;

use fcg_tables::{Blob, Unreadable};

use crate::base::memo::Memo;

/// By pattern, state and byte. A sparse DFA is small, but each of its transitions is a search.
pub(super) type Transitions = Memo<[u32; 3], Option<StateID>>;

/// An anchored pattern.
pub(crate) struct Pattern {
    dfa: sparse::DFA<Vec<u8>>,
    start: StateID,
}

impl Pattern {
    pub fn load(bytes: &Blob) -> Result<Self, Unreadable> {
        const INVALID: Unreadable = Unreadable::Damaged("a pattern is not valid");
        let dfa = sparse::DFA::from_bytes(&bytes.0).map_err(|_| INVALID)?.0.to_owned();
        let start =
            dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).map_err(|_| INVALID)?;
        Ok(Self { dfa, start })
    }

    pub fn load_all(automata: &[Blob]) -> Result<Vec<Self>, Unreadable> {
        automata.iter().map(Self::load).collect()
    }

    fn next(&self, state: StateID, byte: u8) -> Option<StateID> {
        Some(self.dfa.next_state(state, byte))
            .filter(|&next| !self.dfa.is_dead_state(next) && !self.dfa.is_quit_state(next))
    }

    fn ends_in_match(&self, state: StateID) -> bool {
        self.dfa.is_match_state(self.dfa.next_eoi_state(state))
    }

    /// Whether a word pattern, which reads backwards, matches all of `word`.
    pub fn matches(&self, word: &str) -> bool {
        self.matches_by(word, |state, byte| self.next(state, byte))
    }

    /// The same, for the pattern with this index among those whose transitions are remembered.
    #[inline]
    pub fn matches_remembering(&self, word: &str, index: u32, known: &mut Transitions) -> bool {
        self.matches_by(word, |state, byte| {
            known.get(Some([index, state.as_u32(), byte.into()]), || self.next(state, byte))
        })
    }

    #[inline]
    fn matches_by(&self, word: &str, next: impl FnMut(StateID, u8) -> Option<StateID>) -> bool {
        word.bytes().rev().try_fold(self.start, next).is_some_and(|end| self.ends_in_match(end))
    }

    /// The lengths of the prefixes of `text` that the token units match.
    pub fn prefixes(&self, text: &str) -> impl Iterator<Item = usize> {
        let mut bytes = text.bytes();
        let states =
            std::iter::successors(Some(self.start), move |&state| self.next(state, bytes.next()?));
        states.enumerate().filter(|&(_, state)| self.ends_in_match(state)).map(|(length, _)| length)
    }
}
