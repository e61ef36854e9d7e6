//! Step 5: erasing the positions, which gives the paper's L_D, a language over daughters alone.
//!
//! The tables keep the positions, since a t-structure has them, and since erasing them takes a
//! subset construction, which may be exponential. So this step is run only on demand, and reads a
//! compiled grammar.

use std::collections::BTreeMap;

use fcg_automata::{Dfa, Nfa, Symbol, TooLarge};
use fcg_tables::{CategoryId, ClassId, ColumnId, NONE, Phrases, StateId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::row_set::sorted;

/// One category's automaton over positions and daughters: its part of the tables' shared graph.
#[derive(Debug)]
pub struct PositionalAutomaton<'t> {
    phrases: &'t Phrases,
    /// Breadth first from the start state; none if the category has no phrases.
    states: Vec<StateId>,
}

/// L_D: the strings of daughters that a category may dominate.
#[derive(Debug)]
pub struct DaughterLanguage {
    /// Minimal, and with no dead state.
    pub dfa: Dfa,
    /// For each symbol of the automaton, the classes that it stands for.
    pub classes: Vec<Vec<ClassId>>,
}

impl<'t> PositionalAutomaton<'t> {
    /// Finds the states that the category's start state reaches.
    pub fn of(phrases: &'t Phrases, category: CategoryId) -> Self {
        let start = phrases.categories[category].start_state;
        let mut states = if start == NONE { Vec::new() } else { vec![start] };
        let mut seen: FxHashSet<StateId> = states.iter().copied().collect();

        let mut next = 0;
        while let Some(&state) = states.get(next) {
            let targets = phrases.arcs[state].iter().map(|arc| arc.target);
            states.extend(targets.filter(|&target| seen.insert(target)));
            next += 1;
        }
        Self { phrases, states }
    }

    /// How many states it has.
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// The columns on its arcs, in order.
    pub fn columns(&self) -> Vec<ColumnId> {
        sorted(
            self.states.iter().flat_map(|&state| &self.phrases.arcs[state]).map(|arc| arc.column),
        )
    }

    /// L_D, over the classes that some node can belong to, as `has_nodes` says.
    pub fn without_positions(
        &self,
        has_nodes: impl Fn(ClassId) -> bool,
    ) -> Result<DaughterLanguage, TooLarge> {
        let mut columns_of: BTreeMap<ClassId, Vec<ColumnId>> = BTreeMap::new();
        for column in self.columns() {
            let classes = self.phrases.members[column].iter().map(|member| member.class);
            for class in classes.filter(|&class| has_nodes(class)) {
                columns_of.entry(class).or_default().push(column);
            }
        }

        // Classes that are in the same columns share a symbol, which keeps the alphabet small.
        let mut alike: BTreeMap<Vec<ColumnId>, Vec<ClassId>> = BTreeMap::new();
        for (class, columns) in columns_of {
            alike.entry(columns).or_default().push(class);
        }
        let mut symbols_of: FxHashMap<ColumnId, Vec<Symbol>> = FxHashMap::default();
        for (columns, symbol) in alike.keys().zip(0..) {
            for &column in columns {
                symbols_of.entry(column).or_default().push(symbol);
            }
        }

        let dfa =
            self.relabelled(|column| symbols_of.get(&column).into_iter().flatten().copied())?;
        Ok(DaughterLanguage { dfa, classes: alike.into_values().collect() })
    }

    /// The other half of each pair: the strings of positions. A symbol is a position's field.
    pub fn without_daughters(&self) -> Result<Dfa, TooLarge> {
        self.relabelled(|column| [self.phrases.columns[column].position])
    }

    /// The minimal automaton that results if each column is read as any one of its `symbols`.
    fn relabelled<S: IntoIterator<Item = Symbol>>(
        &self,
        symbols: impl Fn(ColumnId) -> S,
    ) -> Result<Dfa, TooLarge> {
        let mut nfa = Nfa::default();
        // A start of its own, never final, leaves out the empty string.
        let start = nfa.add_state();
        let copies: FxHashMap<StateId, fcg_automata::StateId> =
            self.states.iter().map(|&state| (state, nfa.add_state())).collect();

        let originals = self.states.iter().map(|state| (*state, copies[state]));
        for (state, copy) in originals.chain(self.states.first().map(|&first| (first, start))) {
            if self.phrases.states[state].is_final && copy != start {
                nfa.set_final(copy);
            }
            for arc in &self.phrases.arcs[state] {
                for symbol in symbols(arc.column) {
                    nfa.add_arc(copy, symbol, copies[&arc.target]);
                }
            }
        }

        Ok(nfa.determinized(start)?.minimized())
    }
}
