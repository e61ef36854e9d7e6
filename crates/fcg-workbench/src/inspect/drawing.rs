//! Automata for other tools: Graphviz's dot, and the AT&T text that foma, HFST and OpenFst read.

use fcg_compiler::DaughterLanguage;
use fcg_formats::some_of;
use fcg_runtime::internals::escape;
use fcg_runtime::tables::CategoryId;
use rustc_hash::FxHashMap;

use super::automaton::bundles;
use super::{Error, Inspector};

/// A dot string that shows these lines as they are. Graphviz expands both `\N` and `&amp;`.
fn dot_string(lines: &[impl AsRef<str>]) -> String {
    let escaped =
        |line: &str| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!(
        "\"{}\"",
        lines.iter().map(|line| escaped(line.as_ref())).collect::<Vec<_>>().join("\\n")
    )
}

impl Inspector<'_> {
    fn automaton_to_show(&self, category: CategoryId) -> Result<DaughterLanguage, Error> {
        let name = self.name(category);
        if !self.phrases.is_actual(category) {
            let actual = some_of(&self.names(&self.phrases.actual_under(&[category])));
            return Err(Error(format!(
                "`{name}` is abstract, so it has no automaton; under it are {actual}"
            )));
        }
        if self.schema_name(category).is_none() {
            return Err(Error(format!("`{name}` has no schema, so it has no automaton")));
        }
        self.automaton(category)
            .map_err(|error| Error(format!("with the positions of `{name}` erased, {error}")))
    }

    /// A category's minimal DFA, or with no category the hierarchy.
    pub fn dot(&self) -> Result<String, Error> {
        const NAMES_A_LINE: usize = 3;
        let Some(category) = self.category else { return Ok(self.hierarchy()) };
        let automaton = self.automaton_to_show(category)?;
        let name = dot_string(&[self.name(category)]);
        let mut dot = format!(
            "digraph {name} {{\n  rankdir=LR;\n  label={name};\n  labelloc=t;\n  node \
             [shape=circle];\n"
        );
        if automaton.dfa.start().is_some() {
            dot += "  start [shape=point];\n  start -> 0;\n";
        }
        let finals = automaton.dfa.states().filter(|&state| automaton.dfa.is_final(state));
        dot.extend(finals.map(|state| format!("  {state} [shape=doublecircle];\n")));
        let mut labels = FxHashMap::default();
        for ((source, target), classes) in bundles(&automaton) {
            let label = labels.entry(classes).or_insert_with_key(|classes| {
                let names = self.alphabet.summary(classes);
                dot_string(
                    &names.chunks(NAMES_A_LINE).map(|line| line.join(", ")).collect::<Vec<_>>(),
                )
            });
            dot += &format!("  {source} -> {target} [label={label}];\n");
        }
        Ok(dot + "}\n")
    }

    fn hierarchy(&self) -> String {
        let mut dot = String::from("digraph categories {\n  rankdir=LR;\n  node [shape=box];\n");
        for category in self.phrases.categories.ids() {
            let style = if self.phrases.is_actual(category) { "solid" } else { "dashed" };
            dot += &format!(
                "  {category} [label={}, style={style}];\n",
                dot_string(&[self.name(category)])
            );
            dot.extend(
                self.phrases.parents[category]
                    .iter()
                    .map(|parent| format!("  {parent} -> {category};\n")),
            );
        }
        dot + "}\n"
    }

    /// A category's minimal DFA. With no category, the grammar must have exactly one start
    /// category.
    pub fn att(&self) -> Result<String, Error> {
        let category = match (self.category, self.phrases.start_categories.as_slice()) {
            (Some(category), _) | (None, &[category]) => category,
            _ => return Err(Error("the AT&T format holds one automaton: name a category".into())),
        };
        let DaughterLanguage { dfa, classes } = self.automaton_to_show(category)?;
        let mut att = String::new();
        for state in dfa.states() {
            for arc in dfa.arcs(state) {
                for name in self
                    .alphabet
                    .symbols_of(&classes[arc.symbol as usize])
                    .map(|symbol| escape(&symbol.name))
                {
                    att += &format!("{state}\t{}\t{name}\t{name}\n", arc.target);
                }
            }
        }
        att.extend(
            dfa.states().filter(|&state| dfa.is_final(state)).map(|state| format!("{state}\n")),
        );
        Ok(att)
    }
}
