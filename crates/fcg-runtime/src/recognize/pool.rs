//! Lists of numbers, each kept once, so that more of what a parser remembers stays in the
//! processor's caches.

use rustc_hash::FxHashMap;

/// Where a list is kept.
pub(crate) type ListId = u32;

#[derive(Debug, Default)]
pub(crate) struct Pool {
    values: Vec<u32>,
    ids: FxHashMap<Box<[u32]>, ListId>,
}

impl Pool {
    pub fn bytes(&self) -> usize {
        8 * self.values.len() + 40 * self.ids.len()
    }

    pub fn add(&mut self, list: &[u32]) -> ListId {
        if let Some(&id) = self.ids.get(list) {
            return id;
        }
        let id = self.values.len() as ListId;
        self.values.extend_from_slice(list);
        self.ids.insert(list.into(), id);
        id
    }

    /// A list, and those after it.
    #[inline(always)]
    pub fn starting_at(&self, id: ListId) -> &[u32] {
        &self.values[id as usize..]
    }
}
