//! Finds the configurations of a tree that a principle's conditions describe.

use std::ops::ControlFlow;

use fcg_runtime::Rejection;
use fcg_runtime::internals::lower_case;
use regex_automata::nfa::thompson::pikevm::{Cache, PikeVM};
use rustc_hash::FxHashMap;

use crate::tables::{Condition, Principle, Property, Relation, Test, TestId, Variable};
use crate::tree::LabelledTree;

/// The most nodes that the principles may try on one tree.
const MAX_TRIALS: usize = 20_000_000;

/// Decides whether labels and words pass tests.
pub(crate) struct Tester<'p> {
    tests: &'p [Test],
    matchers: &'p [Vec<PikeVM>],
    caches: Vec<Vec<Cache>>,
}

impl<'p> Tester<'p> {
    pub fn new(tests: &'p [Test], matchers: &'p [Vec<PikeVM>]) -> Self {
        let caches = matchers
            .iter()
            .map(|matchers| matchers.iter().map(PikeVM::create_cache).collect())
            .collect();
        Self { tests, matchers, caches }
    }

    fn lists(&self, test: TestId, text: &str) -> bool {
        self.tests[test].spellings.binary_search_by(|listed| listed.as_str().cmp(text)).is_ok()
    }

    fn passes(&mut self, test: TestId, text: &str) -> bool {
        self.lists(test, text)
            || self.matchers[test]
                .iter()
                .zip(&mut self.caches[test])
                .any(|(matcher, cache)| matcher.is_match(cache, text))
    }

    /// `NP` passes `NP-SB` and `NP=2`, as is usual with Penn labels.
    pub fn passes_label(&mut self, test: TestId, label: &str) -> bool {
        self.passes(test, label)
            || label.match_indices(['-', '=']).any(|(at, _)| self.lists(test, &label[..at]))
    }

    fn passes_word(&mut self, test: TestId, word: &str) -> bool {
        self.passes(test, word) || self.lists(test, &lower_case(word))
    }
}

/// The nodes of a principle's variables.
pub(crate) type Bindings = Vec<Option<usize>>;

pub(crate) struct Matcher<'a, 'p> {
    tree: &'a LabelledTree,
    tester: &'a mut Tester<'p>,
    /// For each test in use, what is known of each node.
    verdicts: FxHashMap<(Property, TestId), Vec<Option<bool>>>,
    trials: usize,
    is_robust: bool,
}

impl<'a, 'p> Matcher<'a, 'p> {
    pub fn new(tree: &'a LabelledTree, tester: &'a mut Tester<'p>, is_robust: bool) -> Self {
        Self { tree, tester, verdicts: FxHashMap::default(), trials: 0, is_robust }
    }

    pub fn for_each_match(
        &mut self,
        principle: &Principle,
        mut visit: impl FnMut(&Bindings),
    ) -> Result<(), Rejection> {
        let _ =
            self.extend(principle, 0, 0, &mut vec![None; principle.variables], &mut |bindings| {
                visit(bindings);
                ControlFlow::Continue(())
            });
        if self.trials <= MAX_TRIALS {
            return Ok(());
        }
        Err(crate::limit(format!(
            "matching exceeds the limit of {MAX_TRIALS} steps in the principle `{}`",
            principle.name
        )))
    }

    /// Binds the variables of a conjunction from the `next` on.
    fn extend(
        &mut self,
        principle: &Principle,
        index: usize,
        next: usize,
        bindings: &mut Bindings,
        visit: &mut dyn FnMut(&Bindings) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let conjunction = &principle.conjunctions[index];
        if !conjunction.conditions.iter().all(|&condition| self.allows(condition, bindings)) {
            return ControlFlow::Continue(());
        }
        let Some(&variable) = conjunction.variables.get(next) else {
            let mut matches = |&negated| {
                self.extend(principle, negated, 0, bindings, &mut |_| ControlFlow::Break(()))
            };
            let is_barred = conjunction.negated.iter().any(|negated| matches(negated).is_break());
            return if is_barred { ControlFlow::Continue(()) } else { visit(bindings) };
        };
        let flow = self
            .candidates(&conjunction.conditions, variable, bindings)
            .into_iter()
            .try_for_each(|node| {
                if self.trials > MAX_TRIALS {
                    return ControlFlow::Break(());
                }
                bindings[variable] = Some(node);
                self.extend(principle, index, next + 1, bindings, visit)
            });
        bindings[variable] = None;
        flow
    }

