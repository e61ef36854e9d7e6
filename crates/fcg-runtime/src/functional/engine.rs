//! Solving a forest: whether it has a well-formed tree, which is the best, and how many there are.

use std::sync::{Mutex, MutexGuard};

use fcg_features::{Detail, Exhausted};
use num_bigint::BigUint;

use super::automaton::{Automaton, Verdict};
use super::branches::Branches;
use super::run::{Guide, Run};
use super::search::{EdgeId, ItemId, Means, Score, Search, TOP};
use super::section::Section;
use super::words::Words;
use super::{Work, too_much_work};
use crate::forest::Part;
use crate::tables::NONE;
use crate::tree::NodeData;
use crate::{Count, Forest, Grammar, Rejection, Tree};

/// How many things the automata may remember before they start afresh: about 100 MB.
const MAX_REMEMBERED: usize = 2_000_000;

/// The working memory of one parser or checker for functional constraints.
#[derive(Debug)]
pub(crate) struct Engine<'g> {
    pub(super) section: &'g Section,
    automata: [Option<Automaton<'g>>; Detail::ALL.len()],
    branches: Branches,
    pub(super) work: Work,
    pub(super) search: Search,
    /// The detail at which `search` runs.
    detail: Detail,
    pub(super) best: Derivation,
}

/// A tree with the edge that it takes at each of its items, from the top down and from left to
/// right.
#[derive(Debug, Clone, Default)]
pub(super) struct Derivation {
    pub nodes: Vec<NodeData>,
    pub edges: Vec<(ItemId, EdgeId)>,
    pub score: Score,
}

impl Derivation {
    pub fn into_tree<'g>(self, forest: &Forest<'_, 'g>) -> Tree<'g> {
        let words = (0..forest.sentence.len()).map(|word| forest.sentence.form(word));
        Tree::new(forest.grammar, words, self.nodes, self.score as crate::forest::Score)
    }
}

