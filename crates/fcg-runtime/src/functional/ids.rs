//! A type for each index space, and sets that number their members.

use std::hash::Hash;
use std::marker::PhantomData;
use std::ops::Index;

use index_vec::Idx;
use indexmap::{Equivalent, IndexSet};
use rustc_hash::FxBuildHasher;

/// Defines an index. It is stored plus one, so that an `Option` of it takes no more room.
macro_rules! id {
    ($(#[$meta:meta])* $name:ident) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(super) struct $name(std::num::NonZeroU32);

        impl $name {
            const fn nth(index: u32) -> Self {
                Self(std::num::NonZeroU32::MIN.saturating_add(index))
            }
        }

        impl index_vec::Idx for $name {
            fn from_usize(index: usize) -> Self {
                Self::nth(index as u32)
            }

            fn index(self) -> usize {
                self.0.get() as usize - 1
            }
        }
    };
}
pub(super) use id;

/// Values that are each kept once, and numbered as they come (hash-consing).
#[derive(Debug)]
pub(super) struct Numbered<I, T>(IndexSet<T, FxBuildHasher>, PhantomData<I>);

impl<I, T> Default for Numbered<I, T> {
    fn default() -> Self {
        Self(IndexSet::default(), PhantomData)
    }
}

impl<I: Idx, T: Hash + Eq> Numbered<I, T> {
    pub fn number(&mut self, value: T) -> I {
        I::from_usize(self.0.insert_full(value).0)
    }

    pub fn find(&self, value: &(impl Hash + Equivalent<T> + ?Sized)) -> Option<I> {
        self.0.get_index_of(value).map(I::from_usize)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

impl<I: Idx, T> Index<I> for Numbered<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        &self.0[id.index()]
    }
}

impl<I, T: Hash + Eq> FromIterator<T> for Numbered<I, T> {
    fn from_iter<V: IntoIterator<Item = T>>(values: V) -> Self {
        Self(values.into_iter().collect(), PhantomData)
    }
}
