//! Typed feature structures and their unification. This crate knows no trees and no grammar text.
//!
//! It serves the other `fcg` crates. The types that `fcg-runtime` re-exports are stable; the rest may
//! change in any release.
//!
//! - A [`Signature`] holds the features, the hierarchy of atoms and the declared constituents.
//! - A [`Store`] holds values, unifies them in place, and takes changes back.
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

mod feature_sets;
pub mod fstructure;
mod hierarchy;
mod signature;
mod store;
mod unify;

pub use fstructure::FStructure;
pub use hierarchy::{HierarchyError, MAX_TYPES};
pub use signature::{Atom, Feature, Frame, FrameId, Signature};
pub use store::{Mark, Need, Node, Origin, Store, Value};
pub use unify::{Conflict, Failure};

type FxIndexSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
