//! Tools for those who write Field and Category Grammars.

#![warn(missing_docs)]

mod islands;

pub use islands::Islands;
