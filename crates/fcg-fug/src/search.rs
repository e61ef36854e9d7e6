//! The driver: depth-first search through the ALTs, and breadth-first recursion on the
//! constituents.

use std::rc::Rc;

use fcg_features::{Conflict, Failure, Feature, Need, Node};
use rustc_hash::FxHashSet;

use crate::description::{MAX_ITEMS, Pair, Path, Value};
use crate::pattern::{Merges, Pattern};
use crate::state::{LocationId, Part, Special, State, StateMark, TOP};
use crate::{Grammar, Rejection, Solution};

/// The most work for one input. A step is one pair unified, or one node looked at or printed.
const MAX_STEPS: usize = 5_000_000;
const MAX_CONSTITUENTS: usize = 1000;

#[derive(Clone, Copy)]
enum Task<'a> {
    Value(&'a Value),
    Pairs(&'a [Pair]),
    /// Unify the patterns and CSETs that have come to share a node.
    Rivals,
}

/// A link in a list of tasks. Choice points share the list's tail.
#[derive(Clone, Copy)]
struct Goal<'a> {
    task: Task<'a>,
    at: LocationId,
    next: Option<usize>,
}

enum Alternatives<'a> {
    Branches(std::slice::Iter<'a, Value>),
    Patterns(Box<Merges<Part>>),
}

struct Choice<'a> {
    alternatives: Alternatives<'a>,
    at: LocationId,
    state: StateMark,
    goals: usize,
    agenda: Option<usize>,
    constituents: usize,
    progress: usize,
}

