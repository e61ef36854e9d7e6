//! The automaton that recognizes: positions erased, and as much as possible shared among
//! categories.
//!
//! The result may stay nondeterministic, so this pass never has to refuse a grammar.

use fcg_automata::{Graph, refine};
use fcg_tables::*;

use crate::row_set::{RowSet, sort_distinct};

/// Sharing may add as many steps as there were, and this many more.
const LEAST_ALLOWANCE: usize = 20_000;

/// Builds the recognizer, and gives the classes and columns their symbols.
pub(crate) fn build(phrases: &mut Phrases, lexicon: &Lexicon) -> Recognizer {
    let erased = erase_positions(phrases, lexicon);
    let edges = Edges::of_each_symbol(phrases, &erased);
    tables(
        &erased,
        &if edges.is_deterministic() { edges } else { edges.sharing_beginnings().sharing_ends() },
    )
}

fn pair(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

/// Appends a set to a signature.
fn extend_with_set(signature: &mut Vec<u64>, members: impl Iterator<Item = u64>) {
    let first = signature.len();
    signature.extend(members);
    signature[first..].sort_unstable();
    let mut kept = first;
    for index in first..signature.len() {
        if index == first || signature[index] != signature[kept - 1] {
            signature[kept] = signature[index];
            kept += 1;
        }
    }
    signature.truncate(kept);
}

/// States, then columns, then classes, as one graph with no positions and no weights.
struct Unlabelled<'a> {
    phrases: &'a Phrases,
    /// The neighbours of the columns and the classes: their members and their start states.
    parts: Rows<u32>,
}

impl Graph for Unlabelled<'_> {
    fn signature(&self, node: u32, blocks: &[u32], signature: &mut Vec<u64>) {
        let (states, block) = (self.phrases.states.len() as u32, |node: u32| blocks[node as usize]);
        match node.checked_sub(states) {
            Some(row) => {
                extend_with_set(signature, self.parts[row].iter().map(|&part| block(part).into()))
            }
            None => {
                let arcs = self.phrases.arcs[node].iter();
                extend_with_set(
                    signature,
                    arcs.map(|arc| pair(block(states + arc.column), block(arc.target))),
                );
            }
        }
    }

    fn neighbours(&self, node: u32, visit: impl FnMut(u32)) {
        let states = self.phrases.states.len() as u32;
        match node.checked_sub(states) {
            Some(row) => self.parts[row].iter().copied().for_each(visit),
            None => self.phrases.arcs[node]
                .iter()
                .flat_map(|arc| [states + arc.column, arc.target])
                .for_each(visit),
        }
    }
}

struct Erased {
    /// For each state, the first one that has the same language once positions are erased.
    first_alike: Vec<StateId>,
    /// For each symbol that stands for classes, the start states of one of them.
    start_states: Rows<StateId>,
    /// The members of the symbols that stand for sets. They come after the others.
    sets: RowSet<SymbolId>,
}

/// Gives one symbol to the classes that have the same words and phrases built in the same way.
fn erase_positions(phrases: &mut Phrases, lexicon: &Lexicon) -> Erased {
    let (states, classes) = (phrases.states.len(), phrases.classes.len());
    let first_class = states + phrases.columns.len();
    let with_phrases = phrases.categories.iter().filter(|category| category.start_state != NONE);
    let class_starts =
        Rows::grouped(classes, with_phrases.map(|category| (category.class, category.start_state)));
    let mut parts: Rows<u32> = phrases
        .members
        .iter()
        .map(|row| row.iter().map(|member| first_class as u32 + member.class))
        .collect();
    class_starts.iter().for_each(|starts| _ = parts.push(starts.iter().copied()));

    // A class that unforeseen words can have is like no other, so it gets a word class that no
    // other has.
    let unlisted = lexicon.unlisted_classes(phrases);
    let own = unlisted.iter().map(|&class| (class, NONE - class));
    let words = Rows::grouped(
        classes,
        lexicon.word_classes.pairs().map(|(row, word)| (word.class, row)).chain(own),
    );
    let mut vocabularies = RowSet::default();
    let blocks = (phrases.states.iter().map(|state| u32::from(state.is_final)))
        .chain(phrases.columns.iter().map(|_| 2))
        .chain(words.iter().map(|words| 3 + vocabularies.number(words)))
        .collect();
    let (blocks, first_members) = refine(&Unlabelled { phrases, parts }, blocks);

    let first_symbol = first_members.partition_point(|&node| (node as usize) < first_class);
    for (class, &block) in phrases.classes.iter_mut().zip(&blocks[first_class..]) {
        class.symbol = block - first_symbol as u32;
    }
    let starts_of = |&node: &u32| class_starts[node - first_class as u32].iter().copied();
    let start_states: Rows<StateId> = first_members[first_symbol..].iter().map(starts_of).collect();
    let (mut sets, mut symbols) = (RowSet::default(), Vec::new());
    for column in phrases.columns.ids() {
        symbols.clear();
        symbols.extend(
            phrases.members[column].iter().map(|member| phrases.classes[member.class].symbol),
        );
        sort_distinct(&mut symbols);
        phrases.columns[column].symbol = match symbols[..] {
            [only] => only,
            _ => start_states.len() as u32 + sets.number(&symbols),
        };
    }
    Erased {
        first_alike: blocks[..states].iter().map(|&block| first_members[block as usize]).collect(),
        start_states,
        sets,
    }
}

