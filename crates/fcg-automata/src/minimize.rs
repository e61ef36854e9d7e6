//! Minimization, by Moore's algorithm (1956) as [`refine`] runs it, and at that cost.
//!
//! The states start in two blocks, final and not, which are split until no symbol tells two states
//! of a block apart. Our automata are partial, and a missing arc must count the same as an arc to a
//! dead state: one that reaches no final state. So those are trimmed first, in linear time.

use crate::refine::{Graph, Readers, refine};
use crate::{Dfa, StateId};

/// An automaton less the arcs into states that reach no final state.
struct Live<'a> {
    dfa: &'a Dfa,
    is_live: Vec<bool>,
}

impl Graph for Live<'_> {
    fn signature(&self, state: StateId, blocks: &[u32], signature: &mut Vec<u64>) {
        let arcs = self.dfa.arcs(state).iter().filter(|arc| self.is_live[arc.target as usize]);
        signature.extend(
            arcs.map(|arc| u64::from(arc.symbol) << 32 | u64::from(blocks[arc.target as usize])),
        );
    }

    fn neighbours(&self, state: StateId, visit: impl FnMut(u32)) {
        self.dfa
            .arcs(state)
            .iter()
            .map(|arc| arc.target)
            .filter(|&target| self.is_live[target as usize])
            .for_each(visit);
    }
}

impl<'a> Live<'a> {
    fn new(dfa: &'a Dfa) -> Self {
        let mut is_live: Vec<bool> = dfa.states().map(|state| dfa.is_final(state)).collect();

        // Most arcs lead to later states, so one backward sweep usually settles everything.
        for state in dfa.states().rev() {
            if dfa.arcs(state).iter().any(|arc| is_live[arc.target as usize]) {
                is_live[state as usize] = true;
            }
        }

        // If it has not, search the reversed arcs from all the states known to be live.
        if is_live.contains(&false) {
            let whole = Self { dfa, is_live: vec![true; dfa.state_count()] };
            let sources = Readers::new(&whole, dfa.state_count());
            let mut stack: Vec<StateId> =
                dfa.states().filter(|&state| is_live[state as usize]).collect();
            while let Some(state) = stack.pop() {
                for &source in sources.of(state) {
                    if !std::mem::replace(&mut is_live[source as usize], true) {
                        stack.push(source);
                    }
                }
            }
        }
        Self { dfa, is_live }
    }
}

impl Dfa {
    /// The minimal automaton of the same language, with no dead state.
    ///
    /// States are numbered breadth first, so equal languages give equal automata.
    pub fn minimized(&self) -> Dfa {
        let live = Live::new(self);
        let mut minimal = Dfa::empty();
        if live.is_live.first() != Some(&true) {
            return minimal;
        }

        let by_finality = self.states().map(|state| self.is_final(state).into()).collect();
        let (blocks, first_members) = refine(&live, by_finality);

        // Each block becomes a state, with the arcs of the first of its members to be reached.
        let mut numbers = vec![StateId::MAX; first_members.len()];
        numbers[blocks[0] as usize] = 0;
        let mut order = vec![0];
        while let Some(&state) = order.get(minimal.state_count()) {
            for arc in self.arcs(state).iter().filter(|arc| live.is_live[arc.target as usize]) {
                let number = &mut numbers[blocks[arc.target as usize] as usize];
                if *number == StateId::MAX {
                    *number = order.len() as StateId;
                    order.push(arc.target);
                }
                minimal.push_arc(arc.symbol, *number);
            }
            minimal.end_state(self.is_final(state));
        }
        minimal
    }
}
