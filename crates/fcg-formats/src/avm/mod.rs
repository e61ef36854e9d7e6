//! F-structures as attribute-value matrices: for the terminal, in JSON and in HTML.

mod chart;
mod html;
mod json;
mod text;

use std::collections::VecDeque;

use fcg_features::FStructure;
use fcg_features::fstructure::{MatrixId, Value};

pub use chart::ChartLayout;
pub use html::STYLE;

/// A matrix that lies deeper than this is shown by its tag, and written out after the others.
const DEEPEST: usize = 24;

/// An f-structure laid out as trees. A shared matrix is written out once, where it is least deep,
/// and has a numbered tag there and wherever else it stands.
pub struct Avm<'f> {
    fstructure: &'f FStructure,
    roots: Vec<MatrixId>,
    /// For each matrix, the matrix and the row in which it is written out.
    homes: Vec<Option<(MatrixId, usize)>>,
    tags: Vec<Option<usize>>,
}

/// What stands in a row.
enum Cell<'f> {
    Atom(&'f str),
    Form(String),
    Matrix(MatrixId),
    Tag(usize),
}

impl<'f> Avm<'f> {
    /// Lays out the top matrix and what it holds.
    pub fn new(fstructure: &'f FStructure) -> Self {
        Self::with_tagged(fstructure, &[])
    }

    /// Also lays out and tags the `named` matrices, even where the top does not hold them.
    pub fn with_tagged(fstructure: &'f FStructure, named: &[MatrixId]) -> Self {
        let count = fstructure.matrices.len();
        let mut avm = Self {
            fstructure,
            roots: Vec::new(),
            homes: vec![None; count],
            tags: vec![None; count],
        };
        let (mut is_placed, mut is_tagged) = (vec![false; count], vec![false; count]);
        let mut named = named.to_vec();
        named.iter().for_each(|&id| is_tagged[id] = true);
        // What nothing holds goes first, so that the rest is found inside it.
        named.sort_by_key(|&id| (fstructure.matrices[id].references > 0, id));
        let mut waiting: VecDeque<MatrixId> = std::iter::once(0).chain(named).collect();
        while let Some(root) = waiting.pop_front() {
            if std::mem::replace(&mut is_placed[root], true) {
                continue;
            }
            avm.roots.push(root);
            let mut queue = VecDeque::from([(root, 1)]);
            while let Some((holder, depth)) = queue.pop_front() {
                for (row, (_, value)) in avm.values(holder).enumerate() {
                    let &Value::Matrix(id) = value else { continue };
                    if is_placed[id] || depth == DEEPEST {
                        is_tagged[id] = true;
                        waiting.push_front(id);
                    } else {
                        (is_placed[id], avm.homes[id]) = (true, Some((holder, row)));
                        queue.push_back((id, depth + 1));
                    }
                }
            }
        }
        avm.number(&is_tagged);
        avm
    }

    /// Numbers the tags in the order in which a reader meets them.
    fn number(&mut self, is_tagged: &[bool]) {
        let mut pending: Vec<(MatrixId, bool)> =
            self.roots.iter().rev().map(|&root| (root, true)).collect();
        let mut numbers = 1..;
        while let Some((id, is_home)) = pending.pop() {
            if is_tagged[id] && self.tags[id].is_none() {
                self.tags[id] = numbers.next();
            }
            let first = pending.len();
            for (row, (_, value)) in self.values(id).enumerate().filter(|_| is_home) {
                if let &Value::Matrix(held) = value {
                    pending.push((held, self.homes[held] == Some((id, row))));
                }
            }
            pending[first..].reverse();
        }
    }

    /// The number in a matrix's tag, if it has one.
    pub fn tag(&self, id: MatrixId) -> Option<usize> {
        self.tags[id]
    }

    /// The features, and then the members, which have no name.
    fn values(&self, id: MatrixId) -> impl Iterator<Item = (Option<&'f str>, &'f Value)> + use<'f> {
        let matrix = &self.fstructure.matrices[id];
        let features = matrix.features.iter().map(|(name, value)| (Some(name.as_str()), value));
        features.chain(matrix.members.iter().map(|member| (None, member)))
    }

    fn cells(&self, id: MatrixId) -> (Vec<(&'f str, Cell<'f>)>, Vec<Cell<'f>>) {
        let (mut features, mut members) = (Vec::new(), Vec::new());
        for (row, (name, value)) in self.values(id).enumerate() {
            let cell = match *value {
                Value::Atom(ref atom) => Cell::Atom(atom),
                Value::Form(ref form) => Cell::Form(form.to_string()),
                Value::Matrix(held) if self.homes[held] == Some((id, row)) => Cell::Matrix(held),
                Value::Matrix(held) => Cell::Tag(self.tags[held].unwrap_or_default()),
            };
            match name {
                Some(name) => features.push((name, cell)),
                None => members.push(cell),
            }
        }
        (features, members)
    }
}
