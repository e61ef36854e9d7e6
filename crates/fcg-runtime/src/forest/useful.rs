//! Finding the parts of the chart that are in some tree of the whole sentence.
//!
//! The chart knows which symbols cover which words, but not positions, categories or weights. Those
//! are in the positional automaton, which is walked here from the top down, and only into the
//! phrases that a tree can use. Most of the chart is never looked at again.
//!
//! A *node* is a state, a column or a class at one start. It has two sets of ends: those that it can
//! have, and those at which it is *needed*. Each arc costs a few operations on sets for each place
//! where its daughter can end.

use std::ops::Range;

use fcg_tables::{CategoryId, ClassId, ColumnId, NONE, StateId, Weight};

use super::table::{NodeId, NodeIndex, TooManyCells};
use crate::base::Loaded;
use crate::base::bits::{Set, contains, for_each_member};
use crate::base::sparse::SparseRows;
use crate::lexicon::Sentence;
use crate::recognize::Spans;

/// What the forest of a sentence is made from.
#[derive(Clone, Copy)]
pub(crate) struct Parsed<'a> {
    pub tables: &'a Loaded,
    pub sentence: &'a Sentence,
    pub spans: &'a Spans,
    pub start: &'a [CategoryId],
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Kind {
    /// One or more daughters, from a state to a final state. Its `parts` are uses.
    Rest,
    /// Its `parts` are sources: the classes that can fill it.
    Column,
    /// Its `parts` are sources: the daughters of each of its categories, once it is needed.
    Class(ClassId),
}

#[derive(Debug, Clone)]
pub(super) struct Node<const W: usize> {
    pub kind: Kind,
    start: u32,
    ends: Set<W>,
    pub needed: Set<W>,
    /// The needs that have not been passed on to its parts.
    fresh: Set<W>,
    pub parts: Range<u32>,
    /// For a column, the latest use that needs it.
    pub last_use: u32,
}

/// An arc of a rest, whose column has fillers at the rest's start.
#[derive(Debug, Clone, Copy)]
pub(super) struct Use<const W: usize> {
    pub rest: NodeId,
    column: ColumnId,
    pub target: StateId,
    /// Where its filler can end, with the phrase ending there too or going on.
    middles: Set<W>,
    /// Once it is needed, its column's node, and the use before it that needs the same one.
    filler: NodeId,
    pub earlier: u32,
}

/// A node whose score, with a weight added, is a candidate for that of another.
#[derive(Debug, Clone, Copy)]
pub(super) struct Source {
    pub node: NodeId,
    pub weight: Weight,
}

/// Where a state has been tried.
#[derive(Debug, Default, Clone, Copy)]
struct Tried<const W: usize> {
    all: Set<W>,
    /// Where it has a node.
    fruitful: Set<W>,
}

/// A state whose ends from some start are being worked out.
#[derive(Debug, Clone, Copy)]
struct Visit {
    state: StateId,
    start: u32,
    /// Set once its arcs' targets have been put on the stack.
    uses: Option<[u32; 2]>,
}

#[derive(Debug, Default)]
pub(super) struct Useful<const W: usize> {
    pub nodes: Vec<Node<W>>,
    pub uses: Vec<Use<W>>,
    pub sources: Vec<Source>,
    /// By start, the nodes that are needed.
    pub needed: Vec<Vec<NodeId>>,
    /// By start, the nodes that have fresh needs.
    agendas: Vec<Vec<NodeId>>,
    round: Vec<NodeId>,
    tried: SparseRows<Tried<W>>,
    visits: Vec<Visit>,
}

impl<const W: usize> Useful<W> {
    /// Marks what is needed, from left to right: a node's needs come from nodes that start no later.
    pub fn mark(&mut self, parsed: Parsed, index: &mut NodeIndex) -> Result<(), TooManyCells> {
        let words = parsed.sentence.len();
        self.reset(parsed);
        for &category in parsed.start {
            let state = parsed.tables.phrases.categories[category].start_state;
            if state != NONE
                && let Some(rest) = self.rest(parsed, index, state, 0)?
            {
                self.need(rest, &Set::single(words));
            }
        }

        // In rounds, so that a node's needs gather before they are passed on.
        for start in 0..words {
            while !self.agendas[start].is_empty() {
                std::mem::swap(&mut self.round, &mut self.agendas[start]);
                while let Some(node) = self.round.pop() {
                    self.pass_on(parsed, index, node)?;
                }
            }
            TooManyCells::check(self.size() + index.size())?;
        }
        Ok(())
    }

