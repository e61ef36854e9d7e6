//! Listing the trees of a forest lazily.
//!
//! A tree is a sequence of choices, one at each part from the top down and from left to right. This
//! is Lawler's k-best method: the trees not yet listed are kept as disjoint sets, each of which
//! follows a listed tree up to some choice and then takes the next one. Any choice can be
//! completed, so a tree costs one walk from the top and no search.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use fcg_tables::CategoryId;
use rustc_hash::FxHashSet;

use super::{Alternative, NodeData, Packed, Part, Place, Score, Scored, TreeBuilder};

/// The trees that are still to be listed.
#[derive(Debug)]
pub(crate) struct Listing {
    is_ranked: bool,
    /// By their best score if the listing is ranked, and then by how lately they were found.
    detours: BTreeMap<(i64, u64), Detour>,
    detour_count: u64,
}

/// The trees that make the first `shared` of `choices`, and then `choice` or a later one.
#[derive(Debug, Default)]
struct Detour {
    choices: Arc<Vec<u32>>,
    shared: usize,
    choice: u32,
}

/// A tree with the choices that made it.
struct Derivation {
    tree: Scored,
    choices: Vec<u32>,
    /// For each choice with another to follow it: its index, and how much worse the next one is.
    turns: Vec<(usize, Score)>,
}

impl Listing {
    pub fn new(is_ranked: bool) -> Self {
        Self { is_ranked, detours: BTreeMap::from([((0, 0), Detour::default())]), detour_count: 0 }
    }

    pub fn next(&mut self, forest: &Packed) -> Option<Scored> {
        let ((score, _), detour) = self.detours.pop_last()?;
        let given = [&detour.choices[..detour.shared], &[detour.choice]].concat();
        let Derivation { tree, choices, turns } = forest.derive(&given);

        let choices = Arc::new(choices);
        for (shared, loss) in turns.into_iter().filter(|&(index, _)| index >= detour.shared) {
            self.detour_count += 1;
            let score = if self.is_ranked { score.saturating_sub(loss as i64) } else { 0 };
            let next = Detour { choices: choices.clone(), shared, choice: choices[shared] + 1 };
            self.detours.insert((score, self.detour_count), next);
        }
        Some(tree)
    }
}

impl Packed<'_> {
    /// The tree with the highest score; of several, always the same one.
    pub(crate) fn best(&self) -> Scored {
        let mut builder = TreeBuilder::new(self.dictionary, self.sentence);
        let mut score = 0.0;
        let mut pending = vec![(Part::Top, Place::TOP)];
        while let Some((part, place)) = pending.pop() {
            let place = builder.part(part, place);

            // Avoiding repeats can only lower a score, so most alternatives need no closer look.
            let mut best: Option<Alternative> = None;
            self.alternatives(part, &mut |alternative| {
                let is_better = |score: &Score| best.is_none_or(|best| *score > best.score);
                if is_better(&alternative.score) {
                    let score =
                        self.score_without_repeats(&alternative, builder.nodes(), place.mother);
                    best = score
                        .filter(is_better)
                        .map(|score| Alternative { score, ..alternative })
                        .or(best);
                }
            });
            if let Some(alternative) = best {
                score += alternative.weight;
                pending.extend(alternative.parts().rev().map(|part| (part, place)));
            }
        }
        Scored { nodes: builder.finish(), score }
    }

    /// The tree that starts with the given choices, and then takes the best alternative of each
    /// part.
    fn derive(&self, given: &[u32]) -> Derivation {
        let mut builder = TreeBuilder::new(self.dictionary, self.sentence);
        let mut choices = Vec::new();
        let mut turns = Vec::new();
        let mut score = 0.0;
        let mut pending = vec![(Part::Top, Place::TOP)];
        let mut alternatives = Vec::new();
        while let Some((part, place)) = pending.pop() {
            let place = builder.part(part, place);

            alternatives.clear();
            self.alternatives(part, &mut |alternative| {
                let score = self.score_without_repeats(&alternative, builder.nodes(), place.mother);
                alternatives.extend(score.map(|score| Alternative { score, ..alternative }));
            });
            alternatives.sort_by_key(|alternative| Reverse(alternative.score as i64));

            let mut choice = 0;
            if alternatives.len() > 1 {
                choice = given.get(choices.len()).map_or(0, |&choice| choice as usize);
                if let Some(next) = alternatives.get(choice + 1) {
                    turns.push((choices.len(), alternatives[choice].score - next.score));
                }
                choices.push(choice as u32);
            }
            if let Some(alternative) = alternatives.get(choice) {
                score += alternative.weight;
                pending.extend(alternative.parts().rev().map(|part| (part, place)));
            }
        }
        Derivation { tree: Scored { nodes: builder.finish(), score }, choices, turns }
    }

    /// The best score of an alternative under `mother` with no category twice in a non-branching
    /// chain, if it can be built so. This is a shortest path, and so exact unless going round a
    /// cycle gains weight.
    fn score_without_repeats(
        &self,
        alternative: &Alternative,
        nodes: &[NodeData],
        mother: u32,
    ) -> Option<Score> {
        let phrases = &self.dictionary.tables.phrases;
        let Some(node) = nodes.get(mother as usize) else { return Some(alternative.score) };
        let span = (node.start, node.end);
        let is_in_chain = |alternative: &Alternative| match (alternative.first, alternative.second)
        {
            (
                Some(
                    Part::Phrase { start, end, .. }
                    | Part::Filler { start, end, .. }
                    | Part::Rest { start, end, .. },
                ),
                None,
            ) => (start, end) == span,
            _ => false,
        };
        if !is_in_chain(alternative) {
            return Some(alternative.score);
        }
        let above = || {
            std::iter::successors(Some(node), |node| nodes.get(node.mother as usize))
                .take_while(|node| (node.start, node.end) == span)
                .map(|node| node.category)
        };
        let is_repeat = |category: CategoryId| above().any(|above| above == category);
        if !phrases.classes[phrases.categories[node.category].class].is_cyclic {
            // Only tables that lie about their cycles fail here, and an endless chain soon outgrows
            // the categories.
            let repeats = nodes.len() > phrases.categories.len()
                && alternative.first.and_then(Part::phrase_category).is_some_and(is_repeat);
            return (!repeats).then_some(alternative.score);
        }
        let mut seen = FxHashSet::default();
        let mut paths = vec![*alternative];
        while let Some(best) = (0..paths.len()).max_by_key(|&index| paths[index].score as i64) {
            let path = paths.swap_remove(best);
            let Some(part) = path.first.filter(|_| is_in_chain(&path)) else {
                return Some(path.score);
            };
            if seen.insert(part) && !part.phrase_category().is_some_and(is_repeat) {
                let so_far = path.score - self.score(part);
                self.alternatives(part, &mut |next| {
                    paths.push(Alternative { score: so_far + next.score, ..next })
                });
            }
        }
        None
    }
}
