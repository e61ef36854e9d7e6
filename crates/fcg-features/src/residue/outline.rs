//! The quick check (Kiefer, Krieger, Carroll and Malouf 1999): before two structures are unified,
//! compare the few places at which unification most often fails.
//!
//! Here those are the features of the root, and the test is three ANDs. It never reports a clash
//! that is none. It misses those between atoms, and those at features beyond the first 128.

use super::shape::{Shape, ShapeNode};
use crate::store::feature_sets::FeatureSets;
use crate::{Feature, Need, Value};

/// Enough of a shape's first root to see most clashes. Each mask has a bit for each feature.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Outline {
    /// The feature has a value, or needs one.
    present: u128,
    /// It can have no value.
    banned: u128,
    /// Its value is or has a semantic form.
    with_form: u128,
}

impl Outline {
    pub fn new(shape: &Shape, sets: &FeatureSets) -> Self {
        let mut outline = Self::default();
        let Some(&root) = shape.entries.roots.first() else { return outline };

        let limits = shape.facts[root];
        outline.banned = !(sets.mask(limits.coherent) & sets.mask(limits.fset));

        for &(feature, value) in shape.arcs_of(root) {
            if feature == Feature::MEMBER {
                continue;
            }
            let bit = 1u128.checked_shl(feature.0).unwrap_or(0);
            let facts = shape.facts[value];
            match facts.value {
                Value::None => outline.banned |= bit,
                Value::Unknown if facts.need == Need::Nothing => {}
                _ => outline.present |= bit,
            }
            if is_form(shape, value) || has_form(shape, value) {
                outline.with_form |= bit;
            }
        }
        outline
    }

    pub fn clashes_with(&self, other: &Self) -> bool {
        let two_forms = self.with_form & other.with_form;
        let present_and_banned = (self.present & other.banned) | (self.banned & other.present);
        two_forms | present_and_banned != 0
    }
}

fn is_form(shape: &Shape, node: ShapeNode) -> bool {
    matches!(shape.facts[node].value, Value::Form(..))
}

fn has_form(shape: &Shape, node: ShapeNode) -> bool {
    let mut arcs = shape.arcs_of(node).iter();
    arcs.any(|&(feature, value)| feature == Feature::PRED && is_form(shape, value))
}
