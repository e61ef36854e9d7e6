//! Section 4 of the paper: the regular language of a category's daughters, one function a step.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fcg_automata::{Dfa, MAX_ARCS, MAX_STATES, Symbol as Letter, TooLarge};
use fcg_runtime::tables::{ConstraintKind, NONE};
use fcg_syntax::Diagnostic;
use rayon::prelude::*;

use super::quotas::{self, Quota};
use super::recipe::{Instance, Position, Recipe, Recipes, Rule, Test};
use crate::report::Reported;
use crate::resolve::Resolved;

/// The most arcs in the automata of all the categories together.
const MAX_TOTAL_ARCS: usize = 20_000_000;
const MOST_RULES_BLAMED: usize = 8;

/// The minimal automaton of each recipe.
pub(crate) fn build_all(grammar: &mut Resolved, recipes: &Recipes) -> Result<Vec<Dfa>, Reported> {
    let mut uses = vec![0; recipes.recipes.len()];
    recipes.instances.iter().for_each(|instance| uses[instance.recipe] += 1);
    // Once the run is sure to fail, the recipes left are skipped, so that the refusal is quick.
    let (first_failure, total_arcs) = (AtomicUsize::new(usize::MAX), AtomicUsize::new(0));
    let build = |index: usize| {
        if index > first_failure.load(Relaxed) || total_arcs.load(Relaxed) > MAX_TOTAL_ARCS {
            return Ok(Dfa::empty());
        }
        let mut builder = Builder { recipe: &recipes.recipes[index], growing: Vec::new() };
        let automaton = builder.daughter_language();
        match &automaton {
            Ok(automaton) => total_arcs.fetch_add(automaton.arc_count() * uses[index], Relaxed),
            Err(TooLarge) => first_failure.fetch_min(index, Relaxed),
        };
        automaton.map_err(|TooLarge| (index, builder.growing))
    };
    let results: Vec<_> = (0..uses.len()).into_par_iter().with_max_len(1).map(build).collect();
    let error = match results.into_iter().collect::<Result<Vec<Dfa>, _>>() {
        Ok(automata) if total_arcs.into_inner() <= MAX_TOTAL_ARCS => return Ok(automata),
        Ok(automata) => {
            let largest = recipes
                .instances
                .iter()
                .rev()
                .max_by_key(|instance| automata[instance.recipe].arc_count());
            let error = Diagnostic::error(format!(
                "the categories together pass the limit of {MAX_TOTAL_ARCS} arcs"
            ));
            let name = |instance: &Instance| {
                grammar.loaded.syntax.categories[instance.category as usize].name
            };
            largest.into_iter().fold(error, |error, instance| {
                error.label(name(instance), "this is among the largest")
            })
        }
        Err((index, growing)) => {
            let instance = recipes.instances.iter().find(|instance| instance.recipe == index);
            too_large(grammar, instance.expect("each recipe was written for a category"), &growing)
        }
    };
    Err(grammar.report.error(error))
}

fn too_large(grammar: &Resolved, instance: &Instance, growing: &[usize]) -> Diagnostic {
    let name = grammar.loaded.syntax.categories[instance.category as usize].name;
    let limit = format!("the limit of {MAX_STATES} states or {MAX_ARCS} arcs");
    let mut error =
        Diagnostic::error(format!("the automaton of `{}` passes {limit}", grammar.text(name)))
            .at(name);
    let places = crate::row_set::sorted(growing.iter().map(|&rule| instance.places[rule]));
    for &place in places.iter().take(MOST_RULES_BLAMED) {
        error = error.label(grammar.place_spans[place as usize], "this rule makes it grow");
    }
    if places.is_empty() {
        let schema =
            grammar.rules.field_places[grammar.phrases.categories[instance.category].schema];
        return error.label(
            grammar.place_spans[schema as usize],
            "the indices of this schema make it grow",
        );
    }
    error.help(format!(
        "{} rules had made it grow by then. Each rule that is counted or required in a position \
         of free order can double it: write `*` after such rules, or give their daughters \
         positions of their own",
        places.len()
    ))
}

struct Builder<'a> {
    recipe: &'a Recipe,
    /// The rules that have added states so far.
    growing: Vec<usize>,
}

