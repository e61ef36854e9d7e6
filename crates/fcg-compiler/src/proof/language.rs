//! Steps 2 to 4 for one recipe.

use fcg_automata::{Dfa, TooLarge};

use super::growth::Growth;
use super::recipe::Recipe;
use super::{configurations, constraints};

/// The minimal automaton of L_D with its positions kept: the category's strings of letters.
pub(super) fn positional_language(recipe: &Recipe, growth: &mut Growth) -> Result<Dfa, TooLarge> {
    let mut position_languages = Vec::with_capacity(recipe.positions.len());
    for position in recipe.positions.indices() {
        let configured = configurations::language(recipe, position, growth)?;
        let constrained = constraints::language(recipe, position, configured, growth)?;
        position_languages.push(constrained);
    }

    let substituted = substitution(&position_languages)?;

    constraints::across_positions(recipe, substituted, growth)
}

/// Step 4: L_{D,p,τ} substituted for each position p in the positional structure.
///
/// Each language has its position's occurrence index built in, so substituting is concatenating.
/// The empty string is left out, because a phrase has at least one daughter.
pub(super) fn substitution(position_languages: &[Dfa]) -> Result<Dfa, TooLarge> {
    Ok(Dfa::sequence(position_languages)?.minimized())
}
