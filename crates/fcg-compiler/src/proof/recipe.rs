//! A category's positions and rules, over a small alphabet of its own.
//!
//! A grammar may have thousands of classes, but one category tells few of them apart, and an
//! automaton's size grows with its alphabet. A recipe names no category, field or class, so
//! categories whose rules read the same over their letters share one, which is compiled once.

use fcg_tables::{CategoryId, ConstraintKind, FieldId, Member, PlaceId, Rows};
use index_vec::IndexVec;

use super::run::Run;
use super::structure::PositionId;

index_vec::define_index_type! {
    /// A symbol of one recipe's automata. Earlier positions have lower letters.
    pub(crate) struct Letter = u32;
}

index_vec::define_index_type! {
    /// Counts the rules of one recipe.
    pub(crate) struct RuleId = u32;
}

index_vec::define_index_type! {
    /// Counts the distinct recipes of a grammar.
    pub(crate) struct RecipeId = u32;
}

/// What the proof needs to know of all the categories of a grammar.
pub(crate) struct Recipes {
    pub distinct: IndexVec<RecipeId, Recipe>,
    /// One for each actual category that has a schema.
    pub instances: Vec<Instance>,
}

/// Each list of letters in a recipe is in order.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Recipe {
    pub positions: IndexVec<PositionId, Position>,
    pub rules: IndexVec<RuleId, Rule>,
}

/// A position's occurrence index, and the letters that may fill it.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Position {
    pub min: u32,
    /// `NONE` for the index `*`.
    pub max: u32,
    pub letters: Run<Letter>,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) enum Rule {
    /// A configuration rule: it licenses up to `max` daughters with these letters.
    Config { position: PositionId, max: u32, letters: Vec<Letter> },
    /// An `order` rule in one position, with the letters that it orders.
    Order { position: PositionId, ranks: Vec<Rank> },
    /// A constraint of the category's definition.
    Constraint(Test),
    /// If one of the triggers occurs, all the tests of one of the alternatives hold.
    Condition { triggers: Vec<Letter>, alternatives: Vec<Vec<Test>> },
}

/// The first and the last choice that a letter matches in a chain such as `A < B < C`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Rank {
    pub letter: Letter,
    pub first: u32,
    pub last: u32,
}

/// A basic topological constraint, on the positions of one field.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Test {
    pub kind: ConstraintKind,
    pub positions: Run<PositionId>,
    /// The letters of those positions that match the category or word that it names.
    pub matching: Vec<Letter>,
}

/// What a recipe's letters and rules stand for in one category.
#[derive(Debug)]
pub(crate) struct Instance {
    pub category: CategoryId,
    pub recipe: RecipeId,
    pub letters: Letters,
    /// Where each of the recipe's rules is written.
    pub places: IndexVec<RuleId, PlaceId>,
}

/// The position and the classes of each letter.
#[derive(Debug, Default)]
pub(crate) struct Letters {
    positions: IndexVec<Letter, FieldId>,
    members: Rows<Member>,
}

impl Recipe {
    /// All its letters.
    pub fn alphabet(&self) -> Run<Letter> {
        self.letters(Run::before(self.positions.next_idx()))
    }

    /// The letters of some positions.
    pub fn letters(&self, positions: Run<PositionId>) -> Run<Letter> {
        let positions = &self.positions[positions.start..positions.end];
        match (positions.first(), positions.last()) {
            (Some(first), Some(last)) => Run { start: first.letters.start, end: last.letters.end },
            _ => Run::empty(),
        }
    }
}

impl Letters {
    pub fn push(&mut self, position: FieldId, members: impl Iterator<Item = Member>) -> Letter {
        self.members.push(members);
        self.positions.push(position)
    }

    pub fn all(&self) -> Run<Letter> {
        Run::before(self.positions.next_idx())
    }

    pub fn position(&self, letter: Letter) -> FieldId {
        self.positions[letter]
    }

    /// Its classes, in order, with their weights. There is at least one.
    pub fn members(&self, letter: Letter) -> &[Member] {
        &self.members[letter.raw()]
    }
}
