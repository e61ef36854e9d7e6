//! The budget that keeps an NP-hard problem from running for ever.

use fcg_features::{Exhausted, MAX_STEPS};

use crate::base::Rejection;

/// What is left of the steps for one answer: a verdict with its best tree, a count, or the next
/// tree of a listing.
#[derive(Debug, Default)]
pub(super) struct Work {
    /// Tells this answer from earlier ones.
    pub task: u64,
    pub left: u64,
}

impl Work {
    pub fn begin(&mut self, steps: u64) {
        *self = Self { task: self.task + 1, left: steps };
    }

    pub fn spend(&mut self, steps: u64) -> Result<(), Exhausted> {
        self.left = self.left.checked_sub(steps).ok_or(Exhausted)?;
        Ok(())
    }
}

pub(crate) fn too_much_work(_: Exhausted) -> Rejection {
    Rejection::limit(format!(
        "solving the functional constraints exceeds the limit of {MAX_STEPS} steps"
    ))
}
