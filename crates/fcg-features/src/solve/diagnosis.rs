//! Which of a search's dead ends to report: the one at which it got furthest, and its causes.

use std::cmp::Reverse;
use std::mem::{Discriminant, discriminant};

use rustc_hash::FxHashSet;

use super::clash::{Clash, ClashKind, describe};
use super::model::{Fault, Goal, Model};
use crate::program::{Condition, Leg, Operand};
use crate::{Origin, Value};

/// How many different clashes are remembered beside the furthest.
const MOST_KEPT: usize = 64;
const MOST_REPORTED: usize = 3;
/// How many possible causes are put to the test, at the cost of a search each.
const MOST_TESTED: usize = 4;

/// How far a search had come when it failed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    Deciding(usize),
    Resolving(usize),
    /// With this many faults.
    Checking(Reverse<usize>),
}

/// Enough of a fault to tell that its like has been heard.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Gist {
    kind: Discriminant<Fault>,
    /// Its two rules, each with its node.
    sources: [Option<(u32, usize)>; 2],
    /// The values that did not unify.
    values: Option<[Value; 2]>,
}

impl Gist {
    fn new(model: &Model, fault: &Fault) -> Option<Self> {
        let mut values = None;
        let origins = match fault {
            Fault::Unification(failure) => {
                values = Some(failure.nodes.map(|node| model.store.value(node)));
                failure.sides.each_ref().map(|&(_, origin)| origin)
            }
            Fault::Constraint(check) => [check.origin; 2],
            &Fault::Need(node) | &Fault::Ungoverned(node, _) => {
                [model.store.cell(node).need_origin; 2]
            }
            Fault::Unreached(Goal { origin, .. }) | Fault::MissingSister(origin) => [*origin; 2],
            Fault::Quota => return None,
        };
        let sources = origins.map(|origin| model.source(origin));
        Some(Self { kind: discriminant(fault), sources, values })
    }
}

#[derive(Debug, Default)]
pub(crate) struct Diagnosis {
    furthest: Option<(Stage, Clash)>,
    others: Vec<Clash>,
    heard: FxHashSet<Gist>,
}

impl Diagnosis {
    pub fn note(&mut self, model: &Model, fault: &Fault, stage: Stage) {
        let furthest = self.furthest.as_ref().map(|&(stage, _)| stage);
        let has_room = self.others.len() < MOST_KEPT;
        if Some(stage) < furthest && !has_room {
            return;
        }

        // Putting a fault into words costs far more than finding it.
        let Some(gist) = Gist::new(model, fault) else { return };
        if !self.heard.insert(gist) && Some(stage) <= furthest {
            return;
        }
        let Some(clash) = describe(model, fault) else { return };

        if has_room && !self.others.iter().any(|other| other.sides == clash.sides) {
            self.others.push(clash.clone());
        }

        let best = self.furthest.as_ref().map(|(stage, known)| (*stage, Reverse(known.kind)));
        if Some((stage, Reverse(clash.kind))) > best {
            self.furthest = Some((stage, clash));
        }
    }

    /// `search_without` searches again under a waiver, and gives `None` if it finds a solution.
    pub fn clashes(self, mut search_without: impl FnMut(Waiver) -> Option<Self>) -> Vec<Clash> {
        let Some((stage, furthest)) = self.furthest else { return Vec::new() };

        // A clash is no cause if the search gets no further without it. One that is heard again
        // could not be waived, and stays a suspect.
        let matters = |cause: &Clash| {
            search_without(Waiver::of(cause)).is_none_or(|again| {
                again.others.iter().any(|other| other.sides == cause.sides)
                    || again.furthest.is_none_or(|(reached, _)| reached > stage)
            })
        };
        let suspects = self.others.into_iter().filter(|other| may_cause(other, &furthest));
        let causes = suspects.take(MOST_TESTED).filter(matters);
        let mut clashes: Vec<Clash> = causes.take(MOST_REPORTED - 1).collect();

        // A function is left over where its value did not fit the frame that governs it.
        let is_within =
            |other: &&Clash| other.node == furthest.node && other.path.starts_with(&furthest.path);
        if furthest.kind == ClashKind::Coherence
            && let Some(cause) = clashes.iter().find(is_within)
        {
            return vec![cause.clone()];
        }

        clashes.insert(0, furthest);
        clashes
    }
}

/// Leave to ignore what the two sides of a clash say of the value of its feature.
#[derive(Debug)]
pub(crate) struct Waiver {
    feature: Option<String>,
    sources: [Option<(u32, usize)>; 2],
    /// Where a constraint fails, the value itself stays.
    spares_equations: bool,
}

impl Waiver {
    fn of(clash: &Clash) -> Self {
        Self {
            feature: clash.path.last().cloned(),
            sources: clash.sides.each_ref().map(|side| side.source),
            spares_equations: clash.kind == ClashKind::Constraint,
        }
    }

    pub fn covers(&self, model: &Model, condition: &Condition, origin: Origin) -> bool {
        let feature = match condition {
            Condition::Equal(place, Operand::Atom(_) | Operand::None) if !self.spares_equations => {
                place.features.last()
            }
            Condition::Constraint(constraint) => match constraint.subject.legs.last() {
                Some(Leg::Feature(feature)) => Some(feature),
                _ => None,
            },
            _ => None,
        };
        let is_ours = |&feature| Some(model.store.feature_name(feature)) == self.feature.as_deref();
        feature.is_some_and(is_ours) && self.sources.contains(&model.source(origin))
    }
}

/// A function that is missing or left over is often due to a clash of values in another analysis.
fn may_cause(cause: &Clash, effect: &Clash) -> bool {
    let is_of_values = |clash: &Clash| {
        clash.kind <= ClashKind::Constraint && clash.path.last().is_none_or(|last| last != "PRED")
    };
    let nodes =
        |clash: &Clash| clash.sides.each_ref().map(|side| side.source.map(|(_, node)| node));

    is_of_values(cause)
        && !is_of_values(effect)
        && cause.sides != effect.sides
        && nodes(cause).iter().any(|node| node.is_some() && nodes(effect).contains(node))
}
