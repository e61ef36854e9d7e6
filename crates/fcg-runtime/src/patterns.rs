//! Running the regex-automata DFAs of word patterns and token units.

use regex_automata::Anchored;
use regex_automata::dfa::{Automaton, sparse};
use regex_automata::util::start;

use crate::LoadError;

/// A set of patterns, anchored at the start of a text.
pub(crate) struct Patterns(Option<sparse::DFA<Vec<u8>>>);

impl Patterns {
    pub fn load(bytes: &[u8]) -> Result<Self, LoadError> {
        if bytes.is_empty() {
            return Ok(Self(None));
        }
        let (dfa, _) = sparse::DFA::from_bytes(bytes).map_err(|_| LoadError::Damaged("a pattern is not valid"))?;
        Ok(Self(Some(dfa.to_owned())))
    }

    /// Visits each pattern that matches a prefix of `text`, with the length of that prefix.
    pub fn prefixes(&self, text: &str, whole_only: bool, mut visit: impl FnMut(u32, usize)) {
        let Some(dfa) = &self.0 else { return };
        let Ok(mut state) = dfa.start_state(&start::Config::new().anchored(Anchored::Yes)) else { return };
        let mut report = |state, length| {
            if dfa.is_match_state(state) {
                (0..dfa.match_len(state)).for_each(|index| visit(dfa.match_pattern(state, index).as_u32(), length));
            }
        };
        for (length, byte) in text.bytes().enumerate() {
            // A DFA shows a match one byte late.
            state = dfa.next_state(state, byte);
            if dfa.is_dead_state(state) || dfa.is_quit_state(state) {
                return;
            }
            if !whole_only {
                report(state, length);
            }
        }
        report(dfa.next_eoi_state(state), text.len());
    }
}
