//! What every part of the runtime stands on: the loaded tables, rejections, the bracket notation,
//! and some small containers.

pub(crate) mod bits;
#[allow(missing_docs, reason = "its items are internals")]
mod brackets;
#[cfg(feature = "functional")]
mod clash;
mod escape;
pub(crate) mod list;
#[allow(missing_docs, reason = "its items are internals")]
mod loaded;
pub(crate) mod memo;
mod rejection;
pub(crate) mod sparse;

pub use brackets::{Bracket, Brackets};
#[cfg(feature = "functional")]
pub use clash::{Clash, ClashSide, Quote};
pub use escape::{escape, unescape};
pub(crate) use loaded::Beginning;
pub use loaded::Loaded;
pub use rejection::{MAX_WORDS, Rejection, RejectionKind, abridged};
