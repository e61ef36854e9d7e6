//! What a grammar's `ucp` statements say of the names in `--format ucp`. The runtime itself never
//! reads it.

use serde::{Deserialize, Serialize};

use super::{CategoryId, Tag};

/// The section holds a list of [`Rule`]s.
pub const SECTION: Tag = *b"ucpn";

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Rule {
    pub subject: Subject,
    /// The unit must have a node of one of these categories, if there are any.
    pub within: Vec<CategoryId>,
    pub statements: Vec<Statement>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Subject {
    Top,
    Unit,
    Category(Vec<CategoryId>),
    /// With the ending that it must have.
    Word(Vec<CategoryId>, Option<String>),
    /// With the atom that it must have.
    Feature(String, Option<String>),
}

/// A path of attributes, perhaps with a value.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Statement {
    pub path: Vec<String>,
    pub value: Option<String>,
}
