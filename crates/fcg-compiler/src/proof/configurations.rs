//! Step 2: L_{D,p}, the constituent strings that the configuration rules allow in p under D.

use fcg_automata::{Dfa, TooLarge};
use fcg_tables::NONE;

use super::growth::Growth;
use super::quotas::{self, Quota};
use super::recipe::{Letter, Position, Rank, Recipe, Rule, RuleId};
use super::run::Run;
use super::structure::PositionId;

/// L_{D,p}: the strings of licensed daughters that respect the occurrence index of the position,
/// and the occurrence index of each configuration rule.
///
/// The paper lists the strings of non-iterative daughters, and then introduces the iterative ones.
/// Intersecting with an automaton for each index gives the same language with no such list.
pub(super) fn language(
    recipe: &Recipe,
    position_id: PositionId,
    growth: &mut Growth,
) -> Result<Dfa, TooLarge> {
    let position = &recipe.positions[position_id];
    let mut language = within_index(position)?;

    // The `order` rules go first, because they can only make counting cheaper.
    let mut quotas = Vec::new();
    for (id, rule) in recipe.rules.iter_enumerated() {
        match rule {
            Rule::Order { position: at, ranks } if *at == position_id => {
                language = growth.intersect(&language, &[id], in_order(ranks, position.letters))?;
            }
            Rule::Config { position: at, max, letters } if *at == position_id => {
                quotas.push(Quota { rules: vec![id], max: *max, letters: letters.clone() });
            }
            _ => {}
        }
    }

    for group in quotas::competing_groups(quotas, position) {
        let rules: Vec<RuleId> = group.iter().flat_map(|quota| &quota.rules).copied().collect();
        language = growth.intersect(&language, &rules, quotas::language(&group, position))?;
    }
    Ok(language)
}

/// The strings of as many fillers as a position's occurrence index allows. A state counts them.
fn within_index(position: &Position) -> Result<Dfa, TooLarge> {
    Dfa::explore(0, |&count, successors| {
        if count < position.max {
            let next = if position.max == NONE { count } else { count + 1 };
            successors.extend(position.letters.iter().map(|letter| (letter.raw(), next)));
        }
        Ok(count >= position.min)
    })
}

/// The strings in which no letter follows one of a later rank: an LP-rule of section 5, which
/// applies to a position. A state is the latest rank seen.
fn in_order(ranks: &[Rank], alphabet: Run<Letter>) -> Result<Dfa, TooLarge> {
    Dfa::explore(0, |&latest, successors| {
        for letter in alphabet.iter() {
            let found = ranks.binary_search_by_key(&letter, |rank| rank.letter).ok();
            match found.map(|index| ranks[index]) {
                None => successors.push((letter.raw(), latest)),
                Some(rank) if rank.first >= latest => successors.push((letter.raw(), rank.last)),
                Some(_) => {}
            }
        }
        Ok(true)
    })
}
