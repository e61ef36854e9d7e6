//! Which parts of a structure equations yet to come can see.
//!
//! The answer is a guess that is cheap and usually enough: under a feature, they see the features that
//! follow it in some path of the program. The store notices when the guess was wrong, and a
//! [`Detail`] that forgets less is then tried.

use crate::feature_sets::SetId;
use crate::inspect::{Doubt, Outlook};
use crate::program::{Condition, Leg, Name, Operand, Path, Program, Test};
use crate::{Atom, Feature, Node, Store, Value};

/// How much of a structure a residue keeps.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    /// Of the inner structures that have a semantic form, only what paths name.
    Least,
    Shallow,
    Deep,
    /// All that can be reached, so that no verdict is unsure.
    Full,
}

impl Detail {
    pub const ALL: [Detail; 4] = [Detail::Least, Detail::Shallow, Detail::Deep, Detail::Full];

    /// The depth down to which structures are kept whole.
    fn depth(self, has_form: bool) -> u32 {
        match self {
            Detail::Least if has_form => 0,
            Detail::Least | Detail::Shallow => 3,
            Detail::Deep => 10,
            Detail::Full => u32::MAX,
        }
    }
}

/// What the paths of a program can reach.
#[derive(Debug)]
pub(crate) struct Reach {
    /// By feature, PRED and the features that paths name under it.
    under: Vec<SetId>,
    governable: SetId,
    /// The features that inside-out paths climb.
    climbed: Vec<bool>,
    pub climbs: bool,
    enters_sets: bool,
    /// The names of forms that constraints compare with; `None` if that may be any.
    compared_forms: Option<Vec<Atom>>,
}

/// Pairs of features that follow each other, and of features that may have one value.
#[derive(Default)]
struct Neighbours {
    sequences: Vec<(Feature, Feature)>,
    aliases: Vec<(Feature, Feature)>,
}

impl Neighbours {
    /// Notes the legs of a designator, and returns the features that it can end in.
    fn follow(&mut self, program: &Program, legs: impl Iterator<Item = Leg>) -> Vec<Feature> {
        legs.fold(Vec::new(), |before, leg| match leg {
            Leg::Feature(feature) => {
                self.sequences.extend(before.iter().map(|&earlier| (earlier, feature)));
                vec![feature]
            }
            Leg::Path(path) => self.follow_path(&program.paths[path as usize], before),
        })
    }

    fn follow_path(&mut self, path: &Path, before: Vec<Feature>) -> Vec<Feature> {
        if path.is_inside_out {
            return Vec::new();
        }
        let mut entries = vec![Vec::new(); path.states.len()];
        entries[0] = before;
        for &(feature, target) in path.states.iter().flat_map(|state| &state.arcs) {
            if !entries[target as usize].contains(&feature) {
                entries[target as usize].push(feature);
            }
        }
        let mut ends = Vec::new();
        for (state, entries) in path.states.iter().zip(entries) {
            self.sequences
                .extend(entries.iter().flat_map(|&entry| state.arcs.iter().map(move |&(next, _)| (entry, next))));
            ends.extend(entries.into_iter().filter(|_| state.is_final));
        }
        ends.sort_unstable();
        ends.dedup();
        ends
    }

    fn of(program: &Program) -> Self {
        let mut found = Self::default();
        for condition in &program.conditions {
            for place in condition.places() {
                found.follow(program, place.features.iter().copied().map(Leg::Feature));
            }
            for route in condition.routes() {
                found.follow(program, route.legs.iter().copied());
            }
            match condition {
                Condition::Equal(left, Operand::Place(right)) => {
                    found.aliases.extend(left.features.last().copied().zip(right.features.last().copied()));
                }
                &Condition::Reach { path, .. } => drop(found.follow(program, [Leg::Path(path)].into_iter())),
                _ => {}
            }
        }
        found
    }
}

