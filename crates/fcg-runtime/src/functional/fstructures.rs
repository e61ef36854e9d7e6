//! The f-structures of one tree, solved outright.

use fcg_features::{Alternative, FStructure, Instance, Solver};

use super::branches::{Fact, facts, holds};
use super::section::Licence;
use super::too_much_work;
use super::words::Words;
use crate::tables::NONE;
use crate::tree::NodeData;
use crate::{Forest, Rejection, Tree};

/// The distinct f-structures of a t-structure, made one at a time. Those of earlier rules and
/// alternatives come first.
#[derive(Debug)]
pub struct FStructures<'g>(Option<Solver<'g>>);

impl Iterator for FStructures<'_> {
    /// An error means that the search for one more passed its limit, and ends the listing.
    type Item = Result<FStructure, Rejection>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.0.as_mut()?.next()?.map_err(too_much_work))
    }
}

impl<'g> Forest<'_, 'g> {
    /// The f-structures of one of this forest's trees. There are none if the grammar has no
    /// functional descriptions.
    ///
    /// ```
    /// # let compiled = fcg_compiler::Compiler::new().compile_file("example.fcg")?;
    /// # let grammar = fcg_runtime::Grammar::from_bytes(compiled.bytes())?;
    /// use fcg_runtime::fstructure::Value;
    ///
    /// let mut parser = grammar.parser();
    /// let forest = parser.parse(&["Eva", "läser", "böcker"])?;
    /// let fstructure = forest.fstructures(&forest.best()).next().unwrap()?;
    /// assert!(matches!(fstructure.get("OBJ PRED"), Some(Value::Form(form)) if form.name == "böcker"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Panics
    ///
    /// May panic if the tree is not from this forest.
    pub fn fstructures(&self, tree: &Tree<'_>) -> FStructures<'g> {
        let mut solver = super::solver(self.grammar, self.sentence, tree.data())
            .filter(|_| self.grammar.is_functional());
        // Alone, the solver would try each wrong frame of one verb with each wrong frame of all the
        // others.
        if let Some((solver, mut engine)) = solver.as_mut().zip(self.engine.map(super::lock)) {
            let words = engine.words(self);
            if let Ok(guide) = engine.guide(words, tree.data()) {
                solver.set_guide(guide);
            }
        }
        FStructures(solver)
    }
}

/// Gives a solver the descriptions of a tree's categories, branches and words.
pub(super) fn describe(words: Words, nodes: &[NodeData], solver: &mut Solver) {
    let section = words.section;
    let mut daughters = vec![Vec::new(); nodes.len()];
    let mut ranks = vec![0; nodes.len()];
    for (index, node) in nodes.iter().enumerate().filter(|(_, node)| node.mother != NONE) {
        ranks[index] = daughters[node.mother as usize].len();
        daughters[node.mother as usize].push(index);
    }
    let instance =
        |annotation, nodes| Instance::new(section.description_id(annotation), nodes, annotation);
    for (index, node) in nodes.iter().enumerate() {
        let sisters = daughters.get(node.mother as usize).map_or(&[][..], Vec::as_slice);
        if let Some(mother) = nodes.get(node.mother as usize) {
            let [left, right] = [ranks[index].wrapping_sub(1), ranks[index] + 1]
                .map(|rank| sisters.get(rank).copied());
            let arrows = [Some(node.mother as usize), Some(index), left, right];
            let licences = section.licences_of(
                section.category_licences[mother.category],
                node.position,
                words.class_of(node),
            );
            let alternative = |id: u32| {
                let Licence { annotation, max, .. } = section.licences[id];
                Alternative {
                    instances: Vec::from_iter(
                        (annotation != NONE).then(|| instance(annotation, arrows.to_vec())),
                    ),
                    quota: (max != NONE)
                        .then_some((u64::from(node.mother) << 32 | u64::from(id), max)),
                }
            };
            solver.add_choice(licences.map(alternative).collect());
        }
        if node.is_phrase {
            section.category_annotations[node.category]
                .iter()
                .for_each(|&id| solver.add(instance(id, vec![Some(index)])));
            continue;
        }
        let is_allowed = |condition: u32| {
            let Some(mother) = nodes.get(node.mother as usize).filter(|_| condition != NONE) else {
                return true;
            };
            let schema = words.grammar.tables.phrases.categories[mother.category].schema;
            let of_sister = |&sister: &usize| {
                facts(
                    words,
                    condition,
                    schema,
                    (nodes[sister].position, words.class_of(&nodes[sister])),
                )
            };
            holds(section, condition, &sisters.iter().flat_map(of_sister).collect::<Vec<Fact>>())
        };
        let (mut readings, mut annotations) = (Vec::new(), Vec::new());
        for origin in words
            .origins(node.start, node.category)
            .filter(|&origin| is_allowed(words.condition(origin)))
        {
            words.annotations(node.start, node.category, origin, &mut annotations);
            let word = words.spellings(node.start, origin).map(|text| solver.atom(&text));
            let of_word = |&(id, yields_form)| Instance {
                word,
                yields_form,
                ..instance(id, vec![Some(index)])
            };
            let reading =
                Alternative { instances: annotations.iter().map(of_word).collect(), quota: None };
            if !readings.contains(&reading) {
                readings.push(reading);
            }
        }
        solver.add_choice(readings);
    }
}
