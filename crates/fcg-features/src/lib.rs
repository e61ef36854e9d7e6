//! Typed feature structures and their unification. This crate knows no trees and no grammar text.
//!
//! It serves the other `fcg` crates. The types that `fcg-runtime` re-exports are stable; the rest
//! may change in any release.
//!
//! - A [`Signature`] holds the features, the hierarchy of atoms and the declared constituents.
//! - A [`Store`] holds values, unifies them in place, and takes changes back.
//! - A [`Program`] holds compiled functional descriptions. A [`Solver`] solves them outright, and
//!   [`Residues`] piece by piece, for a caller that packs many analyses.
//! - An [`FStructure`] is a finished structure, as plain data.
//!
//! ```
//! use fcg_features::{Signature, Store, Value};
//!
//! let mut signature = Signature::default();
//! let (noun, proper) = (signature.atom("noun"), signature.atom("proper"));
//! signature.set_hierarchy(&[(noun, proper)]).unwrap();
//! let mut store = Store::new(signature.into());
//! let (a, b) = (store.new_atom(noun, 0), store.new_atom(proper, 1));
//! store.unify(a, b).unwrap();
//! assert_eq!(store.value(a), Value::Atom(proper));
//! ```

mod clash;
mod feature_sets;
pub mod fstructure;
mod hierarchy;
mod inspect;
mod model;
pub mod packing;
pub mod program;
mod reach;
mod reduce;
mod residue;
mod routing;
mod search;
mod shape;
mod sight;
mod signature;
mod solver;
mod store;
mod unify;

pub use clash::{Clash, ClashKind, Side};
pub use fstructure::FStructure;
pub use hierarchy::{HierarchyError, MAX_TYPES};
pub use model::{Alternative, Exhausted, Instance};
pub use program::Program;
pub use residue::{Residue, Residues, Standing, Step};
pub use routing::{Routing, Routings};
pub use sight::Detail;
pub use signature::{Atom, Feature, Frame, FrameId, Signature};
pub use solver::{MAX_STEPS, Solver, Taken};
pub use store::{Mark, Need, Node, Origin, Store, Value};
pub use unify::{Conflict, Failure};

type FxIndexSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
