//! The forest refined by the automaton, as far as it is asked for.
//!
//! Each part of the forest has *items*: one for each state that some of its subtrees reach. They
//! are found by falling score. The forest's own scores bound those of the items, so if the best
//! tree is well-formed no other is looked at, and a subtree that fails is dropped once for all the
//! trees that hold it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fcg_features::Exhausted;
use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::{Analysis, Automaton, BEGUN, DEAD, State, Verdict};
use super::branches::{BranchId, Branches, ContextId};
use super::words::Words;
use super::{Numbered, Work};
use crate::Forest;
use crate::forest::Part;
use crate::tables::{CategoryId, NONE};

pub(super) type NodeId = u32;
pub(super) type ItemId = u32;
pub(super) type EdgeId = u32;
/// In thousandths.
pub(super) type Score = i64;

pub(super) const TOP: NodeId = 0;

// What things cost beside the automaton's own steps. The prices also bound the memory that a search
// takes.
const NODE_COST: u64 = 20;
const ALTERNATIVE_COST: u64 = 5;
const MOVE_COST: u64 = 1;
const COMBINATION_COST: u64 = 5;

/// What a search runs on.
pub(super) struct Means<'a, 'p, 'g> {
    pub forest: &'a Forest<'p, 'g>,
    pub words: Words<'a>,
    pub automaton: &'a mut Automaton<'g>,
    pub branches: &'a mut Branches,
    pub work: &'a mut Work,
}

/// A part of the forest, with what the phrase around it means to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    part: Part,
    context: ContextId,
    /// The list of categories above it that a cycle of one-daughter phrases could repeat.
    chain: u32,
    /// Whether an uncertain path from above or from the left is expected to enter its f-structure.
    expects_goals: bool,
}

const NO_CHAIN: u32 = 0;

#[derive(Debug)]
struct Node {
    key: Key,
    /// The part's score in the forest.
    best: Score,
    is_expanded: bool,
    is_on_stack: bool,
    items: Vec<ItemId>,
    candidates: BinaryHeap<Candidate>,
}

#[derive(Debug, Clone, Copy)]
struct Alternative {
    parts: [Option<Part>; 2],
    /// Looked up when the alternative first comes to the fore.
    nodes: Option<[NodeId; 2]>,
    weight: Score,
}

/// An alternative with the ranks of an item of each of its parts. They may not have been found yet.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    bound: Score,
    place: Reverse<(u32, [u32; 2])>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Item {
    pub node: NodeId,
    /// For a filler, also its branch.
    value: (State, BranchId),
    score: Score,
    /// The best of its edges, which are linked by falling score.
    pub first_edge: EdgeId,
    last_edge: EdgeId,
}

/// One way to build an item.
#[derive(Debug, Clone, Copy)]
pub(super) struct Edge {
    /// Each may be `NONE`.
    pub parts: [ItemId; 2],
    pub next: EdgeId,
    /// With the best edges of its parts.
    pub score: Score,
    /// Only at the top: its trees may be ill-formed after all.
    pub is_unsure: bool,
}

#[derive(Debug, Default)]
pub(super) struct Search {
    /// If so, an item keeps only the analyses that no better item of its node has. Far fewer items
    /// are then needed to find the best tree, but the others cannot be counted or listed.
    pub seeks_best_only: bool,
    analyses: FxHashSet<(NodeId, BranchId, Analysis)>,
    nodes: Vec<Node>,
    /// Those of earlier sentences, kept for their memory.
    spare_nodes: Vec<Node>,
    node_ids: FxHashMap<Key, NodeId>,
    chains: Numbered<Vec<CategoryId>>,
    alternatives: Vec<Alternative>,
    pub items: Vec<Item>,
    item_ids: FxHashMap<(NodeId, (State, BranchId)), ItemId>,
    pub edges: Vec<Edge>,
    stack: Vec<(NodeId, Score)>,
}

