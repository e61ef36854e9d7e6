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

/// Shows a grammar, or one of its categories, in several formats.
#[derive(Debug)]
pub struct Inspector<'g> {
    grammar: &'g Grammar,
    phrases: &'g Phrases,
    alphabet: Alphabet<'g>,
    category: Option<CategoryId>,
}

/// Why something cannot be shown.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

/// The error suggests a name that is spelt alike.
pub fn find_category(grammar: &Grammar, name: &str) -> Result<CategoryId, Error> {
    grammar.category_id(name).ok_or_else(|| {
        let closest =
            fcg_syntax::closest_name(name, grammar.tables().phrases.category_names.iter());
        let help =
            closest.map(|closest| format!("; did you mean `{closest}`?")).unwrap_or_default();
        Error(format!("the grammar has no category `{name}`{help}"))
    })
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