    /// Its memory, in units of a score.
    pub fn size(&self) -> usize {
        (size_of_val(&self.nodes[..]) + size_of_val(&self.uses[..]) + size_of_val(&self.sources[..])) / 4
    }

    fn reset(&mut self, parsed: Parsed) {
        self.nodes.clear();
        self.uses.clear();
        self.sources.clear();
        self.round.clear();
        self.visits.clear();
        self.tried.reset(parsed.tables.phrases.states.len(), 1);
        for lists in [&mut self.needed, &mut self.agendas] {
            lists.resize_with(lists.len().max(parsed.sentence.len()), Vec::new);
            lists[..parsed.sentence.len()].iter_mut().for_each(Vec::clear);
        }
    }

    fn add(&mut self, kind: Kind, start: usize, ends: Set<W>, parts: Range<u32>) -> NodeId {
        let (needed, fresh) = (Set::EMPTY, Set::EMPTY);
        self.nodes.push(Node { kind, start: start as u32, ends, needed, fresh, parts, last_use: NONE });
        self.nodes.len() as NodeId - 1
    }

    /// Makes a node needed at those of some ends that it can have, and says whether there are any.
    #[inline(always)]
    fn need(&mut self, id: NodeId, ends: &Set<W>) -> bool {
        let node = &mut self.nodes[id as usize];
        let met = node.ends.and(ends);
        let new = met.without(&node.needed);
        if !new.is_empty() {
            if node.needed.is_empty() {
                self.needed[node.start as usize].push(id);
            }
            if node.fresh.is_empty() {
                self.agendas[node.start as usize].push(id);
            }
            node.needed |= &new;
            node.fresh |= &new;
        }
        !met.is_empty()
    }

    /// Passes a node's fresh needs on to its parts.
    fn pass_on(&mut self, parsed: Parsed, index: &mut NodeIndex, id: NodeId) -> Result<(), TooManyCells> {
        let node = &mut self.nodes[id as usize];
        let fresh = std::mem::take(&mut node.fresh);
        let Node { kind, start, needed, .. } = *node;
        if let Kind::Class(class) = kind
            && fresh == needed
        {
            self.nodes[id as usize].parts = self.phrases_of(parsed, index, class, start as usize)?;
        }

        for part in self.nodes[id as usize].parts.clone() {
            match kind {
                Kind::Rest => self.pass_along(parsed, index, part, start as usize, &fresh),
                Kind::Column | Kind::Class(_) => _ = self.need(self.sources[part as usize].node, &fresh),
            }
        }
        Ok(())
    }

    /// Needs an arc's daughter, and the sisters after her, wherever the two make one of `ends`.
    #[inline(always)]
    fn pass_along(&mut self, parsed: Parsed, index: &mut NodeIndex, id: u32, start: usize, ends: &Set<W>) {
        let Use { column, target, middles, mut filler, .. } = self.uses[id as usize];
        let mut useful = middles.and(ends).only_if(parsed.tables.phrases.states[target].is_final);
        if let Some(rests) = index.rests.get(target) {
            for_each_member(&middles.0, |middle| {
                if rests[middle].get().is_some_and(|rest| self.need(rest, ends)) {
                    useful.insert(middle);
                }
            });
        }
        if useful.is_empty() {
            return;
        }

        if filler == NONE {
            filler = self.column(parsed, index, column, start);
            let earlier = std::mem::replace(&mut self.nodes[filler as usize].last_use, id);
            self.uses[id as usize] = Use { filler, earlier, ..self.uses[id as usize] };
        }
        self.need(filler, &useful);
    }

    fn column(&mut self, parsed: Parsed, index: &mut NodeIndex, column: ColumnId, start: usize) -> NodeId {
        if let Some(known) = index.columns.get_or_insert(column)[start].get() {
            return known;
        }
        let phrases = &parsed.tables.phrases;
        let starting = parsed.spans.starting_at(start);
        let first = self.sources.len() as u32;
        let mut ends = Set::EMPTY;
        for member in &phrases.members[column] {
            let symbol = phrases.classes[member.class].symbol;
            if contains(starting, symbol as usize) {
                let slot = &mut index.classes.get_or_insert(member.class)[start];
                let node = slot.get_or_set(|| self.add(Kind::Class(member.class), start, parsed.spans.ends(symbol, start), 0..0));
                ends |= &self.nodes[node as usize].ends;
                self.sources.push(Source { node, weight: member.weight });
            }
        }
        let node = self.add(Kind::Column, start, ends, first..self.sources.len() as u32);
        index.columns.get_or_insert(column)[start].get_or_set(|| node)
    }

