//! The cells of a table that a spreadsheet has saved with TABs.

use std::borrow::Cow;

/// What a quoted cell holds: it stands in `"`, and each `"` within is doubled. `None` for any other
/// cell, such as a bare `"`.
///
/// ```
/// assert_eq!(fcg_text::unquote(r#""12""""#).as_deref(), Some("12\""));
/// assert_eq!(fcg_text::unquote(r#""Ja", sa hon "nej""#), None);
/// ```
pub fn unquote(cell: &str) -> Option<Cow<'_, str>> {
    let inside = cell.strip_prefix('"')?.strip_suffix('"')?;
    if !inside.contains('"') {
        return Some(inside.into());
    }
    let has_lone_quote = inside.split("\"\"").any(|part| part.contains('"'));
    (!has_lone_quote).then(|| inside.replace("\"\"", "\"").into())
}
