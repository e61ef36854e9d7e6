//! Runs the proof on all the recipes in parallel, and words the error if that exceeds a limit.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fcg_automata::{Dfa, MAX_ARCS, MAX_STATES, TooLarge};
use fcg_syntax::Diagnostic;
use index_vec::{IndexVec, index_vec};
use rayon::prelude::*;

use super::growth::Growth;
use super::language::positional_language;
use super::recipe::{RecipeId, Recipes};
use crate::report::Reported;
use crate::resolve::Resolved;
use crate::row_set::sorted;

/// The most arcs in the automata of all the categories together.
const MAX_TOTAL_ARCS: usize = 20_000_000;
const MOST_RULES_BLAMED: usize = 8;

/// The minimal automaton of each recipe. Its symbols are the recipe's letters.
pub(crate) type Automata = IndexVec<RecipeId, Dfa>;

/// A recipe whose automaton exceeds the limit.
struct Failure {
    recipe: RecipeId,
    growth: Growth,
}

pub(crate) fn build_all(grammar: &mut Resolved, recipes: &Recipes) -> Result<Automata, Reported> {
    let mut uses: IndexVec<RecipeId, usize> = index_vec![0; recipes.distinct.len()];
    for instance in &recipes.instances {
        uses[instance.recipe] += 1;
    }

    // Once the run is sure to fail, the recipes left are skipped, so that the refusal is quick.
    let first_failure = AtomicUsize::new(usize::MAX);
    let total_arcs = AtomicUsize::new(0);
    let build = |index: usize| {
        if index > first_failure.load(Relaxed) || total_arcs.load(Relaxed) > MAX_TOTAL_ARCS {
            return Ok(Dfa::empty());
        }
        let recipe = RecipeId::new(index);
        let mut growth = Growth::default();
        let automaton = positional_language(&recipes.distinct[recipe], &mut growth);
        match &automaton {
            Ok(automaton) => total_arcs.fetch_add(automaton.arc_count() * uses[recipe], Relaxed),
            Err(TooLarge) => first_failure.fetch_min(index, Relaxed),
        };
        automaton.map_err(|TooLarge| Failure { recipe, growth })
    };
    let results: Vec<_> = (0..uses.len()).into_par_iter().with_max_len(1).map(build).collect();

    let error = match results.into_iter().collect::<Result<Automata, Failure>>() {
        Ok(automata) if total_arcs.into_inner() <= MAX_TOTAL_ARCS => return Ok(automata),
        Ok(automata) => too_large_together(grammar, recipes, &automata),
        Err(failure) => too_large(grammar, recipes, &failure),
    };
    Err(grammar.report.error(error))
}

fn too_large_together(grammar: &Resolved, recipes: &Recipes, automata: &Automata) -> Diagnostic {
    let message = format!("the categories together exceed the limit of {MAX_TOTAL_ARCS} arcs");
    let error = Diagnostic::error(message);

    let instances = recipes.instances.iter().rev();
    match instances.max_by_key(|instance| automata[instance.recipe].arc_count()) {
        Some(largest) => {
            error.label(grammar.category_span(largest.category), "this is among the largest")
        }
        None => error,
    }
}

fn too_large(grammar: &Resolved, recipes: &Recipes, failure: &Failure) -> Diagnostic {
    let instance = (recipes.instances.iter())
        .find(|instance| instance.recipe == failure.recipe)
        .expect("each recipe was written for a category");
    let span = grammar.category_span(instance.category);
    let message = format!(
        "the automaton of `{}` exceeds the limit of {MAX_STATES} states or {MAX_ARCS} arcs",
        grammar.text(span)
    );
    let mut error = Diagnostic::error(message).at(span);

    let places = sorted(failure.growth.rules.iter().map(|&rule| instance.places[rule]));
    if places.is_empty() {
        let schema = grammar.phrases.categories[instance.category].schema;
        let span = grammar.place_spans[grammar.rules.field_places[schema] as usize];
        return error.label(span, "the indices of this schema make it grow");
    }

    for &place in places.iter().take(MOST_RULES_BLAMED) {
        error = error.label(grammar.place_spans[place as usize], "this rule makes it grow");
    }
    error.help(format!(
        "{} rules had made it grow by then. Each rule that is counted or required in a position \
         of free order can double it: write `*` after such rules, or give their daughters \
         positions of their own",
        places.len()
    ))
}
