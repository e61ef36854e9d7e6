//! Why an input has no solution, or no more.

use std::fmt;

#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rejection {
    /// Two values meet at a path, all as the notation writes them.
    Clash { path: String, values: [String; 2] },
    /// A relative path leads above the top.
    AboveTop { path: String, relative: String },
    /// The search was given up.
    Limit(String),
    /// Every solution has been given, and there was at least one.
    Exhausted,
}

impl fmt::Display for Rejection {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Clash { path, values: [first, second] } => {
                write!(out, "at {path}: {first} clashes with {second}")
            }
            Self::AboveTop { path, relative } => {
                write!(out, "at {path}: the path {relative} leads above the top")
            }
            Self::Limit(message) => out.write_str(message),
            Self::Exhausted => out.write_str("there are no more solutions"),
        }
    }
}

impl std::error::Error for Rejection {}
