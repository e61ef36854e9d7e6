//! Matrices as nested objects. No feature's name starts with `$`, so such keys are free for our own
//! use.

use fcg_features::fstructure::MatrixId;
use serde_json::{Map, Value, json};

use super::{Avm, Cell};

impl Avm<'_> {
    /// The top matrix as an object.
    pub fn to_json(&self) -> Value {
        let mut top = self.object(0);
        if self.roots.len() > 1 {
            top["$others"] = self.roots[1..].iter().map(|&root| self.object(root)).collect();
        }
        top
    }

    fn cell_json(&self, cell: Cell) -> Value {
        match cell {
            Cell::Atom(atom) => atom.into(),
            Cell::Form(form) => form.into(),
            Cell::Matrix(id) => self.object(id),
            Cell::Tag(tag) => json!({ "$ref": tag }),
        }
    }

    fn object(&self, id: MatrixId) -> Value {
        let (features, members) = self.cells(id);
        let mut object = Map::new();
        object.extend(self.tags[id].map(|tag| ("$id".to_owned(), tag.into())));
        object.extend(
            features.into_iter().map(|(name, cell)| (name.to_owned(), self.cell_json(cell))),
        );
        if !members.is_empty() {
            object.insert(
                "$members".into(),
                members.into_iter().map(|cell| self.cell_json(cell)).collect(),
            );
        }
        object.into()
    }
}
