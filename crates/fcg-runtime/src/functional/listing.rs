//! Listing the well-formed trees of a forest lazily.
//!
//! As in the plain listing, the trees not yet listed are disjoint sets that each follow a listed
//! tree up to some item, and take that item's next edge. Here that edge may have to be searched for
//! first.

use std::collections::BTreeMap;
use std::sync::Arc;

use fcg_features::Exhausted;

use super::engine::Engine;
use super::search::{EdgeId, ItemId, Score};
use super::too_much_work;
use crate::tables::NONE;
use crate::{Forest, Rejection, Tree};

/// The trees that take the first `shared` of `edges`, and then a later edge than the next.
#[derive(Debug)]
struct Branch {
    edges: Arc<Vec<(ItemId, EdgeId)>>,
    shared: usize,
    /// The score of the tree that it follows.
    score: Score,
}

#[derive(Debug, Default)]
pub(crate) struct Listing {
    is_ranked: bool,
    /// By a bound on their scores if the listing is ranked, and then by how lately they were found.
    branches: BTreeMap<(Score, u64), Branch>,
    branch_count: u64,
    has_given_best: bool,
    has_started: bool,
    pub interruption: Option<Rejection>,
}

impl Listing {
    pub fn new(is_ranked: bool) -> Self {
        Self { is_ranked, ..Self::default() }
    }

    pub fn next<'g>(
        &mut self,
        engine: &mut Engine<'g>,
        forest: &Forest<'_, 'g>,
    ) -> Option<Tree<'g>> {
        engine.work.begin();
        self.next_well_formed(engine, forest).unwrap_or_else(|exhausted| {
            self.branches.clear();
            self.interruption = Some(too_much_work(exhausted));
            None
        })
    }

    fn next_well_formed<'g>(
        &mut self,
        engine: &mut Engine<'g>,
        forest: &Forest<'_, 'g>,
    ) -> Result<Option<Tree<'g>>, Exhausted> {
        if !std::mem::replace(&mut self.has_given_best, true) {
            return Ok(Some(engine.best(forest)));
        }
        while let Some(given) = self.next_start(engine, forest)? {
            let found = engine.derive(forest, &given);
            engine.work.spend(found.edges.len() as u64)?;
            let edges = Arc::new(found.edges.clone());
            for shared in given.len().saturating_sub(1)..edges.len() {
                self.add(engine, Branch { edges: edges.clone(), shared, score: found.score });
            }
            if found.nodes != engine.best.nodes && engine.holds(forest, &found)? {
                return Ok(Some(found.into_tree(forest)));
            }
        }
        Ok(None)
    }

    /// Keeps a branch, unless its item is known to have no further edge.
    fn add(&mut self, engine: &Engine, branch: Branch) {
        let search = &engine.search;
        let (item, edge) = branch.edges[branch.shared];
        let edge = search.edges[edge as usize];
        let next = search.edges.get(edge.next as usize).map(|next| next.score);
        if let Some(next) = next.or_else(|| search.bound(search.items[item as usize].node)) {
            self.branch_count += 1;
            self.branches.insert(
                (
                    if self.is_ranked { branch.score - edge.score + next } else { 0 },
                    self.branch_count,
                ),
                branch,
            );
        }
    }

    /// The edges that the next tree starts with.
    fn next_start<'g>(
        &mut self,
        engine: &mut Engine<'g>,
        forest: &Forest<'_, 'g>,
    ) -> Result<Option<Vec<EdgeId>>, Exhausted> {
        if !std::mem::replace(&mut self.has_started, true) {
            return Ok(engine.seek_all(forest)?.then(Vec::new));
        }
        while let Some(((bound, _), branch)) = self.branches.pop_last() {
            let (item, edge) = branch.edges[branch.shared];
            let edge = engine.search.edges[edge as usize];
            let base = branch.score - edge.score;
            if edge.next == NONE {
                let rival = self
                    .branches
                    .last_key_value()
                    .filter(|_| self.is_ranked)
                    .map(|(&(rival, _), _)| rival - base);
                engine.pull(
                    forest,
                    engine.search.items[item as usize].node,
                    rival.unwrap_or(Score::MIN),
                )?;
            } else if !self.is_ranked
                || base + engine.search.edges[edge.next as usize].score >= bound
            {
                return Ok(Some(
                    branch.edges[..branch.shared]
                        .iter()
                        .map(|&(_, edge)| edge)
                        .chain([edge.next])
                        .collect(),
                ));
            }
            self.add(engine, branch);
        }
        Ok(None)
    }
}
