//! Finding the parts of the chart that are in some tree of the whole sentence.
//!
//! The chart knows which symbols cover which words, but not positions, categories or weights. Those
//! are in the positional automaton, which is walked here from the top down, and only into the
//! phrases that a tree can use. Most of the chart is never looked at again.
//!
//! Each node of the table has two sets of ends: those that it can have, and those at which it is
//! *needed*. An arc costs a few operations on sets for each place where its daughter can end.

use std::ops::Range;

use fcg_tables::{Arc, Category, CategoryId, ClassId, ColumnId, NONE, StateId};

use super::chains::Chains;
use super::table::{Kind, Node, NodeId, Row, Source, Table, TooManyCells, Use};
use crate::base::bits::{Set, contains, for_each_member};
use crate::base::sparse::SparseRows;
use crate::base::{Beginning, Loaded};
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

/// The ends of one node.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ends<const W: usize> {
    possible: Set<W>,
    pub needed: Set<W>,
    start: u32,
    /// Whether it is on the agenda, with needs that have not been passed on to its parts.
    is_pending: bool,
    has_passed_on: bool,
}

/// A state whose ends from some start are being worked out.
#[derive(Debug, Clone, Copy)]
struct Visit {
    state: StateId,
    start: u32,
    /// Its first use, and the one after its last, once their targets are on the stack.
    uses: Option<[u32; 2]>,
}

#[derive(Debug, Default)]
pub(super) struct Useful<const W: usize> {
    /// By node.
    pub ends: Vec<Ends<W>>,
    /// By start, the nodes that are needed.
    pub needed: Vec<Vec<NodeId>>,
    /// By start, the nodes whose needs have grown.
    agendas: Vec<Vec<NodeId>>,
    round: Vec<NodeId>,
    /// By state, the starts from which it has been tried.
    tried: SparseRows<Set<W>>,
    visits: Vec<Visit>,
    chains: Chains<W>,
}

impl<const W: usize> Useful<W> {
    /// Marks what is needed, from left to right: a node's needs come from nodes that start no
    /// later.
    pub fn mark(&mut self, parsed: Parsed, table: &mut Table) -> Result<(), TooManyCells> {
        let words = parsed.sentence.len();
        self.reset(parsed);
        for &category in parsed.start {
            let state = parsed.tables.phrases.categories[category].start_state;
            if state != NONE
                && let Some(rest) = self.rest(parsed, table, state, 0)?
            {
                self.need(rest, &Set::single(words));
            }
        }

        // In rounds, so that a node's needs gather before they are passed on.
        for start in 0..words {
            while !self.agendas[start].is_empty() {
                std::mem::swap(&mut self.round, &mut self.agendas[start]);
                while let Some(node) = self.round.pop() {
                    self.pass_on(parsed, table, node)?;
                }
            }
            self.check_size(table, 0)?;
        }
        Ok(())
    }

    pub fn check_size(&self, table: &Table, cells: usize) -> Result<(), TooManyCells> {
        let own_bytes = size_of_val(&self.ends[..]);
        TooManyCells::check(cells + (own_bytes + table.index_bytes()) / 4)
    }

    fn reset(&mut self, parsed: Parsed) {
        self.ends.clear();
        self.round.clear();
        self.visits.clear();
        self.chains.reset(parsed);
        self.tried.reset(parsed.tables.phrases.states.len(), 1);
        for lists in [&mut self.needed, &mut self.agendas] {
            lists.resize_with(lists.len().max(parsed.sentence.len()), Vec::new);
            lists[..parsed.sentence.len()].iter_mut().for_each(Vec::clear);
        }
    }

    fn add(
        &mut self,
        table: &mut Table,
        kind: Kind,
        start: usize,
        possible: Set<W>,
        parts: Range<u32>,
    ) -> NodeId {
        self.ends.push(Ends {
            possible,
            needed: Set::EMPTY,
            start: start as u32,
            is_pending: false,
            has_passed_on: false,
        });
        table.nodes.push(Node { kind, parts, row: Row::default() });
        table.nodes.len() as NodeId - 1
    }

