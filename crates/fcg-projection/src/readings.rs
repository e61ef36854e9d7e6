//! The f-structures of one tree.

use fcg_features::packing::{Chart, MAX_DECISIONS, MAX_STEPS, Packing};
use fcg_features::{Clash, Exhausted, FStructure, Side};
use fcg_runtime::{Rejection, RejectionKind};
use num_bigint::BigUint;

use crate::LabelledTree;

/// One reading or more, packed.
pub struct Readings<'p> {
    packing: Packing<'p>,
    first: FStructure,
    /// Whether the packing's listing stands just after the first.
    is_at_first: bool,
}

fn exhausted(_: Exhausted) -> Rejection {
    crate::limit(format!(
        "projection exceeds the limit of {MAX_STEPS} steps, or of {MAX_DECISIONS} decisions that \
         depend on each other"
    ))
}

impl<'p> Readings<'p> {
    /// `principles` has the name for each instance.
    pub(crate) fn new(
        mut packing: Packing<'p>,
        tree: &LabelledTree,
        principles: &[&str],
    ) -> Result<Self, Rejection> {
        if let Some(first) = packing.next_solution().map_err(exhausted)? {
            return Ok(Self { packing, first, is_at_first: true });
        }
        let clashes: Vec<String> =
            packing.clashes().iter().map(|clash| describe(clash, tree, principles)).collect();
        let reason = if clashes.is_empty() {
            "no reading".into()
        } else {
            format!("no reading: {}", clashes.join("; or "))
        };
        Err(Rejection::new(RejectionKind::Ungrammatical, None, reason))
    }

    /// The reading with the earliest alternatives and the nearest attachments.
    pub fn first(&self) -> &FStructure {
        &self.first
    }

    /// Every reading, each found when it is asked for. An error ends the listing.
    pub fn list(mut self) -> impl Iterator<Item = Result<FStructure, Rejection>> + use<'p> {
        let first = self.is_at_first.then_some(Ok(self.first));
        let mut has_failed = false;
        first.into_iter().chain(std::iter::from_fn(move || {
            let next = if has_failed {
                None
            } else {
                self.packing.next_solution().map_err(exhausted).transpose()
            };
            has_failed |= matches!(next, Some(Err(_)));
            next
        }))
    }

    /// The exact number of readings, found without listing them.
    pub fn count(&mut self) -> Result<BigUint, Rejection> {
        self.is_at_first = false;
        self.packing.count().map_err(exhausted)
    }

    /// What all readings share, and the contexts in which they differ.
    pub fn chart(&mut self) -> Result<Chart, Rejection> {
        self.is_at_first = false;
        Ok(self.packing.chart().map_err(exhausted)?.expect("there is a reading"))
    }
}

fn describe(clash: &Clash, tree: &LabelledTree, principles: &[&str]) -> String {
    let side = |side: &Side| match side.source {
        Some((rule, node)) => {
            format!(
                "{} (\"{}\", principle {})",
                side.value,
                tree.excerpt(node),
                principles[rule as usize]
            )
        }
        None => side.value.clone(),
    };
    let [first, second] = clash.sides.each_ref().map(side);
    let mut place = clash.path.join(" ");
    if clash.node != 0 || place.is_empty() {
        place += &format!(
            "{}\"{}\"",
            if place.is_empty() { "" } else { " of " },
            tree.excerpt(clash.node)
        );
    }
    format!("at {place}, {first} clashes with {second}")
}
