//! A solution under construction: a store, and the conditions that cannot be applied to it yet.

use rustc_hash::FxHashSet;

use crate::program::*;
use crate::solve::solver::NO_ORIGIN;
use crate::{Atom, Failure, Feature, Mark, Need, Node, Origin, Store, Value};

/// A description with its names bound.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Instance {
    pub description: DescriptionId,
    /// For the first slots, the indices of their nodes. An arrow that is left out or `None` is
    /// missing, and the other slots start unknown.
    pub nodes: Vec<Option<usize>>,
    /// What `%lemma` and `%word` stand for.
    pub word: [Atom; 2],
    /// Whether it leaves the semantic form of `^` to another description.
    pub yields_form: bool,
    /// The caller's number for the rule, which a clash hands back.
    pub rule: u32,
}

impl Instance {
    /// An instance that belongs to no word.
    pub fn new(description: DescriptionId, nodes: Vec<Option<usize>>, rule: u32) -> Self {
        Self { description, nodes, word: [Atom::NAMELESS; 2], yields_form: false, rule }
    }

    /// The node that it is about: that of `!`, or else of `^`.
    pub(crate) fn node(&self) -> usize {
        [DOWN, UP].iter().find_map(|&slot| *self.nodes.get(slot as usize)?).unwrap_or(0)
    }
}

/// One option of a choice.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Alternative {
    pub instances: Vec<Instance>,
    /// A key, and how many of the chosen alternatives may have it.
    pub quota: Option<(u64, u32)>,
}

/// The search took more steps than it was given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Exhausted;

/// Why a model is no solution.
#[derive(Debug, Clone)]
pub(crate) enum Fault {
    Unification(Failure),
    Constraint(Check),
    Need(Node),
    /// The structure has this governable function, and no semantic form.
    Ungoverned(Node, Feature),
    Unreached(Goal),
    MissingSister(Origin),
    /// An alternative is used up or ruled out, which says nothing of the f-structure.
    Quota,
}

impl From<Failure> for Fault {
    fn from(failure: Failure) -> Self {
        Self::Unification(failure)
    }
}

/// An instance in use. Its index is the [`Origin`] of all that it defines.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Binding {
    first_slot: usize,
    word: [Atom; 2],
    yields_form: bool,
    pub rule: u32,
    pub node: usize,
}

/// A constraint that waits for its verdict.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Check {
    pub condition: ConditionId,
    /// The atom or the name of the form that it compares with.
    pub name: Atom,
    /// Where its routes start.
    pub anchors: [Node; 2],
    pub origin: Origin,
}

/// An uncertain path that waits to be resolved.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Goal {
    pub path: PathId,
    pub from: Node,
    pub to: Node,
    pub origin: Origin,
}

/// A decision that is still to be made.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Task {
    Either(ConditionId, Origin),
    Choice(usize),
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Checkpoint {
    store: Mark,
    lengths: [usize; 6],
}

#[derive(Debug)]
pub(crate) struct Model<'p> {
    pub program: &'p Program,
    pub store: Store,
    /// What instances are bound to.
    pub nodes: Vec<Node>,
    /// If known, the descriptions and disjuncts that are part of some solution, each with its node.
    pub guide: Option<FxHashSet<(usize, ConditionId)>>,
    pub steps: u64,
    pub max_steps: u64,
    slots: Vec<Option<Node>>,
    pub bindings: Vec<Binding>,
    /// Each task with the index of the one to take after it.
    pub tasks: Vec<(Task, Option<usize>)>,
    pub checks: Vec<Check>,
    pub goals: Vec<Goal>,
    quotas: Vec<u64>,
}

