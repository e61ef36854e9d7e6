//! The grammatical descriptions of SVE.UCP (Ahrenberg, *De grammatiska beskrivningarna i SVE.UCP*):
//! one unordered tree that holds functions, categories, features, morphs and order.

mod description;
mod order;
mod units;

use fcg_features::FStructure;
use fcg_runtime::internals::Sentence;
use fcg_runtime::tables::decode;
use fcg_runtime::tables::ucp::{Rule, SECTION};
use fcg_runtime::{Grammar, LoadError, Tree};

pub use description::Description;

/// The names and groupings that a grammar's `ucp` statements give.
#[derive(Debug)]
pub struct Style(Vec<Rule>);

impl Style {
    pub fn of(grammar: &Grammar) -> Result<Self, LoadError> {
        Ok(Self(grammar.tables().extension(SECTION).map(decode).transpose()?.unwrap_or_default()))
    }

    /// Describes a tree with one of its f-structures. The sentence tells how its words are built.
    pub fn describe(
        &self,
        tree: &Tree,
        fstructure: &FStructure,
        sentence: Option<&Sentence>,
    ) -> Description {
        let mut description = units::describe(&self.0, tree, fstructure, sentence);
        order::add(&mut description);
        description
    }
}
