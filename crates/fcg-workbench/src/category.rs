//! Finding a category by the name that a user typed.

use fcg_runtime::Grammar;
use fcg_runtime::tables::CategoryId;

use crate::Error;

/// The category of this name. The error suggests one that is spelt alike.
pub fn find_category(grammar: &Grammar, name: &str) -> Result<CategoryId, Error> {
    grammar.category_id(name).ok_or_else(|| {
        let closest =
            fcg_syntax::closest_name(name, grammar.tables().phrases.category_names.iter());
        let help =
            closest.map(|closest| format!("; did you mean `{closest}`?")).unwrap_or_default();
        Error(format!("the grammar has no category `{name}`{help}"))
    })
}
