//! Numbering distinct rows.

use std::hash::Hash;

use fcg_tables::Rows;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// Distinct values, numbered in the order first seen.
pub(crate) type Numbered<T> = IndexSet<T, FxBuildHasher>;

/// Distinct rows, numbered in the order first seen.
#[derive(Debug)]
pub(crate) struct RowSet<T>(Numbered<Box<[T]>>);

impl<T> Default for RowSet<T> {
    fn default() -> Self {
        Self(Numbered::default())
    }
}

impl<T: Copy + Hash + Eq> RowSet<T> {
    pub fn number(&mut self, row: &[T]) -> u32 {
        self.0.get_index_of(row).unwrap_or_else(|| self.0.insert_full(row.into()).0) as u32
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> + Clone {
        self.0.iter().map(|row| &**row)
    }

    pub fn to_rows(&self) -> Rows<T> {
        self.iter().map(|row| row.iter().copied()).collect()
    }
}

impl<T> std::ops::Index<u32> for RowSet<T> {
    type Output = [T];
    fn index(&self, number: u32) -> &[T] {
        &self.0[number as usize]
    }
}

pub(crate) fn sort_distinct<T: Ord>(values: &mut Vec<T>) {
    values.sort_unstable();
    values.dedup();
}

pub(crate) fn sorted<T: Ord>(values: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut values = values.into_iter().collect();
    sort_distinct(&mut values);
    values
}