/// The solutions of one input, found as they are asked for.
pub struct Search<'a> {
    grammar: &'a Value,
    state: State,
    goals: Vec<Goal<'a>>,
    agenda: Option<usize>,
    choices: Vec<Choice<'a>>,
    /// Those that have been put on the agenda.
    constituents: Vec<LocationId>,
    steps: usize,
    /// The tasks done on the present branch.
    progress: usize,
    /// The failure of the branch that came furthest.
    reason: Option<(usize, Rejection)>,
    given: FxHashSet<Rc<str>>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(grammar: &'a Grammar, input: &'a Value) -> Self {
        let mut search = Self {
            grammar: &grammar.description,
            state: State::new(grammar),
            goals: Vec::new(),
            agenda: None,
            choices: Vec::new(),
            constituents: vec![TOP],
            steps: 0,
            progress: 0,
            reason: None,
            given: FxHashSet::default(),
        };
        search.push(Task::Value(search.grammar), TOP);
        search.push(Task::Value(input), TOP);
        search
    }

    /// The next solution that differs from those before it, in the order of the ALTs.
    pub fn next_solution(&mut self) -> Result<Solution<'_>, Rejection> {
        let mut is_failed = self.steps > 0;
        loop {
            self.spend(1)?;
            if is_failed && self.choices.is_empty() {
                let reason = self.reason.as_ref().filter(|_| self.given.is_empty());
                return Err(reason.map_or(Rejection::Exhausted, |(_, reason)| reason.clone()));
            }
            let outcome = if is_failed { self.backtrack() } else { self.advance() };
            is_failed = match outcome {
                Ok(Outcome::Going) => false,
                Ok(Outcome::Stuck) => true,
                Ok(Outcome::Solved) => {
                    let text: Rc<str> = crate::solution::describe(&self.state).into();
                    self.spend(text.len() / 16)?;
                    if self.given.insert(text.clone()) {
                        return Ok(Solution { state: &self.state, text });
                    }
                    true
                }
                Err(limit @ Rejection::Limit(_)) => return Err(limit),
                Err(reason) => {
                    if self.reason.as_ref().is_none_or(|(furthest, _)| self.progress > *furthest) {
                        self.reason = Some((self.progress, reason));
                    }
                    true
                }
            };
        }
    }

    fn spend(&mut self, steps: usize) -> Result<(), Rejection> {
        self.steps += steps;
        if self.steps <= MAX_STEPS {
            return Ok(());
        }
        Err(Rejection::Limit(format!(
            "the search exceeds the limit of {MAX_STEPS} steps, with {} choices open; put the \
             features that decide an `alt` before it, and first in its branches",
            self.choices.len()
        )))
    }

    fn push(&mut self, task: Task<'a>, at: LocationId) {
        self.goals.push(Goal { task, at, next: self.agenda });
        self.agenda = Some(self.goals.len() - 1);
    }

    fn advance(&mut self) -> Result<Outcome, Rejection> {
        self.progress += 1;
        let Some(Goal { task, at, next }) = self.agenda.map(|first| self.goals[first]) else {
            return self.next_level();
        };
        self.agenda = next;
        match task {
            Task::Value(value) => self.value(at, value),
            Task::Pairs([]) => Ok(Outcome::Going),
            Task::Pairs([pair, rest @ ..]) => {
                if !rest.is_empty() {
                    self.push(Task::Pairs(rest), at);
                }
                self.pair(at, pair)
            }
            Task::Rivals => self.rivals(),
        }
    }

    fn value(&mut self, at: LocationId, value: &'a Value) -> Result<Outcome, Rejection> {
        let node = self.state.node(at);
        let result = match value {
            Value::Atom(name) => {
                let atom = self.state.store.atom(name);
                self.state.store.assign(node, fcg_features::Value::Atom(atom), 0)
            }
            Value::None => self.state.store.assign(node, fcg_features::Value::None, 0),
            Value::Any => self.state.store.require(node, Need::Value, 0),
            Value::Given(above) => return self.given(at, above.as_deref()),
            Value::Path(path) => return self.share(at, self.state.holder(at), path),
            Value::Pairs(pairs) => {
                self.push(Task::Pairs(pairs), at);
                Ok(())
            }
        };
        self.outcome(at, result)
    }

    fn given(&mut self, at: LocationId, above: Option<&str>) -> Result<Outcome, Rejection> {
        let (has_value, steps) = self.state.has_value(at);
        self.spend(steps)?;

        let wanted = above.map(|above| self.state.store.atom(above));
        let value = self.state.store.value(self.state.node(at));
        let holds = match (wanted, value) {
            (None, _) => has_value,
            (Some(above), fcg_features::Value::Atom(atom)) => {
                self.state.store.signature().meet(above, atom) == Some(atom)
            }
            (Some(_), _) => false,
        };
        if holds {
            return Ok(Outcome::Going);
        }
        let demand = above.map_or("GIVEN".into(), |above| format!("#(under {above})"));
        Err(self.state.unmet(at, has_value, demand))
    }

    fn outcome(
        &mut self,
        at: LocationId,
        result: Result<(), Failure>,
    ) -> Result<Outcome, Rejection> {
        let Err(failure) = result else { return Ok(Outcome::Going) };
        // Describing a failure is slow, and most are never shown.
        if self.reason.as_ref().is_some_and(|(furthest, _)| self.progress <= *furthest) {
            return Ok(Outcome::Stuck);
        }
        Err(self.state.clash(at, &failure))
    }

    fn locate(&mut self, holder: Option<LocationId>, path: &Path) -> Result<LocationId, Rejection> {
        self.spend(path.attributes.len())?;
        let (start, steps) = self.state.resolve(holder, path)?;
        self.state.follow(start, &steps)
    }

    fn share(
        &mut self,
        at: LocationId,
        holder: Option<LocationId>,
        path: &Path,
    ) -> Result<Outcome, Rejection> {
        let other = self.locate(holder, path)?;
        let (node, other) = (self.state.node(at), self.state.node(other));
        if [node, other]
            .iter()
            .all(|&node| self.state.store.value(node) == fcg_features::Value::Structure)
        {
            self.push(Task::Rivals, at);
        }
        let result = self.state.store.unify(node, other);
        self.outcome(at, result)
    }

    fn pair(&mut self, at: LocationId, pair: &'a Pair) -> Result<Outcome, Rejection> {
        let special = match pair {
            Pair::Feature(attribute, value) => {
                let feature = self.state.feature(attribute);
                let inner = self.state.descend(at, feature)?;
                return self.value(inner, value);
            }
            Pair::Equation(path, value) => {
                let target = self.locate(Some(at), path)?;
                return match value {
                    Value::Path(path) => self.share(target, Some(at), path),
                    _ => self.value(target, value),
                };
            }
            Pair::At(path, value) => {
                let target = self.locate(Some(at), path)?;
                return self.value(target, value);
            }
            Pair::Alt(branches) => return self.choose(at, Alternatives::Branches(branches.iter())),
            Pair::Fset(names) => {
                let allowed: Vec<Feature> =
                    names.iter().map(|name| self.state.feature(name)).collect();
                self.spend(allowed.len())?;
                let result = self.state.store.restrict(self.state.node(at), &allowed, 0);
                return self.outcome(at, result);
            }
            Pair::Cset(parts) => Special::Cset(
                parts.iter().map(|part| self.state.part(at, part)).collect::<Result<_, _>>()?,
            ),
            Pair::Pattern(items) => {
                let items = items
                    .iter()
                    .map(|item| item.as_ref().map(|part| self.state.part(at, part)).transpose());
                Special::Pattern(Pattern::new(items.collect::<Result<Vec<_>, _>>()?).into())
            }
        };
        self.state.add_special(at, special)?;
        self.rivals()
    }

    fn rivals(&mut self) -> Result<Outcome, Rejection> {
        self.spend(self.state.special_count() / 4)?;
        let Some((at, rivals)) = self.state.take_rivals() else { return Ok(Outcome::Going) };
        self.push(Task::Rivals, at);
        match &rivals {
            [Special::Pattern(a), Special::Pattern(b)] => {
                self.spend(a.open.len() * b.open.len())?;
                let merges = Pattern::clone(a).unify(Pattern::clone(b));
                if !merges.is_empty() {
                    return self.choose(at, Alternatives::Patterns(Box::new(merges)));
                }
            }
            [Special::Cset(a), Special::Cset(b)]
                if a.len() == b.len() && a.iter().all(|part| b.contains(part)) =>
            {
                return self.state.add_special(at, rivals[0].clone()).map(|()| Outcome::Going);
            }
            _ => {}
        }
        Err(self.state.special_clash(at, &rivals))
    }

    fn choose(
        &mut self,
        at: LocationId,
        alternatives: Alternatives<'a>,
    ) -> Result<Outcome, Rejection> {
        self.choices.push(Choice {
            alternatives,
            at,
            state: self.state.mark(),
            goals: self.goals.len(),
            agenda: self.agenda,
            constituents: self.constituents.len(),
            progress: self.progress,
        });
        self.backtrack()
    }

    /// Takes the next alternative of the latest choice.
    fn backtrack(&mut self) -> Result<Outcome, Rejection> {
        let Some(choice) = self.choices.last_mut() else { return Ok(Outcome::Stuck) };
        self.state.undo(choice.state);
        self.goals.truncate(choice.goals);
        self.constituents.truncate(choice.constituents);
        (self.agenda, self.progress) = (choice.agenda, choice.progress);
        let at = choice.at;
        match &mut choice.alternatives {
            Alternatives::Branches(branches) => {
                if let Some(branch) = branches.next() {
                    return self.value(at, branch);
                }
            }
            Alternatives::Patterns(merges) => {
                if let Some(pattern) = merges.next() {
                    self.spend(pattern.parts.len())?;
                    if pattern.parts.len() > MAX_ITEMS {
                        return Err(Rejection::Limit(format!(
                            "a pattern exceeds the limit of {MAX_ITEMS} items"
                        )));
                    }
                    return self
                        .state
                        .add_special(at, Special::Pattern(pattern.into()))
                        .map(|()| Outcome::Going);
                }
            }
        }
        self.choices.pop();
        Ok(Outcome::Stuck)
    }

    /// Puts the constituents that have not met the grammar on the agenda. With none left, checks
    /// ANY.
    fn next_level(&mut self) -> Result<Outcome, Rejection> {
        self.spend(self.state.store.node_count() / 4)?;
        let (specials, cat) = (self.state.specials(), self.state.feature("cat"));
        let mut seen: FxHashSet<Node> =
            self.constituents.iter().map(|&at| self.state.node(at)).collect();
        let known = self.constituents.len();
        for index in 0..known {
            let at = self.constituents[index];
            let node = self.state.node(at);
            let parts = match specials.get(&node) {
                Some((_, Some(cset))) => cset.to_vec(),
                Some((Some(pattern), None)) => {
                    [pattern.parts.clone(), self.parts_with(cat, node)].concat()
                }
                _ => self.parts_with(cat, node),
            };
            for part in parts {
                if self.state.find_part(node, &part).is_some_and(|found| seen.insert(found)) {
                    self.constituents.push(match part {
                        Part::Feature(feature) => self.state.descend(at, feature)?,
                        Part::FromTop(path) => self.state.follow(TOP, &path)?,
                    });
                }
            }
        }
        if self.constituents.len() > MAX_CONSTITUENTS {
            return Err(Rejection::Limit(format!(
                "the description exceeds the limit of {MAX_CONSTITUENTS} constituents; does the \
                 grammar recurse without end?"
            )));
        }
        for index in (known..self.constituents.len()).rev() {
            self.push(Task::Value(self.grammar), self.constituents[index]);
        }
        if self.agenda.is_some() {
            return Ok(Outcome::Going);
        }
        let Some((node, _)) = self.state.store.unmet_need() else { return Ok(Outcome::Solved) };
        let sides = [(Conflict::Value(fcg_features::Value::Unknown), 0), (Conflict::Needed, 0)];
        self.outcome(TOP, Err(Failure { nodes: [node; 2], sides }))
    }

    fn parts_with(&self, cat: Feature, node: Node) -> Vec<Part> {
        let store = &self.state.store;
        let has_cat = |&(_, part): &(Feature, Node)| {
            store.get(part, cat).is_some_and(|value| store.exists(value))
        };
        let mut features: Vec<Feature> =
            store.arcs(node).filter(has_cat).map(|(feature, _)| feature).collect();
        features.sort();
        features.into_iter().map(Part::Feature).collect()
    }
}

enum Outcome {
    Going,
    Stuck,
    Solved,
}
