//! Listing the well-formed trees of a forest lazily.
//!
//! As in the plain listing, this is Lawler's method: the trees not yet listed are disjoint sets
//! that each follow a listed tree up to some item, and take that item's next edge. Here that edge
//! may have to be searched for first.

use std::collections::BTreeMap;
use std::sync::Arc;

use fcg_features::{Exhausted, MAX_STEPS};

use super::engine::{Engine, FEW_TREES, STEPS_BY_TREE, few_trees};
use super::search::{EdgeId, ItemId, Points};
use super::words::Words;
use crate::base::Rejection;
use crate::forest::{NodeData, Packed, Scored};

/// The trees that take the first `shared` of `edges`, and then a later edge than the next.
#[derive(Debug)]
struct Detour {
    edges: Arc<Vec<(ItemId, EdgeId)>>,
    shared: usize,
    /// The score of the tree that it follows.
    score: Points,
}

#[derive(Debug, Default)]
pub(crate) struct Listing {
    is_ranked: bool,
    /// By a bound on their scores if the listing is ranked, and then by how lately they were found.
    detours: BTreeMap<(Points, u64), Detour>,
    detour_count: u64,
    /// The first trees that were listed, as many as a small forest has.
    listed: Vec<Vec<NodeData>>,
    /// Once the search has been given up, the trees that are still to be judged.
    unjudged: Option<std::vec::IntoIter<Scored>>,
    has_started: bool,
    pub interruption: Option<Rejection>,
}

impl Listing {
    pub fn new(is_ranked: bool) -> Self {
        Self { is_ranked, ..Self::default() }
    }

    pub fn next(&mut self, engine: &mut Engine, forest: &Packed) -> Option<Scored> {
        let tree = if self.listed.is_empty() {
            Ok(Some(engine.best()))
        } else {
            self.next_by_any_means(engine, forest)
        };
        let tree = tree.unwrap_or_else(|Exhausted| {
            self.unjudged = Some(Default::default());
            self.interruption = Some(engine.exceeded_limit());
            None
        })?;
        if self.listed.len() < FEW_TREES {
            self.listed.push(tree.nodes.clone());
        }
        Some(tree)
    }

    /// Searches for the next tree. If that takes too long, a small forest goes on tree by tree.
    fn next_by_any_means(
        &mut self,
        engine: &mut Engine,
        forest: &Packed,
    ) -> Result<Option<Scored>, Exhausted> {
        if self.unjudged.is_none() {
            engine.work.begin(MAX_STEPS);
            if !engine.goes_by_tree
                && let Ok(tree) = self.next_well_formed(engine, forest)
            {
                return Ok(tree);
            }
            let mut trees = few_trees(forest).ok_or(Exhausted)?;
            trees.retain(|tree| !self.listed.contains(&tree.nodes));
            self.unjudged = Some(trees.into_iter());
        }
        engine.work.begin(STEPS_BY_TREE);
        engine.first_well_formed(
            Words::of(forest, engine.section),
            self.unjudged.get_or_insert_default(),
        )
    }

    fn next_well_formed(
        &mut self,
        engine: &mut Engine,
        forest: &Packed,
    ) -> Result<Option<Scored>, Exhausted> {
        while let Some(given) = self.next_start(engine, forest)? {
            let found = engine.derive(forest, &given);
            engine.work.spend(found.edges.len() as u64)?;

            let edges = Arc::new(found.edges.clone());
            for shared in given.len().saturating_sub(1)..edges.len() {
                self.add(engine, Detour { edges: edges.clone(), shared, score: found.score });
            }

            if found.nodes != engine.best.nodes && engine.holds(forest, &found)? {
                return Ok(Some(found.into_tree()));
            }
        }
        Ok(None)
    }

    /// Keeps a detour, unless its item is known to have no further edge.
    fn add(&mut self, engine: &Engine, detour: Detour) {
        let search = &engine.search;
        let (item, edge) = detour.edges[detour.shared];
        let edge = search.edges[edge];
        let next = edge.next.map(|next| search.edges[next].score);
        if let Some(next) = next.or_else(|| search.bound(search.items[item].vertex)) {
            let bound = if self.is_ranked { detour.score - edge.score + next } else { 0 };
            self.detour_count += 1;
            self.detours.insert((bound, self.detour_count), detour);
        }
    }

    /// The edges that the next tree starts with.
    fn next_start(
        &mut self,
        engine: &mut Engine,
        forest: &Packed,
    ) -> Result<Option<Vec<EdgeId>>, Exhausted> {
        if !std::mem::replace(&mut self.has_started, true) {
            return Ok(engine.seek_all(forest)?.then(Vec::new));
        }
        while let Some(((bound, _), detour)) = self.detours.pop_last() {
            let (item, edge) = detour.edges[detour.shared];
            let edge = engine.search.edges[edge];
            let outside = detour.score - edge.score;
            match edge.next {
                // The next edge is looked for only as long as this detour stays the best.
                None => {
                    let rival = self.detours.last_key_value().filter(|_| self.is_ranked);
                    let floor = rival.map_or(Points::MIN, |(&(rival, _), _)| rival - outside);
                    engine.pull(forest, engine.search.items[item].vertex, floor)?;
                }
                Some(next)
                    if !self.is_ranked || outside + engine.search.edges[next].score >= bound =>
                {
                    let shared = detour.edges[..detour.shared].iter().map(|&(_, edge)| edge);
                    return Ok(Some(shared.chain([next]).collect()));
                }
                Some(_) => {}
            }
            self.add(engine, detour);
        }
        Ok(None)
    }
}
