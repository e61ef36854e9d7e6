//! The paper's L_D: a category's strings of daughters, with their positions erased.

use std::collections::BTreeMap;

use fcg_automata::{Dfa, Nfa, TooLarge};
use fcg_runtime::tables::{CategoryId, ClassId, ColumnId, NONE, StateId};
use rustc_hash::FxHashMap;

use super::Inspector;

/// A minimal DFA with no dead state.
pub(super) struct DaughterAutomaton {
    pub dfa: Dfa,
    /// For each symbol of the DFA, the classes that it stands for.
    pub classes: Vec<Vec<ClassId>>,
}

impl DaughterAutomaton {
    /// For each pair of states with arcs between them, the classes on those arcs.
    pub fn bundles(&self) -> BTreeMap<(u32, u32), Vec<ClassId>> {
        let mut bundles: BTreeMap<_, Vec<ClassId>> = BTreeMap::new();
        for state in self.dfa.states() {
            for arc in self.dfa.arcs(state) {
                bundles
                    .entry((state, arc.target))
                    .or_default()
                    .extend(&self.classes[arc.symbol as usize]);
            }
        }
        bundles
    }
}

impl Inspector<'_> {
    /// The states of a category's automaton over (position, daughter) pairs, its start first.
    pub(super) fn positional_states(&self, category: CategoryId) -> Vec<StateId> {
        let mut states = Vec::from_iter(
            Some(self.phrases.categories[category].start_state).filter(|&start| start != NONE),
        );
        let mut seen: rustc_hash::FxHashSet<StateId> = states.iter().copied().collect();
        let mut next = 0;
        while let Some(&state) = states.get(next) {
            states.extend(
                self.phrases.arcs[state]
                    .iter()
                    .map(|arc| arc.target)
                    .filter(|&target| seen.insert(target)),
            );
            next += 1;
        }
        states
    }

    pub(super) fn columns(&self, states: &[StateId]) -> Vec<ColumnId> {
        let mut columns: Vec<_> = states
            .iter()
            .flat_map(|&state| &self.phrases.arcs[state])
            .map(|arc| arc.column)
            .collect();
        columns.sort_unstable();
        columns.dedup();
        columns
    }

    pub(super) fn automaton(&self, category: CategoryId) -> Result<DaughterAutomaton, TooLarge> {
        let states = self.positional_states(category);
        let mut columns_of: BTreeMap<ClassId, Vec<ColumnId>> = BTreeMap::new();
        for column in self.columns(&states) {
            let members = self.phrases.members[column].iter();
            for member in members.filter(|member| !self.alphabet.by_class[member.class].is_empty())
            {
                columns_of.entry(member.class).or_default().push(column);
            }
        }
        // Classes that are in the same columns share a symbol.
        let mut alike: BTreeMap<Vec<ColumnId>, Vec<ClassId>> = BTreeMap::new();
        columns_of
            .into_iter()
            .for_each(|(class, columns)| alike.entry(columns).or_default().push(class));
        let mut symbols_of: FxHashMap<ColumnId, Vec<u32>> = FxHashMap::default();
        for (columns, symbol) in alike.keys().zip(0..) {
            columns.iter().for_each(|&column| symbols_of.entry(column).or_default().push(symbol));
        }

        let dfa = self
            .relabelled(&states, |column| symbols_of.get(&column).into_iter().flatten().copied())?;
        Ok(DaughterAutomaton { dfa, classes: alike.into_values().collect() })
    }

    /// The minimal DFA of some positional states, the start first, with each column read as any of
    /// its symbols.
    pub(super) fn relabelled<S: IntoIterator<Item = u32>>(
        &self,
        states: &[StateId],
        symbols: impl Fn(ColumnId) -> S,
    ) -> Result<Dfa, TooLarge> {
        let mut nfa = Nfa::default();
        // A start of its own, never final, leaves out the empty string.
        let start = nfa.add_state();
        let numbers: FxHashMap<StateId, u32> =
            states.iter().map(|&state| (state, nfa.add_state())).collect();
        let numbered = states.iter().map(|state| (*state, numbers[state]));
        for (state, source) in numbered.chain(states.first().map(|&first| (first, start))) {
            if self.phrases.states[state].is_final && source != start {
                nfa.set_final(source);
            }
            for arc in &self.phrases.arcs[state] {
                symbols(arc.column)
                    .into_iter()
                    .for_each(|symbol| nfa.add_arc(source, symbol, numbers[&arc.target]));
            }
        }
        Ok(nfa.determinized(start)?.minimized())
    }

    /// The states and the arcs of a category's minimal DFA, or `None` if that passes the limit on
    /// automata.
    pub(super) fn size(&self, category: CategoryId) -> Option<(usize, usize)> {
        let DaughterAutomaton { dfa, classes } = self.automaton(category).ok()?;
        let widths: Vec<usize> =
            classes.iter().map(|classes| self.alphabet.symbols_of(classes).count()).collect();
        let arcs = dfa
            .states()
            .flat_map(|state| dfa.arcs(state))
            .map(|arc| widths[arc.symbol as usize])
            .sum();
        Some((dfa.state_count(), arcs))
    }
}