impl Reach {
    pub fn new(program: &Program, store: &mut Store) -> Self {
        let Neighbours { sequences, aliases } = Neighbours::of(program);
        let features = (0..program.signature.feature_count() as u32).map(Feature);
        let mut classes: Vec<usize> = (0..features.len()).collect();
        let find = |classes: &[usize], feature: Feature| {
            std::iter::successors(Some(feature.0 as usize), |&at| (classes[at] != at).then(|| classes[at]))
                .last()
                .unwrap_or(0)
        };
        for (a, b) in aliases {
            let (a, b) = (find(&classes, a), find(&classes, b));
            classes[a.max(b)] = a.min(b);
        }
        let mut followers = vec![vec![Feature::PRED]; features.len()];
        sequences.into_iter().for_each(|(feature, next)| followers[find(&classes, feature)].push(next));
        let followers: Vec<SetId> = followers.into_iter().map(|next| store.sets.intern(next)).collect();

        let steps = |is_inside_out| {
            let paths = program.paths.iter().filter(move |path| path.is_inside_out == is_inside_out);
            paths.flat_map(|path| &path.states).flat_map(|state| &state.arcs).map(|&(feature, _)| feature)
        };
        let mut climbed = vec![false; features.len()];
        steps(true).for_each(|feature| climbed[feature.0 as usize] = true);
        let compared = program.conditions.iter().filter_map(|condition| match condition {
            Condition::Constraint(crate::program::Constraint { test: Test::Form(name), .. }) => Some(*name),
            _ => None,
        });
        Self {
            under: features.clone().map(|feature| followers[find(&classes, feature)]).collect(),
            governable: store.sets.intern(features.filter(|&feature| program.signature.is_governable(feature))),
            climbs: climbed.contains(&true),
            climbed,
            enters_sets: steps(false).any(|feature| feature == Feature::MEMBER),
            compared_forms: compared.map(|name| if let Name::Atom(atom) = name { Some(atom) } else { None }).collect(),
        }
    }

    pub fn compares_forms(&self) -> bool {
        self.compared_forms.as_ref().is_none_or(|names| !names.is_empty())
    }

    /// The name that a residue keeps of a semantic form.
    pub fn kept_name(&self, name: Atom) -> Atom {
        if self.compared_forms.as_ref().is_none_or(|names| names.contains(&name)) { name } else { Atom::NAMELESS }
    }

