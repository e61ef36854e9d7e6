//! Step 3: L_{D,p,τ}, the part of L_{D,p} that satisfies D_{p,τ}, the constraints of D on p.

use fcg_automata::{Dfa, TooLarge};
use fcg_tables::ConstraintKind;

use super::growth::Growth;
use super::recipe::{Letter, Recipe, Rule, Test};
use super::run::Run;
use super::structure::PositionId;

/// L_{D,p,τ}, given L_{D,p}. D_{p,τ} is a conjunction, so this intersects with a language for each
/// of its conjuncts.
pub(super) fn language(
    recipe: &Recipe,
    position: PositionId,
    mut language: Dfa,
    growth: &mut Growth,
) -> Result<Dfa, TooLarge> {
    let alphabet = recipe.positions[position].letters;
    for (id, rule) in recipe.rules.iter_enumerated() {
        if let Rule::Constraint(test) = rule
            && test.positions.only() == Some(position)
        {
            language = growth.intersect(&language, &[id], satisfying(recipe, test, alphabet))?;
        }
    }
    Ok(language)
}

/// The nine primitive cases: the strings over `alphabet`, the paper's K, that satisfy one test.
///
/// An actual category A, an abstract one and a word w all come here as the letters that match, so
/// the cases that differ only in that share an arm. In the paper the field is one position, and
/// `alphabet` has no other letters; if it has, they are ignored.
fn satisfying(recipe: &Recipe, test: &Test, alphabet: Run<Letter>) -> Result<Dfa, TooLarge> {
    let field = recipe.letters(test.positions);
    let is_filler = |letter| field.contains(letter);
    let matches = |letter| test.matching.binary_search(&letter).is_ok();

    let language = match test.kind {
        // Case 1, e ∈ p: only the empty string e.
        ConstraintKind::Empty => lacking(is_filler, alphabet)?,

        // Case 2, x ∈ p: K* − e.
        ConstraintKind::Filled => containing(is_filler, alphabet)?,

        // Case 3, A ∈ p where A is actual: K* A K*.
        // Case 4, A ∈ p where A is abstract: K* A₁ K* ∪ … ∪ K* Aₙ K*, for its actual subcategories.
        // Case 8, w ∈ p: K* w K*.
        ConstraintKind::Has => containing(matches, alphabet)?,

        // Case 5, (A) ∈ p where A is actual: K* A K* ∪ e.
        // Case 6, (A) ∈ p where A is abstract: K* A₁ K* ∪ … ∪ K* Aₙ K* ∪ e.
        // Case 9, (w) ∈ p: K* w K* ∪ e.
        ConstraintKind::EmptyOrHas => {
            containing(matches, alphabet)?.union(&lacking(is_filler, alphabet)?)?
        }

        // Case 7, p must not contain an A: K* − K* A K*.
        ConstraintKind::No => lacking(matches, alphabet)?,

        // No case of the proof, but (A) ∈ p as table 1 words it, "may only contain": A*.
        ConstraintKind::Only => lacking(|letter| is_filler(letter) && !matches(letter), alphabet)?,
    };
    Ok(language.minimized())
}

/// K* A K*, where A is any letter that `is_wanted`. A state is whether one has been read.
fn containing(is_wanted: impl Fn(Letter) -> bool, alphabet: Run<Letter>) -> Result<Dfa, TooLarge> {
    Dfa::explore(false, |&is_found, successors| {
        let step = |letter: Letter| (letter.raw(), is_found || is_wanted(letter));
        successors.extend(alphabet.iter().map(step));
        Ok(is_found)
    })
}

/// K* − K* A K*, where A is any letter that `is_banned`. One state suffices.
fn lacking(is_banned: impl Fn(Letter) -> bool, alphabet: Run<Letter>) -> Result<Dfa, TooLarge> {
    Dfa::explore((), |(), successors| {
        let allowed = alphabet.iter().filter(|&letter| !is_banned(letter));
        successors.extend(allowed.map(|letter| (letter.raw(), ())));
        Ok(true)
    })
}

/// Whether a constraint does no more than ban some fillers, as cases 1 and 7 and `only` do.
///
/// A category's own bans need no automaton: its recipe just has no letters for what they forbid.
pub(super) fn is_ban(kind: ConstraintKind) -> bool {
    bans(kind, true) || bans(kind, false)
}

