//! Principles as the compiler writes them into a grammar's tables.

use fcg_features::Program;
use fcg_features::program::DescriptionId;
use regex_automata::nfa::thompson::{self, pikevm::PikeVM};
use serde::{Deserialize, Serialize};

use crate::{Validity, require};

/// The most variables, and the most conjunctions, in one principle.
pub const MAX_VARIABLES: usize = 100;
const MAX_PATTERN_BYTES: usize = 10 << 20;

/// Indexes [`Tables::tests`].
pub type TestId = usize;
/// A variable of one principle.
pub type Variable = usize;

#[derive(Debug, Serialize, Deserialize)]
pub struct Tables {
    pub program: Program,
    pub tests: Vec<Test>,
    pub principles: Vec<Principle>,
    /// The labels of the phrases to flatten.
    pub flattened: TestId,
    /// Sorted by form.
    pub valencies: Vec<Valency>,
}

/// A set of labels, positions or words.
#[derive(Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Test {
    /// Sorted.
    pub spellings: Vec<String>,
    pub patterns: Vec<String>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Principle {
    pub name: String,
    pub variables: usize,
    /// The first is the principle's own. The others are those under `not`.
    pub conjunctions: Vec<Conjunction>,
    pub actions: Vec<Action>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Conjunction {
    /// The nodes to find, in order.
    pub variables: Vec<Variable>,
    pub conditions: Vec<Condition>,
    /// Later conjunctions, none of which may match.
    pub negated: Vec<usize>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub enum Condition {
    Relation(Relation, Variable, Variable),
    Property(Property, Variable, TestId),
    Robust,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Relation {
    Next,
    Arc,
    Dom,
    Prec,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Property {
    Label,
    Position,
    Lex,
    Lemma,
    Tag,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Action {
    pub node: Variable,
    pub valency: Vec<Variable>,
    pub description: DescriptionId,
    /// The variables that the description names, in the order of its locals.
    pub locals: Vec<Variable>,
}

#[derive(Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Valency {
    pub form: String,
    pub lemma: String,
    pub description: DescriptionId,
}

/// A matcher of the whole texts that `pattern` describes.
pub fn matcher(pattern: &str) -> Result<PikeVM, String> {
    let build = |pattern: &str| {
        let limits = thompson::Config::new().nfa_size_limit(Some(MAX_PATTERN_BYTES));
        PikeVM::builder().thompson(limits).build(pattern).map_err(|error| {
            let cause = std::error::Error::source(&error)
                .map_or_else(|| error.to_string(), ToString::to_string);
            cause.lines().last().unwrap_or_default().trim_start_matches("error: ").to_owned()
        })
    };
    build(pattern).and_then(|_| build(&format!("^(?:{pattern})$")))
}

impl Tables {
    pub fn validate(&self) -> Validity {
        let is_description = |id: DescriptionId| (id as usize) < self.program.descriptions.len();
        let is_sound = |principle: &Principle| {
            let is_variable = |&variable: &Variable| variable < principle.variables;
            let conjunctions = &principle.conjunctions;
            let is_condition = |condition: &Condition| match *condition {
                Condition::Relation(_, first, second) => is_variable(&first.max(second)),
                Condition::Property(_, node, test) => is_variable(&node) && test < self.tests.len(),
                Condition::Robust => true,
            };
            let is_action = |action: &Action| {
                let mut named = action.valency.iter().chain(&action.locals).chain([&action.node]);
                is_description(action.description)
                    && named.all(|v| conjunctions[0].variables.contains(v))
            };
            (1..=MAX_VARIABLES).contains(&conjunctions.len())
                && principle.variables <= MAX_VARIABLES
                && conjunctions.iter().map(|conjunction| conjunction.variables.len()).sum::<usize>()
                    <= MAX_VARIABLES
                && conjunctions.iter().enumerate().all(|(index, conjunction)| {
                    conjunction.variables.iter().all(is_variable)
                        && conjunction.conditions.iter().all(is_condition)
                        && conjunction
                            .negated
                            .iter()
                            .all(|negated| (index + 1..conjunctions.len()).contains(negated))
                })
                && principle.actions.iter().all(is_action)
        };
        require(
            self.flattened < self.tests.len()
                && self.principles.iter().all(is_sound)
                && self.valencies.iter().all(|entry| is_description(entry.description)),
            "a principle is out of range",
        )
    }
}
