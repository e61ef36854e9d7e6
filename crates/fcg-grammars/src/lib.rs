//! The grammars built into `fcg`, as tables for `fcg-runtime` and as sources for `fcg-compiler`.
//!
//! ```
//! assert!(fcg_grammars::names().any(|name| name == "danish"));
//! let compiler = fcg_compiler::Compiler::new().built_in_sources(fcg_grammars::SOURCES);
//! let error = compiler.compile_str("mine.fcg", "include dansh;").unwrap_err();
//! assert!(error.to_string().contains("did you mean `danish`?"));
//! ```

#![warn(missing_docs)]

const TABLES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/fcgb.rs"));
const SUITES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/suite.rs"));

/// The path and text of each source file and list of released names, for the compiler's
/// `built_in_sources`.
pub static SOURCES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/fcg.rs"));

/// The names of the built-in grammars.
pub fn names() -> impl Iterator<Item = &'static str> {
    TABLES.iter().filter_map(|(file, _)| file.strip_suffix(".fcgb"))
}

/// The compiled tables of a built-in grammar.
///
/// ```
/// assert!(fcg_grammars::tables("swedish").is_some());
/// assert!(fcg_grammars::tables("klingon").is_none());
/// ```
pub fn tables(name: &str) -> Option<&'static [u8]> {
    TABLES
        .iter()
        .find(|(file, _)| file.strip_suffix(".fcgb") == Some(name))
        .map(|&(_, bytes)| bytes)
}

/// The text of a built-in grammar's test suite.
#[doc(hidden)]
pub fn suite(name: &str) -> Option<&'static str> {
    SUITES.iter().find(|(file, _)| *file == format!("{name}/{name}.suite")).map(|&(_, text)| text)
}
