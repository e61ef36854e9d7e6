//! All solutions at once: what holds in each, and the disjunctive contexts in which the rest holds.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::Packing;
use super::facts::{Context, MoveName, describe};
use super::problem::{Item, Move, Problem, ProblemId};
use super::view::Scene;
use crate::FStructure;
use crate::program::{ConditionId, PathId, Slot};
use crate::solve::inspect::End;
use crate::solve::model::{Exhausted, Task};

/// An f-structure chart. Every context belongs to some solution, but not every combination of them
/// does.
#[derive(Debug, Clone)]
pub struct Chart {
    /// What holds in all solutions.
    pub certain: FStructure,
    pub disjunctions: Vec<Disjunction>,
}

/// Contexts of which a solution has one.
#[derive(Debug, Clone)]
pub struct Disjunction {
    /// The node that it is about.
    pub node: usize,
    /// The disjunction and context in which alone it arises.
    pub within: Option<(usize, usize)>,
    pub contexts: Vec<Context>,
}

/// Names an item in all the branches where it arises.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct ItemName {
    node: usize,
    rule: u32,
    part: Part,
}

/// An item's place in its instance.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Part {
    Choice,
    Either(ConditionId),
    Goal { target: Slot, path: PathId },
}

/// The moves that lead to some solution.
#[derive(Default)]
struct Survey {
    moves: BTreeMap<ItemName, BTreeMap<MoveName, Context>>,
    /// The move that gave rise to each item that is not there from the start.
    parents: BTreeMap<ItemName, (ItemName, MoveName)>,
    /// A problem, a node's number in it, and a node of the tree that has had that place.
    seen: FxHashSet<(ProblemId, usize, Option<usize>)>,
}

impl Survey {
    /// An item's contexts, each with the items that arise in it. A context with just one such item
    /// is replaced by that item's contexts.
    fn contexts(&self, name: &ItemName) -> Vec<(Context, Vec<&ItemName>)> {
        let mut contexts = Vec::new();
        for (move_name, facts) in &self.moves[name] {
            let inner = self.parents.iter().filter(|(inner, (parent, by))| {
                parent == name && by == move_name && self.moves.contains_key(inner)
            });
            let inner: Vec<&ItemName> = inner.map(|(inner, _)| inner).collect();

            if let [only] = inner[..] {
                for (more, inner) in self.contexts(only) {
                    contexts.push(([facts.clone(), more].concat(), inner));
                }
            } else {
                contexts.push((facts.clone(), inner));
            }
        }
        contexts
    }

    /// Appends an item's disjunction, and then those within its contexts.
    fn write(
        &self,
        name: &ItemName,
        within: Option<(usize, usize)>,
        disjunctions: &mut Vec<Disjunction>,
    ) {
        let index = disjunctions.len();
        let (contexts, inner): (Vec<_>, Vec<_>) = self.contexts(name).into_iter().unzip();
        disjunctions.push(Disjunction { node: name.node, within, contexts });
        for (context, names) in inner.into_iter().enumerate() {
            for name in names {
                self.write(name, Some((index, context)), disjunctions);
            }
        }
    }
}

impl Packing<'_> {
    /// The chart, if there is a solution.
    pub fn chart(&mut self) -> Result<Option<Chart>, Exhausted> {
        let outcome = self.start()?;
        let Some(problems) = self.solvable(outcome, 0)? else { return Ok(None) };

        let mut survey = Survey::default();
        problems.iter().try_for_each(|problem| self.survey(problem, 0, &mut survey))?;
        self.narrow(&mut survey);

        let mut disjunctions = Vec::new();
        let is_open = |name: &ItemName| survey.moves.contains_key(name);
        let is_nested = |name| survey.parents.get(name).is_some_and(|(parent, _)| is_open(parent));
        for name in survey.moves.keys().filter(|name| !is_nested(*name)) {
            survey.write(name, None, &mut disjunctions);
        }
        Ok(Some(Chart { certain: self.model.fstructure(), disjunctions }))
    }

    fn name(&self, item: &Item) -> Option<ItemName> {
        let (origin, part) = match *item {
            Item::Task(Task::Choice(choice)) => {
                let instance = self.choices[choice]
                    .iter()
                    .flat_map(|alternative| &alternative.instances)
                    .next()?;
                return Some(ItemName {
                    node: instance.node(),
                    rule: instance.rule,
                    part: Part::Choice,
                });
            }
            Item::Task(Task::Either(id, origin)) => (origin, Part::Either(id)),
            Item::Goal(goal, _) => {
                let target = self.model.slot_of(goal.to, goal.origin);
                (goal.origin, Part::Goal { target, path: goal.path })
            }
            Item::Check(_) | Item::Need(_) => return None,
        };
        let binding = self.model.binding(origin);
        Some(ItemName { node: binding.node, rule: binding.rule, part })
    }

    /// Notes each move that leads to a solution. A move names one node at most, so a problem need
    /// be surveyed again only when some node has a new place in it.
    fn survey(
        &mut self,
        problem: &Problem,
        depth: usize,
        survey: &mut Survey,
    ) -> Result<(), Exhausted> {
        self.model.spend(self.model.store.node_count() / 2)?;

        let scene = Scene::new(&self.model, &self.choices);
        let before = survey.seen.len();
        let places = problem.nodes.iter().enumerate();
        survey.seen.extend(
            places.map(|(place, node)| (problem.id, place, scene.owners.get(node).copied())),
        );
        let item = &problem.items[problem.next];
        let Some(name) = self.name(item).filter(|_| survey.seen.len() > before) else {
            return Ok(());
        };

        let described: Vec<_> =
            problem.moves.iter().map(|&way| describe(&scene, item, way)).collect();
        let old: FxHashSet<ItemName> =
            problem.items.iter().filter_map(|item| self.name(item)).collect();
        let mut described = described.into_iter();

        self.branch(problem, depth, |packing, outcome| {
            let move_name = described.next().flatten();
            let Some(problems) = packing.solvable(outcome, depth + 1)? else { return Ok(true) };

            if let Some((move_name, context)) = move_name {
                let names = problems
                    .iter()
                    .flat_map(|problem| &problem.items)
                    .filter_map(|item| packing.name(item));
                survey.parents.extend(
                    names
                        .filter(|new| !old.contains(new))
                        .map(|new| (new, (name, move_name.clone()))),
                );
                survey.moves.entry(name).or_default().entry(move_name).or_insert(context);
            }
            problems
                .iter()
                .try_for_each(|problem| packing.survey(problem, depth + 1, survey))
                .map(|()| true)
        })
    }

    /// Leaves the model with all that holds in every solution, and takes that out of the survey.
    fn narrow(&mut self, survey: &mut Survey) {
        let mut open = self.certain().unwrap_or_default();
        while let Some(item) = open.pop() {
            let Some(name) = self.name(&item) else { continue };
            let Some(moves) = survey.moves.get(&name).filter(|moves| moves.len() == 1) else {
                continue;
            };

            let way = match moves.keys().next() {
                Some(&MoveName::Option(option)) => Move::Option(option),
                Some(MoveName::End((node, path))) => {
                    let descend = |node, &feature| self.model.store.descend(node, feature, 0).ok();
                    let Some(end) = path.iter().try_fold(self.model.nodes[*node], descend) else {
                        continue;
                    };
                    Move::End(End::At(end))
                }
                _ => continue,
            };

            survey.moves.remove(&name);
            open.extend(self.decide(&item, way).unwrap_or_default());
        }
    }
}
