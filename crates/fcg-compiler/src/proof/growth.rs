//! Which rules make an automaton grow, so that an error can point at them.

use fcg_automata::{Dfa, TooLarge};

use super::recipe::RuleId;

/// The rules of one recipe that have added states so far.
#[derive(Debug, Default)]
pub(super) struct Growth {
    pub rules: Vec<RuleId>,
}

impl Growth {
    /// The minimal automaton of the part of `language` that some `rules` allow.
    ///
    /// Minimizing after each rule keeps the next product small.
    pub fn intersect(
        &mut self,
        language: &Dfa,
        rules: &[RuleId],
        allowed: Result<Dfa, TooLarge>,
    ) -> Result<Dfa, TooLarge> {
        let both = allowed.and_then(|allowed| Ok(language.intersection(&allowed)?.minimized()));
        self.note(language, rules, &both);
        both
    }

    /// Blames the `rules` if the automaton is larger `after` them than it was `before`.
    pub fn note(&mut self, before: &Dfa, rules: &[RuleId], after: &Result<Dfa, TooLarge>) {
        if !after.as_ref().is_ok_and(|after| after.state_count() <= before.state_count()) {
            self.rules.extend(rules);
        }
    }
}
