//! Concatenation of languages that share no symbol.
//!
//! A final state gets a copy of the first arcs of the next part, and of the part after that if the
//! next may be empty, and so on, as in Glushkov's construction (1961). So the states only add up,
//! but with k parts that may be empty an arc can be copied to the final states of all k.

use crate::{Dfa, StateId, TooLarge};

impl Dfa {
    /// The non-empty strings made of one string of each part, in order.
    ///
    /// Each part's symbols must be greater than those of the parts before it. The result is then
    /// deterministic without a subset construction.
    pub fn sequence(parts: &[Dfa]) -> Result<Dfa, TooLarge> {
        let mut dfa = Dfa::empty();
        if parts.iter().any(|part| part.start().is_none()) {
            return Ok(dfa);
        }

        let mut states: StateId = 1;
        let mut bases = Vec::with_capacity(parts.len());
        for part in parts {
            bases.push(states);
            states += part.state_count() as StateId;
            dfa.within_limits(states as usize)?;
        }

        // Copies the arcs that leave `state` of `part`, and says whether the string may end there.
        let copy_arcs = |dfa: &mut Dfa, part: usize, mut state: StateId| {
            parts[part..].iter().zip(&bases[part..]).all(|(part, base)| {
                for arc in part.arcs(state) {
                    dfa.push_arc(arc.symbol, base + arc.target);
                }
                part.is_final(std::mem::take(&mut state))
            })
        };

        // A start of its own, never final, leaves out the empty string.
        copy_arcs(&mut dfa, 0, 0);
        dfa.end_state(false);
        for (index, part) in parts.iter().enumerate() {
            for state in part.states() {
                let is_final = copy_arcs(&mut dfa, index, state);
                dfa.end_state(is_final);
                dfa.within_limits(states as usize)?;
            }
        }
        Ok(dfa)
    }
}
