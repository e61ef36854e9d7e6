//! `compound` and `guess … beside` statements that can never apply.

use fcg_syntax::{Diagnostic, Span};
use fcg_tables::CategoryId;
use rustc_hash::FxHashSet;

use crate::lexicon::entries::Words;
use crate::resolve::Resolved;

/// The patterns must still be those that were written.
pub(crate) fn warn(grammar: &mut Resolved, words: &Words) {
    let Resolved { loaded, lexicon, report, .. } = grammar;
    let coinage = &lexicon.coinage;
    if coinage.is_empty() {
        return;
    }

    let listed: FxHashSet<CategoryId> = words.entries.iter().map(|entry| entry.category).collect();
    let mut require_words = |categories: &[CategoryId], names: &[Span], keyword: &str| {
        if let (Some(first), Some(&last)) = (names.first(), names.last())
            && !categories.iter().any(|category| listed.contains(category))
        {
            report.warn("lexical rules that never apply", || {
                Diagnostic::warning(format!("this `{keyword}` never applies"))
                    .label(first.to(last), "no listed word falls under this")
            });
        }
    };

    for (pattern, beside) in loaded.syntax.patterns.iter().zip(coinage.beside.iter()) {
        require_words(beside, &pattern.beside, "guess");
    }
    for (compound, id) in loaded.syntax.compounds.iter().zip(0..) {
        if compound.first_patterns.is_empty() {
            require_words(&coinage.first_categories[id], &compound.first_categories, "compound");
        }
        require_words(&coinage.last_categories[id], &compound.last_categories, "compound");
    }
}
