//! Nondeterministic automata and the subset construction (Rabin and Scott 1959).
//!
//! A deterministic state is the set of the states that some string leads to, closed under empty
//! transitions. Only the sets that can be reached are made, but n states can have 2ⁿ of those.

use crate::{Arc, Dfa, MAX_ARCS, StateId, Symbol, TooLarge};

/// Subsets may be large while the automaton is small, so their total size has a limit of its own.
const MAX_SUBSET_MEMBERS: usize = 10 * MAX_ARCS;

#[derive(Debug, Clone, Default)]
struct State {
    arcs: Vec<Arc>,
    epsilons: Vec<StateId>,
    is_final: bool,
}

/// A nondeterministic automaton with empty transitions, built a state at a time.
#[derive(Debug, Clone, Default)]
pub struct Nfa {
    states: Vec<State>,
}

impl Nfa {
    pub fn add_state(&mut self) -> StateId {
        self.states.push(State::default());
        self.states.len() as StateId - 1
    }

    pub fn add_arc(&mut self, source: StateId, symbol: Symbol, target: StateId) {
        self.states[source as usize].arcs.push(Arc { symbol, target });
    }

    pub fn add_epsilon(&mut self, source: StateId, target: StateId) {
        self.states[source as usize].epsilons.push(target);
    }

    pub fn set_final(&mut self, state: StateId) {
        self.states[state as usize].is_final = true;
    }

    /// The deterministic automaton of the strings that lead from `start` to a final state.
    pub fn determinized(&self, start: StateId) -> Result<Dfa, TooLarge> {
        let mut seen = vec![false; self.states.len()];
        let mut members = 0;
        let mut arcs: Vec<Arc> = Vec::new();
        Dfa::explore(self.closure([start], &mut seen), |subset, successors| {
            let states = || subset.iter().map(|&state| &self.states[state as usize]);
            arcs.clear();
            arcs.extend(states().flat_map(|state| &state.arcs));
            arcs.sort_unstable();

            for alike in arcs.chunk_by(|a, b| a.symbol == b.symbol) {
                let targets = self.closure(alike.iter().map(|arc| arc.target), &mut seen);
                members += targets.len().max(alike.len());
                successors.push((alike[0].symbol, targets));
            }

            if members > MAX_SUBSET_MEMBERS {
                return Err(TooLarge);
            }
            Ok(states().any(|state| state.is_final))
        })
    }

    /// The states that empty transitions reach from `seeds`, in order. `seen` is all false before
    /// and after.
    fn closure(&self, seeds: impl IntoIterator<Item = StateId>, seen: &mut [bool]) -> Vec<StateId> {
        let mut is_new = |state: &StateId| !std::mem::replace(&mut seen[*state as usize], true);
        let mut subset: Vec<StateId> = seeds.into_iter().filter(&mut is_new).collect();

        let mut next = 0;
        while let Some(&state) = subset.get(next) {
            subset.extend(self.states[state as usize].epsilons.iter().copied().filter(&mut is_new));
            next += 1;
        }

        for &state in &subset {
            seen[state as usize] = false;
        }
        subset.sort_unstable();
        subset
    }
}
