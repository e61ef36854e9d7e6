//! Solving a forest: whether it has a well-formed tree, which is the best, and how many there are.
//!
//! Each question is first asked at the least detail, and again at the next while the answer is
//! unsure.

use fcg_features::{Detail, Exhausted};
use fcg_tables::functional::Section;

use super::automaton::{Automaton, Verdict};
use super::branches::Branches;
use super::count::count_trees;
use super::diagnosis::rejection;
use super::run::{Guide, Run};
use super::search::{EdgeId, ItemId, Means, Points, Search, TOP, VertexId};
use super::words::Words;
use super::work::{Work, too_much_work};
use crate::base::Rejection;
use crate::forest::{Count, NodeData, Packed, Place, Score, Scored, TreeBuilder};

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
    pub score: Points,
}

impl Derivation {
    pub fn into_tree(self) -> Scored {
        Scored { nodes: self.nodes, score: self.score as Score }
    }
}

impl<'g> Engine<'g> {
    pub fn new(section: &'g Section) -> Self {
        Self {
            section,
            automata: Default::default(),
            branches: Branches::new(section),
            work: Work::default(),
            search: Search::default(),
            detail: Detail::Least,
            best: Derivation::default(),
        }
    }

    /// Starts on a new sentence.
    pub(super) fn begin(&mut self, words: Words) {
        let in_automata: usize = self.automata.iter().flatten().map(Automaton::size).sum();
        if self.branches.size() + in_automata > MAX_REMEMBERED {
            self.automata = Default::default();
            self.branches = Branches::new(self.section);
        }
        self.branches.watch(words);
        self.work.begin();
    }

    /// Whether some tree of the forest is well-formed. If so, [`Self::best`] gives the best one.
    pub fn solve(&mut self, forest: &Packed) -> Result<bool, Rejection> {
        self.begin(Words::of(forest, self.section));
        for detail in Detail::ALL {
            self.detail = detail;
            self.search.restart(forest, true);
            self.pull(forest, TOP, Points::MIN).map_err(too_much_work)?;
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

    pub fn best(&self) -> Scored {
        Scored { nodes: self.best.nodes.clone(), score: self.best.score as Score }
    }

    /// Why a forest has no well-formed tree: what is wrong with its best one.
    pub fn reason(&self, forest: &Packed) -> Rejection {
        rejection(Words::of(forest, self.section), &forest.best().nodes)
    }

    pub fn count(&mut self, forest: &Packed) -> Result<Count, Rejection> {
        self.work.begin();
        // The engine's own search may be in the middle of a listing.
        let mut search = Search::default();
        for detail in Detail::ALL {
            search.restart(forest, false);
            let (_, mut means) = self.means(forest, detail);
            if let Some(count) = count_trees(&mut search, &mut means).map_err(too_much_work)? {
                return Ok(Count::new(Some(count)));
            }
        }
        Err(too_much_work(Exhausted))
    }

    /// The descriptions and disjuncts that the f-structures of one tree use, each with its node.
    pub fn guide(&mut self, forest: &Packed, nodes: &[NodeData]) -> Result<Guide, Exhausted> {
        let words = Words::of(forest, self.section);
        self.work.begin();
        for detail in Detail::ALL {
            if let Some(guide) = self.run(words, nodes, detail)?.guide()? {
                return Ok(guide);
            }
        }
        Err(Exhausted)
    }

    /// The engine's own search, and what any search runs on.
    fn means<'a>(
        &'a mut self,
        forest: &'a Packed,
        detail: Detail,
    ) -> (&'a mut Search, Means<'a, 'g>) {
        let Self { section, automata, branches, work, search, .. } = self;
        let automaton =
            automata[detail as usize].get_or_insert_with(|| Automaton::new(section, detail));
        (search, Means { forest, words: Words::of(forest, section), automaton, branches, work })
    }

    pub(super) fn pull(
        &mut self,
        forest: &Packed,
        vertex: VertexId,
        floor: Points,
    ) -> Result<(), Exhausted> {
        let (search, mut means) = self.means(forest, self.detail);
        search.pull(&mut means, vertex, floor, 0)
    }

    /// Whether a tree that the search has found is well-formed.
    pub(super) fn holds(&mut self, forest: &Packed, found: &Derivation) -> Result<bool, Exhausted> {
        let (_, top_edge) = found.edges[0];
        let is_unsure = self.search.edges[top_edge].is_unsure;
        Ok(!is_unsure || self.is_well_formed(Words::of(forest, self.section), &found.nodes)?)
    }

    /// Makes the search one that finds all the trees, and says whether it has found the first.
    pub(super) fn seek_all(&mut self, forest: &Packed) -> Result<bool, Exhausted> {
        if self.search.seeks_best_only {
            self.search.restart(forest, false);
        }
        if self.search.top().is_none() {
            self.pull(forest, TOP, Points::MIN)?;
        }
        Ok(self.search.top().is_some())
    }

    /// The tree that starts with the given edges, and then takes the best edge of each item.
    pub(super) fn derive(&self, forest: &Packed, given: &[EdgeId]) -> Derivation {
        let search = &self.search;
        let mut builder = TreeBuilder::new(forest.dictionary, forest.sentence);
        let mut edges = Vec::new();
        let mut score =
            search.top().map_or(0, |top| search.edges[search.items[top].first_edge].score);
        let mut pending = Vec::from_iter(search.top().map(|top| (top, Place::TOP)));
        while let Some((item, place)) = pending.pop() {
            let place = builder.part(search.part(item), place);

            let best = search.items[item].first_edge;
            let taken = given.get(edges.len()).copied().unwrap_or(best);
            score -= search.edges[best].score - search.edges[taken].score;
            edges.push((item, taken));

            let parts = search.edges[taken].parts.into_iter().flatten();
            pending.extend(parts.rev().map(|part| (part, place)));
        }
        Derivation { nodes: builder.finish(), edges, score }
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
}
