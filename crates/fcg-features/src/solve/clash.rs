//! Putting into words why descriptions have no solution.

use std::cmp::Reverse;

use crate::program::{Leg, Test};
use crate::solve::model::{Check, Fault, Goal, Model};
use crate::{Conflict, Feature, Need, Node, Origin, Store, Value};

/// The condition on f-structures that a [`Clash`] breaks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ClashKind {
    /// A feature has two values that do not unify.
    Uniqueness,
    /// A constraining equation, or one of existence, does not hold.
    Constraint,
    /// A function that a semantic form governs, or a feature that is ANY, has no fit value.
    Completeness,
    /// No semantic form governs a function, or an FSET excludes a feature.
    Coherence,
    /// A path leads nowhere, or a sister is missing.
    Designator,
}

/// Two things that cannot both hold of one value.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Clash {
    pub kind: ClashKind,
    /// The first node whose f-structure holds the value.
    pub node: usize,
    /// From that f-structure to the value.
    pub path: Vec<String>,
    pub sides: [Side; 2],
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Side {
    /// A value, or a demand on one, in words.
    pub value: String,
    /// The rule of the instance that says so, and the node that it is about.
    pub source: Option<(u32, usize)>,
}

/// How far a search had come when it failed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    Deciding(usize),
    Resolving(usize),
    /// With this many faults.
    Checking(Reverse<usize>),
}

/// How many different clashes are remembered beside the furthest.
const MOST_KEPT: usize = 64;
const MOST_REPORTED: usize = 3;

#[derive(Debug, Default)]
pub(crate) struct Diagnosis {
    furthest: Option<(Stage, Clash)>,
    others: Vec<Clash>,
    heard: rustc_hash::FxHashSet<Gist>,
}

/// The kind of a fault, its two rules with their nodes, and the values that did not unify.
type Gist = (std::mem::Discriminant<Fault>, [Option<(u32, usize)>; 2], Option<[Value; 2]>);

impl Diagnosis {
    pub fn note(&mut self, model: &Model, fault: &Fault, stage: Stage) {
        let is_far = self.furthest.as_ref().is_none_or(|(furthest, _)| stage >= *furthest);
        if !is_far && self.others.len() >= MOST_KEPT {
            return;
        }
        let gist = match fault {
            Fault::Unification(failure) => failure.sides.each_ref().map(|&(_, origin)| origin),
            Fault::Constraint(check) => [check.origin; 2],
            &Fault::Need(node) | &Fault::Ungoverned(node, _) => {
                [model.store.cell(node).need_origin; 2]
            }
            Fault::Unreached(Goal { origin, .. }) | Fault::MissingSister(origin) => [*origin; 2],
            Fault::Quota => return,
        };
        let sources = gist.map(|origin| {
            model.bindings.get(origin as usize).map(|binding| (binding.rule, binding.node))
        });
        let is_further = self.furthest.as_ref().is_none_or(|(furthest, _)| stage > *furthest);
        let values = if let Fault::Unification(failure) = fault {
            Some(failure.nodes.map(|node| model.store.value(node)))
        } else {
            None
        };
        // Putting a fault into words costs far more than finding it.
        if !self.heard.insert((std::mem::discriminant(fault), sources, values)) && !is_further {
            return;
        }
        let Some(clash) = describe(model, fault) else { return };
        if self.others.len() < MOST_KEPT
            && !self.others.iter().any(|other| other.sides == clash.sides)
        {
            self.others.push(clash.clone());
        }
        let rank = |stage: Stage, clash: &Clash| (stage, Reverse(clash.kind));
        if self
            .furthest
            .as_ref()
            .is_none_or(|(furthest, known)| rank(stage, &clash) > rank(*furthest, known))
        {
            self.furthest = Some((stage, clash));
        }
    }

