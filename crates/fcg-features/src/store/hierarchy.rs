//! The subtype order over atoms (Elhadad 1990, section 3).
//!
//! Each atom is encoded as the bit set of all those at or below it (Aït-Kaci, Boyer, Lincoln and
//! Nasr 1989). The common subtypes of two atoms are then an AND, and in topological order the
//! greatest is the first bit. For n atoms a meet reads n/64 words, and checking that all meets
//! exist takes n² meets.

use rustc_hash::FxHashMap;

use crate::Atom;

/// The most atoms that a hierarchy may order.
pub const MAX_TYPES: usize = 4096;

/// Why some subtype declarations are no hierarchy.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum HierarchyError {
    /// This atom is its own subtype.
    Cycle(Atom),
    /// Both `types` have both `subtypes`, and no common subtype lies above the two.
    NoGreatestSubtype { types: [Atom; 2], subtypes: [Atom; 2] },
    /// More than [`MAX_TYPES`] atoms are ordered.
    TooLarge,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Hierarchy {
    /// The ordered atoms, each before its subtypes.
    ranked: Vec<Atom>,
    ranks: FxHashMap<Atom, usize>,
    /// For each rank, a bit set of the ranks at or below it.
    below: Vec<Vec<u64>>,
}

fn first_bit(words: impl Iterator<Item = u64>) -> Option<usize> {
    words
        .enumerate()
        .find(|&(_, word)| word != 0)
        .map(|(at, word)| at * 64 + word.trailing_zeros() as usize)
}

impl Hierarchy {
    pub fn new(pairs: &[(Atom, Atom)]) -> Result<Self, HierarchyError> {
        let mut children: FxHashMap<Atom, Vec<Atom>> = FxHashMap::default();
        for &(parent, child) in pairs {
            children.entry(parent).or_default().push(child);
        }

        let ranked = parents_first(pairs, &children)?;
        if ranked.len() > MAX_TYPES {
            return Err(HierarchyError::TooLarge);
        }

        let ranks: FxHashMap<_, _> = ranked.iter().copied().zip(0..).collect();
        let mut below = vec![Vec::<u64>::new(); ranked.len()];
        for (rank, atom) in ranked.iter().enumerate().rev() {
            let mut set = vec![0; ranked.len().div_ceil(64)];
            set[rank / 64] = 1 << (rank % 64);
            for child in children.get(atom).into_iter().flatten() {
                set.iter_mut().zip(&below[ranks[child]]).for_each(|(word, lower)| *word |= lower);
            }
            below[rank] = set;
        }

        let hierarchy = Self { ranked, ranks, below };
        hierarchy.check_meets()?;
        Ok(hierarchy)
    }

    fn common(&self, a: usize, b: usize) -> impl Iterator<Item = u64> {
        self.below[a].iter().zip(&self.below[b]).map(|(a, b)| a & b)
    }

    /// The first common subtype of any two atoms must lie above all the others.
    fn check_meets(&self) -> Result<(), HierarchyError> {
        let inner: Vec<usize> =
            (0..self.ranked.len()).filter(|&rank| !self.is_leaf(self.ranked[rank])).collect();
        for (at, &a) in inner.iter().enumerate() {
            for &b in &inner[..at] {
                let Some(first) = first_bit(self.common(a, b)) else { continue };
                let outside = self
                    .common(a, b)
                    .zip(&self.below[first])
                    .map(|(common, covered)| common & !covered);
                if let Some(second) = first_bit(outside) {
                    let types = [self.ranked[b], self.ranked[a]];
                    let subtypes = [self.ranked[first], self.ranked[second]];
                    return Err(HierarchyError::NoGreatestSubtype { types, subtypes });
                }
            }
        }
        Ok(())
    }

    pub fn meet(&self, a: Atom, b: Atom) -> Option<Atom> {
        if a == b {
            return Some(a);
        }
        first_bit(self.common(*self.ranks.get(&a)?, *self.ranks.get(&b)?))
            .map(|rank| self.ranked[rank])
    }

    pub fn is_leaf(&self, atom: Atom) -> bool {
        self.ranks.get(&atom).is_none_or(|&rank| {
            self.below[rank].iter().map(|word| word.count_ones()).sum::<u32>() == 1
        })
    }
}

/// Kahn's topological sort.
fn parents_first(
    pairs: &[(Atom, Atom)],
    children: &FxHashMap<Atom, Vec<Atom>>,
) -> Result<Vec<Atom>, HierarchyError> {
    let mut waiting: indexmap::IndexMap<Atom, usize> = indexmap::IndexMap::new();
    for &(parent, child) in pairs {
        waiting.entry(parent).or_default();
        *waiting.entry(child).or_default() += 1;
    }

    let mut ranked: Vec<Atom> =
        waiting.iter().filter(|&(_, &parents)| parents == 0).map(|(&atom, _)| atom).collect();
    let mut next = 0;
    while let Some(atom) = ranked.get(next) {
        for child in children.get(atom).into_iter().flatten() {
            waiting[child] -= 1;
            if waiting[child] == 0 {
                ranked.push(*child);
            }
        }
        next += 1;
    }

    // Every atom left over has a parent left over, so climbing long enough ends inside a cycle.
    let stuck = pairs.iter().filter(|(parent, _)| waiting[parent] > 0);
    let parent_of: FxHashMap<Atom, Atom> =
        stuck.clone().map(|&(parent, child)| (child, parent)).collect();
    match stuck.clone().next() {
        Some(&(start, _)) => {
            Err(HierarchyError::Cycle((0..waiting.len()).fold(start, |atom, _| parent_of[&atom])))
        }
        None => Ok(ranked),
    }
}