impl Search {
    pub fn restart(&mut self, forest: &Forest, seeks_best_only: bool) {
        // Clearing a table takes time in its capacity, which one long sentence must not set for the
        // rest.
        const KEPT: usize = 4096;
        self.nodes.truncate(KEPT.saturating_sub(self.spare_nodes.len()));
        self.spare_nodes.append(&mut self.nodes);
        self.node_ids.clear();
        self.node_ids.shrink_to(KEPT);
        self.item_ids.clear();
        self.item_ids.shrink_to(KEPT);
        self.seeks_best_only = seeks_best_only;
        self.analyses.clear();
        self.analyses.shrink_to(KEPT);
        self.chains.clear();
        self.chains.insert(Vec::new());
        self.alternatives.clear();
        self.items.clear();
        self.edges.clear();
        self.node(
            forest,
            Key { part: Part::Top, context: NONE, chain: NO_CHAIN, expects_goals: false },
        );
    }

    pub fn part(&self, node: NodeId) -> Part {
        self.nodes[node as usize].key.part
    }

    /// The item of all the well-formed trees, once the best of them has been found.
    pub fn top(&self) -> Option<ItemId> {
        self.nodes[TOP as usize].items.first().copied()
    }

    /// No edge that the node has yet to give scores above this. `None` if it has given them all.
    pub fn bound(&self, node: NodeId) -> Option<Score> {
        let node = &self.nodes[node as usize];
        if node.is_expanded {
            node.candidates.peek().map(|next| next.bound)
        } else {
            Some(node.best)
        }
    }

    fn node(&mut self, forest: &Forest, key: Key) -> NodeId {
        *self.node_ids.entry(key).or_insert_with(|| {
            let (mut items, mut candidates) = self
                .spare_nodes
                .pop()
                .map(|spare| (spare.items, spare.candidates))
                .unwrap_or_default();
            items.clear();
            candidates.clear();
            let best = forest.score(key.part) as Score;
            self.nodes.push(Node {
                key,
                best,
                is_expanded: false,
                is_on_stack: false,
                items,
                candidates,
            });
            self.nodes.len() as NodeId - 1
        })
    }

    fn expand(&mut self, means: &mut Means, id: NodeId) -> Result<(), Exhausted> {
        let node = &mut self.nodes[id as usize];
        let mut candidates = std::mem::take(&mut node.candidates).into_vec();
        let chain = &self.chains[node.key.chain as usize];
        means.forest.alternatives(node.key.part, &mut |found| {
            if !matches!(found.first, Some(Part::Phrase { category, .. }) if chain.contains(&category)) {
                candidates.push(Candidate {
                    bound: found.score as Score,
                    place: Reverse((self.alternatives.len() as u32, [0; 2])),
                });
                self.alternatives.push(Alternative {
                    parts: [found.first, found.second],
                    nodes: None,
                    weight: found.weight as Score,
                });
            }
        });
        (node.candidates, node.is_expanded) = (candidates.into(), true);
        means.work.spend(NODE_COST + ALTERNATIVE_COST * node.candidates.len() as u64)
    }

    /// The nodes of an alternative's parts.
    fn parts(&mut self, means: &mut Means, owner: Key, alternative: u32) -> [NodeId; 2] {
        let Alternative { parts, nodes, .. } = self.alternatives[alternative as usize];
        if let Some(nodes) = nodes {
            return nodes;
        }
        let phrases = &means.words.grammar.tables.phrases;
        let is_cyclic =
            |category: CategoryId| phrases.classes[phrases.categories[category].class].is_cyclic;
        let (context, chain) = match (owner.part, parts) {
            (Part::Phrase { category, .. }, _) if is_cyclic(category) => {
                let mut chain = self.chains[owner.chain as usize].clone();
                chain.insert(chain.partition_point(|&other| other < category), category);
                (
                    means.branches.context(means.words, category),
                    self.chains.insert_full(chain).0 as u32,
                )
            }
            (Part::Phrase { category, .. }, _) => {
                (means.branches.context(means.words, category), NO_CHAIN)
            }
            (Part::Rest { .. }, [_, None]) => (owner.context, owner.chain),
            (Part::Rest { .. }, _) => (owner.context, NO_CHAIN),
            (_, [Some(Part::Phrase { category, .. }), _]) if is_cyclic(category) => {
                (NONE, owner.chain)
            }
            _ => (NONE, NO_CHAIN),
        };
        let expects_goals = match (owner.part, parts[0]) {
            (Part::Phrase { category, .. }, _) => {
                [owner.expects_goals || means.branches.sends_goals(means.words.section, category);
                    2]
            }
            (_, Some(Part::Filler { column, .. })) => {
                let routing = means.branches.column_routing(means.words, context, column);
                [
                    routing.reaches_daughter(owner.expects_goals),
                    owner.expects_goals || routing.enters_mother,
                ]
            }
            (_, Some(Part::Word { .. })) => [false; 2],
            _ => [owner.expects_goals; 2],
        };
        let key = |at: usize| {
            Some(Key { part: parts[at]?, context, chain, expects_goals: expects_goals[at] })
        };
        let nodes = [0, 1].map(|at| key(at).map_or(NONE, |key| self.node(means.forest, key)));
        self.alternatives[alternative as usize].nodes = Some(nodes);
        nodes
    }

