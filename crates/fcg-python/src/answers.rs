//! Answers as plain data.

use fcg_formats::avm::{self, Avm};
use fcg_runtime::Rejection;
use fcg_runtime::fstructure::{FStructure, Value};
use pyo3::prelude::*;

/// The answer for one item, or else the kind, the reason and the word of its rejection.
#[derive(IntoPyObject)]
pub enum Answer<T> {
    Given(T),
    Rejected(&'static str, String, Option<usize>),
}

impl<T> From<Result<T, Rejection>> for Answer<T> {
    fn from(result: Result<T, Rejection>) -> Self {
        result.map_or_else(
            |why| Self::Rejected(why.kind().name(), why.to_string(), why.word()),
            Self::Given,
        )
    }
}

/// An atom or a semantic form as it is printed, or the index of a matrix.
#[derive(IntoPyObject)]
enum PlainValue {
    Text(String),
    Matrix(usize),
}

/// The features, the members, and the indices of the tree's nodes that have the matrix.
type PlainMatrix = (Vec<(String, PlainValue)>, Vec<PlainValue>, Vec<usize>);

#[derive(IntoPyObject)]
pub struct PlainFStructure {
    matrices: Vec<PlainMatrix>,
    text: String,
    html: String,
    json: String,
}

impl From<FStructure> for PlainFStructure {
    fn from(fstructure: FStructure) -> Self {
        let plain = |value: &Value| match value {
            Value::Atom(atom) => PlainValue::Text(atom.clone()),
            Value::Form(form) => PlainValue::Text(form.to_string()),
            Value::Matrix(id) => PlainValue::Matrix(*id),
        };
        let matrices = fstructure.matrices.iter().map(|matrix| {
            let features = matrix.features.iter().map(|(name, value)| (name.clone(), plain(value)));
            (features.collect(), matrix.members.iter().map(plain).collect(), matrix.nodes.clone())
        });
        let layout = Avm::new(&fstructure);
        Self {
            matrices: matrices.collect(),
            text: layout.to_string(),
            html: format!("<style>{}</style>{}", avm::STYLE, layout.to_html()),
            json: layout.to_json().to_string(),
        }
    }
}
