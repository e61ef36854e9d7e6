//! Index spaces: a type for each, so that a vector takes only its own kind of number.

/// Lets newtypes of `u32` index an `IndexVec`.
macro_rules! index_type {
    ($($name:ident),+) => {$(
        impl index_vec::Idx for $name {
            #[inline]
            fn from_usize(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    )+};
}

pub(crate) use index_type;
