//! The two depth-first searches: over disjunctions, and then over the ends of uncertain paths.
//!
//! Both keep their own stacks, so that they can stop at a leaf and go on later.

use crate::program::Leg;
use crate::solve::inspect::{Doubt, End, Inspector};
use crate::solve::model::{Alternative, Checkpoint, Exhausted, Fault, Goal, Model, Task};
use crate::{Mark, Store};

/// Hears of each dead end before it is undone, and of how many decisions led there.
pub(crate) type Listener<'a> = dyn FnMut(&Model, Fault, usize) + 'a;

#[derive(Debug)]
struct Decision {
    task: usize,
    /// How many of the task's options have been tried.
    tried: usize,
    checkpoint: Checkpoint,
}

/// Makes the decisions that a model's tasks ask for, in every way.
#[derive(Debug, Default)]
pub(crate) struct Disjuncts {
    stack: Vec<Decision>,
    has_started: bool,
}

impl Disjuncts {
    pub fn restart(&mut self) {
        self.stack.clear();
        self.has_started = false;
    }

    /// Each decision that led to the present leaf, with the option taken.
    pub fn taken<'a>(&'a self, model: &'a Model) -> impl Iterator<Item = (Task, usize)> + 'a {
        self.stack.iter().map(|decision| (model.tasks[decision.task].0, decision.tried - 1))
    }

    /// Brings the model to the next leaf, if there is one.
    pub fn next(
        &mut self,
        model: &mut Model,
        choices: &[Vec<Alternative>],
        hear: &mut Listener,
    ) -> Result<bool, Exhausted> {
        if !std::mem::replace(&mut self.has_started, true) {
            if let Err(fault) = refute(model) {
                hear(model, fault, 0);
                return Ok(false);
            }
            if !self.descend(model, 0, None) {
                return Ok(true);
            }
        }
        while let Some(decision) = self.stack.last_mut() {
            model.restore(decision.checkpoint);
            model.spend(1)?;
            let ((task, later), option, first_new) =
                (model.tasks[decision.task], decision.tried, model.tasks.len());
            decision.tried += 1;
            let outcome = match task {
                Task::Choice(choice) => {
                    choices[choice].get(option).map(|alternative| model.choose(alternative))
                }
                Task::Either(condition, origin) => model
                    .program
                    .condition(condition)
                    .parts()
                    .get(option)
                    .map(|&part| model.follow(part, origin)),
            };
            match outcome.map(|outcome| outcome.and_then(|()| refute(model))) {
                None => drop(self.stack.pop()),
                Some(Err(fault)) => hear(model, fault, self.stack.len()),
                Some(Ok(())) if self.descend(model, first_new, later) => {}
                Some(Ok(())) => return Ok(true),
            }
        }
        Ok(false)
    }

    /// Puts the tasks from `first_new` on before `later`, and opens the first of them all.
    fn descend(&mut self, model: &mut Model, first_new: usize, later: Option<usize>) -> bool {
        let mut next = later;
        for (index, (_, after)) in model.tasks.iter_mut().enumerate().skip(first_new).rev() {
            *after = next.replace(index);
        }
        self.stack.extend(next.map(|task| Decision {
            task,
            tried: 0,
            checkpoint: model.checkpoint(),
        }));
        next.is_some()
    }
}

/// Finds a constraint that no further equation can make true. Uncertain ones wait for the end.
fn refute(model: &mut Model) -> Result<(), Fault> {
    model.steps += model.checks.len() as u64 / 2;
    for check in &model.checks {
        let mut legs = model.constraint(check).routes().flat_map(|route| &route.legs);
        if legs.all(|leg| matches!(leg, Leg::Feature(_))) {
            let mut inspector = Inspector::new(model, &Doubt::Open);
            if !inspector.holds(model, check) && inspector.doubt == Doubt::Nothing {
                return Err(Fault::Constraint(*check));
            }
        }
    }
    Ok(())
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Progress {
    /// It is left for a later search.
    Unripe,
    /// It is unresolved, and these ends have had their turn.
    Waiting(Vec<End>),
    Resolved,
}

#[derive(Debug)]
struct Resolution {
    goal: usize,
    before: Vec<End>,
    ends: Vec<End>,
    tried: usize,
    mark: Mark,
}

/// Resolves a model's goals in every way.
///
/// Resolving one goal may open new ends to another. So after all its present ends, a goal also
/// takes the option to wait for new ones, and the solutions do not depend on the order of the
/// goals. A leaf is reached when no goal has a new end; some may be unresolved then.
#[derive(Debug, Default)]
pub(crate) struct Resolutions {
    pub progress: Vec<Progress>,
    stack: Vec<Resolution>,
    has_started: bool,
}

impl Resolutions {
    pub fn restart(&mut self, is_ripe: impl Iterator<Item = bool>) {
        self.progress.clear();
        self.progress.extend(
            is_ripe.map(
                |is_ripe| if is_ripe { Progress::Waiting(Vec::new()) } else { Progress::Unripe },
            ),
        );
        self.stack.clear();
        self.has_started = false;
    }

    /// Brings the model to the next leaf, if there is one.
    pub fn next(&mut self, model: &mut Model, hear: &mut Listener) -> Result<bool, Exhausted> {
        if !std::mem::replace(&mut self.has_started, true) && !self.descend(model)? {
            return Ok(true);
        }
        while let Some(resolution) = self.stack.last_mut() {
            model.store.undo(resolution.mark);
            model.spend(1)?;
            let (goal, option) = (resolution.goal, resolution.tried);
            resolution.tried += 1;
            if let Some(&end) = resolution.ends.get(option) {
                if let Err(fault) = resolve(model, model.goals[goal], end) {
                    hear(model, fault, self.stack.len());
                    continue;
                }
                self.progress[goal] = Progress::Resolved;
            } else if option == resolution.ends.len() {
                self.progress[goal] =
                    Progress::Waiting([&resolution.before[..], &resolution.ends].concat());
            } else {
                self.progress[goal] = Progress::Waiting(std::mem::take(&mut resolution.before));
                self.stack.pop();
                continue;
            }
            if !self.descend(model)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Opens the first goal that has new ends.
    fn descend(&mut self, model: &mut Model) -> Result<bool, Exhausted> {
        for (goal, progress) in self.progress.iter().enumerate() {
            let Progress::Waiting(before) = progress else { continue };
            let mut inspector = Inspector::new(model, &Doubt::Open);
            let mut ends = inspector.walk(model.goals[goal].from, model.goals[goal].path);
            model.spend(inspector.steps)?;
            ends.retain(|&end| before.iter().all(|&earlier| current(&model.store, earlier) != end));
            if !ends.is_empty() {
                self.stack.push(Resolution {
                    goal,
                    before: before.clone(),
                    ends,
                    tried: 0,
                    mark: model.store.mark(),
                });
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// An end found earlier, as a walk would give it now.
pub(crate) fn current(store: &Store, end: End) -> End {
    match end {
        End::At(node) => End::At(store.find(node)),
        End::New(node, feature) => {
            store.get(node, feature).map_or(End::New(store.find(node), feature), End::At)
        }
    }
}

pub(crate) fn resolve(model: &mut Model, goal: Goal, end: End) -> Result<(), Fault> {
    let node = match end {
        End::At(node) => node,
        End::New(node, feature) => model.store.descend(node, feature, goal.origin)?,
    };
    model.store.unify(node, goal.to)?;
    refute(model)
}
