//! Which parts of a structure equations yet to come can see.
//!
//! The answer is a guess that is cheap and usually enough: under a feature, they see the features
//! that follow it in some path of the program. The store notices when the guess was wrong, and a
//! [`Detail`] that forgets less is then tried.

use crate::residue::reach::Reach;
use crate::solve::inspect::{Doubt, Outlook};
use crate::store::feature_sets::SetId;
use crate::{Feature, Node, Store, Value};

/// How much of a structure a residue keeps.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    /// As the next, but uncertain paths count only in the steps that expect them.
    Least,
    /// Of the inner structures that have a semantic form, only what paths name.
    Named,
    Shallow,
    Deep,
    /// All that can be reached, so that no verdict is unsure.
    Full,
}

impl Detail {
    pub const ALL: [Detail; 5] =
        [Detail::Least, Detail::Named, Detail::Shallow, Detail::Deep, Detail::Full];

    /// The depth down to which structures are kept whole.
    fn depth(self, has_form: bool) -> u32 {
        match self {
            Detail::Least | Detail::Named if has_form => 0,
            Detail::Shallow if has_form => 1,
            Detail::Least | Detail::Named | Detail::Shallow => 3,
            Detail::Deep => 6,
            Detail::Full => u32::MAX,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Seen {
    pub doubt: Doubt,
    depth: u32,
    /// Of an open node, the features that stay in sight.
    pub features: SetId,
    has_members_in_sight: bool,
    /// The features whose values are seen as if they were those of a root.
    near: SetId,
}

const UNSEEN: Seen = Seen {
    doubt: Doubt::Nothing,
    depth: u32::MAX,
    features: SetId::ALL,
    has_members_in_sight: false,
    near: SetId::ALL,
};

/// For each node of a store, whether it is open to later equations, hidden from them, or out of
/// their reach.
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

    /// Opens the given features of some roots, and all that can be seen from them. Says whether
    /// anything changed.
    pub fn open(
        &mut self,
        store: &mut Store,
        reach: &Reach,
        detail: Detail,
        roots: impl Iterator<Item = (Node, SetId)>,
    ) -> bool {
        let whole = Seen {
            doubt: Doubt::Open,
            depth: 0,
            has_members_in_sight: reach.enters_sets,
            ..UNSEEN
        };
        for (root, features) in roots {
            let root = store.find(root);
            let mut seen = whole;
            if detail < Detail::Deep
                && features != SetId::ALL
                && store.value(root) == Value::Structure
            {
                seen.features = with_functions(store, reach, root, features);
                seen.has_members_in_sight = store.sets.contains(features, Feature::MEMBER);
            }
            self.widen(store, root, seen);
        }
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

    /// The structures to which an inside-out path can climb from a node that is at least this
    /// exposed.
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
            new.near = store.sets.union(new.near, old.near);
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
                feature => store.sets.contains(seen.features, feature) && !reach.is_inert(feature),
            };
            if !is_in_sight {
                continue;
            }
            let (value, depth) = (store.find(edge.value), seen.depth + 1);
            let mut inner = Seen { doubt: Doubt::Open, depth, ..UNSEEN };
            if store.value(value) == Value::Structure {
                let under = reach.under(edge.feature);
                let named = if store.sets.contains(seen.near, edge.feature) {
                    under.near
                } else {
                    under.far
                };
                inner.near = under.shared;
                inner.has_members_in_sight = store.sets.contains(named, Feature::MEMBER);
                if depth > detail.depth(has_form(store, value)) {
                    inner.features = with_functions(store, reach, value, named);
                } else if detail > Detail::Named {
                    inner.has_members_in_sight = reach.enters_sets;
                }
            }
            self.widen(store, value, inner);
        }
    }

    /// Marks as hidden all else that some path could reach from the open nodes.
    pub fn hide_rest(&mut self, store: &Store, reach: &Reach) {
        self.seen
            .iter_mut()
            .filter(|seen| seen.doubt == Doubt::Hidden)
            .for_each(|seen| *seen = UNSEEN);
        let mut pending = std::mem::take(&mut self.pending);
        pending.extend(store.representatives().filter(|&node| self.of_node(node) == Doubt::Open));
        while !pending.is_empty() {
            while let Some(node) = pending.pop() {
                let inner = store.arcs(node).filter(|&(feature, _)| {
                    if feature == Feature::MEMBER {
                        reach.enters_sets
                    } else {
                        !reach.is_inert(feature)
                    }
                });
                pending.extend(inner.map(|(_, value)| value).filter(|&value| self.hide(value)));
            }
            pending.extend(
                self.holders(store, reach, Doubt::Hidden)
                    .into_iter()
                    .filter(|&holder| self.hide(holder)),
            );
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

fn has_form(store: &Store, node: Node) -> bool {
    store.get(node, Feature::PRED).is_some_and(|form| store.exists(form))
}

/// A form that comes later must find all the functions that it has to govern.
fn with_functions(store: &mut Store, reach: &Reach, node: Node, features: SetId) -> SetId {
    if has_form(store, node) { features } else { store.sets.union(features, reach.governable) }
}
