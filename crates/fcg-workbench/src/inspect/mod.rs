//! What a grammar compiled to: its categories, their rules and their automata.

mod automaton;
mod diagram;
mod drawing;
mod json;
mod page;
mod report;
mod text;

use fcg_formats::alphabet::Alphabet;
use fcg_runtime::Grammar;
use fcg_runtime::tables::{CategoryId, NONE, Phrases};

use crate::{Error, find_category};

/// Shows a grammar, or one of its categories, in several formats.
#[derive(Debug)]
pub struct Inspector<'g> {
    grammar: &'g Grammar,
    phrases: &'g Phrases,
    alphabet: Alphabet<'g>,
    category: Option<CategoryId>,
}

impl<'g> Inspector<'g> {
    /// With no category, the whole grammar is shown.
    pub fn new(grammar: &'g Grammar, category: Option<&str>) -> Result<Self, Error> {
        let phrases = &grammar.tables().phrases;
        let find = |name| find_category(grammar, name);
        Ok(Self {
            grammar,
            phrases,
            alphabet: Alphabet::new(grammar),
            category: category.map(find).transpose()?,
        })
    }

    fn name(&self, category: CategoryId) -> &'g str {
        &self.phrases.category_names[category]
    }

    fn names(&self, categories: &[CategoryId]) -> Vec<&'g str> {
        categories.iter().map(|&category| self.name(category)).collect()
    }

    fn schema_name(&self, category: CategoryId) -> Option<&'g str> {
        let schema = self.phrases.categories[category].schema;
        (schema != NONE).then(|| &self.phrases.field_names[schema])
    }

    fn kind(&self, category: CategoryId) -> &'static str {
        match self.schema_name(category) {
            _ if !self.phrases.is_actual(category) => "abstract",
            Some(_) => "phrase",
            None => "lexical",
        }
    }
}
