//! Finding the words that the automata of `pattern`, `guess` and `token` rules match.

use std::collections::VecDeque;

use fcg_runtime::tables::Blob;
use regex_automata::Anchored;
use regex_automata::dfa::{Automaton, sparse};
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;
use rustc_hash::FxHashSet;

/// The search gives up after this many combinations of states.
const MOST_STATES: usize = 20_000;

/// Letters and digits come first, so that examples are easy to read.
fn bytes_in_order() -> Vec<u8> {
    let mut bytes: Vec<u8> = (b' '..=u8::MAX).filter(|byte| !byte.is_ascii_control()).collect();
    let kinds =
        [b'a'..=b'z', b'A'..=b'Z', b'1'..=b'9', b'0'..=b'0', 0xc3..=0xc3, 0xa0..=0xbf, b'!'..=b'~'];
    bytes.sort_by_key(|byte| {
        kinds.iter().position(|kind| kind.contains(byte)).unwrap_or(kinds.len())
    });
    bytes
}

/// Which way automata read a word.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Forwards,
    Backwards,
}

/// Visits a shortest word for each state that some automata can be in together, shortest first,
/// with whether each of them matches it. Words that none matches are passed over. Returns whether
/// it saw every state.
pub(crate) fn for_each_match(
    automata: &[&Blob],
    direction: Direction,
    mut visit: impl FnMut(&str, &[bool]),
) -> bool {
    let dfas = Vec::from_iter(
        automata.iter().map(|bytes| sparse::DFA::from_bytes(&bytes.0).ok().map(|(dfa, _)| dfa)),
    );
    let config = start::Config::new().anchored(Anchored::Yes);
    let starts: Vec<Option<StateID>> =
        dfas.iter().map(|dfa| dfa.as_ref()?.start_state(&config).ok()).collect();
    let (mut seen, mut queue) = (FxHashSet::default(), VecDeque::from([(starts, Vec::new())]));
    let (bytes, mut next) = (bytes_in_order(), Vec::new());
    while let Some((states, word)) = queue.pop_front() {
        let live = || dfas.iter().zip(&states).map(|(dfa, &state)| dfa.as_ref().zip(state));
        let matches = live().map(|live| {
            live.is_some_and(|(dfa, state)| dfa.is_match_state(dfa.next_eoi_state(state)))
        });
        let matches = Vec::from_iter(matches);
        if let Some(text) = str::from_utf8(&word)
            .ok()
            .filter(|text| !text.trim().is_empty() && matches.contains(&true))
        {
            visit(text, &matches);
        }
        for &byte in &bytes {
            next.clear();
            next.extend(live().map(|live| {
                let (dfa, state) = live?;
                Some(dfa.next_state(state, byte))
                    .filter(|&next| !dfa.is_dead_state(next) && !dfa.is_quit_state(next))
            }));
            if next.iter().any(Option::is_some) && seen.len() < MOST_STATES && !seen.contains(&next)
            {
                seen.insert(next.clone());
                let parts = if direction == Direction::Forwards {
                    [&word[..], &[byte]]
                } else {
                    [&[byte], &word[..]]
                };
                queue.push_back((next.clone(), parts.concat()));
            }
        }
    }
    seen.len() < MOST_STATES
}