impl<'p> Model<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self {
            program,
            store: Store::new(program.signature.clone()),
            nodes: Vec::new(),
            guide: None,
            steps: 0,
            max_steps: 0,
            slots: Vec::new(),
            bindings: Vec::new(),
            tasks: Vec::new(),
            checks: Vec::new(),
            goals: Vec::new(),
            quotas: Vec::new(),
        }
    }

    /// A model with an empty structure for each node, and at least one.
    pub fn with_nodes(program: &'p Program, count: usize) -> Self {
        let mut model = Self::new(program);
        model.nodes =
            (0..count.max(1)).map(|_| model.store.new_node(Value::Structure, NO_ORIGIN)).collect();
        model
    }

    pub fn checkpoint(&self) -> Checkpoint {
        let Self { slots, bindings, tasks, checks, goals, quotas, .. } = self;
        let lengths =
            [slots.len(), bindings.len(), tasks.len(), checks.len(), goals.len(), quotas.len()];
        Checkpoint { store: self.store.mark(), lengths }
    }

    pub fn restore(
        &mut self,
        Checkpoint { store, lengths: [slots, bindings, tasks, checks, goals, quotas] }: Checkpoint,
    ) {
        self.store.undo(store);
        self.slots.truncate(slots);
        self.bindings.truncate(bindings);
        self.tasks.truncate(tasks);
        self.checks.truncate(checks);
        self.goals.truncate(goals);
        self.quotas.truncate(quotas);
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.steps += steps as u64;
        if self.steps > self.max_steps { Err(Exhausted) } else { Ok(()) }
    }

    pub fn choose(&mut self, alternative: &Alternative) -> Result<(), Fault> {
        if let Some((key, most)) = alternative.quota {
            self.steps += self.quotas.len() as u64 / 16;
            if self.quotas.iter().filter(|&&used| used == key).count() >= most as usize {
                return Err(Fault::Quota);
            }
            self.quotas.push(key);
        }
        alternative.instances.iter().try_for_each(|instance| self.instantiate(instance))
    }

    pub fn instantiate(&mut self, instance: &Instance) -> Result<(), Fault> {
        let description = self.program.description(instance.description);
        let origin = self.bindings.len() as Origin;
        let &Instance { word, yields_form, rule, .. } = instance;
        self.bindings.push(Binding {
            first_slot: self.slots.len(),
            word,
            yields_form,
            rule,
            node: instance.node(),
        });
        for slot in 0..description.slot_count {
            let bound =
                instance.nodes.get(slot as usize).copied().flatten().map(|index| self.nodes[index]);
            let node = bound.or_else(|| {
                (slot >= FIRST_LOCAL).then(|| self.store.new_node(Value::Unknown, origin))
            });
            self.slots.push(node);
        }
        self.steps += u64::from(description.slot_count / 4);
        self.follow(description.condition, origin)
    }

    /// Applies a description or a disjunct, unless the guide says that it leads nowhere.
    pub fn follow(&mut self, condition: ConditionId, origin: Origin) -> Result<(), Fault> {
        match &self.guide {
            Some(guide) if !guide.contains(&(self.bindings[origin as usize].node, condition)) => {
                Err(Fault::Quota)
            }
            _ => self.apply(condition, origin),
        }
    }

    pub fn slot(&self, slot: Slot, origin: Origin) -> Result<Node, Fault> {
        self.slots[self.bindings[origin as usize].first_slot + slot as usize]
            .ok_or(Fault::MissingSister(origin))
    }

    /// The first slot of an instance that is bound to `node`.
    #[cfg(feature = "packing")]
    pub fn slot_of(&self, node: Node, origin: Origin) -> Slot {
        let slots = &self.slots[self.bindings[origin as usize].first_slot..];
        slots.iter().position(|&slot| slot == Some(node)).unwrap_or(0) as Slot
    }

    pub fn atom(&self, name: Name, origin: Origin) -> Atom {
        match name {
            Name::Atom(atom) => atom,
            Name::Lemma => self.bindings[origin as usize].word[0],
            Name::Word => self.bindings[origin as usize].word[1],
        }
    }

    fn place(&mut self, place: &Place, origin: Origin) -> Result<Node, Fault> {
        let start = self.slot(place.slot, origin)?;
        self.steps += place.features.len() as u64;
        Ok(place
            .features
            .iter()
            .try_fold(start, |node, &feature| self.store.descend(node, feature, origin))?)
    }

    fn operand(&mut self, operand: &Operand, origin: Origin) -> Result<Node, Fault> {
        match operand {
            Operand::Place(place) => self.place(place, origin),
            Operand::Atom(name) => Ok(self.store.new_atom(self.atom(*name, origin), origin)),
            Operand::None => Ok(self.store.new_node(Value::None, origin)),
        }
    }

    /// Applies what is certain in a condition, and notes the rest. It recurses no deeper than
    /// [`MAX_DEPTH`].
    pub fn apply(&mut self, id: ConditionId, origin: Origin) -> Result<(), Fault> {
        self.steps += 1;
        let condition = self.program.condition(id);
        match condition {
            Condition::All(parts) => parts.iter().try_for_each(|&part| self.apply(part, origin))?,
            Condition::Either(_) => self.tasks.push((Task::Either(id, origin), None)),
            Condition::Equal(place, Operand::Atom(name)) => {
                let node = self.place(place, origin)?;
                self.store.assign(node, Value::Atom(self.atom(*name, origin)), origin)?;
            }
            Condition::Equal(place, operand) => {
                let (left, right) = (self.place(place, origin)?, self.operand(operand, origin)?);
                self.store.unify(left, right)?;
            }
            Condition::Member(operand, place) => {
                let (member, set) = (self.operand(operand, origin)?, self.place(place, origin)?);
                self.store.insert(set, member, origin)?;
            }
            Condition::Predicate(place, name, frame) => {
                if !(self.bindings[origin as usize].yields_form
                    && place.slot == UP
                    && place.features.is_empty())
                {
                    let node = self.place(place, origin)?;
                    self.store.predicate(node, (self.atom(*name, origin), *frame), origin)?;
                }
            }
            Condition::Any(place) => {
                let node = self.place(place, origin)?;
                self.store.require(node, Need::Value, origin)?;
            }
            Condition::Fset(place, features) => {
                let node = self.place(place, origin)?;
                self.store.restrict(node, features, origin)?;
            }
            &Condition::Reach { from, path, to } => {
                self.goals.push(Goal {
                    path,
                    from: self.slot(from, origin)?,
                    to: self.slot(to, origin)?,
                    origin,
                });
            }
            Condition::Constraint(constraint) => {
                let last = constraint.routes().last().unwrap_or(&constraint.subject);
                match (self.slot(constraint.subject.slot, origin), self.slot(last.slot, origin)) {
                    (Ok(first), Ok(second)) => {
                        let name =
                            condition.name().map_or(Atom::NAMELESS, |name| self.atom(name, origin));
                        self.checks.push(Check {
                            condition: id,
                            name,
                            anchors: [first, second],
                            origin,
                        });
                    }
                    _ if constraint.is_negated => {}
                    _ => return Err(Fault::MissingSister(origin)),
                }
            }
        }
        Ok(())
    }

    pub fn constraint(&self, check: &Check) -> &'p Constraint {
        match self.program.condition(check.condition) {
            Condition::Constraint(constraint) => constraint,
            _ => unreachable!("only constraints are checked"),
        }
    }

    /// The governable functions of a structure that has nothing to govern them, with their values.
    pub fn ungoverned(&self, node: Node) -> impl Iterator<Item = (Feature, Node)> {
        let is_bare = self.store.value(node) == Value::Structure && !self.store.has_predicate(node);
        let functions = is_bare.then(|| self.store.arcs(node)).into_iter().flatten();
        functions.filter(|&(feature, _)| self.store.signature.is_governable(feature))
    }
}