    /// The score of a node's item of some rank, or a bound on it; `None` if there is no such item.
    fn score_at(&self, node: NodeId, rank: u32) -> Option<Score> {
        let Some(found) = self.nodes.get(node as usize) else { return (rank == 0).then_some(0) };
        // Only tables that lie about their cycles lead back to a node on the stack.
        let bound = || self.bound(node).filter(|_| !found.is_on_stack);
        found.items.get(rank as usize).map(|&item| self.items[item as usize].score).or_else(bound)
    }

    fn candidate(
        &self,
        alternative: u32,
        nodes: [NodeId; 2],
        ranks: [u32; 2],
    ) -> Option<Candidate> {
        let weight = self.alternatives[alternative as usize].weight;
        let bound =
            weight + self.score_at(nodes[0], ranks[0])? + self.score_at(nodes[1], ranks[1])?;
        Some(Candidate { bound, place: Reverse((alternative, ranks)) })
    }

    /// Works on a node until it gives an edge, has no more, or can give none that scores `floor` or
    /// more. `slack` is how far below what is needed the nodes within it may look ahead, at the
    /// least.
    pub fn pull(
        &mut self,
        means: &mut Means,
        node: NodeId,
        floor: Score,
        slack: Score,
    ) -> Result<(), Exhausted> {
        self.enter(node, floor);
        let outcome = self.run(means, slack);
        while !self.stack.is_empty() {
            self.leave();
        }
        outcome
    }

    fn enter(&mut self, node: NodeId, floor: Score) {
        self.nodes[node as usize].is_on_stack = true;
        self.stack.push((node, floor));
    }

    fn leave(&mut self) {
        if let Some((node, _)) = self.stack.pop() {
            self.nodes[node as usize].is_on_stack = false;
        }
    }

