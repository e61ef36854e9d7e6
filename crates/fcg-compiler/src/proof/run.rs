//! Ranges of typed indices, which `std::ops::Range` cannot iterate over.

use index_vec::Idx;

/// The indices from `start` up to, but not including, `end`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Run<I> {
    pub start: I,
    pub end: I,
}

impl<I: Idx> Run<I> {
    pub fn empty() -> Self {
        Self::before(I::from_usize(0))
    }

    /// All the indices before `end`.
    pub fn before(end: I) -> Self {
        Self { start: I::from_usize(0), end }
    }

    pub fn contains(self, index: I) -> bool {
        (self.start..self.end).contains(&index)
    }

    /// Its index, if it has just one.
    pub fn only(self) -> Option<I> {
        (self.start.index() + 1 == self.end.index()).then_some(self.start)
    }

    pub fn iter(self) -> impl Iterator<Item = I> + Clone {
        (self.start.index()..self.end.index()).map(I::from_usize)
    }
}
