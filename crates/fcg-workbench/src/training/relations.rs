//! Learns which dependency relations go with which positions.
//!
//! Heads alone do not tell a subject's position from an object's. The sentences where the grammar
//! leaves no choice do, and expectation maximization carries that over to the others.

use fcg_runtime::tables::NONE;
use rustc_hash::FxHashMap;

use super::Example;
use super::features::Branches;

const ROUNDS: usize = 4;
/// The probability of a relation that was never seen in a position.
const UNSEEN: f32 = 0.001;

/// For each branch, the logarithm of its relation's probability given its position and daughter.
pub(super) fn fits(examples: &[Example], branches: &Branches) -> Vec<f32> {
    let branches = branches.all();
    let mut fits = vec![0.0; branches.len()];
    for _ in 0..ROUNDS {
        // `NONE` stands for any daughter and any relation.
        let mut counts: FxHashMap<[u32; 3], f32> = FxHashMap::default();
        let mut expected = vec![0.0; branches.len()];
        for example in examples {
            let Example::Annotated { agreeing, .. } = example else { continue };
            agreeing.expectations(
                |branch| fits[branch as usize],
                |branch, times| expected[branch as usize] += times,
            );
        }
        for (branch, times) in
            branches.iter().zip(expected).filter(|(branch, _)| branch.relation != NONE)
        {
            for (daughter, relation) in [branch.daughter, NONE]
                .into_iter()
                .flat_map(|daughter| [(daughter, branch.relation), (daughter, NONE)])
            {
                *counts.entry([branch.position, daughter, relation]).or_default() += times;
            }
        }
        for (branch, fit) in
            branches.iter().zip(&mut fits).filter(|(branch, _)| branch.relation != NONE)
        {
            let count = |daughter, relation| {
                counts.get(&[branch.position, daughter, relation]).copied().unwrap_or(0.0)
            };
            let smoothed = |prior: f32, daughter| {
                (count(daughter, branch.relation) + prior) / (count(daughter, NONE) + 1.0)
            };
            *fit = [NONE, branch.daughter].into_iter().fold(UNSEEN, smoothed).max(UNSEEN).ln();
        }
    }
    fits
}
