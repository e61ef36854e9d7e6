//! A list for loops that must not branch on whether they keep a value.

/// A list whose memory is made large enough beforehand.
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
    /// A writer for up to `most` more values.
    #[inline(always)]
    pub fn writer(&mut self, most: usize) -> Writer<'_, T> {
        let length = self.length;
        Writer {
            slots: with_room(&mut self.slots, length + most + 1),
            length,
            stored_length: &mut self.length,
        }
    }

    #[inline(always)]
    pub fn values(&self) -> &[T] {
        &self.slots[..self.length]
    }

    /// Empties the list, and gives what it had.
    #[inline(always)]
    pub fn take(&mut self) -> &[T] {
        &self.slots[..std::mem::take(&mut self.length)]
    }
}

impl<T> Writer<'_, T> {
    /// Writes the value in any case, and lets the condition decide whether it stays.
    #[inline(always)]
    pub fn push_if(&mut self, condition: bool, value: T) {
        self.slots[self.length] = value;
        self.length += usize::from(condition);
    }

    /// Writes all the values, and keeps the first `count`.
    #[inline(always)]
    pub fn push_some<const N: usize>(&mut self, count: usize, values: [T; N])
    where
        T: Copy,
    {
        self.slots[self.length..self.length + N].copy_from_slice(&values);
        self.length += count;
    }
}

impl<T> Drop for Writer<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.stored_length = self.length;
    }
}

/// All of `memory`, after growing it to at least `least` values.
#[inline(always)]
pub(crate) fn with_room<T: Copy + Default>(memory: &mut Vec<T>, least: usize) -> &mut [T] {
    #[cold]
    fn grow<T: Copy + Default>(memory: &mut Vec<T>, least: usize) {
        memory.resize(least + least / 4, T::default());
    }
    if memory.len() < least {
        grow(memory, least);
    }
    memory
}