    /// Makes a node needed at those of some ends that it can have, and says whether there are any.
    #[inline]
    fn need(&mut self, id: NodeId, ends: &Set<W>) -> bool {
        let node = &mut self.ends[id as usize];
        let met = node.possible.and(ends);
        let new = met.without(&node.needed);
        if !new.is_empty() {
            if node.needed.is_empty() {
                self.needed[node.start as usize].push(id);
            }
            if !std::mem::replace(&mut node.is_pending, true) {
                self.agendas[node.start as usize].push(id);
            }
            node.needed |= &new;
        }
        !met.is_empty()
    }

    /// Passes a node's needs on to its parts.
    fn pass_on(
        &mut self,
        parsed: Parsed,
        table: &mut Table,
        id: NodeId,
    ) -> Result<(), TooManyCells> {
        let node = &mut self.ends[id as usize];
        let Ends { needed, start, has_passed_on, .. } = *node;
        node.is_pending = false;
        node.has_passed_on = true;

        let kind = table.nodes[id as usize].kind;
        if let Kind::Class(class) = kind
            && !has_passed_on
        {
            table.nodes[id as usize].parts =
                self.phrases_of(parsed, table, class, start as usize)?;
        }

        let parts = table.nodes[id as usize].parts.clone();
        if let Kind::Rest = kind {
            parts.for_each(|part| self.pass_along(parsed, table, part, start as usize, &needed));
        } else {
            parts.for_each(|part| _ = self.need(table.sources[part as usize].node, &needed));
        }
        Ok(())
    }

    /// Needs an arc's daughter, and the sisters after her, wherever the two make one of `ends`.
    #[inline]
    fn pass_along(
        &mut self,
        parsed: Parsed,
        table: &mut Table,
        id: u32,
        start: usize,
        ends: &Set<W>,
    ) {
        let Use { column, middles, target, is_final, filler, .. } = table.uses[id as usize];
        let middles = parsed.spans.ends(middles, start);
        let mut useful = middles.and(ends).only_if(is_final);
        if let Some(rests) = table.rests.get(target) {
            for_each_member(&middles.0, |middle| {
                if rests[middle].get().is_some_and(|rest| self.need(rest, ends)) {
                    useful.insert(middle);
                }
            });
        }
        if useful.is_empty() {
            return;
        }

        let filler = filler.get().unwrap_or_else(|| {
            let filler = self.column(parsed, table, column, start);
            table.link(id, filler);
            filler
        });
        self.need(filler, &useful);
    }

    fn column(
        &mut self,
        parsed: Parsed,
        table: &mut Table,
        column: ColumnId,
        start: usize,
    ) -> NodeId {
        if let Some(known) = table.columns.get_or_insert(column)[start].get() {
            return known;
        }
        let classes = &parsed.tables.phrases.classes.0[..];
        let starting = parsed.spans.starting_at(start);
        let first = table.sources.len() as u32;
        let mut ends = Set::EMPTY;
        let mut rank = 0;
        for member in &parsed.tables.phrases.members[column] {
            let class = &classes[member.class as usize];
            if contains(starting, class.symbol as usize) {
                let node =
                    table.classes.get_or_insert(member.class)[start].get().unwrap_or_else(|| {
                        let node = self.add(
                            table,
                            Kind::Class(member.class),
                            start,
                            parsed.spans.ends(parsed.spans.find(class.symbol, start), start),
                            0..0,
                        );
                        table.classes.get_or_insert(member.class)[start].set(node)
                    });
                table.sources.push(Source { node, weight: member.weight, category: NONE });
                ends |= &self.ends[node as usize].possible;
                rank = rank.max(class.rank);
            }
        }

        let sources = first..table.sources.len() as u32;
        let node = self.add(table, Kind::Column { rank, last_use: NONE }, start, ends, sources);
        table.columns.get_or_insert(column)[start].set(node)
    }