    pub fn clashes(self) -> Vec<Clash> {
        let Some((_, furthest)) = self.furthest else { return Vec::new() };
        let nodes =
            |clash: &Clash| clash.sides.each_ref().map(|side| side.source.map(|(_, node)| node));
        // A function that is missing or left over is often due to a clash of values in another
        // analysis.
        let is_cause = |other: &Clash| {
            other.kind <= ClashKind::Constraint
                && other.sides != furthest.sides
                && (furthest.kind > ClashKind::Constraint
                    || furthest.path.last().is_some_and(|last| last == "PRED"))
                && other.path.last().is_none_or(|last| last != "PRED")
                && nodes(other).iter().flatten().any(|node| nodes(&furthest).contains(&Some(*node)))
        };
        let mut clashes: Vec<Clash> =
            self.others.into_iter().filter(is_cause).take(MOST_REPORTED - 1).collect();
        // A function is left over where its value did not fit the frame that governs it.
        let is_within =
            |other: &Clash| other.node == furthest.node && other.path.starts_with(&furthest.path);
        if let Some(cause) =
            clashes.iter().find(|other| furthest.kind == ClashKind::Coherence && is_within(other))
        {
            return vec![cause.clone()];
        }
        clashes.insert(0, furthest);
        clashes
    }
}

impl Store {
    /// One side of a failure, in words.
    pub fn spell(&self, conflict: &Conflict) -> String {
        match *conflict {
            Conflict::Value(Value::Unknown) => "no value".into(),
            Conflict::Value(Value::None) => "NONE".into(),
            Conflict::Value(Value::Atom(atom)) => self.atom_name(atom).into(),
            Conflict::Value(Value::Form(name, frame)) => {
                self.semantic_form(name, frame, None).to_string()
            }
            Conflict::Value(Value::Structure) | Conflict::Limited => "an f-structure".into(),
            Conflict::Needed => "a required value".into(),
            Conflict::OutsideFset => "an FSET without it".into(),
            Conflict::Ungoverned => "a semantic form that does not govern it".into(),
        }
    }
}

fn describe(model: &Model, fault: &Fault) -> Option<Clash> {
    let store = &model.store;
    let side = |value: String, origin: Origin| Side {
        value,
        source: model.bindings.get(origin as usize).map(|binding| (binding.rule, binding.node)),
    };
    let (kind, nodes, last, sides) = match fault {
        Fault::Unification(failure) => {
            let mut kind = ClashKind::Uniqueness;
            let sides = [0, 1].map(|at| match &failure.sides[at] {
                (conflict @ (Conflict::Ungoverned | Conflict::OutsideFset), origin) => {
                    kind = ClashKind::Coherence;
                    side(exclusion(model, conflict, *origin), *origin)
                }
                (Conflict::Value(Value::None), origin) if form_from(model, *origin).is_some() => {
                    kind = ClashKind::Coherence;
                    side(exclusion(model, &Conflict::Ungoverned, *origin), *origin)
                }
                (Conflict::Value(Value::Structure), _) => found(model, failure.nodes[at]),
                (conflict, origin) => side(store.spell(conflict), *origin),
            });
            (kind, failure.nodes, Vec::new(), sides)
        }
        Fault::Constraint(check) => {
            let (reached, last) = follow(model, check);
            let value = if last.is_empty() {
                found(model, reached)
            } else {
                Side { value: "no value".into(), source: None }
            };
            (
                ClashKind::Constraint,
                [reached; 2],
                last,
                [value, side(demand(model, check), check.origin)],
            )
        }
        &Fault::Need(node) => {
            let origin = store.cell(node).need_origin;
            let value = match store.need(node) {
                Need::Predicate if store.exists(node) => {
                    side("a value with no PRED".into(), store.origin(node))
                }
                _ => Side { value: "no value".into(), source: None },
            };
            let need = form_from(model, origin)
                .map_or("ANY".into(), |form| format!("{form}, which needs it"));
            (ClashKind::Completeness, [node; 2], Vec::new(), [value, side(need, origin)])
        }
        &Fault::Ungoverned(node, function) => {
            let sides = [
                found(model, store.get(node, function)?),
                Side { value: "no PRED to govern it".into(), source: None },
            ];
            (ClashKind::Coherence, [node; 2], vec![function], sides)
        }
        Fault::Unreached(goal) => {
            let sides = [
                found(model, goal.to),
                side("a path that leads to no place for it".into(), goal.origin),
            ];
            (ClashKind::Designator, [goal.from; 2], Vec::new(), sides)
        }
        &Fault::MissingSister(origin) => {
            let node = model.nodes[model.bindings[origin as usize].node];
            let sides = [
                Side { value: "no sister".into(), source: None },
                side("an arrow to a sister".into(), origin),
            ];
            (ClashKind::Designator, [node; 2], Vec::new(), sides)
        }
        Fault::Quota => return None,
    };
    let mut tried = rustc_hash::FxHashSet::default();
    let mut roots =
        model.nodes.iter().enumerate().filter(|&(_, &root)| tried.insert(store.find(root)));
    let (node, path) = roots
        .find_map(|(index, &root)| Some((index, store.path(root, &nodes)?)))
        .unwrap_or_default();
    let path =
        path.iter().chain(&last).map(|&feature| store.feature_name(feature).to_owned()).collect();
    Some(Clash { kind, node, path, sides })
}

