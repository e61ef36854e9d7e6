//! A category's automaton over daughters, as the formats show it.

use std::collections::BTreeMap;

use fcg_automata::{StateId, TooLarge};
use fcg_compiler::{DaughterLanguage, PositionalAutomaton};
use fcg_runtime::tables::{CategoryId, ClassId};

use super::Inspector;

/// For each pair of states with arcs between them, the classes on those arcs.
pub(super) fn bundles(language: &DaughterLanguage) -> BTreeMap<(StateId, StateId), Vec<ClassId>> {
    let mut bundles: BTreeMap<_, Vec<ClassId>> = BTreeMap::new();
    for state in language.dfa.states() {
        for arc in language.dfa.arcs(state) {
            let classes = &language.classes[arc.symbol as usize];
            bundles.entry((state, arc.target)).or_default().extend(classes);
        }
    }
    bundles
}

impl Inspector<'_> {
    pub(super) fn positional(&self, category: CategoryId) -> PositionalAutomaton<'_> {
        PositionalAutomaton::of(self.phrases, category)
    }

    pub(super) fn automaton(&self, category: CategoryId) -> Result<DaughterLanguage, TooLarge> {
        let has_nodes = |class: ClassId| !self.alphabet.by_class[class].is_empty();
        self.positional(category).without_positions(has_nodes)
    }

    /// The states and the arcs of a category's minimal DFA, or `None` if that exceeds the limit on
    /// automata.
    pub(super) fn size(&self, category: CategoryId) -> Option<(usize, usize)> {
        let DaughterLanguage { dfa, classes } = self.automaton(category).ok()?;
        let widths: Vec<usize> =
            classes.iter().map(|classes| self.alphabet.symbols_of(classes).count()).collect();
        let arcs = dfa.states().flat_map(|state| dfa.arcs(state));
        Some((dfa.state_count(), arcs.map(|arc| widths[arc.symbol as usize]).sum()))
    }
}
