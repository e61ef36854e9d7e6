//! Sets of features, each stored once.

use rustc_hash::FxHashMap;

use crate::{Feature, FxIndexSet};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct SetId(pub u32);

impl SetId {
    /// The set of all features.
    pub const ALL: SetId = SetId(u32::MAX);
}

#[derive(Debug, Clone, Default)]
pub(crate) struct FeatureSets {
    /// Bit sets, whose last word is not zero.
    sets: FxIndexSet<Vec<u64>>,
    /// The first bits of each, close at hand.
    masks: Vec<u128>,
    combined: FxHashMap<(SetId, SetId, bool), SetId>,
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
        self.masks.extend(is_new.then_some(mask));
        SetId(id as u32)
    }

    /// The members among the first 128 features.
    #[inline]
    pub fn mask(&self, set: SetId) -> u128 {
        self.masks.get(set.0 as usize).copied().unwrap_or(u128::MAX)
    }

    #[inline]
    pub fn contains(&self, set: SetId, Feature(feature): Feature) -> bool {
        if feature < u128::BITS {
            return self.mask(set) >> feature & 1 == 1;
        }
        set == SetId::ALL
            || self.sets[set.0 as usize]
                .get(feature as usize / 64)
                .is_some_and(|word| word >> (feature % 64) & 1 == 1)
    }

    /// The members of any set but [`SetId::ALL`].
    pub fn members(&self, set: SetId) -> Vec<Feature> {
        let candidates = 0..self.sets[set.0 as usize].len() as u32 * 64;
        candidates.map(Feature).filter(|&feature| self.contains(set, feature)).collect()
    }

    pub fn intersection(&mut self, a: SetId, b: SetId) -> SetId {
        if a == b || a.max(b) == SetId::ALL { a.min(b) } else { self.combine(a, b, false) }
    }

    pub fn union(&mut self, a: SetId, b: SetId) -> SetId {
        if a == b || a.max(b) == SetId::ALL { a.max(b) } else { self.combine(a, b, true) }
    }

    /// The features below `count` that are not in the set.
    pub fn complement(&mut self, set: SetId, count: usize) -> SetId {
        let key = (set, SetId::ALL, false);
        self.combined.get(&key).copied().unwrap_or_else(|| {
            let others: Vec<Feature> = (0..count as u32)
                .map(Feature)
                .filter(|&feature| !self.contains(set, feature))
                .collect();
            let complement = self.intern(others);
            *self.combined.entry(key).or_insert(complement)
        })
    }

    fn combine(&mut self, a: SetId, b: SetId, is_union: bool) -> SetId {
        if let Some(&set) = self.combined.get(&(a, b, is_union)) {
            return set;
        }
        let mut members = self.members(a);
        if is_union {
            members.extend(self.members(b));
        } else {
            members.retain(|&feature| self.contains(b, feature));
        }
        let set = self.intern(members);
        self.combined.insert((a, b, is_union), set);
        set
    }
}
