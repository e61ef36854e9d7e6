//! The part of a model that is in sight, in a form that can be compared, hashed and loaded again.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use crate::residue::reach::Reach;
use crate::residue::sight::Sight;
use crate::solve::inspect::{Doubt, Outlook};
use crate::solve::model::{Check, Goal, Model};
use crate::solve::solver::NO_ORIGIN;
use crate::store::feature_sets::SetId;
use crate::store::graph::{Cell, Limit, NO_ARC};
use crate::{Feature, FrameId, Need, Node, Store, Value};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct Facts {
    value: Value,
    need: Need,
    fset: SetId,
    frame: SetId,
    known: SetId,
    has_forgotten_members: bool,
    hides_fault: bool,
    arc_count: u32,
}

/// Its nodes are numbered from 0, breadth first from the roots.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    roots: Vec<Node>,
    facts: Vec<Facts>,
    arcs: Vec<(Feature, Node)>,
    checks: Vec<Check>,
    goals: Vec<Goal>,
}

/// Enough of a shape's first root to see most clashes. Each mask has a bit for each of the first
/// features.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Outline {
    /// It has a value, or needs one.
    present: u128,
    /// It can have no value.
    banned: u128,
    /// Its value is or has a semantic form.
    named: u128,
}

impl Outline {
    pub fn clashes_with(&self, other: &Self) -> bool {
        self.named & other.named | self.present & other.banned | self.banned & other.present != 0
    }
}

impl Shape {
    pub fn root_count(&self) -> usize {
        self.roots.len()
    }

    pub fn outline(&self, store: &Store) -> Outline {
        let Some(root) = self.facts.first().filter(|_| !self.roots.is_empty()) else {
            return Outline::default();
        };
        let is_form = |node: Node| matches!(self.facts[node.0 as usize].value, Value::Form(..));
        let mut outline = Outline {
            banned: !(store.sets.mask(root.frame) & store.sets.mask(root.fset)),
            ..Outline::default()
        };
        for &(feature, node) in self.arcs_of(Node(0)).iter().filter(|arc| arc.0 != Feature::MEMBER)
        {
            let (bit, facts) =
                (1u128.checked_shl(feature.0).unwrap_or(0), self.facts[node.0 as usize]);
            match facts.value {
                Value::None => outline.banned |= bit,
                Value::Unknown if facts.need == Need::Nothing => {}
                _ => outline.present |= bit,
            }
            if is_form(node)
                || self
                    .arcs_of(node)
                    .iter()
                    .any(|&(inner, value)| inner == Feature::PRED && is_form(value))
            {
                outline.named |= bit;
            }
        }
        outline
    }

    fn arcs_of(&self, node: Node) -> &[(Feature, Node)] {
        let first: u32 = self.facts[..node.0 as usize].iter().map(|facts| facts.arc_count).sum();
        &self.arcs[first as usize..][..self.facts[node.0 as usize].arc_count as usize]
    }

    pub fn size(&self) -> usize {
        self.facts.len() + self.checks.len() + self.goals.len()
    }

    /// Adds a copy to the model, and the copy's roots to the model's nodes.
    pub fn load(&self, model: &mut Model) {
        let first = model.store.node_count() as u32;
        let moved = |node: Node| Node(first + node.0);
        let mut arcs = self.arcs.iter();
        for (facts, index) in self.facts.iter().zip(first..) {
            let own = arcs.by_ref().take(facts.arc_count as usize);
            let first_arc = own.fold(NO_ARC, |next, &(feature, value)| {
                model.store.link(next, feature, moved(value), NO_ORIGIN)
            });
            model.store.cells.push(Cell {
                parent: Node(index),
                rank: 0,
                value: facts.value,
                origin: NO_ORIGIN,
                first_arc,
                need: facts.need,
                need_origin: NO_ORIGIN,
                fset: Limit { allowed: facts.fset, origin: NO_ORIGIN },
                frame: Limit { allowed: facts.frame, origin: NO_ORIGIN },
                known: facts.known,
                has_forgotten_members: facts.has_forgotten_members,
                hides_fault: facts.hides_fault,
            });
        }
        model.nodes.extend(self.roots.iter().copied().map(moved));
        model.checks.extend(
            self.checks.iter().map(|check| Check { anchors: check.anchors.map(moved), ..*check }),
        );
        model.goals.extend(self.goals.iter().map(|goal| Goal {
            from: moved(goal.from),
            to: moved(goal.to),
            ..*goal
        }));
    }
}