/// A nondeterministic automaton over symbols. Edge 0 is the start of every phrase, and nothing
/// leads to it.
struct Edges {
    steps: Rows<Step>,
    completes: Rows<SymbolId>,
    /// For each symbol that stands for classes, the symbols that can stand first in it.
    corners: Rows<Corner>,
}

/// Edges are alike when they have the same steps.
struct Stepping<'a>(&'a Rows<Step>);

impl Graph for Stepping<'_> {
    fn signature(&self, edge: EdgeId, blocks: &[u32], signature: &mut Vec<u64>) {
        extend_with_set(
            signature,
            self.0[edge].iter().map(|step| pair(step.symbol, blocks[step.target as usize])),
        );
    }

    fn neighbours(&self, edge: EdgeId, visit: impl FnMut(u32)) {
        self.0[edge].iter().map(|step| step.target).for_each(visit);
    }
}

impl Edges {
    /// A copy of the erased automaton for each symbol, so that a final edge says what was found.
    fn of_each_symbol(phrases: &Phrases, erased: &Erased) -> Self {
        let (mut later_steps, mut completes, mut corners) =
            (Rows::default(), Rows::default(), Rows::default());
        completes.push([]);
        let mut first_steps = Vec::new();
        let mut copies = vec![NONE; phrases.states.len()];
        let (mut copied, mut row) = (Vec::new(), Vec::new());
        for (start_states, symbol) in erased.start_states.iter().zip(0..) {
            let base = completes.len();
            let mut copy_steps =
                |state: StateId, copied: &mut Vec<StateId>, steps: &mut Vec<Step>| {
                    steps.extend(phrases.arcs[state].iter().map(|arc| {
                        let target = erased.first_alike[arc.target as usize];
                        let copy = &mut copies[target as usize];
                        if *copy == NONE || (*copy as usize) < base {
                            *copy = (base + copied.len()) as EdgeId;
                            copied.push(target);
                        }
                        Step { symbol: phrases.columns[arc.column].symbol, target: *copy }
                    }));
                };
            start_states.iter().for_each(|&state| copy_steps(state, &mut copied, &mut first_steps));
            let corner = |arc: &Arc| Corner {
                symbol: phrases.columns[arc.column].symbol,
                opens: !phrases.arcs[arc.target].is_empty(),
            };
            let mut own = crate::row_set::sorted(
                start_states.iter().flat_map(|&state| &phrases.arcs[state]).map(corner),
            );
            own.reverse();
            own.dedup_by_key(|corner| corner.symbol);
            corners.push(own);
            while let Some(&state) = copied.get(completes.len() - base) {
                copy_steps(state, &mut copied, &mut row);
                later_steps.push(row.drain(..));
                completes.push(phrases.states[state].is_final.then_some(symbol));
            }
            copied.clear();
        }
        let steps = [&first_steps[..]]
            .into_iter()
            .chain(later_steps.iter())
            .map(|row| row.iter().copied())
            .collect();
        Self { steps, completes, corners }
    }

