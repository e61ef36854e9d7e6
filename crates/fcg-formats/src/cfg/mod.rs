//! Context-free grammars in NLTK's notation, to and from Basic FCGs (Ahrenberg 1990, section 4).

mod import;
mod names;
mod read;

pub use import::import;

/// A grammar in the other notation, and what was lost on the way.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Converted {
    pub text: String,
    pub warnings: Vec<String>,
}

/// The first few of some names, for a warning.
fn some_of(names: &[&str]) -> String {
    const SHOWN: usize = 5;
    let shown = names.iter().take(SHOWN).map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
    if names.len() > SHOWN { format!("{shown} and {} more", names.len() - SHOWN) } else { shown }
}
