//! Attaches the descriptions of the principles that match to the nodes of a tree.

use std::collections::BTreeSet;

use fcg_features::packing::Packing;
use fcg_features::{Alternative, Instance};
use fcg_runtime::Rejection;
use fcg_runtime::internals::lower_case;

use crate::matching::{Matcher, Tester};
use crate::tables::{Tables, Valency};
use crate::{LabelledTree, Options};

/// The most descriptions that one tree may get.
const MAX_ANNOTATIONS: usize = 20_000;

/// In the order of solving: from the top down, so that inner clauses come apart from outer ones.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Annotation {
    depth: usize,
    /// A frame rules out much among the verb's sisters, so it goes before them.
    lacks_frame: bool,
    node: usize,
    principle: usize,
    action: usize,
    locals: Vec<usize>,
    valency: Vec<usize>,
}

/// The descriptions to solve, and for each the name of its principle.
pub(crate) fn annotate<'p>(
    tables: &'p Tables,
    tester: &mut Tester<'p>,
    tree: &LabelledTree,
    options: Options,
) -> Result<(Packing<'p>, Vec<&'p str>), Rejection> {
    let annotations = find(tables, Matcher::new(tree, tester, options.is_robust), tree)?;
    let mut is_annotated = vec![false; tree.nodes.len()];
    annotations.iter().for_each(|annotation| is_annotated[annotation.node] = true);
    let (mut packing, mut names) = (Packing::new(&tables.program, tree.nodes.len()), Vec::new());
    for Annotation { node, principle, action, locals, valency, .. } in annotations {
        let principle = &tables.principles[principle];
        let mother = tree.nodes[node].mother;
        let sisters = mother.map_or(&[][..], |mother| &tree.nodes[mother].daughters);
        let (before, after) = sisters.split_at(sisters.partition_point(|&sister| sister < node));
        let left = before.iter().rev().find(|&&sister| is_annotated[sister]).copied();
        let right = after.iter().skip(1).find(|&&sister| is_annotated[sister]).copied();
        let nodes: Vec<_> = [mother, Some(node), left, right]
            .into_iter()
            .chain(locals.into_iter().map(Some))
            .collect();

        let (form, lemma) =
            spelling(tree, if valency.is_empty() { std::slice::from_ref(&node) } else { &valency });
        let is_valent = !valency.is_empty() && !options.ignores_valency;
        let entries = [&lemma, &form]
            .map(|word| entries(tables, word))
            .into_iter()
            .find(|found| !found.is_empty());
        let descriptions = match entries.filter(|_| is_valent) {
            Some(entries) => {
                entries.iter().map(|entry| (entry.description, &entry.lemma, &nodes[..4])).collect()
            }
            None => vec![(principle.actions[action].description, &lemma, &nodes[..])],
        };
        let mut alternatives = Vec::new();
        for (description, lemma, nodes) in descriptions {
            let mut instance = Instance::new(description, nodes, names.len() as u32);
            instance.word = [packing.atom(lemma), packing.atom(&lower_case(&form))];
            names.push(principle.name.as_str());
            alternatives.push(Alternative::from(instance));
        }
        packing.add_choice(alternatives);
    }
    Ok((packing, names))
}

fn find(
    tables: &Tables,
    mut matcher: Matcher,
    tree: &LabelledTree,
) -> Result<BTreeSet<Annotation>, Rejection> {
    let mut depths = Vec::with_capacity(tree.nodes.len());
    for node in &tree.nodes {
        depths.push(node.mother.map_or(0, |mother| depths[mother] + 1));
    }
    let mut annotations = BTreeSet::new();
    for (index, principle) in tables.principles.iter().enumerate() {
        matcher.for_each_match(principle, |bindings| {
            let nodes = |variables: &[usize]| {
                variables.iter().filter_map(|&variable| bindings[variable]).collect()
            };
            for (action, written) in principle.actions.iter().enumerate() {
                if let Some(node) =
                    bindings[written.node].filter(|_| annotations.len() <= MAX_ANNOTATIONS)
                {
                    let (locals, valency) = (nodes(&written.locals), nodes(&written.valency));
                    annotations.insert(Annotation {
                        depth: depths[node],
                        lacks_frame: written.valency.is_empty(),
                        node,
                        principle: index,
                        action,
                        locals,
                        valency,
                    });
                }
            }
        })?;
    }
    match annotations.len() {
        0 => Err(Rejection::new(
            fcg_runtime::RejectionKind::Ungrammatical,
            None,
            "no principle applies to the tree",
        )),
        1..=MAX_ANNOTATIONS => Ok(annotations),
        _ => Err(crate::limit(format!(
            "the tree gets more than the limit of {MAX_ANNOTATIONS} descriptions"
        ))),
    }
}

/// The forms and the lemmas of some nodes, each run together. A phrase has its words for both.
fn spelling(tree: &LabelledTree, nodes: &[usize]) -> (String, String) {
    let lemma = |&node: &usize| {
        tree.leaf(node).and_then(|leaf| leaf.lemma.clone()).unwrap_or_else(|| tree.text(node))
    };
    (nodes.iter().map(|&node| tree.text(node)).collect(), nodes.iter().map(lemma).collect())
}

fn entries<'p>(tables: &'p Tables, word: &str) -> &'p [Valency] {
    let word = lower_case(word);
    let later = &tables.valencies[tables.valencies.partition_point(|entry| *entry.form < *word)..];
    &later[..later.partition_point(|entry| entry.form == word)]
}
