//! Handing all the descriptions of one tree to a solver, which solves them outright.

use fcg_features::{Alternative, Instance, Solver};
use fcg_tables::NONE;
use fcg_tables::functional::{AnnotationId, Licence};

use super::branches::{Fact, Filler, WhereId, facts, holds};
use super::words::{WordAnnotation, Words};
use crate::forest::NodeData;

/// A tree with the indices of each node's daughters.
struct Family<'a> {
    words: Words<'a>,
    nodes: &'a [NodeData],
    daughters: Vec<Vec<usize>>,
}

impl Words<'_> {
    /// Gives a solver the descriptions of a tree's branches, categories and words.
    pub fn describe(self, nodes: &[NodeData], solver: &mut Solver) {
        let mut daughters = vec![Vec::new(); nodes.len()];
        for (index, node) in nodes.iter().enumerate().filter(|(_, node)| node.mother != NONE) {
            daughters[node.mother as usize].push(index);
        }
        let family = Family { words: self, nodes, daughters };

        for (index, node) in nodes.iter().enumerate() {
            if node.mother != NONE {
                solver.add_choice(family.licences(index));
            }
            if node.is_phrase {
                for &annotation in &self.section.category_annotations[node.category] {
                    solver.add(family.instance(annotation, vec![Some(index)]));
                }
            } else {
                let readings = family.readings(index, solver);
                solver.add_choice(readings);
            }
        }
    }
}

impl Family<'_> {
    fn instance(&self, annotation: AnnotationId, nodes: Vec<Option<usize>>) -> Instance {
        Instance::new(self.words.section.description_id(annotation), nodes, annotation)
    }

    /// The `config` rules that a daughter may take.
    fn licences(&self, index: usize) -> Vec<Alternative> {
        let section = self.words.section;
        let node = &self.nodes[index];
        let mother = node.mother as usize;
        let sisters = &self.daughters[mother];
        let rank = sisters.partition_point(|&sister| sister < index);
        let [left, right] = [rank.wrapping_sub(1), rank + 1].map(|rank| sisters.get(rank).copied());

        let alternative = |id: u32| {
            let Licence { annotation, max, .. } = section.licences[id];
            let arrows = vec![Some(mother), Some(index), left, right];
            // Each phrase has a quota of its own for each rule.
            let quota = u64::from(node.mother) << 32 | u64::from(id);
            Alternative {
                instances: Vec::from_iter(
                    (annotation != NONE).then(|| self.instance(annotation, arrows)),
                ),
                quota: (max != NONE).then_some((quota, max)),
            }
        };
        let list = section.category_licences[self.nodes[mother].category];
        section
            .licences_of(list, node.position, self.words.class_of(node))
            .map(alternative)
            .collect()
    }

    /// The distinct readings of a lexical node whose `where` holds.
    fn readings(&self, index: usize, solver: &mut Solver) -> Vec<Alternative> {
        let words = self.words;
        let node = &self.nodes[index];
        let mut readings = Vec::new();
        let mut annotations = Vec::new();
        for origin in words.origins(node.start, node.category) {
            if !self.allows(node, words.condition(origin)) {
                continue;
            }
            words.annotations(node.start, node.category, origin, &mut annotations);
            let word = words.spellings(node.start, origin).map(|text| solver.atom(&text));
            let of_word = |&WordAnnotation { id, yields_form }| Instance {
                word,
                yields_form,
                ..self.instance(id, vec![Some(index)])
            };

            let reading =
                Alternative { instances: annotations.iter().map(of_word).collect(), quota: None };
            if !readings.contains(&reading) {
                readings.push(reading);
            }
        }
        readings
    }

    /// Whether a `where` clause, which may be `NONE`, holds of the phrase above a word.
    fn allows(&self, word: &NodeData, clause: WhereId) -> bool {
        if clause == NONE || word.mother == NONE {
            return true;
        }
        let words = self.words;
        let mother = word.mother as usize;
        let schema = words.tables().phrases.categories[self.nodes[mother].category].schema;
        let sisters = self.daughters[mother].iter().map(|&sister| &self.nodes[sister]);
        let fillers =
            sisters.map(|node| Filler { position: node.position, class: words.class_of(node) });
        let told: Vec<Fact> =
            fillers.flat_map(|filler| facts(words, clause, schema, filler)).collect();
        holds(words.section, clause, &told)
    }
}