/// A node's value. A structure goes by its semantic form, which says best where it is from.
fn found(model: &Model, node: Node) -> Side {
    let store = &model.store;
    let shown = store.get(node, Feature::PRED).filter(|&form| store.exists(form)).unwrap_or(node);
    let value = store.spell(&Conflict::Value(store.value(shown)));
    let source = model
        .bindings
        .get(store.origin(shown) as usize)
        .filter(|_| store.value(shown) != Value::Unknown);
    Side {
        value: if shown == node { value } else { format!("[PRED {value}]") },
        source: source.map(|binding| (binding.rule, binding.node)),
    }
}

/// The semantic form that an instance gave, if any.
fn form_from(model: &Model, origin: Origin) -> Option<String> {
    let store = &model.store;
    let is_form =
        |&node: &Node| store.origin(node) == origin && matches!(store.value(node), Value::Form(..));
    store
        .representatives()
        .find(is_form)
        .map(|form| store.spell(&Conflict::Value(store.value(form))))
}

fn exclusion(model: &Model, conflict: &Conflict, origin: Origin) -> String {
    let form = form_from(model, origin).filter(|_| *conflict == Conflict::Ungoverned);
    form.map_or_else(
        || model.store.spell(conflict),
        |form| format!("{form}, which does not govern it"),
    )
}

/// How far the certain start of a constraint's route leads, and the features of it that are
/// missing.
fn follow(model: &Model, check: &Check) -> (Node, Vec<Feature>) {
    let (mut node, mut missing) = (check.anchors[0], Vec::new());
    for leg in &model.constraint(check).subject.legs {
        let &Leg::Feature(feature) = leg else { break };
        match model.store.get(node, feature) {
            Some(value) if missing.is_empty() => node = value,
            _ => missing.push(feature),
        }
    }
    (node, missing)
}

fn demand(model: &Model, check: &Check) -> String {
    let constraint = model.constraint(check);
    let wanted = match (&constraint.test, constraint.is_negated) {
        (Test::Exists, false) => "a required value".into(),
        (Test::Exists, true) => "a ban on any value".into(),
        (Test::Atom(_), false) => format!("=c {}", model.store.atom_name(check.name)),
        (Test::Atom(_), true) => format!("~= {}", model.store.atom_name(check.name)),
        (Test::Form(_), false) => format!("=c '{}'", model.store.atom_name(check.name)),
        (Test::Form(_), true) => format!("~= '{}'", model.store.atom_name(check.name)),
        (Test::Same(_), false) => "a value that it must equal".into(),
        (Test::Same(_), true) => "a value that it must differ from".into(),
    };
    let is_certain = constraint.subject.legs.iter().all(|leg| matches!(leg, Leg::Feature(_)));
    if is_certain { wanted } else { format!("{wanted} at the end of a path") }
}