    /// The nodes worth trying, by the tightest relation to a node already found.
    fn candidates(
        &mut self,
        conditions: &[Condition],
        variable: Variable,
        bindings: &Bindings,
    ) -> Vec<usize> {
        let nodes = &self.tree.nodes;
        let links = conditions.iter().filter_map(|condition| match *condition {
            Condition::Relation(relation, first, second) if second == variable => {
                Some((relation, true, bindings[first]?))
            }
            Condition::Relation(relation, first, second) if first == variable => {
                Some((relation, false, bindings[second]?))
            }
            _ => None,
        });
        let mut candidates: Vec<usize> = match links.min() {
            Some((Relation::Arc, true, mother)) => nodes[mother].daughters.clone(),
            Some((Relation::Arc, false, daughter)) => nodes[daughter].mother.into_iter().collect(),
            Some((Relation::Next, is_later, sister)) => {
                self.neighbour(sister, is_later).into_iter().collect()
            }
            Some((Relation::Dom, true, above)) => (above + 1..nodes[above].end).collect(),
            Some((Relation::Dom, false, below)) => {
                std::iter::successors(nodes[below].mother, |&n| nodes[n].mother).collect()
            }
            _ => (0..nodes.len()).collect(),
        };
        self.trials += candidates.len() + 1;
        candidates.retain(|&node| self.tree.contains(node));
        candidates
    }

    fn neighbour(&self, node: usize, is_later: bool) -> Option<usize> {
        let sisters = &self.tree.nodes[self.tree.nodes[node].mother?].daughters;
        let at = sisters.binary_search(&node).ok()?;
        sisters.get(if is_later { at + 1 } else { at.checked_sub(1)? }).copied()
    }

    /// Whether the condition holds, or cannot be judged yet.
    fn allows(&mut self, condition: Condition, bindings: &Bindings) -> bool {
        let nodes = &self.tree.nodes;
        match condition {
            Condition::Robust => self.is_robust,
            Condition::Property(property, node, test) => {
                bindings[node].is_none_or(|node| self.has(node, property, test))
            }
            Condition::Relation(relation, first, second) => {
                bindings[first].zip(bindings[second]).is_none_or(|(first, second)| match relation {
                    Relation::Arc => nodes[second].mother == Some(first),
                    Relation::Dom => (first + 1..nodes[first].end).contains(&second),
                    Relation::Prec => nodes[first].span.end <= nodes[second].span.start,
                    Relation::Next => self.neighbour(first, true) == Some(second),
                })
            }
        }
    }

    fn has(&mut self, node: usize, property: Property, test: TestId) -> bool {
        let (tree, tester) = (self.tree, &mut *self.tester);
        let verdicts =
            self.verdicts.entry((property, test)).or_insert_with(|| vec![None; tree.nodes.len()]);
        *verdicts[node].get_or_insert_with(|| match (property, tree.leaf(node)) {
            (Property::Label, _) => tester.passes_label(test, &tree.nodes[node].label),
            (Property::Position, _) => tester.passes_label(test, &tree.nodes[node].position),
            (_, None) => false,
            (Property::Lex, Some(leaf)) => tester.passes_word(test, &leaf.form),
            (Property::Lemma, Some(leaf)) => {
                tester.passes_word(test, leaf.lemma.as_ref().unwrap_or(&leaf.form))
            }
            (Property::Tag, Some(leaf)) => leaf.tags.iter().any(|tag| tester.passes(test, tag)),
        })
    }
}