/// Whether a constraint forbids a filler that `matches` it, or one that does not, in any company.
pub(super) fn bans(kind: ConstraintKind, matches: bool) -> bool {
    match kind {
        ConstraintKind::Empty => true,
        ConstraintKind::No => matches,
        ConstraintKind::Only => !matches,
        ConstraintKind::Filled | ConstraintKind::Has | ConstraintKind::EmptyOrHas => false,
    }
}

/// The part of a category's `language` that meets the constraints which the proof leaves out: those
/// on a field of several positions, and the conditions of its words. They follow the substitution.
pub(super) fn across_positions(
    recipe: &Recipe,
    mut language: Dfa,
    growth: &mut Growth,
) -> Result<Dfa, TooLarge> {
    for (id, rule) in recipe.rules.iter_enumerated() {
        match rule {
            Rule::Constraint(test) if test.positions.only().is_none() => {
                let allowed = satisfying(recipe, test, recipe.alphabet());
                language = growth.intersect(&language, &[id], allowed)?;
            }
            Rule::Condition { triggers, alternatives } => {
                let allowed = meeting_condition(recipe, &language, triggers, alternatives);
                growth.note(&language, &[id], &allowed);
                language = allowed?;
            }
            _ => {}
        }
    }
    Ok(language)
}

/// The part of `language` that has none of the `triggers`, or else satisfies all the tests of one
/// of the `alternatives`.
fn meeting_condition(
    recipe: &Recipe,
    language: &Dfa,
    triggers: &[Letter],
    alternatives: &[Vec<Test>],
) -> Result<Dfa, TooLarge> {
    let alphabet = recipe.alphabet();
    let untriggered = lacking(|letter| triggers.binary_search(&letter).is_ok(), alphabet)?;
    let triggered = language.difference(&untriggered)?.minimized();

    let mut allowed = language.intersection(&untriggered)?;
    for tests in alternatives {
        let mut meeting = triggered.clone();
        for test in tests {
            meeting = meeting.intersection(&satisfying(recipe, test, alphabet)?)?.minimized();
        }
        allowed = allowed.union(&meeting)?.minimized();
    }
    Ok(allowed)
}

#[cfg(test)]
mod tests {
    use ConstraintKind::*;

    use super::*;
    use crate::proof::recipe::Position;

    const KINDS: [ConstraintKind; 6] = [Filled, Empty, Has, EmptyOrHas, Only, No];
    /// Two letters of the constrained position, and one of the position after it.
    const MATCHING: u32 = 0;
    const OTHER: u32 = 1;
    const OUTSIDE: u32 = 2;

    /// Every string of at most four letters.
    fn strings() -> Vec<Vec<u32>> {
        let mut strings = vec![Vec::new()];
        let mut next = 0;
        while strings[next].len() < 4 {
            for letter in [MATCHING, OTHER, OUTSIDE] {
                strings.push([&strings[next][..], &[letter]].concat());
            }
            next += 1;
        }
        strings
    }

    /// The runtime words violations by `ConstraintKind::holds`.
    #[test]
    fn the_nine_cases_agree_with_the_truth_table_of_the_runtime() {
        let position = |start, end| {
            let letters = Run { start: Letter::new(start), end: Letter::new(end) };
            Position { min: 0, max: 4, letters }
        };
        let positions = index_vec::index_vec![position(0, 2), position(2, 3)];
        let recipe = Recipe { positions, ..Recipe::default() };

        for kind in KINDS {
            let positions = Run::before(PositionId::new(1));
            let test = Test { kind, positions, matching: vec![Letter::from_raw(MATCHING)] };
            let language = satisfying(&recipe, &test, recipe.alphabet()).unwrap();
            for string in strings() {
                let holds = kind.holds(string.contains(&MATCHING), string.contains(&OTHER));
                assert_eq!(language.accepts(&string), holds, "{kind:?} of {string:?}");
            }
        }
    }

    #[test]
    fn a_ban_holds_just_when_no_filler_is_banned() {
        let banning: Vec<_> = KINDS.into_iter().filter(|&kind| is_ban(kind)).collect();
        assert_eq!(banning, [Empty, Only, No]);

        for kind in banning {
            for has_matching in [false, true] {
                for has_other in [false, true] {
                    let is_broken =
                        has_matching && bans(kind, true) || has_other && bans(kind, false);
                    assert_eq!(kind.holds(has_matching, has_other), !is_broken, "{kind:?}");
                }
            }
        }
    }
}