pub(crate) fn lock<'a, 'g>(engine: &'a Mutex<Engine<'g>>) -> MutexGuard<'a, Engine<'g>> {
    engine.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

impl<'g> Engine<'g> {
    /// `None` if the grammar has no functional constraints.
    pub fn new(grammar: &'g Grammar) -> Option<Self> {
        let section = grammar.constraints()?;
        Some(Self {
            section,
            automata: Default::default(),
            branches: Branches::new(section),
            work: Work::default(),
            search: Search::default(),
            detail: Detail::Least,
            best: Derivation::default(),
        })
    }

    pub(super) fn words<'a>(&self, forest: &Forest<'a, 'g>) -> Words<'a> {
        Words { grammar: forest.grammar, section: self.section, sentence: forest.sentence }
    }

    pub(super) fn begin(&mut self, words: Words) {
        if self.branches.size() + self.automata.iter().flatten().map(Automaton::size).sum::<usize>()
            > MAX_REMEMBERED
        {
            (self.automata, self.branches) = (Default::default(), Branches::new(self.section));
        }
        self.branches.watch(words);
        self.work.begin();
    }

    /// Runs `job` on a search, the engine's own unless another is given.
    fn with_means<T>(
        &mut self,
        forest: &Forest<'_, 'g>,
        other: Option<(&mut Search, Detail)>,
        job: impl FnOnce(&mut Search, &mut Means) -> T,
    ) -> T {
        let words = self.words(forest);
        let (search, detail) = other.unwrap_or((&mut self.search, self.detail));
        let automaton = self.automata[detail as usize]
            .get_or_insert_with(|| Automaton::new(self.section, detail));
        job(
            search,
            &mut Means {
                forest,
                words,
                automaton,
                branches: &mut self.branches,
                work: &mut self.work,
            },
        )
    }

    pub(super) fn pull(
        &mut self,
        forest: &Forest<'_, 'g>,
        node: u32,
        floor: Score,
    ) -> Result<(), Exhausted> {
        self.with_means(forest, None, |search, means| search.pull(means, node, floor, 0))
    }

    /// Whether some tree of the forest is well-formed. If so, [`Self::best`] gives the best one.
    pub fn solve(&mut self, forest: &Forest<'_, 'g>) -> Result<bool, Rejection> {
        self.begin(self.words(forest));
        for detail in Detail::ALL {
            self.detail = detail;
            self.search.restart(forest, true);
            self.pull(forest, TOP, Score::MIN).map_err(too_much_work)?;
            if self.search.top().is_none() {
                return Ok(false);
            }
            let best = self.derive(forest, &[]);
            if self.holds(forest, &best).map_err(too_much_work)? {
                self.best = best;
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn best(&self, forest: &Forest<'_, 'g>) -> Tree<'g> {
        self.best.clone().into_tree(forest)
    }

    /// Whether a tree that the search has found is well-formed.
    pub(super) fn holds(
        &mut self,
        forest: &Forest<'_, 'g>,
        found: &Derivation,
    ) -> Result<bool, Exhausted> {
        let is_unsure = self.search.edges[found.edges[0].1 as usize].is_unsure;
        Ok(!is_unsure || self.is_well_formed(self.words(forest), &found.nodes)?)
    }

    /// Makes the search one that finds all the trees, and says whether it has found the first.
    pub(super) fn seek_all(&mut self, forest: &Forest<'_, 'g>) -> Result<bool, Exhausted> {
        if self.search.seeks_best_only {
            self.search.restart(forest, false);
        }
        if self.search.top().is_none() {
            self.pull(forest, TOP, Score::MIN)?;
        }
        Ok(self.search.top().is_some())
    }

    /// The tree that starts with the given edges, and then takes the best edge of each item.
    pub(super) fn derive(&self, forest: &Forest<'_, 'g>, given: &[EdgeId]) -> Derivation {
        let (search, grammar) = (&self.search, forest.grammar);
        let (mut nodes, mut edges, mut score) = (Vec::new(), Vec::new(), 0);
        let mut pending = Vec::from_iter(search.top().map(|top| (top, NONE, NONE)));
        while let Some((id, mut mother, mut position)) = pending.pop() {
            let item = search.items[id as usize];
            let node = move |category, start, end| NodeData {
                category,
                position,
                start,
                end,
                mother,
                is_phrase: true,
                is_guessed: false,
            };
            match search.part(item.node) {
                Part::Phrase { category, start, end } => {
                    nodes.push(node(category, start, end));
                    mother = nodes.len() as u32 - 1;
                }
                Part::Word { category, at } => {
                    let is_guessed = forest
                        .best_reading(category, at)
                        .is_some_and(|best| grammar.is_guess(best.origin));
                    nodes.push(NodeData {
                        is_phrase: false,
                        is_guessed,
                        ..node(category, at, at + 1)
                    });
                }
                Part::Filler { column, .. } => {
                    position = grammar.tables.phrases.columns[column].position
                }
                Part::Top | Part::Rest { .. } => {}
            }
            let taken = given.get(edges.len()).copied().unwrap_or(item.first_edge);
            let edge = search.edges[taken as usize];
            score += edge.score
                - if edges.is_empty() { 0 } else { search.edges[item.first_edge as usize].score };
            edges.push((id, taken));
            pending.extend(
                edge.parts
                    .into_iter()
                    .rev()
                    .filter(|&part| part != NONE)
                    .map(|part| (part, mother, position)),
            );
        }
        Derivation { nodes, edges, score }
    }

    fn run<'a>(
        &'a mut self,
        words: Words<'a>,
        nodes: &'a [NodeData],
        detail: Detail,
    ) -> Result<Run<'a, 'g>, Exhausted> {
        let automaton = self.automata[detail as usize]
            .get_or_insert_with(|| Automaton::new(self.section, detail));
        Run::new(words, nodes, automaton, &mut self.branches, &mut self.work)
    }

    /// Runs the automaton over one tree, in as much detail as it takes.
    pub(super) fn is_well_formed(
        &mut self,
        words: Words,
        nodes: &[NodeData],
    ) -> Result<bool, Exhausted> {
        for detail in Detail::ALL {
            match self.run(words, nodes, detail)?.verdict()? {
                Verdict::Unsure => {}
                verdict => return Ok(verdict == Verdict::Accepted),
            }
        }
        Ok(false)
    }

    /// The descriptions and disjuncts that the f-structures of one tree use, each with its node.
    pub(super) fn guide(&mut self, words: Words, nodes: &[NodeData]) -> Result<Guide, Exhausted> {
        self.work.begin();
        for detail in Detail::ALL {
            if let Some(guide) = self.run(words, nodes, detail)?.guide()? {
                return Ok(guide);
            }
        }
        Err(Exhausted)
    }

    pub fn count(&mut self, forest: &Forest<'_, 'g>) -> Result<Count, Rejection> {
        self.work.begin();
        let mut search = Search::default();
        for detail in Detail::ALL {
            search.restart(forest, false);
            if let Some(count) = self
                .with_means(forest, Some((&mut search, detail)), count_trees)
                .map_err(too_much_work)?
            {
                return Ok(Count::new(Some(count)));
            }
        }
        Err(too_much_work(Exhausted))
    }
}

/// Finds all the edges and counts their trees, unless the automaton is unsure of one.
fn count_trees(search: &mut Search, means: &mut Means) -> Result<Option<BigUint>, Exhausted> {
    while search.bound(TOP).is_some() {
        search.pull(means, TOP, Score::MIN, Score::MAX)?;
        if search.edges.last().is_some_and(|edge| edge.is_unsure) {
            return Ok(None);
        }
    }
    let mut counts: Vec<Option<BigUint>> = vec![None; search.items.len()];
    let mut is_entered = vec![false; counts.len()];
    let mut pending = Vec::from_iter(search.top().map(|top| (top, false)));
    while let Some((item, has_parts_counted)) = pending.pop() {
        if has_parts_counted {
            let mut sum = BigUint::ZERO;
            for edge in search.edges_of(item) {
                match edge.parts.map(|part| counts.get(part as usize).and_then(Option::as_ref)) {
                    [Some(left), Some(right)] => {
                        means
                            .work
                            .spend(left.bits().div_ceil(64) * right.bits().div_ceil(64) / 16)?;
                        sum += left * right;
                    }
                    [Some(only), None] => sum += only,
                    _ => sum += 1u8,
                }
            }
            counts[item as usize] = Some(sum);
        } else if !std::mem::replace(&mut is_entered[item as usize], true) {
            pending.push((item, true));
            let parts = search.edges_of(item).flat_map(|edge| edge.parts);
            pending.extend(
                parts
                    .filter(|&part| part != NONE && !is_entered[part as usize])
                    .map(|part| (part, false)),
            );
        }
    }
    Ok(Some(search.top().and_then(|top| counts[top as usize].take()).unwrap_or_default()))
}
