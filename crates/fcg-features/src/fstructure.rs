//! Finished f-structures, as plain data for printers and applications.

#![warn(missing_docs)]

use std::fmt;

use rustc_hash::FxHashMap;

use crate::{Feature, Node, Store};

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

impl Store {
    /// The form's name and functions, spelt out. Of its optional functions it keeps those that its
    /// holder has, or with no holder all, each with a question mark.
    pub fn semantic_form(
        &self,
        name: crate::Atom,
        frame: crate::FrameId,
        holder: Option<Node>,
    ) -> SemanticForm {
        let frame = self.signature.frame(frame);
        let spell = |&function: &Feature| {
            let name = self.feature_name(function);
            match holder {
                _ if !frame.optional.contains(&function) => Some(name.to_owned()),
                Some(holder) => self
                    .get(holder, function)
                    .filter(|&value| self.exists(value))
                    .map(|_| name.to_owned()),
                None => Some(format!("{name}?")),
            }
        };
        let names = |functions: &[Feature]| functions.iter().filter_map(spell).collect();
        SemanticForm {
            name: self.atom_name(name).to_owned(),
            thematic: names(&frame.thematic),
            nonthematic: names(&frame.nonthematic),
            is_open: frame.is_open,
        }
    }

    /// Copies out the structures of a tree's nodes, which are given in pre-order. Features without
    /// a value are left out.
    ///
    /// A member stands where its first node does. One that belongs to no node stands at the node
    /// that `node_of` gives for the origin of its membership.
    pub fn fstructure(
        &self,
        nodes: &[Node],
        node_of: impl Fn(crate::Origin) -> usize,
    ) -> FStructure {
        let mut owners: FxHashMap<Node, Vec<usize>> = FxHashMap::default();
        for (index, &node) in nodes.iter().enumerate() {
            owners.entry(self.find(node)).or_default().push(index);
        }
        let mut numbered = crate::FxIndexSet::<Node>::default();
        let mut matrices: Vec<Matrix> = Vec::new();
        let mut of_node = Vec::with_capacity(nodes.len());
        for &node in nodes {
            of_node.push(numbered.insert_full(self.find(node)).0);
            while let Some(&holder) = numbered.get_index(matrices.len()) {
                let mut arcs: Vec<_> = self.edges_from(self.cell(holder).first_arc).collect();
                // The store has the newest first, and members of one place keep the order in which
                // they were given.
                arcs.reverse();
                arcs.sort_by_key(|edge| {
                    let place = owners
                        .get(&self.find(edge.value))
                        .map_or_else(|| node_of(edge.origin), |nodes| nodes[0]);
                    (edge.feature, place, edge.origin)
                });
                let mut matrix = Matrix {
                    nodes: owners.get(&holder).cloned().unwrap_or_default(),
                    ..Matrix::default()
                };
                for edge in arcs {
                    let value = match self.value(edge.value) {
                        crate::Value::Unknown | crate::Value::None => continue,
                        crate::Value::Atom(atom) => Value::Atom(self.atom_name(atom).to_owned()),
                        crate::Value::Form(name, frame) => {
                            Value::Form(self.semantic_form(name, frame, Some(holder)))
                        }
                        crate::Value::Structure => {
                            Value::Matrix(numbered.insert_full(self.find(edge.value)).0)
                        }
                    };
                    if edge.feature != Feature::MEMBER {
                        matrix.features.push((self.feature_name(edge.feature).to_owned(), value));
                    } else if !matrix.members.contains(&value) {
                        matrix.members.push(value);
                    }
                }
                matrices.push(matrix);
            }
        }
        let values = matrices.iter().flat_map(|matrix| {
            matrix.features.iter().map(|(_, value)| value).chain(&matrix.members)
        });
        let held: Vec<MatrixId> = values
            .filter_map(|value| if let Value::Matrix(id) = value { Some(*id) } else { None })
            .collect();
        for id in held.into_iter().chain(of_node.first().copied()) {
            matrices[id].references += 1;
        }
        FStructure { matrices, of_node }
    }
}
