//! Listing the trees of a forest lazily.
//!
//! A tree is a sequence of choices, one at each part from the top down and from left to right. Any
//! choice can be completed, so the next tree costs no search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::forest::{Alternative, Part, Score};
use crate::tables::{CategoryId, NONE};
use crate::tree::NodeData;
use crate::{Forest, Tree};

/// The t-structures of a sentence, made one at a time.
///
/// Trees in which a phrase category recurs in a non-branching chain are left out, so the list is
/// finite.
#[derive(Debug)]
pub struct Trees<'p, 'g> {
    forest: Forest<'p, 'g>,
    is_ranked: bool,
    /// The trees not yet listed, as disjoint sets that each follow a listed tree up to some choice.
    branches: BinaryHeap<Branch>,
    branch_count: u64,
    #[cfg(feature = "functional")]
    functional: crate::functional::Listing,
}

/// The trees that make the first `shared` of `choices`, and then `choice`.
#[derive(Debug)]
struct Branch {
    /// The best score among them if the listing is ranked, then how lately it was found.
    priority: (i64, u64),
    choices: Arc<Vec<u32>>,
    shared: usize,
    choice: u32,
}

impl PartialEq for Branch {
    fn eq(&self, other: &Self) -> bool {
        self.priority == other.priority
    }
}

impl Eq for Branch {}

impl PartialOrd for Branch {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Branch {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.priority.cmp(&other.priority)
    }
}

/// A part still to be built, under the node `mother`.
#[derive(Debug, Clone, Copy)]
struct Goal {
    part: Part,
    mother: u32,
    position: u32,
}

/// A tree with the choices that made it.
struct Derivation<'g> {
    tree: Tree<'g>,
    choices: Vec<u32>,
    /// For each choice with another to follow it: its index, and how much worse the next one is.
    turns: Vec<(usize, Score)>,
}

impl<'p, 'g> Forest<'p, 'g> {
    /// The t-structure with the highest score; of several, always the same one.
    pub fn best(&self) -> Tree<'g> {
        #[cfg(feature = "functional")]
        if let Some(engine) = self.engine {
            return crate::functional::lock(engine).best(self);
        }
        self.derive(&[]).tree
    }

    /// All the t-structures in a fixed order, the best first. Memory does not grow with the number
    /// listed.
    pub fn trees(&self) -> Trees<'p, 'g> {
        Trees::new(*self, false)
    }

    /// All the t-structures by falling score. Memory grows with the number listed.
    ///
    /// ```
    /// # let compiled = fcg_compiler::Compiler::new().compile_file("example.fcg")?;
    /// # let grammar = fcg_runtime::Grammar::from_bytes(compiled.bytes())?;
    /// let mut parser = grammar.parser();
    /// let forest = parser.parse(&["Eva", "läser", "nätter"])?;
    /// assert!(forest.ranked().map(|tree| tree.score()).eq([0.0, -1.0]));
    /// assert_eq!(forest.trees().count(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn ranked(&self) -> Trees<'p, 'g> {
        Trees::new(*self, true)
    }

    /// The tree that starts with the given choices, and then takes the best alternative of each
    /// part.
    fn derive(&self, given: &[u32]) -> Derivation<'g> {
        let phrases = &self.grammar.tables.phrases;
        let (mut nodes, mut choices, mut turns) = (Vec::new(), Vec::new(), Vec::new());
        let mut score = 0.0;
        let mut goals = vec![Goal { part: Part::Top, mother: NONE, position: NONE }];
        let mut alternatives = Vec::new();
        while let Some(Goal { part, mut mother, mut position }) = goals.pop() {
            match part {
                Part::Phrase { category, start, end } => {
                    nodes.push(NodeData {
                        category,
                        position,
                        start,
                        end,
                        mother,
                        is_phrase: true,
                        is_guessed: false,
                    });
                    mother = nodes.len() as u32 - 1;
                }
                Part::Word { category, at } => {
                    let is_guessed = self
                        .best_reading(category, at)
                        .is_some_and(|best| self.grammar.is_guess(best.origin));
                    nodes.push(NodeData {
                        category,
                        position,
                        start: at,
                        end: at + 1,
                        mother,
                        is_phrase: false,
                        is_guessed,
                    });
                }
                Part::Filler { column, .. } => position = phrases.columns[column].position,
                Part::Top | Part::Rest { .. } => {}
            }
            alternatives.clear();
            self.alternatives(part, &mut |alternative| alternatives.push(alternative));
            alternatives.retain_mut(|alternative| {
                self.score_without_repeats(alternative, &nodes, mother)
                    .map(|score| alternative.score = score)
                    .is_some()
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
                goals.extend(alternative.parts().rev().map(|part| Goal { part, mother, position }));
            }
        }
        let words = (0..self.sentence.len()).map(|word| self.sentence.form(word));
        Derivation { tree: Tree::new(self.grammar, words, nodes, score), choices, turns }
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
        let phrases = &self.grammar.tables.phrases;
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
                && matches!(alternative.first, Some(Part::Phrase { category, .. }) if is_repeat(category));
            return (!repeats).then_some(alternative.score);
        }
        let mut seen = FxHashSet::default();
        let mut paths = vec![*alternative];
        while let Some(best) = (0..paths.len()).max_by_key(|&index| paths[index].score as i64) {
            let path = paths.swap_remove(best);
            let Some(part) = path.first.filter(|_| is_in_chain(&path)) else {
                return Some(path.score);
            };
            if seen.insert(part)
                && !matches!(part, Part::Phrase { category, .. } if is_repeat(category))
            {
                let so_far = path.score - self.score(part);
                self.alternatives(part, &mut |next| {
                    paths.push(Alternative { score: so_far + next.score, ..next })
                });
            }
        }
        None
    }
}

impl<'p, 'g> Trees<'p, 'g> {
    fn new(forest: Forest<'p, 'g>, is_ranked: bool) -> Self {
        let all = Branch { priority: (0, 0), choices: Arc::default(), shared: 0, choice: 0 };
        Self {
            forest,
            is_ranked,
            branches: BinaryHeap::from([all]),
            branch_count: 0,
            #[cfg(feature = "functional")]
            functional: crate::functional::Listing::new(is_ranked),
        }
    }

    /// Why the listing ended before its last tree, if it did: under functional constraints, the
    /// search for the next tree can pass a limit.
    pub fn interruption(&self) -> Option<&crate::Rejection> {
        #[cfg(feature = "functional")]
        if self.forest.engine.is_some() {
            return self.functional.interruption.as_ref();
        }
        None
    }
}

impl<'g> Iterator for Trees<'_, 'g> {
    type Item = Tree<'g>;

    fn next(&mut self) -> Option<Tree<'g>> {
        #[cfg(feature = "functional")]
        if let Some(engine) = self.forest.engine {
            return self.functional.next(&mut crate::functional::lock(engine), &self.forest);
        }
        let branch = self.branches.pop()?;
        let given = [&branch.choices[..branch.shared], &[branch.choice]].concat();
        let Derivation { tree, choices, turns } = self.forest.derive(&given);
        let choices = Arc::new(choices);
        for (shared, loss) in turns.into_iter().filter(|&(index, _)| index >= branch.shared) {
            self.branch_count += 1;
            let score =
                if self.is_ranked { branch.priority.0.saturating_sub(loss as i64) } else { 0 };
            let choice = choices[shared] + 1;
            self.branches.push(Branch {
                priority: (score, self.branch_count),
                choices: choices.clone(),
                shared,
                choice,
            });
        }
        Some(tree)
    }
}