    /// Joins the edges that the same daughters lead to: the paper's single active edge for sister
    /// categories.
    ///
    /// This is the subset construction, breadth first. It could grow without bound, so it stops
    /// making new subsets when it has used its allowance, and from there on the edges stay apart.
    fn sharing_beginnings(&self) -> Self {
        let mut allowance = self.steps.values().len() + LEAST_ALLOWANCE;
        let (mut steps, mut completes) = (Rows::default(), Rows::default());
        let mut subsets = RowSet::default();
        subsets.number(&[0]);
        let (mut old_steps, mut new_steps, mut members): (Vec<Step>, Vec<Step>, Vec<EdgeId>) =
            Default::default();
        while steps.len() < subsets.len() {
            let subset = &subsets[steps.len() as u32];
            members.clear();
            members.extend(subset.iter().flat_map(|&edge| &self.completes[edge]));
            sort_distinct(&mut members);
            completes.push(members.drain(..));
            old_steps.clear();
            old_steps.extend(subset.iter().flat_map(|&edge| &self.steps[edge]));
            if subset.len() > 1 {
                allowance = allowance.saturating_sub(old_steps.len());
            }
            sort_distinct(&mut old_steps);
            for alike in old_steps.chunk_by(|a, b| a.symbol == b.symbol) {
                members.clear();
                members.extend(alike.iter().map(|step| step.target));
                for targets in members.chunks(if allowance > 0 { members.len() } else { 1 }) {
                    new_steps
                        .push(Step { symbol: alike[0].symbol, target: subsets.number(targets) });
                }
            }
            steps.push(new_steps.drain(..));
        }
        Self { steps, completes, corners: self.corners.clone() }
    }

    fn is_deterministic(&self) -> bool {
        let mut last_seen = Vec::new();
        self.steps.pairs().all(|(edge, step)| {
            last_seen.resize(last_seen.len().max(step.symbol as usize + 1), NONE);
            std::mem::replace(&mut last_seen[step.symbol as usize], edge) != edge
        })
    }

    /// Merges the edges that go on alike and complete the same symbols.
    fn sharing_ends(self) -> Self {
        let mut kinds = RowSet::default();
        let kind =
            |edge: EdgeId| if edge == 0 { 0 } else { 1 + kinds.number(&self.completes[edge]) };
        let (blocks, kept) = refine(&Stepping(&self.steps), self.steps.ids().map(kind).collect());
        self.merged(&blocks, kept.len())
    }

    fn merged(self, blocks: &[u32], count: usize) -> Self {
        if count == blocks.len() {
            return self;
        }
        let (mut steps, mut completes) = (Rows::default(), Rows::default());
        let (mut step_row, mut symbols) = (Vec::new(), Vec::new());
        for members in Rows::grouped(count, blocks.iter().copied().zip(0..)).iter() {
            for &edge in members {
                step_row.extend(
                    self.steps[edge]
                        .iter()
                        .map(|&step| Step { target: blocks[step.target as usize], ..step }),
                );
                symbols.extend(&self.completes[edge]);
            }
            sort_distinct(&mut step_row);
            sort_distinct(&mut symbols);
            steps.push(step_row.drain(..));
            completes.push(symbols.drain(..));
        }
        Self { steps, completes, ..self }
    }
}

fn tables(erased: &Erased, edges: &Edges) -> Recognizer {
    let first_set = erased.start_states.len() as SymbolId;
    let (symbols, sets) = (first_set as usize + erased.sets.len(), erased.sets.to_rows());
    let mut corners = edges.corners.clone();
    sets.iter().for_each(|members| {
        _ = corners.push(members.iter().map(|&symbol| Corner { symbol, opens: false }))
    });

    let alone = edges.steps[0]
        .iter()
        .flat_map(|step| edges.completes[step.target].iter().map(|&mother| (step.symbol, mother)));
    let opening = edges.steps[0].iter().filter(|step| !edges.steps[step.target].is_empty());
    let implies = Rows::grouped(
        symbols,
        alone.chain(sets.pairs().map(|(set, member)| (member, first_set + set))),
    );
    let opens = Rows::grouped(symbols, opening.map(|step| (step.symbol, step.target)));

    // Few symbols lead to any one edge, so a short chain for each edge finds the steps already
    // numbered.
    let (mut steps, mut exits) = (Table::<Step>::default(), Rows::default());
    let (mut latest, mut earlier) = (vec![NONE; edges.steps.len()], Vec::new());
    exits.push([]);
    for row in edges.steps.iter().skip(1) {
        exits.push(row.iter().map(|&step| {
            const LONGEST_SEARCH: usize = 64;
            let latest = &mut latest[step.target as usize];
            let chain =
                std::iter::successors(Some(*latest), |&id| earlier.get(id as usize).copied());
            let known = chain.take(LONGEST_SEARCH).find(|&id| id != NONE && steps[id] == step);
            known.unwrap_or_else(|| {
                earlier.push(std::mem::replace(latest, steps.len() as u32));
                steps.push(step);
                *latest
            })
        }));
    }
    Recognizer { implies, opens, corners, completes: edges.completes.clone(), exits, steps }
}
