//! Whether all the strings of daughters that one automaton accepts are accepted by another.

use fcg_runtime::tables::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::alphabet::Alphabet;
use super::{Pair, phrases};

/// With positions erased the other automaton is not deterministic, and a search gives up after this
/// many nodes.
const MOST_ERASED_NODES: usize = 200_000;

/// A daughter, with its position in the grammar that allows it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Step {
    pub position: FieldId,
    pub symbol: u32,
}

/// A shortest string of daughters that only one grammar allows.
#[derive(Debug)]
pub(super) struct Difference {
    pub steps: Vec<Step>,
    /// Whether the other grammar allows the same daughters in other positions.
    pub only_by_positions: bool,
}

/// A state of our automaton, and those that the same daughters lead to in theirs.
type Node = (StateId, Vec<StateId>);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Overlap {
    None,
    Partial,
    /// Their column takes all that ours does.
    Whole,
}

pub(super) struct Inclusion<'a> {
    ours: &'a Phrases,
    theirs: &'a Phrases,
    /// The symbols of each column, in order.
    our_symbols: Rows<u32>,
    their_symbols: Rows<u32>,
    /// For each of our positions, theirs of the same name or `NONE`.
    positions: Vec<FieldId>,
    overlaps: FxHashMap<(ColumnId, ColumnId), Overlap>,
    /// The nodes from which nothing differs, with positions kept and erased. Categories share them.
    included: [FxHashSet<Node>; 2],
}

impl<'a> Inclusion<'a> {
    /// `side` is the grammar whose strings are looked for in the other.
    pub fn new(grammars: Pair<'a>, alphabet: &Alphabet, side: usize) -> Self {
        let symbols = |side: usize| -> Rows<u32> {
            let of_column = |members: &[Member]| {
                let mut symbols: Vec<u32> = members
                    .iter()
                    .flat_map(|member| &alphabet.by_class[side][member.class])
                    .copied()
                    .collect();
                symbols.sort_unstable();
                symbols
            };
            phrases(grammars[side]).members.iter().map(of_column).collect()
        };
        let (ours, other) = (phrases(grammars[side]), grammars[1 - side]);
        Self {
            ours,
            theirs: phrases(other),
            our_symbols: symbols(side),
            their_symbols: symbols(1 - side),
            positions: ours
                .field_names
                .iter()
                .map(|name| other.field_id(name).unwrap_or(NONE))
                .collect(),
            overlaps: FxHashMap::default(),
            included: Default::default(),
        }
    }

    /// Either start state may be `NONE`.
    pub fn difference(&mut self, ours: StateId, theirs: StateId) -> Option<Difference> {
        let start = (
            Some(ours).filter(|&ours| ours != NONE)?,
            Vec::from_iter((theirs != NONE).then_some(theirs)),
        );
        let steps = self.search(start.clone(), false)?;
        let read = |states: Vec<StateId>, step: &Step| {
            self.targets(states.iter().flat_map(|&state| &self.theirs.arcs[state]), step.symbol)
        };
        if !self.any_final(&steps.iter().fold(start.1.clone(), read)) {
            return Some(Difference { steps, only_by_positions: false });
        }
        let erased = self.search(start, true);
        Some(Difference { only_by_positions: erased.is_none(), steps: erased.unwrap_or(steps) })
    }

    fn any_final(&self, states: &[StateId]) -> bool {
        states.iter().any(|&state| self.theirs.states[state].is_final)
    }

    /// Where those of their arcs lead that take a symbol.
    fn targets<'r>(&self, arcs: impl Iterator<Item = &'r Arc>, symbol: u32) -> Vec<StateId> {
        let taking =
            arcs.filter(|arc| self.their_symbols[arc.column].binary_search(&symbol).is_ok());
        let mut targets: Vec<StateId> = taking.map(|arc| arc.target).collect();
        targets.sort_unstable();
        targets.dedup();
        targets
    }

    fn overlap(&mut self, ours: ColumnId, theirs: ColumnId) -> Overlap {
        let (own, other) = (&self.our_symbols[ours], &self.their_symbols[theirs]);
        *self.overlaps.entry((ours, theirs)).or_insert_with(|| {
            match own.iter().filter(|symbol| other.binary_search(symbol).is_ok()).count() {
                0 => Overlap::None,
                shared if shared == own.len() => Overlap::Whole,
                _ => Overlap::Partial,
            }
        })
    }

    /// Breadth first, so the first string found is a shortest. The empty string is no phrase, and
    /// does not count.
    fn search(&mut self, start: Node, erases_positions: bool) -> Option<Vec<Step>> {
        let (ours, theirs) = (self.ours, self.theirs);
        let mut nodes: Vec<(Node, Option<(usize, Step)>)> = vec![(start, None)];
        let (mut seen, mut matching) = (FxHashSet::default(), Vec::new());
        let mut next = 0;
        while let Some(((state, others), _)) = nodes.get(next).cloned() {
            for arc in &ours.arcs[state] {
                let (position, mut is_whole) = (ours.columns[arc.column].position, true);
                matching.clear();
                for other in others.iter().flat_map(|&other| &theirs.arcs[other]) {
                    if erases_positions
                        || theirs.columns[other.column].position
                            == self.positions[position as usize]
                    {
                        let overlap = self.overlap(arc.column, other.column);
                        is_whole &= overlap != Overlap::Partial;
                        matching.extend((overlap != Overlap::None).then_some(*other));
                    }
                }
                for &symbol in
                    self.our_symbols[arc.column].iter().take(if is_whole { 1 } else { usize::MAX })
                {
                    let node = (arc.target, self.targets(matching.iter(), symbol));
                    if seen.contains(&node)
                        || self.included[usize::from(erases_positions)].contains(&node)
                    {
                        continue;
                    }
                    let last = (next, Step { position, symbol });
                    if ours.states[arc.target].is_final && !self.any_final(&node.1) {
                        let backwards =
                            std::iter::successors(Some(last), |&(before, _)| nodes[before].1);
                        return Some(
                            Vec::from_iter(backwards.map(|(_, step)| step))
                                .into_iter()
                                .rev()
                                .collect(),
                        );
                    }
                    seen.insert(node.clone());
                    nodes.push((node, Some(last)));
                }
            }
            next += 1;
            if erases_positions && nodes.len() > MOST_ERASED_NODES {
                return None;
            }
        }
        self.included[usize::from(erases_positions)].extend(seen);
        None
    }
}
