//! The Boolean operations, by running two automata side by side.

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
        let (left_suffices, right_suffices) = (accept(true, false), accept(false, true));
        let start = (self.start().unwrap_or(DEAD), other.start().unwrap_or(DEAD));
        Dfa::explore(start, |&(left, right), successors| {
            let lefts = if left == DEAD { &[] } else { self.arcs(left) };
            let mut rights = if right == DEAD { &[] } else { other.arcs(right) };
            for arc in lefts {
                while let Some(skipped) = rights.first().filter(|next| next.symbol < arc.symbol) {
                    if right_suffices {
                        successors.push((skipped.symbol, (DEAD, skipped.target)));
                    }
                    rights = &rights[1..];
                }
                if let Some(same) = rights.first().filter(|next| next.symbol == arc.symbol) {
                    successors.push((arc.symbol, (arc.target, same.target)));
                    rights = &rights[1..];
                } else if left_suffices {
                    successors.push((arc.symbol, (arc.target, DEAD)));
                }
            }
            if right_suffices {
                successors.extend(rights.iter().map(|arc| (arc.symbol, (DEAD, arc.target))));
            }
            Ok(accept(left != DEAD && self.is_final(left), right != DEAD && other.is_final(right)))
        })
    }
}
