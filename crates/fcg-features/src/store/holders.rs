//! Arcs point from a structure to its values. Inside-out paths need them the other way.

use crate::{Feature, Node, Store};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Holding {
    value: Node,
    feature: Feature,
    holder: Node,
}

/// All the arcs of a store at one moment, sorted by value. Making it takes O(n log n) for n arcs,
/// and a look-up is a binary search.
#[derive(Debug, Default)]
pub(crate) struct Holders(Vec<Holding>);

impl Holders {
    pub fn new(store: &Store) -> Self {
        let of_holder = |holder| {
            store.arcs(holder).map(move |(feature, value)| Holding { value, feature, holder })
        };
        let mut holdings: Vec<_> = store.representatives().flat_map(of_holder).collect();
        holdings.sort_unstable();
        Self(holdings)
    }

    /// The structures that hold a representative as this feature, in order.
    pub fn by(&self, value: Node, feature: Feature) -> impl Iterator<Item = Node> {
        let first = self.0.partition_point(|arc| (arc.value, arc.feature) < (value, feature));
        let is_match = move |arc: &&Holding| arc.value == value && arc.feature == feature;
        self.0[first..].iter().take_while(is_match).map(|arc| arc.holder)
    }

    /// The structures that hold a representative, each with the feature, in order.
    #[cfg(feature = "packing")]
    pub fn of(&self, value: Node) -> impl Iterator<Item = (Feature, Node)> {
        let first = self.0.partition_point(|arc| arc.value < value);
        let arcs = self.0[first..].iter().take_while(move |arc| arc.value == value);
        arcs.map(|arc| (arc.feature, arc.holder))
    }
}
