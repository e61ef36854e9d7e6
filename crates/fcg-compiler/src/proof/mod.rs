//! Section 4 of the paper, which proves that a category's strings of daughters are regular.
//!
//! In come the resolved rules and the classes of daughters. Out goes a minimal automaton for each
//! actual category D that has a schema. The proof is constructive, and these are its steps:
//!
//! | step | in the paper | function |
//! | --- | --- | --- |
//! | 1 | the positional structure of D's schema | [`structure::positional_structure`] |
//! | 2 | L_{D,p}: what configuration rules allow in a position p | [`configurations::language`] |
//! | 3 | L_{D,p,τ}: what of that meets the constraints, by nine cases | [`constraints::language`] |
//! | 4 | the substitution of L_{D,p,τ} for each p in the structure | [`language::substitution`] |
//! | 5 | L_D, over daughters alone | [`erasure::PositionalAutomaton::without_positions`] |
//!
//! The paper's alphabet K holds the actual categories and the words that rules name. Ours pairs a
//! daughter with its position until step 5, so that each t-structure has a path of its own.
//!
//! Between steps 1 and 2, [`writer`] restates each category as a [`recipe`]. [`language`] takes one
//! recipe through steps 2 to 4, and [`automata`] does that for all, within the limits.
//!
//! # Words that are not the paper's
//!
//! | word | meaning |
//! | --- | --- |
//! | choice | the categories and words that a rule names with `\|` between them |
//! | class | daughters that no rule of the grammar tells apart |
//! | letter | a position, and classes that one category does not tell apart there |
//! | recipe | a category's positions and rules, over its letters; like categories share one |
//! | instance | what a recipe's letters and rules stand for in one category |
//! | test | a basic topological constraint, over letters |
//! | condition | the constraints of a lexical rule, which bind the word's mother |
//! | quota | how many daughters some configuration rules with the same letters allow together |

pub(crate) mod automata;
mod configurations;
mod constraints;
pub(crate) mod erasure;
mod growth;
mod language;
mod quotas;
pub(crate) mod recipe;
mod run;
mod structure;
pub(crate) mod writer;
