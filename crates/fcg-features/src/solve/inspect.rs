//! Reading a model: where paths lead, whether constraints hold, and how sure either answer is.

use rustc_hash::FxHashSet;

use crate::program::{Leg, Path, PathId, Route, Test};
use crate::solve::model::{Check, Model};
use crate::{Feature, Node, Store, Value};

/// What could still change an answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Doubt {
    Nothing,
    /// Only an equation about something that is about to be forgotten.
    Hidden,
    /// Equations yet to come.
    Open,
    /// The answer depends on something that has been forgotten.
    Forgotten,
}

/// Tells which parts of a store later equations can reach.
pub(crate) trait Outlook {
    /// Of a node that [`Store::find`] has given.
    fn of_node(&self, node: Node) -> Doubt;

    /// Whether the node could gain the feature.
    fn of_feature(&self, _: &Store, node: Node, _: Feature) -> Doubt {
        self.of_node(node)
    }
}

/// The same outlook for every node.
impl Outlook for Doubt {
    fn of_node(&self, _: Node) -> Doubt {
        *self
    }
}

/// Where a path can end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    At(Node),
    /// At a feature that the structure lacks so far.
    New(Node, Feature),
}

pub(crate) struct Inspector<'a, O> {
    store: &'a Store,
    paths: &'a [Path],
    outlook: &'a O,
    pub doubt: Doubt,
    pub steps: usize,
    /// The nodes that leave a hidden doubt.
    pub hidden: Vec<Node>,
}

impl<'a, O: Outlook> Inspector<'a, O> {
    pub fn new(model: &'a Model, outlook: &'a O) -> Self {
        Self {
            store: &model.store,
            paths: &model.program.paths,
            outlook,
            doubt: Doubt::Nothing,
            steps: 1,
            hidden: Vec::new(),
        }
    }

    fn depend_on(&mut self, node: Node) {
        self.note(node, self.outlook.of_node(node));
    }

    fn note(&mut self, node: Node, doubt: Doubt) {
        self.doubt = self.doubt.max(doubt);
        self.hidden.extend((doubt == Doubt::Hidden).then_some(node));
    }

    /// Notes that the answer would change if the node gained this feature, or a member.
    fn miss(&mut self, node: Node, feature: Feature) {
        let (cell, sets) = (self.store.cell(node), &self.store.sets);
        let is_member = feature == Feature::MEMBER;
        let is_allowed = is_member
            || [cell.fset, cell.frame].iter().all(|limit| sets.contains(limit.allowed, feature));
        if is_allowed && matches!(cell.value, Value::Unknown | Value::Structure) {
            let doubt = match is_member {
                true if cell.has_forgotten_members => Doubt::Forgotten,
                true => self.outlook.of_node(node),
                false if !sets.contains(cell.known, feature) => Doubt::Forgotten,
                false => self.outlook.of_feature(self.store, node, feature),
            };
            self.note(node, doubt);
        }
    }

    /// The ends of a path, nearest first.
    pub fn walk(&mut self, start: Node, path: PathId) -> Vec<End> {
        let (store, path) = (self.store, &self.paths[path as usize]);
        let holders = if path.is_inside_out { self.holders() } else { Vec::new() };
        let mut reached = vec![(store.find(start), 0)];
        let mut seen = FxHashSet::default();
        let mut ends = Vec::new();
        let mut next = 0;
        while let Some(&(node, state)) = reached.get(next) {
            next += 1;
            if !seen.insert((node, state)) {
                continue;
            }
            let state = &path.states[state as usize];
            self.steps += 1 + state.arcs.len();
            if state.is_final && !ends.contains(&End::At(node)) {
                ends.push(End::At(node));
            }
            for &(feature, target) in &state.arcs {
                if path.is_inside_out {
                    self.depend_on(node);
                    let first = holders.partition_point(|&(key, _)| key < (node, feature));
                    let found =
                        holders[first..].iter().take_while(|&&(key, _)| key == (node, feature));
                    reached.extend(found.map(|&(_, holder)| (holder, target)));
                } else if feature == Feature::MEMBER {
                    self.miss(node, feature);
                    let first = reached.len();
                    reached.extend(
                        store
                            .arcs(node)
                            .filter(|arc| arc.0 == feature)
                            .map(|(_, member)| (member, target)),
                    );
                    reached[first..].reverse();
                } else if let Some(value) = store.get(node, feature) {
                    reached.push((value, target));
                } else {
                    self.miss(node, feature);
                    let can_end = path.states[target as usize].is_final
                        && store.value(node) == Value::Structure;
                    if can_end && !ends.contains(&End::New(node, feature)) {
                        ends.push(End::New(node, feature));
                    }
                }
            }
        }
        ends
    }

