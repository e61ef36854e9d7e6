//! What a rejection says of functional constraints that cannot all hold.

use std::fmt;
use std::ops::Range;

use fcg_features::ClashKind;

use super::abridged;

/// Two things that cannot both hold of one value in an f-structure. It displays as one line.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clash {
    /// The condition that is broken.
    pub kind: ClashKind,
    /// The features that lead to the value, with `$` for the step into a set. They start from the
    /// f-structure of `within`, or else from the sentence's.
    pub path: Vec<String>,
    /// The constituent at which the path starts, if the value was not yet part of the sentence's
    /// f-structure.
    pub within: Option<Quote>,
    /// The two values.
    pub sides: [ClashSide; 2],
}

/// A value in a [`Clash`], and where it came from.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClashSide {
    /// The value, or the demand on one, in words.
    pub value: String,
    /// The word or phrase whose description says so; none if the value is missing.
    pub source: Option<Quote>,
    /// Where that description stands, as `file:line`. Stripped tables do not say.
    pub rule: Option<String>,
    /// The `message` of its rule.
    pub message: Option<String>,
}

/// A run of words. It displays in quotes.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quote {
    /// Their indices, from 0.
    pub words: Range<usize>,
    /// Their text, less the middle of a long run.
    pub text: String,
}

impl fmt::Display for Quote {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "\"{}\"", self.text)
    }
}

impl fmt::Display for ClashSide {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&abridged(&self.value))?;
        match (&self.source, &self.rule) {
            (Some(source), Some(rule)) => write!(f, " (from {source}, {rule})"),
            (Some(source), None) => write!(f, " (from {source})"),
            (None, _) => Ok(()),
        }
    }
}

impl fmt::Display for Clash {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self.kind {
            ClashKind::Completeness => "incomplete",
            ClashKind::Coherence => "incoherent",
            _ => "clash",
        })?;
        if !self.path.is_empty() {
            write!(f, " at {}", self.path.join(" "))?;
        }
        self.within.iter().try_for_each(|within| write!(f, " in {within}"))?;
        write!(f, ": {} against {}", self.sides[0], self.sides[1])
    }
}
