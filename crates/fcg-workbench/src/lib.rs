//! Tools for those who write Field and Category Grammars.

#![warn(missing_docs)]

mod islands;
mod training;

pub use islands::Islands;
pub use training::{Dependency, Trainer};