    pub fn is_climbed(&self, feature: Feature) -> bool {
        self.climbed[feature.0 as usize]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Seen {
    pub doubt: Doubt,
    depth: u32,
    /// Of an open node, the features that stay in sight.
    pub features: SetId,
    has_members_in_sight: bool,
}

const UNSEEN: Seen = Seen { doubt: Doubt::Nothing, depth: u32::MAX, features: SetId::ALL, has_members_in_sight: false };

/// For each node of a store, whether it is open to later equations, hidden from them, or out of their reach.
#[derive(Debug, Default)]
pub(crate) struct Sight {
    seen: Vec<Seen>,
    /// Open nodes whose arcs are still to be followed.
    pending: Vec<Node>,
}

impl Outlook for Sight {
    fn of_node(&self, node: Node) -> Doubt {
        self.seen(node).doubt
    }

    fn of_feature(&self, store: &Store, node: Node, feature: Feature) -> Doubt {
        let seen = self.seen(node);
        if store.sets.contains(seen.features, feature) { seen.doubt } else { Doubt::Hidden }
    }
}

impl Sight {
    pub fn seen(&self, node: Node) -> Seen {
        self.seen[node.0 as usize]
    }

    pub fn clear(&mut self, store: &Store) {
        self.seen.clear();
        self.seen.resize(store.node_count(), UNSEEN);
    }

    /// Opens the roots in full, and all that can be seen from them. Says whether anything changed.
    pub fn open(
        &mut self,
        store: &mut Store,
        reach: &Reach,
        detail: Detail,
        roots: impl Iterator<Item = Node>,
    ) -> bool {
        let whole =
            Seen { doubt: Doubt::Open, depth: 0, features: SetId::ALL, has_members_in_sight: reach.enters_sets };
        roots.for_each(|root| self.widen(store, store.find(root), whole));
        let has_changed = !self.pending.is_empty();
        while !self.pending.is_empty() {
            let mut next = 0;
            while let Some(&node) = self.pending.get(next) {
                self.look_into(store, reach, detail, node);
                next += 1;
            }
            self.pending.clear();
            for holder in self.holders(store, reach, Doubt::Open) {
                self.widen(store, holder, whole);
            }
        }
        has_changed
    }

    /// The structures to which an inside-out path can climb from a node that is at least this exposed.
    fn holders(&self, store: &Store, reach: &Reach, least: Doubt) -> Vec<Node> {
        let leads_up = |(feature, value)| reach.is_climbed(feature) && self.of_node(value) >= least;
        if reach.climbs {
            store.representatives().filter(|&node| store.arcs(node).any(leads_up)).collect()
        } else {
            Vec::new()
        }
    }

    fn widen(&mut self, store: &mut Store, node: Node, mut new: Seen) {
        let old = &mut self.seen[node.0 as usize];
        if old.doubt == Doubt::Open {
            new.depth = new.depth.min(old.depth);
            new.features = store.sets.union(new.features, old.features);
            new.has_members_in_sight |= old.has_members_in_sight;
        }
        if new != *old {
            *old = new;
            if store.value(node) == Value::Structure || self.pending.is_empty() {
                self.pending.push(node);
            }
        }
    }

    fn look_into(&mut self, store: &mut Store, reach: &Reach, detail: Detail, node: Node) {
        let seen = self.seen(node);
        let mut at = store.cell(node).first_arc;
        while let Some((edge, next)) = store.edge(at) {
            at = next;
            let is_in_sight = match edge.feature {
                Feature::MEMBER => seen.has_members_in_sight,
                feature => store.sets.contains(seen.features, feature),
            };
            if !is_in_sight {
                continue;
            }
            let (value, depth) = (store.find(edge.value), seen.depth + 1);
            let mut inner = Seen { doubt: Doubt::Open, depth, features: SetId::ALL, has_members_in_sight: false };
            if store.value(value) == Value::Structure {
                let named = reach.under[edge.feature.0 as usize];
                let has_form = store.get(value, Feature::PRED).is_some_and(|form| store.exists(form));
                inner.has_members_in_sight = store.sets.contains(named, Feature::MEMBER);
                if depth > detail.depth(has_form) {
                    // A form that comes later must find all the functions that it has to govern.
                    inner.features = if has_form { named } else { store.sets.union(named, reach.governable) };
                } else if detail > Detail::Least {
                    inner.has_members_in_sight = reach.enters_sets;
                }
            }
            self.widen(store, value, inner);
        }
    }

    /// Marks as hidden all else that some path could reach from the open nodes.
    pub fn hide_rest(&mut self, store: &Store, reach: &Reach) {
        self.seen.iter_mut().filter(|seen| seen.doubt == Doubt::Hidden).for_each(|seen| *seen = UNSEEN);
        let mut pending = std::mem::take(&mut self.pending);
        pending.extend(store.representatives().filter(|&node| self.of_node(node) == Doubt::Open));
        while !pending.is_empty() {
            while let Some(node) = pending.pop() {
                let inner = store.arcs(node).filter(|&(feature, _)| feature != Feature::MEMBER || reach.enters_sets);
                pending.extend(inner.map(|(_, value)| value).filter(|&value| self.hide(value)));
            }
            pending.extend(self.holders(store, reach, Doubt::Hidden).into_iter().filter(|&holder| self.hide(holder)));
        }
        self.pending = pending;
    }

    fn hide(&mut self, node: Node) -> bool {
        let doubt = &mut self.seen[node.0 as usize].doubt;
        let is_new = *doubt == Doubt::Nothing;
        *doubt = Doubt::Hidden.max(*doubt);
        is_new
    }
}
