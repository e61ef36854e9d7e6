//! A grammar with its declarations checked.

use std::sync::Arc;

use fcg_features::{Atom, HierarchyError, MAX_TYPES, Signature};

use crate::description::{Declaration, Value, read_grammar};
use crate::state::stored_name;
use crate::{Input, Notation, ReadError, Search, Warning};

/// Declarations and one description.
pub struct Grammar {
    pub(crate) signature: Arc<Signature>,
    pub(crate) description: Value,
    pub warnings: Vec<Warning>,
}

impl Grammar {
    /// Reads the paper's notation.
    pub fn read(text: &str) -> Result<Self, ReadError> {
        Self::read_as(text, Notation::Paper)
    }

    pub fn read_as(text: &str, notation: Notation) -> Result<Self, ReadError> {
        let text = read_grammar(text, notation)?;
        let mut signature = Signature::default();
        let mut subtypes = Vec::new();
        for declaration in &text.types {
            let parent = signature.atom(&declaration.name);
            subtypes
                .extend(declaration.members.iter().map(|member| (parent, signature.atom(member))));
        }
        signature
            .set_hierarchy(&subtypes)
            .map_err(|error| hierarchy_error(error, &signature, &text.types))?;
        let mut declared = rustc_hash::FxHashMap::default();
        for Declaration { place, name, members } in &text.constituents {
            if let Some(line) = declared.insert(name, place.line) {
                return Err(place.error(format!(
                    "the constituent `{name}` is already declared on line {line}"
                )));
            }
            let feature = signature.feature(stored_name(name));
            let allowed =
                members.iter().map(|member| signature.feature(stored_name(member))).collect();
            signature.add_constituent(feature, allowed);
        }
        Ok(Self {
            signature: signature.into(),
            description: text.description,
            warnings: text.warnings,
        })
    }

    /// Starts the search for the unifications of `input` with the grammar.
    pub fn unify<'a>(&'a self, input: &'a Input) -> Search<'a> {
        Search::new(self, &input.description)
    }
}

fn hierarchy_error(
    error: HierarchyError,
    signature: &Signature,
    types: &[Declaration],
) -> ReadError {
    let name = |atom: Atom| signature.atom_name(atom);
    let place = |atom| {
        types.iter().rfind(|declared| declared.name == name(atom)).unwrap_or(&types[0]).place
    };
    match error {
        HierarchyError::Cycle(atom) => {
            place(atom).error(format!("the type `{}` is its own subtype", name(atom)))
        }
        HierarchyError::NoGreatestSubtype { types, subtypes } => {
            let ([a, b], [c, d]) = (types.map(name), subtypes.map(name));
            place(types[1]).error(format!(
                "`{a}` and `{b}` have no greatest common subtype: they share both `{c}` and \
                 `{d}`; declare one type under the first two and over the others"
            ))
        }
        HierarchyError::TooLarge => types[0]
            .place
            .limit(format!("the hierarchy has more than the limit of {MAX_TYPES} types")),
    }
}
