//! All solutions at once: what holds in each, and the disjunctive contexts in which the rest holds.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::view::Scene;
use super::{Item, Packing, Problem, Step};
use crate::fstructure::SemanticForm;
use crate::program::{Condition, ConditionId, Name, Operand, Place, Slot};
use crate::solve::inspect::End;
use crate::solve::model::{Exhausted, Model, Task};
use crate::{Atom, FStructure, Feature, Node, Value};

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

/// What a context defines. Its constraints are left out.
pub type Context = Vec<Fact>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Fact {
    Equal(Designator, Filler),
    Member(Filler, Designator),
}

/// A path from the f-structure of a node.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Designator {
    pub node: usize,
    pub path: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Filler {
    Atom(String),
    Form(SemanticForm),
    Structure(Designator),
}

/// Names an item in all the branches where it arises: its node, its instance, and its place in
/// that.
type ItemName = (usize, u32, [u32; 2]);
/// A node of the tree, and a path from its f-structure.
type Address = (usize, Vec<Feature>);

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Way {
    Option(usize),
    End(Address),
    /// An end that no node leads to.
    Nameless,
}

#[derive(Default)]
struct Survey {
    ways: BTreeMap<ItemName, BTreeMap<Way, Context>>,
    /// The way that gave rise to each item that is not there from the start.
    parents: BTreeMap<ItemName, (ItemName, Way)>,
    /// A problem, a node's number in it, and a node of the tree that has had that place.
    seen: FxHashSet<(usize, usize, Option<usize>)>,
}

impl Survey {
    /// An item's contexts, each with the items that arise in it. A context with just one such item
    /// is replaced by that item's contexts.
    fn contexts(&self, name: &ItemName) -> Vec<(Context, Vec<&ItemName>)> {
        let mut contexts = Vec::new();
        for (way, facts) in &self.ways[name] {
            let inner = self.parents.iter().filter(|(inner, parent)| {
                (&parent.0, &parent.1) == (name, way) && self.ways.contains_key(inner)
            });
            match inner.map(|(inner, _)| inner).collect::<Vec<_>>() {
                inner if inner.len() != 1 => contexts.push((facts.clone(), inner)),
                inner => {
                    let refined = self.contexts(inner[0]).into_iter();
                    contexts.extend(
                        refined.map(|(more, inner)| ([facts.clone(), more].concat(), inner)),
                    );
                }
            }
        }
        contexts
    }