const UNNUMBERED: u32 = u32::MAX;

/// Makes shapes, and keeps its memory from one to the next.
#[derive(Debug, Default)]
pub(crate) struct Shaper {
    pub shape: Shape,
    numbers: Vec<u32>,
    order: Vec<Node>,
    /// How many arcs in sight, roots and anchors hold each node.
    holds: Vec<u32>,
    /// If there are hiders, whether each node can lead an equation to one.
    leads_on: Vec<bool>,
    arcs: Vec<(Feature, Node)>,
}

/// What a shape is taken of.
pub(crate) struct Scene<'a> {
    pub sight: &'a Sight,
    pub reach: &'a Reach,
    pub roots: &'a [Node],
    pub checks: &'a [Check],
    pub goals: &'a [Goal],
    /// If given, these nodes hide a fault, and all that matters is whether an equation gets at it.
    pub hiders: Option<&'a [Node]>,
}

impl Scene<'_> {
    fn keeps(&self, store: &Store, holder: Node, (feature, value): (Feature, Node)) -> bool {
        self.sight.of_node(value) == Doubt::Open
            && !self.reach.is_inert(feature)
            && (feature == Feature::MEMBER
                || store.sets.contains(self.sight.seen(holder).features, feature))
    }
}

impl Shaper {
    pub fn take(&mut self, store: &mut Store, scene: &Scene) {
        let Shape { roots, facts, arcs, checks, goals } = &mut self.shape;
        roots.clear();
        facts.clear();
        arcs.clear();
        checks.clear();
        goals.clear();
        self.order.clear();
        self.numbers.clear();
        self.numbers.resize(store.node_count(), UNNUMBERED);
        self.count_holds(store, scene);
        self.find_ways(store, scene);
        for &root in scene.roots {
            let root = self.number(store, scene, root);
            self.shape.roots.push(root);
        }
        for goal in scene.goals {
            let [from, to] = [goal.from, goal.to].map(|anchor| self.number(store, scene, anchor));
            self.shape.goals.push(Goal { from, to, origin: NO_ORIGIN, ..*goal });
        }
        for check in scene.checks {
            let anchors = check.anchors.map(|anchor| self.number(store, scene, anchor));
            self.shape.checks.push(Check { anchors, origin: NO_ORIGIN, ..*check });
        }
        for node in (0..store.node_count() as u32).map(Node) {
            if scene.sight.of_node(node) == Doubt::Open
                && store.value(node) == Value::Structure
                && self.matters(scene, node)
            {
                self.number(store, scene, node);
            }
        }
        self.shape.goals.sort_unstable();
        self.shape.checks.sort_unstable();
        self.shape.checks.dedup();
    }

    fn count_holds(&mut self, store: &Store, scene: &Scene) {
        self.holds.clear();
        self.holds.resize(store.node_count(), 0);
        let open = store.representatives().filter(|&node| scene.sight.of_node(node) == Doubt::Open);
        let values = open.flat_map(|holder| {
            store.arcs(holder).filter(move |&arc| scene.keeps(store, holder, arc))
        });
        let anchors = scene
            .checks
            .iter()
            .flat_map(|check| check.anchors)
            .chain(scene.goals.iter().flat_map(|g| [g.from, g.to]));
        for node in values.map(|(_, value)| value).chain(anchors).chain(scene.roots.iter().copied())
        {
            self.holds[store.find(node).0 as usize] += 1;
        }
    }