impl Builder<'_> {
    /// L_D, with each daughter's position kept.
    fn daughter_language(&mut self) -> Result<Dfa, TooLarge> {
        let positions = 0..self.recipe.positions.len();
        let languages = positions
            .map(|position| self.position_language(position))
            .collect::<Result<Vec<_>, _>>()?;
        let mut language = substitution(&languages)?;
        let letters = self.letters(0..languages.len());
        for (index, rule) in self.recipe.rules.iter().enumerate() {
            language = match rule {
                Rule::Constraint(test) if test.positions.len() != 1 => self.restrict(
                    &language,
                    &[index],
                    self.constraint_language(test, letters.clone()),
                )?,
                Rule::Condition { letters: triggers, alternatives } => {
                    let allowed = self.condition_language(&language, triggers, alternatives);
                    self.note_growth(&language, &[index], allowed)?
                }
                _ => continue,
            };
        }
        Ok(language)
    }

    /// L_{D,p,τ}: the strings that the index, the configuration rules and the constraints allow in
    /// a position.
    fn position_language(&mut self, position: usize) -> Result<Dfa, TooLarge> {
        let (recipe, slot) = (self.recipe, &self.recipe.positions[position]);
        let mut language = index_language(slot)?;
        let mut configs = Vec::new();
        // Precedence goes first, because it can only make counting cheaper.
        for (index, rule) in recipe.rules.iter().enumerate() {
            match rule {
                Rule::Order { position: at, ranks } if *at == position => {
                    language = self.restrict(
                        &language,
                        &[index],
                        order_language(ranks, slot.letters.clone()),
                    )?;
                }
                Rule::Quota { position: at, max, letters } if *at == position => {
                    configs.push(Quota { rules: vec![index], max: *max, letters: letters.clone() });
                }
                _ => {}
            }
        }
        for group in quotas::competing_groups(configs, slot) {
            let rules: Vec<usize> =
                group.iter().flat_map(|quota| quota.rules.iter().copied()).collect();
            language = self.restrict(&language, &rules, quotas::language(&group, slot))?;
        }
        for (index, rule) in recipe.rules.iter().enumerate() {
            if let Rule::Constraint(test) = rule
                && test.positions == (position..position + 1)
            {
                language = self.restrict(
                    &language,
                    &[index],
                    self.constraint_language(test, slot.letters.clone()),
                )?;
            }
        }
        Ok(language)
    }

    fn restrict(
        &mut self,
        language: &Dfa,
        rules: &[usize],
        allowed: Result<Dfa, TooLarge>,
    ) -> Result<Dfa, TooLarge> {
        self.note_growth(
            language,
            rules,
            allowed.and_then(|allowed| Ok(language.intersection(&allowed)?.minimized())),
        )
    }

    fn note_growth(
        &mut self,
        before: &Dfa,
        rules: &[usize],
        after: Result<Dfa, TooLarge>,
    ) -> Result<Dfa, TooLarge> {
        if after.as_ref().map_or(true, |after| after.state_count() > before.state_count()) {
            self.growing.extend(rules);
        }
        after
    }

    fn letters(&self, positions: Range<usize>) -> Range<Letter> {
        let positions = &self.recipe.positions[positions];
        positions
            .first()
            .zip(positions.last())
            .map_or(0..0, |(first, last)| first.letters.start..last.letters.end)
    }

    /// The strings over `alphabet` of which a constraint holds: the cases 1 to 9 of the proof.
    fn constraint_language(&self, test: &Test, alphabet: Range<Letter>) -> Result<Dfa, TooLarge> {
        field_language(test.kind, self.letters(test.positions.clone()), &test.matching, alphabet)
    }

    /// The part of `language` that has none of the `triggers`, or else meets one of their
    /// conditions.
    fn condition_language(
        &self,
        language: &Dfa,
        triggers: &[Letter],
        alternatives: &[Vec<Test>],
    ) -> Result<Dfa, TooLarge> {
        let alphabet = self.letters(0..self.recipe.positions.len());
        let without =
            field_language(ConstraintKind::No, alphabet.clone(), triggers, alphabet.clone())?;
        let mut allowed = language.intersection(&without)?;
        let with = language.difference(&without)?.minimized();
        for tests in alternatives {
            let mut meeting = with.clone();
            for test in tests {
                meeting = meeting
                    .intersection(&self.constraint_language(test, alphabet.clone())?)?
                    .minimized();
            }
            allowed = allowed.union(&meeting)?.minimized();
        }
        Ok(allowed)
    }
}

/// The strings of as many fillers as a position's index allows.
fn index_language(position: &Position) -> Result<Dfa, TooLarge> {
    Dfa::explore(0, |&count, successors| {
        if count < position.max {
            let next = if position.max == NONE { count } else { count + 1 };
            successors.extend(position.letters.clone().map(|letter| (letter, next)));
        }
        Ok(count >= position.min)
    })
}

/// The strings in which no letter follows one of a later rank. A state is the latest rank seen.
fn order_language(ranks: &[(Letter, u32, u32)], alphabet: Range<Letter>) -> Result<Dfa, TooLarge> {
    Dfa::explore(0, |&latest, successors| {
        successors.extend(alphabet.clone().filter_map(|letter| {
            match ranks.binary_search_by_key(&letter, |rank| rank.0) {
                Ok(found) => (ranks[found].1 >= latest).then_some((letter, ranks[found].2)),
                Err(_) => Some((letter, latest)),
            }
        }));
        Ok(true)
    })
}

/// A state is whether the field has had a filler that matches, and one that does not.
fn field_language(
    kind: ConstraintKind,
    field: Range<Letter>,
    matching: &[Letter],
    alphabet: Range<Letter>,
) -> Result<Dfa, TooLarge> {
    let language = Dfa::explore((false, false), |&(has_matching, has_other), successors| {
        successors.extend(alphabet.clone().map(|letter| {
            let matches = matching.binary_search(&letter).is_ok();
            (letter, (has_matching || matches, has_other || !matches && field.contains(&letter)))
        }));
        Ok(kind.holds(has_matching, has_other))
    });
    Ok(language?.minimized())
}

/// Each position's language put in its place in the positional structure. A phrase has at least one
/// daughter.
fn substitution(position_languages: &[Dfa]) -> Result<Dfa, TooLarge> {
    Ok(Dfa::sequence(position_languages)?.minimized())
}
