//! `order` rules that contradict each other, so that their daughters can never stand together.
//!
//! A grammar may mean that for a subcategory that is one of several in a rule. So the cycles are
//! sought among the names as written, and only a name that stands alone inherits other rules.

use std::collections::BTreeMap;

use fcg_syntax::Diagnostic;
use fcg_tables::{Alternative, PlaceId, Rows};
use rustc_hash::FxHashMap;

use crate::components::components;
use crate::proof::recipe::{Recipes, Rule};
use crate::resolve::Resolved;
use crate::row_set::{Numbered, sorted};

const MOST_RULES_SHOWN: usize = 5;

/// A node of the graph of what precedes what. A chain's `<` signs are nodes, to keep it linear.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Name(Alternative),
    /// The sign after this rank in a rule.
    Sign(PlaceId, usize),
}

pub(crate) fn warn(grammar: &mut Resolved, recipes: &Recipes) {
    if grammar.rules.orders.is_empty() {
        return;
    }

    let mut searched = Numbered::default();
    let mut warned = Numbered::default();
    for instance in &recipes.instances {
        let mut by_position: BTreeMap<_, Vec<PlaceId>> = BTreeMap::new();
        for (rule, &place) in recipes.distinct[instance.recipe].rules.iter().zip(&instance.places) {
            if let Rule::Order { ranks, .. } = rule {
                let position = instance.letters.position(ranks[0].letter);
                by_position.entry(position).or_default().push(place);
            }
        }
        by_position.retain(|_, places| searched.insert(places.clone()));

        for (position, places) in by_position {
            let mut found = cycles(&precedence(grammar, &places));
            found.retain(|cycle| warned.insert(cycle.clone()));

            let position = &grammar.phrases.field_names[position];
            let category = &grammar.phrases.category_names[instance.category];
            let message = format!("`order` rules form a cycle in `{position}` of `{category}`");
            for cycle in found {
                grammar.report.warn("cycles of `order` rules", || {
                    (cycle.iter().take(MOST_RULES_SHOWN))
                        .map(|&place| grammar.place_spans[place as usize])
                        .fold(Diagnostic::warning(&message), Diagnostic::at)
                        .help("no order meets them all, so their daughters never stand together")
                });
            }
        }
    }
}

/// What precedes what, by the `order` rules at these places.
fn precedence(grammar: &Resolved, places: &[PlaceId]) -> Vec<(Node, Node)> {
    let rules = &grammar.rules;
    let chain = |place: PlaceId| {
        &rules.order_chains[rules.orders.partition_point(|order| order.place < place) as u32]
    };

    let mut heirs: FxHashMap<Alternative, Vec<Alternative>> = FxHashMap::default();
    for choice in sorted(places.iter().flat_map(|&place| chain(place)).copied()) {
        if let [lone @ Alternative { is_word: false, id }] = rules.choices[choice] {
            for &id in &grammar.ancestors[id as usize] {
                heirs.entry(Alternative { is_word: false, id }).or_default().push(lone);
            }
        }
    }

    let mut edges = Vec::new();
    for &place in places {
        let chain = chain(place);
        for (rank, &choice) in chain.iter().enumerate() {
            let before = rank.checked_sub(1).map(|sign| Node::Sign(place, sign));
            let after = (rank + 1 < chain.len()).then_some(Node::Sign(place, rank));
            edges.extend(before.zip(after));

            let names = &rules.choices[choice];
            let inheriting = names.iter().filter_map(|name| heirs.get(name)).flatten();
            for name in names.iter().chain(inheriting).copied().map(Node::Name) {
                edges.extend(before.map(|sign| (sign, name)));
                edges.extend(after.map(|sign| (name, sign)));
            }
        }
    }
    edges
}

/// The rules of each cycle.
fn cycles(edges: &[(Node, Node)]) -> Vec<Vec<PlaceId>> {
    let mut nodes = Numbered::default();
    let mut number = |node| nodes.insert_full(node).0 as u32;
    let edges = Vec::from_iter(edges.iter().map(|&(from, to)| (number(from), number(to))));

    let cycle = |component: &[u32]| {
        let signs =
            Vec::from_iter(component.iter().filter_map(|&node| match nodes[node as usize] {
                Node::Sign(place, _) => Some(place),
                Node::Name(_) => None,
            }));
        // A name on both sides of one `<` is a way to say that there is at most one.
        (signs.len() > 1 && component.len() > signs.len() + 1).then(|| sorted(signs))
    };
    let graph = Rows::grouped(nodes.len(), edges.iter().copied());
    components(&graph).iter().filter_map(cycle).collect()
}
