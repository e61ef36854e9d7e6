//! A finished description as text, and as words.

use std::collections::VecDeque;
use std::rc::Rc;

use fcg_features::{Feature, Node, Value};
use rustc_hash::FxHashMap;

use crate::Rejection;
use crate::state::{Special, State, TOP};

/// The most constituents that linearizing may pass through. Only shared ones can make them so many.
const MAX_LINEARIZED: usize = 100_000;

/// A unification of an input with the grammar.
pub struct Solution<'a> {
    pub(crate) state: &'a State,
    pub(crate) text: Rc<str>,
}

impl Solution<'_> {
    /// The description on one line, in the notation that inputs have.
    pub fn description(&self) -> &str {
        &self.text
    }

    /// The `lex` values in the order of the patterns.
    pub fn linearize(&self) -> Result<Vec<String>, Rejection> {
        let (store, specials) = (&self.state.store, self.state.specials());
        let (mut words, mut pending) = (Vec::new(), vec![self.state.node(TOP)]);
        for _ in 0..MAX_LINEARIZED {
            let Some(node) = pending.pop() else { return Ok(words) };
            if let Some((Some(pattern), _)) = specials.get(&node) {
                pending.extend(
                    pattern.parts.iter().rev().filter_map(|part| self.state.find_part(node, part)),
                );
            } else if let Some((_, lex)) =
                store.arcs(node).find(|&(feature, _)| self.state.name(feature) == "lex")
                && let Value::Atom(word) = store.value(lex)
            {
                words.push(unquoted(store.atom_name(word)));
            }
        }
        Err(Rejection::Limit(format!(
            "linearizing exceeds the limit of {MAX_LINEARIZED} constituents; does a pattern lead \
             back to itself?"
        )))
    }
}

fn unquoted(atom: &str) -> String {
    let Some(inside) = atom.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else {
        return atom.to_owned();
    };
    let mut characters = inside.chars();
    std::iter::from_fn(|| {
        characters.next().and_then(|c| if c == '\\' { characters.next() } else { Some(c) })
    })
    .collect()
}

fn sorted_arcs(state: &State, node: Node) -> Vec<(Feature, Node)> {
    let mut arcs: Vec<_> = state.store.arcs(node).collect();
    arcs.sort();
    arcs
}

/// For each node, the last step of its shortest path. That is where it is written out.
fn homes(state: &State) -> FxHashMap<Node, Option<(Node, Feature)>> {
    let top = state.node(TOP);
    let (mut homes, mut queue) = (FxHashMap::from_iter([(top, None)]), VecDeque::from([top]));
    while let Some(node) = queue.pop_front() {
        for (feature, value) in sorted_arcs(state, node) {
            homes.entry(value).or_insert_with(|| {
                queue.push_back(value);
                Some((node, feature))
            });
        }
    }
    homes
}

enum Piece {
    Text(String),
    Value(Node, Option<(Node, Feature)>),
}

pub(crate) fn describe(state: &State) -> String {
    let (store, specials, homes) = (&state.store, state.specials(), homes(state));
    let mut text = String::new();
    let mut pending = vec![Piece::Value(state.node(TOP), None)];
    while let Some(piece) = pending.pop() {
        let (node, step) = match piece {
            Piece::Text(piece) => {
                text += &piece;
                continue;
            }
            Piece::Value(node, step) => (node, step),
        };
        match store.value(node) {
            Value::Atom(atom) => text += store.atom_name(atom),
            Value::None => text += "none",
            _ if homes[&node] != step => {
                let steps = std::iter::successors(homes[&node], |(holder, _)| homes[holder]);
                let mut path: Vec<Feature> = steps.map(|(_, feature)| feature).collect();
                path.reverse();
                text += &state.path_text(&path);
            }
            _ => {
                let (pattern, cset) = specials.get(&node).cloned().unwrap_or_default();
                let labelled = [cset.map(Special::Cset), pattern.map(Special::Pattern)];
                let labelled = labelled.iter().flatten().map(|special| state.special_text(special));
                let fset = store
                    .fset(node)
                    .map(|allowed| ("fset", format!("({})", state.names(&allowed))));
                let features = sorted_arcs(state, node).into_iter();
                let features = features
                    .map(|(f, value)| (state.name(f), Piece::Value(value, Some((node, f)))));
                let pairs = features.chain(
                    fset.into_iter()
                        .chain(labelled)
                        .map(|(label, list)| (label, Piece::Text(list))),
                );
                let mut pieces = Vec::new();
                for (label, value) in pairs {
                    let gap = if pieces.is_empty() { "" } else { " " };
                    pieces.extend([
                        Piece::Text(format!("{gap}({label} ")),
                        value,
                        Piece::Text(")".into()),
                    ]);
                }
                text.push('(');
                pending.push(Piece::Text(")".into()));
                pending.extend(pieces.into_iter().rev());
            }
        }
    }
    text
}
