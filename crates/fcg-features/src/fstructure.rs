//! Finished f-structures, as plain data for printers and applications.

#![warn(missing_docs)]

use std::fmt;

/// The index of a [`Matrix`] in its [`FStructure`].
pub type MatrixId = usize;

/// The f-structure of a tree. It is a graph: matrices may be shared, and may form cycles.
///
/// Matrices are numbered in a fixed order, so two f-structures with the same content are equal.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct FStructure {
    /// The top node's matrix first, then those within it, then those of unattached nodes.
    pub matrices: Vec<Matrix>,
    /// For each node of the tree, in pre-order, its matrix.
    pub of_node: Vec<MatrixId>,
}

/// An attribute-value matrix, a set, or both at once.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Matrix {
    /// PRED first, then the other features in the order in which the grammar first names them.
    pub features: Vec<(String, Value)>,
    /// The members, in the order in which they stand in the sentence.
    pub members: Vec<Value>,
    /// The nodes of the tree that have this matrix, in pre-order.
    pub nodes: Vec<usize>,
    /// How many features and sets hold this matrix, plus one for the top. Above 1, it is shared.
    pub references: usize,
}

/// The value of a feature, or a member of a set.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Value {
    /// A symbol, such as `plural`.
    Atom(String),
    /// The value of a PRED.
    Form(SemanticForm),
    /// A matrix or a set of the same f-structure.
    Matrix(MatrixId),
}

/// A predicate with the functions that it governs. It displays as `'seem<XCOMP>SUBJ'`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct SemanticForm {
    /// The predicate.
    pub name: String,
    /// The functions inside the angle brackets.
    pub thematic: Vec<String>,
    /// The functions after them.
    pub nonthematic: Vec<String>,
    /// Whether it takes any other function too.
    pub is_open: bool,
}

impl fmt::Display for SemanticForm {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "'{}", self.name)?;
        let inside: Vec<&str> =
            self.thematic.iter().map(String::as_str).chain(self.is_open.then_some("...")).collect();
        if !inside.is_empty() || !self.nonthematic.is_empty() {
            write!(out, "<{}>{}", inside.join(", "), self.nonthematic.join(", "))?;
        }
        write!(out, "'")
    }
}

impl Matrix {
    /// The value of a feature.
    pub fn get(&self, feature: &str) -> Option<&Value> {
        self.features.iter().find(|(name, _)| name == feature).map(|(_, value)| value)
    }
}

impl FStructure {
    /// The matrix of the tree's top node.
    pub fn top(&self) -> &Matrix {
        &self.matrices[0]
    }

    /// The value at the end of a path from the top, such as `"XCOMP SUBJ"`. A number in the path
    /// picks a member of a set, counting from 1.
    pub fn get(&self, path: &str) -> Option<&Value> {
        path.split_whitespace().try_fold(&Value::Matrix(0), |value, step| {
            let Value::Matrix(id) = value else { return None };
            let matrix = &self.matrices[*id];
            matrix
                .get(step)
                .or_else(|| matrix.members.get(step.parse::<usize>().ok()?.checked_sub(1)?))
        })
    }
}