    /// Each value and feature with the structure that holds it so, in order.
    fn holders(&mut self) -> Vec<((Node, Feature), Node)> {
        let store = self.store;
        let arcs = store
            .representatives()
            .flat_map(|holder| store.arcs(holder).map(move |(f, value)| ((value, f), holder)));
        let mut holders: Vec<_> = arcs.collect();
        holders.sort_unstable();
        self.steps += store.node_count() / 4;
        holders
    }

    fn step(&mut self, node: Node, feature: Feature) -> Option<Node> {
        let value = self.store.get(node, feature);
        if value.is_none() {
            self.miss(node, feature);
        }
        value
    }

    /// Whether `test` holds at any end of a route.
    fn any_end(
        &mut self,
        start: Node,
        route: &Route,
        mut test: impl FnMut(&mut Self, Node) -> bool,
    ) -> bool {
        let mut node = self.store.find(start);
        let mut legs = &route.legs[..];
        while let [Leg::Feature(feature), rest @ ..] = legs {
            let Some(value) = self.step(node, *feature) else { return false };
            (node, legs) = (value, rest);
        }
        if legs.is_empty() {
            return test(self, node);
        }
        let mut nodes = vec![node];
        for &leg in legs {
            for node in std::mem::take(&mut nodes) {
                match leg {
                    Leg::Feature(feature) => nodes.extend(self.step(node, feature)),
                    Leg::Path(path) => nodes.extend(self.walk(node, path).into_iter().filter_map(
                        |end| match end {
                            End::At(node) => Some(node),
                            End::New(..) => None,
                        },
                    )),
                }
            }
            nodes.sort_unstable();
            nodes.dedup();
        }
        nodes.into_iter().any(|node| test(self, node))
    }

    /// Whether a constraint holds as things stand.
    pub fn holds(&mut self, model: &Model, check: &Check) -> bool {
        let (store, constraint) = (self.store, model.constraint(check));
        let signature = store.signature();
        // Equal atoms that have subtypes are the same for now, but may yet part.
        let mut is_same_for_now = false;
        let is_proved = self.any_end(check.anchors[0], &constraint.subject, |inspector, node| {
            match (&constraint.test, store.value(node)) {
                (_, Value::None) => return false,
                (Test::Same(route), _) => {
                    let compare = |inspector: &mut Self, other| {
                        inspector.is_same(node, other, &mut is_same_for_now)
                    };
                    return inspector.any_end(check.anchors[1], route, compare);
                }
                (_, Value::Unknown) => {}
                (Test::Exists, _) => return true,
                (Test::Atom(_), Value::Atom(atom)) => match signature.meet(check.name, atom) {
                    Some(meet) if meet != atom => {}
                    meet => return meet.is_some(),
                },
                (Test::Form(_), Value::Form(name, _)) => return name == check.name,
                _ => return false,
            }
            inspector.depend_on(node);
            false
        });
        if is_proved {
            self.doubt = Doubt::Nothing;
        }
        (is_proved || is_same_for_now) != constraint.is_negated
    }

    fn is_same(&mut self, a: Node, b: Node, is_same_for_now: &mut bool) -> bool {
        let signature = self.store.signature();
        match (self.store.value(a), self.store.value(b)) {
            _ if a == b && self.store.exists(a) => return true,
            (Value::Atom(x), Value::Atom(y)) if x == y && signature.is_leaf(x) => return true,
            (Value::Atom(x), Value::Atom(y)) if signature.meet(x, y).is_some() => {
                *is_same_for_now |= x == y
            }
            (Value::Unknown, _) | (_, Value::Unknown) | (Value::Structure, Value::Structure) => {}
            _ => return false,
        }
        self.depend_on(a);
        self.depend_on(b);
        false
    }
}