    fn run(&mut self, means: &mut Means, least_slack: Score) -> Result<(), Exhausted> {
        while let Some(&(id, floor)) = self.stack.last() {
            if !self.nodes[id as usize].is_expanded {
                self.expand(means, id)?;
            }
            means.work.spend(MOVE_COST)?;
            let Node { key, best, ref candidates, .. } = self.nodes[id as usize];
            let Some(&first) = candidates.peek().filter(|first| first.bound >= floor) else {
                self.leave();
                continue;
            };
            let rival = candidates
                .as_slice()
                .iter()
                .skip(1)
                .take(2)
                .fold(floor, |rival, other| rival.max(other.bound));
            let Reverse((alternative, ranks)) = first.place;
            let nodes = self.parts(means, key, alternative);
            let current = self.candidate(alternative, nodes, ranks);
            if current != Some(first) {
                let candidates = &mut self.nodes[id as usize].candidates;
                candidates.pop();
                candidates.extend(current);
                continue;
            }
            let item_at = |at: usize| {
                self.nodes
                    .get(nodes[at] as usize)
                    .map_or(Some(NONE), |node| node.items.get(ranks[at] as usize).copied())
            };
            match [item_at(0), item_at(1)] {
                [Some(left), Some(right)] => {
                    let edge = Edge {
                        parts: [left, right],
                        next: NONE,
                        score: first.bound,
                        is_unsure: false,
                    };
                    let items_before = self.items.len();
                    let is_alive = self.combine(means, id, edge)?;
                    let later = [
                        (ranks[1] == 0).then_some([ranks[0] + 1, 0]),
                        Some([ranks[0], ranks[1] + 1]),
                    ];
                    let later = later.map(|ranks| self.candidate(alternative, nodes, ranks?));
                    let candidates = &mut self.nodes[id as usize].candidates;
                    candidates.pop();
                    candidates.extend(later.into_iter().flatten());
                    if self.items.len() > items_before || is_alive && self.stack.len() == 1 {
                        self.leave();
                    }
                }
                [left, _] => {
                    // The further a node has fallen, the further its parts look ahead, or it would
                    // go down to them again for each small step.
                    let slack = least_slack.max((best - first.bound) / 2);
                    let part = nodes[usize::from(left.is_some())];
                    let room = first.bound.saturating_sub(rival).saturating_add(slack);
                    self.enter(part, self.bound(part).unwrap_or(0).saturating_sub(room));
                }
            }
        }
        Ok(())
    }

    /// Takes the automaton's step for an edge, and adds the edge unless it has no f-structure.
    fn combine(
        &mut self,
        means: &mut Means,
        node: NodeId,
        mut edge: Edge,
    ) -> Result<bool, Exhausted> {
        let Means { words, automaton, branches, work, .. } = means;
        work.spend(COMBINATION_COST)?;
        let Key { part, context, expects_goals, .. } = self.nodes[node as usize].key;
        let [(first, branch), (rest, _)] = edge
            .parts
            .map(|item| self.items.get(item as usize).map_or((BEGUN, NONE), |item| item.value));
        let mut value = match part {
            Part::Word { category, at } => (automaton.word(*words, at, category, work)?, NONE),
            Part::Filler { column, .. } => {
                let phrases = &words.grammar.tables.phrases;
                let class = match self.part(self.items[edge.parts[0] as usize].node) {
                    Part::Word { category, at } => words.class_of_word(at, category),
                    Part::Phrase { category, .. } => phrases.categories[category].class,
                    _ => NONE,
                };
                (first, branches.find(*words, context, phrases.columns[column].position, class))
            }
            Part::Rest { .. } => (
                automaton.attach(
                    (branch, branches.get(branch)),
                    rest,
                    first,
                    expects_goals,
                    work,
                )?,
                NONE,
            ),
            Part::Phrase { category, .. } => {
                (automaton.close(category, first, expects_goals, work)?, NONE)
            }
            Part::Top => {
                let verdict = automaton.finish(first, work)?;
                edge.is_unsure = verdict == Verdict::Unsure;
                (if verdict == Verdict::Rejected { DEAD } else { BEGUN }, NONE)
            }
        };
        if self.seeks_best_only && part != Part::Top {
            value.0 = automaton
                .narrowed(value.0, |analysis| self.analyses.insert((node, value.1, analysis)));
        }
        if value.0 == DEAD {
            return Ok(false);
        }
        let id = self.edges.len() as EdgeId;
        self.edges.push(edge);
        let item = *self.item_ids.entry((node, value)).or_insert(self.items.len() as ItemId);
        match self.items.get_mut(item as usize) {
            Some(item) => self.edges[std::mem::replace(&mut item.last_edge, id) as usize].next = id,
            None => {
                self.items.push(Item {
                    node,
                    value,
                    score: edge.score,
                    first_edge: id,
                    last_edge: id,
                });
                self.nodes[node as usize].items.push(item);
            }
        }
        Ok(true)
    }

    /// An item's edges so far.
    pub fn edges_of(&self, item: ItemId) -> impl Iterator<Item = &Edge> {
        std::iter::successors(
            self.edges.get(self.items[item as usize].first_edge as usize),
            |edge| self.edges.get(edge.next as usize),
        )
    }
}
