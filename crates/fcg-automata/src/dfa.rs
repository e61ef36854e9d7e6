//! The deterministic automaton and its queries.

use std::collections::VecDeque;
use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::{MAX_ARCS, MAX_STATES, StateId, Symbol, TooLarge};

/// A transition.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Arc {
    pub symbol: Symbol,
    pub target: StateId,
}

/// A partial deterministic automaton. State 0 is the start; with no states, the language is empty.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Dfa {
    offsets: Vec<u32>,
    arcs: Vec<Arc>,
    finals: Vec<bool>,
}

impl Dfa {
    /// The automaton of no strings.
    pub fn empty() -> Self {
        Self { offsets: vec![0], arcs: Vec::new(), finals: Vec::new() }
    }

    /// Builds the automaton whose states are the values reachable from `start`.
    ///
    /// `expand` pushes a state's successors, at most one a symbol, and says whether it is final.
    pub fn explore<K: Hash + Eq>(
        start: K,
        mut expand: impl FnMut(&K, &mut Vec<(Symbol, K)>) -> Result<bool, TooLarge>,
    ) -> Result<Self, TooLarge> {
        let mut states = IndexSet::with_hasher(FxBuildHasher);
        states.insert(start);
        let mut dfa = Self::empty();
        let mut successors = Vec::new();
        while let Some(state) = states.get_index(dfa.state_count()) {
            let is_final = expand(state, &mut successors)?;
            successors.sort_unstable_by_key(|&(symbol, _)| symbol);
            for (symbol, successor) in successors.drain(..) {
                dfa.push_arc(symbol, states.insert_full(successor).0 as StateId);
            }
            dfa.end_state(is_final);
            dfa.within_limits(states.len())?;
        }
        Ok(dfa)
    }

    pub(crate) fn push_arc(&mut self, symbol: Symbol, target: StateId) {
        self.arcs.push(Arc { symbol, target });
    }

    /// Adds a state that owns the arcs pushed since the last one.
    pub(crate) fn end_state(&mut self, is_final: bool) {
        self.offsets.push(self.arcs.len() as u32);
        self.finals.push(is_final);
    }

    pub(crate) fn within_limits(&self, states: usize) -> Result<(), TooLarge> {
        if states > MAX_STATES || self.arcs.len() > MAX_ARCS { Err(TooLarge) } else { Ok(()) }
    }

    pub fn state_count(&self) -> usize {
        self.finals.len()
    }

    pub fn arc_count(&self) -> usize {
        self.arcs.len()
    }

    pub fn states(&self) -> std::ops::Range<StateId> {
        0..self.state_count() as StateId
    }

    pub fn start(&self) -> Option<StateId> {
        self.states().next()
    }

    /// A state's arcs, in order of symbol.
    pub fn arcs(&self, state: StateId) -> &[Arc] {
        let state = state as usize;
        &self.arcs[self.offsets[state] as usize..self.offsets[state + 1] as usize]
    }

    pub fn is_final(&self, state: StateId) -> bool {
        self.finals[state as usize]
    }

    pub fn next(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        let arcs = self.arcs(state);
        let found = arcs.binary_search_by_key(&symbol, |arc| arc.symbol).ok()?;
        Some(arcs[found].target)
    }

    pub fn accepts(&self, string: &[Symbol]) -> bool {
        let walk = |start| string.iter().try_fold(start, |state, &symbol| self.next(state, symbol));
        self.start().and_then(walk).is_some_and(|state| self.is_final(state))
    }

    /// The first of the shortest accepted strings, in order of symbols.
    pub fn shortest(&self) -> Option<Vec<Symbol>> {
        let mut reached_by = vec![None; self.state_count()];
        let mut queue = VecDeque::from([self.start()?]);
        while let Some(mut state) = queue.pop_front() {
            if self.is_final(state) {
                let mut string = Vec::new();
                while let Some((source, symbol)) = reached_by[state as usize] {
                    string.push(symbol);
                    state = source;
                }
                string.reverse();
                return Some(string);
            }
            for arc in self.arcs(state) {
                if arc.target != 0 && reached_by[arc.target as usize].is_none() {
                    reached_by[arc.target as usize] = Some((state, arc.symbol));
                    queue.push_back(arc.target);
                }
            }
        }
        None
    }
}
