//! Tables by symbol or state, of which one sentence touches only a few rows.

use fcg_tables::NONE;

/// A row of values for each id that has been touched. Clearing takes time in their number alone.
#[derive(Debug, Default)]
pub(crate) struct SparseRows<T> {
    /// For each id, where its row starts, or `NONE`.
    offsets: Vec<u32>,
    touched: Vec<u32>,
    values: Vec<T>,
    row_length: usize,
}

impl<T: Copy + Default> SparseRows<T> {
    pub fn reset(&mut self, ids: usize, row_length: usize) {
        self.touched.drain(..).for_each(|id| self.offsets[id as usize] = NONE);
        self.offsets.resize(ids, NONE);
        self.values.clear();
        self.row_length = row_length;
    }

    #[inline]
    pub fn get(&self, id: u32) -> Option<&[T]> {
        let offset = self.offsets[id as usize];
        (offset != NONE).then(|| &self.values[offset as usize..][..self.row_length])
    }

    #[inline(always)]
    pub fn get_or_insert(&mut self, id: u32) -> &mut [T] {
        if self.offsets[id as usize] == NONE {
            self.insert(id);
        }
        &mut self.values[self.offsets[id as usize] as usize..][..self.row_length]
    }

    #[inline(never)]
    fn insert(&mut self, id: u32) {
        self.offsets[id as usize] = self.values.len() as u32;
        self.values.resize(self.values.len() + self.row_length, T::default());
        self.touched.push(id);
    }

    /// Those that have a row, in the order that they got it.
    pub fn ids(&self) -> &[u32] {
        &self.touched
    }

    /// The number of values in all the rows.
    pub fn size(&self) -> usize {
        self.values.len()
    }
}
