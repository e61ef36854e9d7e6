//! The Boolean operations, by the product construction (Rabin and Scott 1959).
//!
//! A state is a pair of states, one of each operand, and only the pairs that can be reached are
//! made: at worst all of them. The arcs of a pair are found by merging two sorted lists, in time
//! linear in their length.

use rustc_hash::FxHashMap;

use crate::{Dfa, StateId, TooLarge};

/// The state of an operand that has no arc for a symbol already read.
const DEAD: StateId = StateId::MAX;

impl Dfa {
    pub fn intersection(&self, other: &Dfa) -> Result<Dfa, TooLarge> {
        self.product(other, |left, right| left && right)
    }

    pub fn union(&self, other: &Dfa) -> Result<Dfa, TooLarge> {
        self.product(other, |left, right| left || right)
    }

    pub fn difference(&self, other: &Dfa) -> Result<Dfa, TooLarge> {
        self.product(other, |left, right| left && !right)
    }

    fn product(&self, other: &Dfa, accept: impl Fn(bool, bool) -> bool) -> Result<Dfa, TooLarge> {
        // Whether it is worth going on with one operand when the other is dead.
        let left_suffices = accept(true, false);
        let right_suffices = accept(false, true);

        let mut product = Dfa::empty();
        let mut pairs = Pairs::new(self.state_count(), other.state_count());
        pairs.number(self.start().unwrap_or(DEAD), other.start().unwrap_or(DEAD));
        while let Some(&(left, right)) = pairs.listed.get(product.state_count()) {
            let mut step =
                |symbol, left, right| product.push_arc(symbol, pairs.number(left, right));
            let lefts = if left == DEAD { &[] } else { self.arcs(left) };
            let mut rights = if right == DEAD { &[] } else { other.arcs(right) };

            for arc in lefts {
                while let Some(skipped) = rights.first().filter(|next| next.symbol < arc.symbol) {
                    if right_suffices {
                        step(skipped.symbol, DEAD, skipped.target);
                    }
                    rights = &rights[1..];
                }
                if let Some(same) = rights.first().filter(|next| next.symbol == arc.symbol) {
                    step(arc.symbol, arc.target, same.target);
                    rights = &rights[1..];
                } else if left_suffices {
                    step(arc.symbol, arc.target, DEAD);
                }
            }
            if right_suffices {
                rights.iter().for_each(|arc| step(arc.symbol, DEAD, arc.target));
            }

            let left_accepts = left != DEAD && self.is_final(left);
            let right_accepts = right != DEAD && other.is_final(right);
            product.end_state(accept(left_accepts, right_accepts));
            product.within_limits(pairs.listed.len())?;
        }
        Ok(product)
    }
}

/// Pairs of states, numbered in the order first seen.
struct Pairs {
    listed: Vec<(StateId, StateId)>,
    /// The right operand is mostly a rule of a few states. Pairs with its first states need no
    /// hashing.
    direct: Vec<StateId>,
    width: usize,
    hashed: FxHashMap<(StateId, StateId), StateId>,
}

impl Pairs {
    fn new(lefts: usize, rights: usize) -> Self {
        let width = rights.min(4);
        Self {
            listed: Vec::new(),
            direct: vec![DEAD; lefts * width],
            width,
            hashed: FxHashMap::default(),
        }
    }

    #[inline]
    fn number(&mut self, left: StateId, right: StateId) -> StateId {
        let number = match left != DEAD && (right as usize) < self.width {
            true => &mut self.direct[left as usize * self.width + right as usize],
            false => self.hashed.entry((left, right)).or_insert(DEAD),
        };
        if *number == DEAD {
            *number = self.listed.len() as StateId;
            self.listed.push((left, right));
        }
        *number
    }
}
