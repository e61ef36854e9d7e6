//! A list for loops that must not branch on whether they keep a value.
//!
//! Which way such a test goes cannot be foreseen, and a wrong guess costs the processor more than
//! writing ten values in vain.

#[derive(Debug, Default)]
pub(crate) struct List<T> {
    slots: Vec<T>,
    length: usize,
}

/// Adds to a [`List`] from registers, and stores the new length when it is dropped.
pub(crate) struct Writer<'a, T> {
    slots: &'a mut [T],
    length: usize,
    stored_length: &'a mut usize,
}

impl<T: Copy + Default> List<T> {
    /// Makes room for some more values. The room stays when the list is emptied.
    #[inline]
    pub fn reserve(&mut self, more: usize) {
        if self.slots.len() <= self.length + more {
            self.grow(more);
        }
    }

    #[cold]
    fn grow(&mut self, more: usize) {
        self.slots.resize(2 * self.length + more + 1, T::default());
    }

    /// A writer for up to `most` more values, or as many as there is room for.
    #[inline]
    pub fn writer(&mut self, most: usize) -> Writer<'_, T> {
        self.reserve(most);
        Writer { slots: &mut self.slots, length: self.length, stored_length: &mut self.length }
    }

    /// Empties the list, and gives what it had.
    #[inline]
    pub fn take(&mut self) -> &[T] {
        &self.slots[..std::mem::take(&mut self.length)]
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.length == 0
    }
}

impl<T> Writer<'_, T> {
    /// Writes the value in any case, and lets the condition decide whether it stays.
    #[inline]
    pub fn push_if(&mut self, condition: bool, value: T) {
        self.slots[self.length] = value;
        self.length += usize::from(condition);
    }

    /// Writes all the values, and keeps the first `kept`.
    #[inline]
    pub fn push_first<const N: usize>(&mut self, kept: usize, values: [T; N])
    where
        T: Copy,
    {
        self.slots[self.length..][..N].copy_from_slice(&values);
        self.length += kept;
    }
}

impl<T> Drop for Writer<'_, T> {
    #[inline]
    fn drop(&mut self) {
        *self.stored_length = self.length;
    }
}
