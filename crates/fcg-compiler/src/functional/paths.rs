//! Regular expressions over features, and their automata.
//!
//! Thompson's construction (1968) gives an automaton with empty transitions, linear in the size of
//! the expression. That is determinized, which may be exponential, and then minimized.

use std::rc::Rc;

use fcg_automata::{Nfa, StateId, TooLarge};
use fcg_features::Feature;
use fcg_features::program::{Path, PathState};
use fcg_syntax::Span;

/// The most parts that a path may have, with declared paths and arguments written out.
pub(super) const MAX_PATH_SIZE: usize = 500;
/// The most states that a path's automaton may have.
pub(super) const MAX_PATH_STATES: usize = 1000;
/// The most sequences that a path with no `*`, `+` or `$` may stand for in a defining equation.
pub(super) const MAX_SEQUENCES: usize = 1024;

#[derive(Debug, Clone)]
pub(super) enum Regex {
    Feature(Feature, Span),
    Sequence(Rc<[Regex]>),
    Union(Rc<[Regex]>),
    /// Once or more.
    Repeat(Rc<Regex>),
}

impl Regex {
    pub fn optional(self) -> Regex {
        Regex::Union([self, Regex::Sequence([].into())].into())
    }

    fn parts(&self) -> &[Regex] {
        match self {
            Regex::Feature(..) => &[],
            Regex::Sequence(parts) | Regex::Union(parts) => parts,
            Regex::Repeat(part) => std::slice::from_ref(part),
        }
    }

    pub fn size(&self) -> usize {
        1 + self.parts().iter().map(Regex::size).sum::<usize>()
    }

    /// Pushes the features that it can end in, and says whether it can be empty.
    pub fn ends(&self, found: &mut Vec<Feature>) -> bool {
        match self {
            Regex::Feature(feature, _) => {
                found.push(*feature);
                false
            }
            Regex::Sequence(parts) => parts.iter().rev().all(|part| part.ends(found)),
            _ => self.parts().iter().filter(|part| part.ends(found)).count() > 0,
        }
    }

    /// Whether it has neither a repetition nor a step into a set.
    pub fn is_certain(&self) -> bool {
        !matches!(self, Regex::Repeat(_) | Regex::Feature(Feature::MEMBER, _))
            && self.parts().iter().all(Regex::is_certain)
    }

    /// What a certain expression matches, in the order written, unless that is more than
    /// [`MAX_SEQUENCES`].
    pub fn sequences(&self) -> Option<Vec<Vec<Feature>>> {
        let mut found = Vec::new();
        match self {
            Regex::Feature(feature, _) => found.push(vec![*feature]),
            Regex::Union(parts) => {
                for part in parts.iter() {
                    found.extend(part.sequences()?);
                }
            }
            Regex::Sequence(parts) => {
                found.push(Vec::new());
                for part in parts.iter() {
                    let ends = part
                        .sequences()
                        .filter(|ends| ends.len() * found.len() <= MAX_SEQUENCES)?;
                    found = found
                        .iter()
                        .flat_map(|start| ends.iter().map(move |end| [&start[..], end].concat()))
                        .collect();
                }
            }
            Regex::Repeat(_) => return None,
        }
        (found.len() <= MAX_SEQUENCES).then_some(found)
    }

    /// Adds arcs from `source` for what it matches, and returns the state after them.
    fn build(&self, nfa: &mut Nfa, source: StateId, is_reversed: bool) -> StateId {
        let target = nfa.add_state();
        match self {
            Regex::Feature(feature, _) => nfa.add_arc(source, feature.0, target),
            Regex::Sequence(parts) => {
                let step = |state, part: &Regex| part.build(nfa, state, is_reversed);
                let end = if is_reversed {
                    parts.iter().rfold(source, step)
                } else {
                    parts.iter().fold(source, step)
                };
                nfa.add_epsilon(end, target);
            }
            Regex::Union(parts) => {
                for part in parts.iter() {
                    let end = part.build(nfa, source, is_reversed);
                    nfa.add_epsilon(end, target);
                }
            }
            Regex::Repeat(part) => {
                let again = nfa.add_state();
                nfa.add_epsilon(source, again);
                let end = part.build(nfa, again, is_reversed);
                nfa.add_epsilon(end, again);
                nfa.add_epsilon(end, target);
            }
        }
        target
    }

    /// The minimal automaton, of the reversed language if the path goes inside-out.
    pub fn automaton(&self, is_inside_out: bool) -> Result<Path, TooLarge> {
        let mut nfa = Nfa::default();
        let start = nfa.add_state();
        let end = self.build(&mut nfa, start, is_inside_out);
        nfa.set_final(end);

        let dfa = nfa.determinized(start)?.minimized();
        let state = |state| PathState {
            is_final: dfa.is_final(state),
            arcs: dfa.arcs(state).iter().map(|arc| (Feature(arc.symbol), arc.target)).collect(),
        };
        if dfa.state_count() > MAX_PATH_STATES {
            Err(TooLarge)
        } else {
            Ok(Path { is_inside_out, states: dfa.states().map(state).collect() })
        }
    }
}