    fn find_ways(&mut self, store: &Store, scene: &Scene) {
        let Some(hiders) = scene.hiders else { return };
        let is_shared = |node: Node| {
            self.holds[node.0 as usize] > 1
                && matches!(store.value(node), Value::Structure | Value::Unknown)
        };
        self.leads_on.clear();
        self.leads_on.extend((0..store.node_count() as u32).map(Node).map(is_shared));
        hiders.iter().for_each(|hider| self.leads_on[hider.0 as usize] = true);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for node in
                store.representatives().filter(|&node| scene.sight.of_node(node) == Doubt::Open)
            {
                let leads_on = |arc: (Feature, Node)| {
                    self.leads_on[arc.1.0 as usize] && scene.keeps(store, node, arc)
                };
                if !self.leads_on[node.0 as usize] && store.arcs(node).any(leads_on) {
                    (self.leads_on[node.0 as usize], has_changed) = (true, true);
                }
            }
        }
    }

    fn matters(&self, scene: &Scene, node: Node) -> bool {
        scene.hiders.is_none() || self.leads_on[node.0 as usize]
    }

    /// The node's number, after all that it holds has been copied.
    fn number(&mut self, store: &mut Store, scene: &Scene, node: Node) -> Node {
        let number = self.enqueue(store, scene, store.find(node));
        while let Some(&next) = self.order.get(self.shape.facts.len()) {
            self.copy(store, scene, next);
        }
        number
    }

    fn enqueue(&mut self, store: &Store, scene: &Scene, node: Node) -> Node {
        // It makes no difference whether a value that can never change is shared.
        let is_final = match store.value(node) {
            Value::Atom(atom) => !scene.reach.climbs && store.signature().is_leaf(atom),
            _ => false,
        };
        let number = &mut self.numbers[node.0 as usize];
        if *number == UNNUMBERED || is_final {
            *number = self.order.len() as u32;
            self.order.push(node);
        }
        Node(*number)
    }

    fn copy(&mut self, store: &mut Store, scene: &Scene, node: Node) {
        let cell = *store.cell(node);
        let mut has_forgotten_members = cell.has_forgotten_members;
        let mut arcs = std::mem::take(&mut self.arcs);
        for (feature, value) in store.arcs(node) {
            if !scene.keeps(store, node, (feature, value)) {
                has_forgotten_members |= feature == Feature::MEMBER;
            } else if (self.matters(scene, value)
                || feature == Feature::PRED && store.exists(value))
                && !self.says_nothing(store, feature, value)
            {
                arcs.push((feature, value));
            }
        }
        arcs.sort_by_key(|&(feature, value)| {
            (feature, if feature == Feature::MEMBER { fingerprint(store, value) } else { 0 })
        });
        arcs.dedup();
        let known = store.sets.intersection(cell.known, scene.sight.seen(node).features);
        let mut facts = Facts {
            value: match cell.value {
                Value::Form(name, _) => Value::Form(scene.reach.kept_name(name), FrameId(0)),
                value => value,
            },
            need: Need::Nothing,
            fset: SetId::ALL,
            frame: SetId::ALL,
            known,
            has_forgotten_members,
            hides_fault: scene.hiders.is_some_and(|hiders| hiders.contains(&node)),
            arc_count: arcs.len() as u32,
        };
        if scene.hiders.is_none() && matches!(cell.value, Value::Structure | Value::Unknown) {
            facts.need = if store.meets_need(node) { Need::Nothing } else { cell.need };
            (facts.fset, facts.frame) = (cell.fset.allowed, cell.frame.allowed);
            if known.max(facts.frame) != SetId::ALL {
                let forgotten = store.sets.complement(known, store.signature.feature_count());
                facts.frame = store.sets.union(facts.frame, forgotten);
            }
        } else if scene.hiders.is_none() && cell.need == Need::Predicate {
            facts.need = cell.need;
        }
        self.shape.facts.push(facts);
        for (feature, value) in arcs.drain(..) {
            let value = self.enqueue(store, scene, value);
            self.shape.arcs.push((feature, value));
        }
        self.arcs = arcs;
    }

    /// Whether the arc is just as a later equation would make it.
    fn says_nothing(&self, store: &Store, feature: Feature, value: Node) -> bool {
        let cell = store.cell(value);
        feature != Feature::MEMBER
            && (cell.value, cell.need, self.holds[value.0 as usize])
                == (Value::Unknown, Need::Nothing, 1)
            && cell.fset.allowed == store.declared[feature.0 as usize]
    }
}

/// Orders the members of a set by their features, so that sets that differ in order mostly look
/// alike.
fn fingerprint(store: &Store, member: Node) -> u64 {
    let of_arc = |(feature, value): (Feature, Node)| {
        let mut hasher = FxHasher::default();
        let atom = match store.value(value) {
            Value::Atom(atom) if (atom.0 as usize) < store.signature().atom_count() => Some(atom),
            _ => None,
        };
        (feature, atom, store.exists(value)).hash(&mut hasher);
        hasher.finish()
    };
    store.arcs(member).map(of_arc).fold(0, u64::wrapping_add)
}
