//! Counting the well-formed trees: the inside algorithm over the items of an exhausted search.
//!
//! The automaton is deterministic, so each tree belongs to one item, however many f-structures it
//! has.

use fcg_features::Exhausted;
use index_vec::{IndexVec, index_vec};
use num_bigint::BigUint;

use super::search::{ItemId, Means, Points, Search, TOP};
use super::work::Work;

/// Finds all the edges and counts their trees, unless the automaton is unsure of one.
pub(super) fn count_trees(
    search: &mut Search,
    means: &mut Means,
) -> Result<Option<BigUint>, Exhausted> {
    while search.bound(TOP).is_some() {
        search.pull(means, TOP, Points::MIN, Points::MAX)?;
        if search.edges.last().is_some_and(|edge| edge.is_unsure) {
            return Ok(None);
        }
    }
    let Some(top) = search.top() else { return Ok(Some(BigUint::ZERO)) };

    // Depth first: an item comes up once to put its parts on the stack, and again to be counted.
    let mut counts: IndexVec<ItemId, Option<BigUint>> = index_vec![None; search.items.len()];
    let mut is_entered: IndexVec<ItemId, bool> = index_vec![false; counts.len()];
    let mut pending = vec![(top, false)];
    while let Some((item, has_parts_counted)) = pending.pop() {
        if has_parts_counted {
            counts[item] = Some(sum_of_edges(search, item, &counts, means.work)?);
        } else if !std::mem::replace(&mut is_entered[item], true) {
            pending.push((item, true));
            let parts = search.edges_of(item).flat_map(|edge| edge.parts).flatten();
            pending.extend(parts.filter(|&part| !is_entered[part]).map(|part| (part, false)));
        }
    }
    Ok(counts[top].take())
}

fn sum_of_edges(
    search: &Search,
    item: ItemId,
    counts: &IndexVec<ItemId, Option<BigUint>>,
    work: &mut Work,
) -> Result<BigUint, Exhausted> {
    /// How many multiplications of machine words make one step.
    const MULTIPLICATIONS: u64 = 16;
    let mut sum = BigUint::ZERO;
    for edge in search.edges_of(item) {
        match edge.parts.map(|part| counts[part?].as_ref()) {
            [Some(left), Some(right)] => {
                work.spend(left.bits().div_ceil(64) * right.bits().div_ceil(64) / MULTIPLICATIONS)?;
                sum += left * right;
            }
            [Some(only), None] => sum += only,
            _ => sum += 1u8,
        }
    }
    Ok(sum)
}
