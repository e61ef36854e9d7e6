//! Holds the algebra against regex-automata on seeded random expressions.

use fastrand::Rng;
use fcg_automata::{Dfa, MAX_STATES, Nfa, TooLarge};
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::{Anchored, Input, MatchKind};
use std::collections::HashSet;

const LETTERS: u32 = 3;

/// Adds a random expression between two states, and returns its text.
fn expression(rng: &mut Rng, nfa: &mut Nfa, from: u32, to: u32, first: u32, depth: u32) -> String {
    let choice = if depth == 0 { 0 } else { rng.u32(0..6) };
    if choice == 0 {
        let symbol = first + rng.u32(0..LETTERS);
        nfa.add_arc(from, symbol, to);
        return char::from(b'a' + symbol as u8).to_string();
    }
    let middle = nfa.add_state();
    let mut part = |nfa: &mut Nfa, from, to| expression(rng, nfa, from, to, first, depth - 1);
    match choice {
        1 | 2 => part(nfa, from, middle) + &part(nfa, middle, to),
        3 | 4 => format!("(?:{}|{})", part(nfa, from, to), part(nfa, from, to)),
        _ => {
            nfa.add_epsilon(from, middle);
            nfa.add_epsilon(middle, to);
            format!("(?:{})*", part(nfa, middle, middle))
        }
    }
}

fn language(rng: &mut Rng, first: u32) -> (Dfa, String) {
    let mut nfa = Nfa::default();
    let (start, end) = (nfa.add_state(), nfa.add_state());
    nfa.set_final(end);
    let text = expression(rng, &mut nfa, start, end, first, 4);
    (nfa.determinized(start).unwrap(), text)
}

/// The same language as our automaton, but built by regex-automata.
fn theirs(text: &str) -> Dfa {
    let config = dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Anchored);
    let dfa = dense::Builder::new().configure(config).build(text).unwrap();
    let start = dfa.start_state_forward(&Input::new("").anchored(Anchored::Yes)).unwrap();
    Dfa::explore(start, |&state, successors| {
        successors.extend(
            (0..2 * LETTERS).map(|symbol| (symbol, dfa.next_state(state, b'a' + symbol as u8))),
        );
        Ok(dfa.is_match_state(dfa.next_eoi_state(state)))
    })
    .unwrap()
}

fn strings(letters: u32, longest: usize) -> Vec<Vec<u32>> {
    let mut all = vec![vec![]];
    let mut next = 0;
    while all[next].len() < longest {
        let prefix = all[next].clone();
        all.extend((0..letters).map(|letter| [&prefix[..], &[letter]].concat()));
        next += 1;
    }
    all
}

#[test]
fn boolean_operations_agree() {
    let strings = strings(LETTERS, 6);
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let ((a, a_text), (b, b_text)) = (language(&mut rng, 0), language(&mut rng, 0));
        let (their_a, their_b) = (theirs(&a_text), theirs(&b_text));
        assert_eq!(
            a.union(&b).unwrap().minimized(),
            theirs(&format!("{a_text}|{b_text}")).minimized()
        );
        let (both, only_a) =
            (a.intersection(&b).unwrap().minimized(), a.difference(&b).unwrap().minimized());
        for string in &strings {
            let (in_a, in_b) = (their_a.accepts(string), their_b.accepts(string));
            assert_eq!(both.accepts(string), in_a && in_b, "seed {seed}");
            assert_eq!(only_a.accepts(string), in_a && !in_b, "seed {seed}");
        }
        let first = strings.iter().find(|string| only_a.accepts(string)).cloned();
        assert_eq!(only_a.shortest().filter(|string| string.len() <= 6), first);
    }
}

#[test]
fn sequences_agree() {
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let ((a, a_text), (b, b_text)) = (language(&mut rng, 0), language(&mut rng, LETTERS));
        let expected = theirs(&(a_text + &b_text)).difference(&theirs("")).unwrap();
        assert_eq!(
            Dfa::sequence(&[a, b]).unwrap().minimized(),
            expected.minimized(),
            "seed {seed}"
        );
    }
}

#[test]
fn no_two_states_of_a_minimal_automaton_have_one_language() {
    let strings = strings(LETTERS, 7);
    for seed in 0..200 {
        let dfa = language(&mut Rng::with_seed(seed), 0).0.minimized();
        let residual = |state| -> Vec<bool> {
            let end = |string: &Vec<u32>| {
                string.iter().try_fold(state, |state, &letter| dfa.next(state, letter))
            };
            strings
                .iter()
                .map(|string| end(string).is_some_and(|state| dfa.is_final(state)))
                .collect()
        };
        assert_eq!(
            dfa.states().map(residual).collect::<HashSet<_>>().len(),
            dfa.state_count(),
            "seed {seed}"
        );
    }
}

#[test]
fn a_long_chain_minimizes_and_a_longer_one_is_refused() {
    let chain = |length: usize| {
        Dfa::explore(0, |&count, successors| {
            successors.extend((count + 1 < length).then_some((0, count + 1)));
            Ok(true)
        })
    };
    assert_eq!(chain(MAX_STATES).unwrap().minimized().state_count(), MAX_STATES);
    assert_eq!(chain(MAX_STATES + 1), Err(TooLarge));
}
