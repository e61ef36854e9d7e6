//! The f-structures that `parse` shows: a grammar's own, or those that its principles project.

use anyhow::Result;
use fcg_formats::avm::Avm;
use fcg_formats::ucp;
use fcg_projection::{LabelledTree, Options, Principles};
use fcg_runtime::fstructure::FStructure;
use fcg_runtime::{Forest, Grammar, Rejection, RejectionKind, Tree};

use crate::input::Item;

pub struct FStructureSource {
    principles: Option<Principles>,
    options: Options,
    style: ucp::Style,
}

type Listing<'a> = Box<dyn Iterator<Item = Result<FStructure, Rejection>> + 'a>;

impl FStructureSource {
    /// `None` if the grammar gives no f-structures.
    pub fn of(grammar: &Grammar, is_robust: bool) -> Result<Option<Self>> {
        let (principles, options) =
            (Principles::of(grammar)?, Options { is_robust, ..Options::default() });
        let source = Self { principles, options, style: ucp::Style::of(grammar)? };
        Ok((source.projects() || grammar.is_functional()).then_some(source))
    }

    pub fn projects(&self) -> bool {
        self.principles.is_some()
    }

    /// At least one item. A tree of fragments has no forest.
    pub fn list<'a, 'g: 'a>(
        &'a self,
        item: &Item,
        tree: &Tree,
        forest: Option<&Forest<'_, 'g>>,
    ) -> Listing<'a> {
        let listing = match (&self.principles, forest) {
            (Some(principles), _) => item
                .tokens(tree.grammar())
                .and_then(|tokens| LabelledTree::from_parse(tree, &tokens))
                .and_then(|tree| principles.projector(self.options).project(tree))
                .map(|readings| Box::new(readings.list()) as Listing),
            (None, Some(forest)) => Ok(Box::new(forest.fstructures(tree)) as Listing),
            (None, None) => Err(Rejection::new(
                RejectionKind::Ungrammatical,
                None,
                "fragments have no f-structure",
            )),
        };
        listing.unwrap_or_else(|rejection| Box::new(std::iter::once(Err(rejection))))
    }

    /// The lines of a matrix, or of SVE.UCP's description.
    pub fn text(
        &self,
        fstructure: &FStructure,
        as_ucp: bool,
        tree: &Tree,
        forest: Option<&Forest>,
    ) -> String {
        match as_ucp {
            true => self.style.describe(tree, fstructure, forest.map(Forest::sentence)).to_string(),
            false => Avm::new(fstructure).to_string(),
        }
    }
}
