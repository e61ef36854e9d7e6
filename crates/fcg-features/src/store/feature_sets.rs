//! Sets of features, each stored once (hash-consing), so that a set is copied and compared as one
//! number. Each union, intersection and complement is worked out once, and then looked up.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::index::index_type;
use crate::{Feature, FxIndexSet};

/// A set among its [`FeatureSets`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct SetId(pub u32);

index_type!(SetId);

impl SetId {
    /// The set of all features, even those that are not named yet. It is not stored.
    pub const ALL: SetId = SetId(u32::MAX);
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Union,
    Intersection,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct FeatureSets {
    /// Bit sets, whose last word is not zero.
    sets: FxIndexSet<Vec<u64>>,
    /// The first bits of each, close at hand.
    masks: IndexVec<SetId, u128>,
    combinations: FxHashMap<(SetId, SetId, Operation), SetId>,
    complements: FxHashMap<SetId, SetId>,
}

impl FeatureSets {
    pub fn intern(&mut self, features: impl IntoIterator<Item = Feature>) -> SetId {
        let mut words = Vec::new();
        for Feature(feature) in features {
            let at = feature as usize / 64;
            words.resize(words.len().max(at + 1), 0);
            words[at] |= 1 << (feature % 64);
        }
        let mask = words.iter().take(2).rev().fold(0, |mask, &word| mask << 64 | u128::from(word));

        let (id, is_new) = self.sets.insert_full(words);
        if is_new {
            self.masks.push(mask);
        }
        SetId(id as u32)
    }

    fn words(&self, SetId(set): SetId) -> &[u64] {
        &self.sets[set as usize]
    }

    /// The members among the first 128 features.
    #[inline]
    pub fn mask(&self, set: SetId) -> u128 {
        self.masks.get(set).copied().unwrap_or(u128::MAX)
    }

    #[inline]
    pub fn contains(&self, set: SetId, Feature(feature): Feature) -> bool {
        if feature < u128::BITS {
            return self.mask(set) >> feature & 1 == 1;
        }
        let has_bit = |word: &u64| word >> (feature % 64) & 1 == 1;
        set == SetId::ALL || self.words(set).get(feature as usize / 64).is_some_and(has_bit)
    }

    /// The members of any set but [`SetId::ALL`].
    pub fn members(&self, set: SetId) -> Vec<Feature> {
        let candidates = 0..self.words(set).len() as u32 * 64;
        candidates.map(Feature).filter(|&feature| self.contains(set, feature)).collect()
    }

    pub fn is_subset(&mut self, a: SetId, b: SetId) -> bool {
        self.mask(a) & !self.mask(b) == 0 && self.intersection(a, b) == a
    }

    pub fn intersection(&mut self, a: SetId, b: SetId) -> SetId {
        match (a, b) {
            (SetId::ALL, other) | (other, SetId::ALL) => other,
            _ if a == b => a,
            _ => self.combine(a, b, Operation::Intersection),
        }
    }

    pub fn union(&mut self, a: SetId, b: SetId) -> SetId {
        match (a, b) {
            (SetId::ALL, _) | (_, SetId::ALL) => SetId::ALL,
            _ if a == b => a,
            _ => self.combine(a, b, Operation::Union),
        }
    }

    /// The features below `count` that are not in the set. `count` must always be the same.
    pub fn complement(&mut self, set: SetId, count: usize) -> SetId {
        if let Some(&complement) = self.complements.get(&set) {
            return complement;
        }

        let features = (0..count as u32).map(Feature);
        let others: Vec<_> = features.filter(|&feature| !self.contains(set, feature)).collect();
        let complement = self.intern(others);
        self.complements.insert(set, complement);
        complement
    }

    fn combine(&mut self, a: SetId, b: SetId, operation: Operation) -> SetId {
        if let Some(&set) = self.combinations.get(&(a, b, operation)) {
            return set;
        }

        let mut members = self.members(a);
        match operation {
            Operation::Union => members.extend(self.members(b)),
            Operation::Intersection => members.retain(|&feature| self.contains(b, feature)),
        }
        let set = self.intern(members);
        self.combinations.insert((a, b, operation), set);
        set
    }
}
