//! Union-find over small numbers, for grouping features and items.

/// Classes of the numbers below some count, each led by its least member. That keeps the classes in
/// a fixed order, but rules out union by rank: finding a leader is linear in its class at worst.
pub(crate) struct Partition {
    parents: Vec<usize>,
}

impl Partition {
    /// Each number in a class of its own.
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count).collect() }
    }

    pub fn leader(&self, mut member: usize) -> usize {
        while self.parents[member] != member {
            member = self.parents[member];
        }
        member
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let a = self.leader(a);
        let b = self.leader(b);
        self.parents[a.max(b)] = a.min(b);
    }
}
