//! The automaton's run over one given tree.

use fcg_features::Exhausted;
use fcg_features::program::ConditionId;

use super::Work;
use super::automaton::{Automaton, BEGUN, State, Verdict};
use super::branches::{BranchId, Branches};
use super::words::Words;
use crate::tables::NONE;
use crate::tree::NodeData;

/// Descriptions and disjuncts, each with the index of its node.
pub(super) type Guide = Vec<(usize, ConditionId)>;

#[derive(Debug, Clone, Copy)]
struct States {
    /// Of a phrase, after all its daughters.
    inner: State,
    own: State,
    /// Of its mother, after the sisters to its right.
    sisters: State,
    branch: BranchId,
}

pub(super) struct Run<'a, 'g> {
    words: Words<'a>,
    nodes: &'a [NodeData],
    automaton: &'a mut Automaton<'g>,
    branches: &'a Branches,
    work: &'a mut Work,
    states: Vec<States>,
}

impl<'a, 'g> Run<'a, 'g> {
    pub fn new(
        words: Words<'a>,
        nodes: &'a [NodeData],
        automaton: &'a mut Automaton<'g>,
        branches: &'a mut Branches,
        work: &'a mut Work,
    ) -> Result<Self, Exhausted> {
        let mut states = vec![States { inner: BEGUN, own: BEGUN, sisters: BEGUN, branch: NONE }; nodes.len()];
        // Read backwards, a tree has each phrase's daughters from right to left, and then the phrase.
        for (index, node) in nodes.iter().enumerate().rev() {
            work.spend(1)?;
            let own = node_state(automaton, words, node, states[index].inner, work)?;
            states[index].own = own;
            if let Some(mother) = nodes.get(node.mother as usize) {
                let context = branches.context(words, mother.category);
                let branch = branches.find(words, context, node.position, words.class_of(node));
                let sisters = states[node.mother as usize].inner;
                states[index] = States { sisters, branch, ..states[index] };
                states[node.mother as usize].inner =
                    automaton.attach((branch, branches.get(branch)), sisters, own, work)?;
            }
        }
        Ok(Self { words, nodes, automaton, branches, work, states })
    }

    pub fn verdict(&mut self) -> Result<Verdict, Exhausted> {
        self.automaton.finish(self.states[0].own, self.work)
    }

    /// Goes down the tree again, and notes what leads to the residues that are accepted in the end. `None` if
    /// the automaton is unsure of any.
    pub fn guide(self) -> Result<Option<Guide>, Exhausted> {
        let Self { words, nodes, automaton, branches, work, states } = self;
        let Some(accepted) = automaton.accepted(states[0].own, work)? else { return Ok(None) };
        let mut guide = Guide::new();
        // For each phrase, the residues wanted of the daughters that have not been visited yet.
        let mut wanted = vec![Vec::new(); nodes.len()];
        for (index, (node, states)) in nodes.iter().zip(states).enumerate() {
            let mut own = accepted.clone();
            if let Some(of_mother) = wanted.get_mut(node.mother as usize) {
                let branch = (states.branch, branches.get(states.branch));
                let attach = |automaton: &mut Automaton| automaton.attach(branch, states.sisters, states.own, work);
                let review = automaton.review(std::mem::take(of_mother), attach)?;
                guide.extend(review.conditions.into_iter().map(|condition| (index, condition)));
                (*of_mother, own) = (review.mothers, review.daughters);
            }
            let review = automaton.review(own, |automaton| node_state(automaton, words, node, states.inner, work))?;
            guide.extend(review.conditions.into_iter().map(|condition| (index, condition)));
            wanted[index] = review.mothers;
        }
        Ok(Some(guide))
    }
}

fn node_state(
    automaton: &mut Automaton,
    words: Words,
    node: &NodeData,
    inner: State,
    work: &mut Work,
) -> Result<State, Exhausted> {
    if node.is_phrase {
        automaton.close(node.category, inner, work)
    } else {
        automaton.word(words, node.start, node.category, work)
    }
}