    /// Adds a source for each category of a class that has a phrase at `start`.
    fn phrases_of(&mut self, parsed: Parsed, index: &mut NodeIndex, class: ClassId, start: usize) -> Result<Range<u32>, TooManyCells> {
        let first = self.sources.len() as u32;
        let starting = parsed.spans.starting_at(start);
        let mut last_tried = NONE;
        for beginning in &parsed.tables.beginnings()[class] {
            if contains(starting, beginning.symbol as usize) && beginning.category != last_tried {
                last_tried = beginning.category;
                let category = parsed.tables.phrases.categories[beginning.category];
                let rest = self.rest(parsed, index, category.start_state, start)?;
                self.sources.extend(rest.map(|node| Source { node, weight: category.weight }));
            }
        }
        Ok(first..self.sources.len() as u32)
    }

    /// The node of a state at a start, if any daughters lead from there to a final state.
    ///
    /// This is a memoized depth-first search along the sisters. It never goes into a daughter, whose
    /// ends the chart has.
    fn rest(&mut self, parsed: Parsed, index: &mut NodeIndex, state: StateId, start: usize) -> Result<Option<NodeId>, TooManyCells> {
        self.visits.push(Visit { state, start: start as u32, uses: None });
        while let Some(visit) = self.visits.pop() {
            match visit.uses {
                None => self.enter(parsed, visit),
                Some([first, last]) => {
                    self.leave(parsed, index, visit, first..last);
                    TooManyCells::check(self.size() + index.size())?;
                }
            }
        }
        Ok(index.rests.get(state).and_then(|rests| rests[start].get()))
    }

    /// Makes the uses of a state, and asks for their targets wherever their fillers end.
    #[inline(always)]
    fn enter(&mut self, parsed: Parsed, visit: Visit) {
        let phrases = &parsed.tables.phrases;
        let start = visit.start as usize;
        let tried = &mut self.tried.get_or_insert(visit.state)[0];
        if tried.all.contains(start) {
            return;
        }
        tried.all.insert(start);

        let first = self.uses.len();
        let starting = parsed.spans.starting_at(start);
        for arc in &phrases.arcs[visit.state] {
            let symbol = phrases.columns[arc.column].symbol;
            if contains(starting, symbol as usize) {
                let middles = parsed.spans.ends(symbol, start);
                self.uses.push(Use { rest: NONE, column: arc.column, target: arc.target, middles, filler: NONE, earlier: NONE });
            }
        }
        if self.uses.len() == first {
            return;
        }

        self.visits.push(Visit { uses: Some([first as u32, self.uses.len() as u32]), ..visit });
        let last = Set::single(parsed.sentence.len());
        for &Use { target, middles, .. } in &self.uses[first..] {
            if !phrases.arcs[target].is_empty() {
                let untried = middles.without(&self.tried.get_or_insert(target)[0].all).without(&last);
                for_each_member(&untried.0, |middle| {
                    self.visits.push(Visit { state: target, start: middle as u32, uses: None });
                });
            }
        }
    }

    /// Gathers the ends of a state from those of its targets, and makes its node if there are any.
    #[inline(always)]
    fn leave(&mut self, parsed: Parsed, index: &mut NodeIndex, visit: Visit, uses: Range<u32>) {
        let mut ends = Set::EMPTY;
        for arc in &mut self.uses[uses.start as usize..uses.end as usize] {
            let going_on = self.tried.get(arc.target).map_or(Set::EMPTY, |tried| tried[0].fruitful.and(&arc.middles));
            if parsed.tables.phrases.states[arc.target].is_final {
                ends |= &arc.middles;
            } else {
                arc.middles = going_on;
            }
            let rests = index.rests.get(arc.target).unwrap_or(&[]);
            for_each_member(&going_on.0, |middle| {
                rests[middle].get().inspect(|&rest| ends |= &self.nodes[rest as usize].ends);
            });
            arc.rest = self.nodes.len() as NodeId;
        }

        if !ends.is_empty() {
            let start = visit.start as usize;
            let node = self.add(Kind::Rest, start, ends, uses);
            index.rests.get_or_insert(visit.state)[start].get_or_set(|| node);
            self.tried.get_or_insert(visit.state)[0].fruitful.insert(start);
        }
    }
}