    /// Adds a source for each category of a class that has a phrase at `start`.
    fn phrases_of(
        &mut self,
        parsed: Parsed,
        table: &mut Table,
        class: ClassId,
        start: usize,
    ) -> Result<Range<u32>, TooManyCells> {
        let first = table.sources.len() as u32;
        let starting = parsed.spans.starting_at(start);
        let mut last_tried = NONE;
        for &Beginning { symbol, category } in &parsed.tables.beginnings()[class] {
            if contains(starting, symbol as usize) && category != last_tried {
                last_tried = category;
                let Category { start_state, weight, .. } =
                    parsed.tables.phrases.categories[category];
                if !self.chains.starts(parsed, start_state).contains(start) {
                    continue;
                }
                let rest = self.rest(parsed, table, start_state, start)?;
                table.sources.extend(rest.map(|node| Source { node, weight, category }));
            }
        }
        Ok(first..table.sources.len() as u32)
    }

    /// The node of a state at a start, if any daughters lead from there to a final state.
    ///
    /// This is a memoized depth-first search along the sisters. It never goes into a daughter,
    /// whose ends the chart has.
    #[inline]
    fn rest(
        &mut self,
        parsed: Parsed,
        table: &mut Table,
        state: StateId,
        start: usize,
    ) -> Result<Option<NodeId>, TooManyCells> {
        self.enter(parsed, table, state, start);
        while let Some(Visit { state, start, uses }) = self.visits.pop() {
            match uses {
                None => self.enter(parsed, table, state, start as usize),
                Some([first, last]) => {
                    self.leave(parsed, table, state, start as usize, first..last)?
                }
            }
        }
        Ok(table.rests.get(state).and_then(|rests| rests[start].get()))
    }

    /// Makes the uses of a state, and asks for their targets wherever their fillers end.
    fn enter(&mut self, parsed: Parsed, table: &mut Table, state: StateId, start: usize) {
        let phrases = &parsed.tables.phrases;
        if self.tried.get(state).is_some_and(|tried| tried[0].contains(start)) {
            return;
        }

        let first = table.uses.len() as u32;
        let own_visit = self.visits.len();
        self.visits.push(Visit { state, start: start as u32, uses: None });
        let starting = parsed.spans.starting_at(start);
        for &Arc { column, target } in &phrases.arcs[state] {
            let symbol = phrases.columns[column].symbol;
            if !contains(starting, symbol as usize) {
                continue;
            }
            let ends = parsed.spans.find(symbol, start);
            let middles = self.chains.starts(parsed, target).and(&parsed.spans.ends(ends, start));
            let is_final = phrases.states[target].is_final;
            if is_final || !middles.is_empty() {
                table.uses.push(Use::new(column, ends, target, is_final));
                let tried = self.tried.get(target).map_or(Set::EMPTY, |tried| tried[0]);
                for_each_member(&middles.without(&tried).0, |middle| {
                    self.visits.push(Visit { state: target, start: middle as u32, uses: None });
                });
            }
        }

        if table.uses.len() as u32 > first {
            self.visits[own_visit].uses = Some([first, table.uses.len() as u32]);
        } else {
            self.visits.pop();
        }
        self.tried.get_or_insert(state)[0].insert(start);
    }

    /// Gathers the ends of a state from those of its targets, and makes its node if there are any.
    #[inline]
    fn leave(
        &mut self,
        parsed: Parsed,
        table: &mut Table,
        state: StateId,
        start: usize,
        uses: Range<u32>,
    ) -> Result<(), TooManyCells> {
        let mut ends = Set::EMPTY;
        for arc in &mut table.uses[uses.start as usize..uses.end as usize] {
            arc.rest = table.nodes.len() as NodeId;
            let middles = parsed.spans.ends(arc.middles, start);
            ends |= &middles.only_if(arc.is_final);
            if let Some(rests) = table.rests.get(arc.target) {
                for_each_member(&middles.0, |middle| {
                    rests[middle].get().inspect(|&rest| ends |= &self.ends[rest as usize].possible);
                });
            }
        }

        if !ends.is_empty() {
            let node = self.add(table, Kind::Rest, start, ends, uses);
            table.rests.get_or_insert(state)[start].set(node);
        }
        self.check_size(table, 0)
    }
}