    fn write(
        &self,
        name: &ItemName,
        within: Option<(usize, usize)>,
        disjunctions: &mut Vec<Disjunction>,
    ) {
        let (index, (contexts, inner)) =
            (disjunctions.len(), self.contexts(name).into_iter().unzip::<_, _, _, Vec<_>>());
        disjunctions.push(Disjunction { node: name.0, within, contexts });
        for (context, names) in inner.into_iter().enumerate() {
            names
                .into_iter()
                .for_each(|name| self.write(name, Some((index, context)), disjunctions));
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
        let is_open = |name: &ItemName| survey.ways.contains_key(name);
        for name in survey
            .ways
            .keys()
            .filter(|name| !survey.parents.get(name).is_some_and(|parent| is_open(&parent.0)))
        {
            survey.write(name, None, &mut disjunctions);
        }
        Ok(Some(Chart { certain: self.fstructure(), disjunctions }))
    }

    fn name(&self, item: &Item) -> Option<ItemName> {
        let (origin, place) = match *item {
            Item::Task(Task::Choice(choice)) => {
                let instance = self.choices[choice]
                    .iter()
                    .flat_map(|alternative| &alternative.instances)
                    .next()?;
                return Some((instance.node(), instance.rule, [0, 0]));
            }
            Item::Task(Task::Either(id, origin)) => (origin, [1, id]),
            Item::Goal(goal, _) => {
                (goal.origin, [2 + self.model.slot_of(goal.to, goal.origin), goal.path])
            }
            Item::Check(_) | Item::Need(_) => return None,
        };
        let binding = &self.model.bindings[origin as usize];
        Some((binding.node, binding.rule, place))
    }

    /// Notes each step that leads to a solution. A step names one node at most, so a problem need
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
            places.map(|(place, node)| (problem.number, place, scene.owners.get(node).copied())),
        );
        let item = &problem.items[problem.next];
        let Some(name) = self.name(item).filter(|_| survey.seen.len() > before) else {
            return Ok(());
        };
        let described: Vec<_> =
            problem.steps.iter().map(|&step| describe(&scene, item, step)).collect();
        let old: FxHashSet<ItemName> =
            problem.items.iter().filter_map(|item| self.name(item)).collect();
        let mut described = described.into_iter();
        self.branch(problem, depth, |packing, _, outcome| {
            let way = described.next().flatten();
            let Some(problems) = packing.solvable(outcome, depth + 1)? else { return Ok(true) };
            if let Some((way, context)) = way {
                let names = problems
                    .iter()
                    .flat_map(|problem| &problem.items)
                    .filter_map(|item| packing.name(item));
                survey.parents.extend(
                    names.filter(|new| !old.contains(new)).map(|new| (new, (name, way.clone()))),
                );
                survey.ways.entry(name).or_default().entry(way).or_insert(context);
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
            let Some(ways) = survey.ways.get(&name).filter(|ways| ways.len() == 1) else {
                continue;
            };
            let step = match ways.keys().next() {
                Some(&Way::Option(option)) => Step::Option(option),
                Some(Way::End((node, path))) => {
                    let descend = |node, &feature| self.model.store.descend(node, feature, 0).ok();
                    let Some(end) = path.iter().try_fold(self.model.nodes[*node], descend) else {
                        continue;
                    };
                    Step::End(End::At(end))
                }
                _ => continue,
            };
            survey.ways.remove(&name);
            open.extend(self.decide(&item, step).unwrap_or_default());
        }
    }
}

/// The nearest node of the tree that leads to `node` by features.
fn address(scene: &Scene, node: Node) -> Option<Address> {
    let (mut queue, mut seen) =
        (std::collections::VecDeque::from([(node, Vec::new())]), FxHashSet::default());
    while let Some((node, path)) = queue.pop_front() {
        if let Some(&owner) = scene.owners.get(&node) {
            return Some((owner, path));
        }
        let holders = scene
            .holders(node)
            .filter(|&(feature, holder)| feature != Feature::MEMBER && seen.insert(holder));
        queue.extend(holders.map(|(feature, holder)| (holder, [&[feature], &path[..]].concat())));
    }
    None
}

fn designator(model: &Model, (node, path): &Address, further: &[Feature]) -> Designator {
    let path =
        path.iter().chain(further).map(|&feature| model.store.feature_name(feature).to_owned());
    Designator { node: *node, path: path.collect() }
}

fn describe(scene: &Scene, item: &Item, step: Step) -> Option<(Way, Context)> {
    let (model, store) = (scene.model, &scene.model.store);
    let mut facts = Vec::new();
    let way = match (item, step) {
        (&Item::Task(Task::Either(id, origin)), Step::Option(option)) => {
            let slots = |slot| address(scene, store.find(model.slot(slot, origin).ok()?));
            let mut writer = Writer {
                model,
                slots: &slots,
                names: &|name| model.atom(name, origin),
                facts: &mut facts,
            };
            writer.condition(model.program.condition(id).parts()[option]);
            Way::Option(option)
        }
        (&Item::Task(Task::Choice(choice)), Step::Option(option)) => {
            for instance in &scene.choices[choice][option].instances {
                let slots = |slot| Some(((*instance.nodes.get(slot as usize)?)?, Vec::new()));
                let names = |name| {
                    if let Name::Atom(atom) = name {
                        atom
                    } else {
                        instance.word[usize::from(name == Name::Word)]
                    }
                };
                let mut writer = Writer { model, slots: &slots, names: &names, facts: &mut facts };
                writer.condition(model.program.description(instance.description).condition);
            }
            Way::Option(option)
        }
        (Item::Goal(goal, _), Step::End(end)) => {
            let end = match end {
                End::At(node) => address(scene, node),
                End::New(node, feature) => address(scene, node)
                    .map(|(owner, path)| (owner, [path, vec![feature]].concat())),
            };
            end.inspect(|end| facts = target_facts(scene, end, store.find(goal.to)))
                .map_or(Way::Nameless, Way::End)
        }
        _ => return None,
    };
    Some((way, facts))
}

/// What it means to unify the end of a path with its target.
fn target_facts(scene: &Scene, end: &Address, target: Node) -> Context {
    let (model, store) = (scene.model, &scene.model.store);
    let filler = |node| match store.value(node) {
        Value::Atom(atom) => Some(Filler::Atom(store.atom_name(atom).into())),
        Value::Form(name, frame) => Some(Filler::Form(store.semantic_form(name, frame, None))),
        Value::None => Some(Filler::Atom("NONE".into())),
        _ => {
            address(scene, node).map(|address| Filler::Structure(designator(model, &address, &[])))
        }
    };
    let (mut facts, mut pending, mut seen) =
        (Vec::new(), vec![(target, Vec::new())], FxHashSet::default());
    while let Some((node, path)) = pending.pop() {
        if let Some(value) = filler(node) {
            facts.push(Fact::Equal(designator(model, end, &path), value));
        } else if seen.insert(node) {
            for (feature, value) in store.arcs(node) {
                match feature {
                    Feature::MEMBER => facts.extend(
                        filler(value)
                            .map(|value| Fact::Member(value, designator(model, end, &path))),
                    ),
                    _ => pending.push((value, [&path[..], &[feature]].concat())),
                }
            }
        }
    }
    facts
}

/// Spells out the defining equations of a condition. Those about the end of an uncertain path wait
/// for it.
struct Writer<'a> {
    model: &'a Model<'a>,
    slots: &'a dyn Fn(Slot) -> Option<Address>,
    names: &'a dyn Fn(Name) -> Atom,
    facts: &'a mut Context,
}

impl Writer<'_> {
    fn place(&self, place: &Place, last: &[Feature]) -> Option<Designator> {
        Some(designator(self.model, &(self.slots)(place.slot)?, &[&place.features, last].concat()))
    }

    fn operand(&self, operand: &Operand) -> Option<Filler> {
        match operand {
            Operand::Place(place) => self.place(place, &[]).map(Filler::Structure),
            Operand::Atom(name) => {
                Some(Filler::Atom(self.model.store.atom_name((self.names)(*name)).into()))
            }
            Operand::None => Some(Filler::Atom("NONE".into())),
        }
    }

    fn fact(&self, condition: &Condition) -> Option<Fact> {
        Some(match condition {
            Condition::Equal(place, operand) => {
                Fact::Equal(self.place(place, &[])?, self.operand(operand)?)
            }
            Condition::Member(operand, place) => {
                Fact::Member(self.operand(operand)?, self.place(place, &[])?)
            }
            Condition::Predicate(place, name, frame) => {
                let form = self.model.store.semantic_form((self.names)(*name), *frame, None);
                Fact::Equal(self.place(place, &[Feature::PRED])?, Filler::Form(form))
            }
            _ => return None,
        })
    }

    fn condition(&mut self, id: ConditionId) {
        match self.model.program.condition(id) {
            Condition::All(parts) => parts.iter().for_each(|&part| self.condition(part)),
            condition => self.facts.extend(self.fact(condition)),
        }
    }
}
