//! Solving a set of descriptions outright, one solution at a time.

use rustc_hash::FxHashSet;

use super::clash::Clash;
use super::diagnosis::{Diagnosis, Stage};
use super::inspect::{Doubt, Inspector};
use super::model::{Alternative, Exhausted, Fault, Instance, Model, Task};
use super::search::{Disjuncts, Progress, Resolutions};
use crate::program::{ConditionId, Program};
use crate::{Atom, FStructure};

/// The steps that a [`Solver`] may take from one solution to the next, unless it is told otherwise.
pub const MAX_STEPS: u64 = 20_000_000;

/// A decision that led to a solution.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Taken {
    /// Choices are numbered as they were added.
    Choice { choice: usize, alternative: usize },
    /// A disjunction in the instance that has this rule and is about this node.
    Disjunct { rule: u32, node: usize, condition: ConditionId, disjunct: usize },
}

/// Finds the f-structures that some instances of descriptions give to a row of nodes.
///
/// Add all instances and choices first. As an iterator it then gives each distinct f-structure
/// once, lazily, and those of earlier alternatives first.
#[derive(Debug)]
pub struct Solver<'p> {
    model: Model<'p>,
    choices: Vec<Vec<Alternative>>,
    /// The emptied choices of earlier problems, kept for their memory.
    spare_choices: Vec<Vec<Alternative>>,
    disjuncts: Disjuncts,
    resolutions: Resolutions,
    phase: Phase,
    max_steps: u64,
    found: FxHashSet<FStructure>,
    diagnosis: Option<Diagnosis>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Phase {
    Adding,
    Deciding,
    Resolving,
    Done,
}

impl<'p> Solver<'p> {
    /// Node 0 is the top, and the order of the nodes is that of members in sets.
    pub fn new(program: &'p Program, node_count: usize) -> Self {
        Self {
            model: Model::with_nodes(program, node_count),
            choices: Vec::new(),
            spare_choices: Vec::new(),
            disjuncts: Disjuncts::default(),
            resolutions: Resolutions::default(),
            phase: Phase::Adding,
            max_steps: MAX_STEPS,
            found: FxHashSet::default(),
            diagnosis: None,
        }
    }

    /// Makes it as new, but for its memory.
    pub fn restart(&mut self, node_count: usize) {
        self.model.restart(node_count);
        self.choices.iter_mut().for_each(Vec::clear);
        self.spare_choices.append(&mut self.choices);
        self.disjuncts.restart();
        self.phase = Phase::Adding;
        self.max_steps = MAX_STEPS;
        self.found.clear();
    }

    /// Tries only these descriptions and disjuncts, each at its node. All that are part of a
    /// solution must be among them.
    pub fn set_guide(&mut self, guide: impl IntoIterator<Item = (usize, ConditionId)>) {
        self.model.guide = Some(guide.into_iter().collect());
    }

    pub fn set_max_steps(&mut self, steps: u64) {
        self.max_steps = steps;
    }

    /// The steps that it has taken since it was made.
    pub fn steps(&self) -> u64 {
        self.model.steps
    }

    /// The atom for a word or a lemma.
    pub fn atom(&mut self, text: &str) -> Atom {
        self.model.store.atom(text)
    }

    pub fn add(&mut self, instance: Instance) {
        self.add_choice([instance.into()]);
    }

    /// Exactly one of the alternatives is taken.
    pub fn add_choice(&mut self, alternatives: impl IntoIterator<Item = Alternative>) {
        let mut choice = self.spare_choices.pop().unwrap_or_default();
        choice.extend(alternatives);
        self.choices.push(choice);
    }

    /// The decisions behind the last solution, less the ends of uncertain paths and the choices
    /// that had one alternative.
    pub fn decisions(&self) -> Vec<Taken> {
        let taken = self.disjuncts.taken(&self.model).map(|(task, option)| match task {
            Task::Choice(choice) => Taken::Choice { choice, alternative: option },
            Task::Either(condition, origin) => {
                let binding = self.model.binding(origin);
                Taken::Disjunct {
                    rule: binding.rule,
                    node: binding.node,
                    condition,
                    disjunct: option,
                }
            }
        });
        taken.collect()
    }

    /// Why there is no solution: the clash at which the search got furthest, and then any that shut
    /// off another way to analyse the same nodes. Empty if there is a solution.
    pub fn clashes(mut self) -> Vec<Clash> {
        let start = self.model.checkpoint();
        let Some(diagnosis) = self.diagnose() else { return Vec::new() };
        diagnosis.clashes(|waiver| {
            self.model.restore(start);
            self.model.waiver = Some(waiver);
            self.disjuncts.restart();
            self.phase = Phase::Adding;
            self.diagnose()
        })
    }

    /// The dead ends of a search, unless it finds a solution.
    fn diagnose(&mut self) -> Option<Diagnosis> {
        self.diagnosis = Some(Diagnosis::default());
        let is_solved = self.advance() == Ok(true);
        self.diagnosis.take().filter(|_| !is_solved)
    }

    /// Goes on to the next solution, which may repeat an earlier one, without copying it out.
    pub fn advance(&mut self) -> Result<bool, Exhausted> {
        self.model.max_steps = self.model.steps.saturating_add(self.max_steps);
        self.search()
    }

    fn search(&mut self) -> Result<bool, Exhausted> {
        let outcome = self.search_on();
        if outcome != Ok(true) {
            self.phase = Phase::Done;
        }
        outcome
    }

    fn search_on(&mut self) -> Result<bool, Exhausted> {
        let Self { model, choices, disjuncts, resolutions, phase, diagnosis, .. } = self;
        let is_diagnosing = diagnosis.is_some();
        let mut hear = |model: &Model, fault, stage| {
            diagnosis.iter_mut().for_each(|found| found.note(model, &fault, stage))
        };

        loop {
            match *phase {
                Phase::Adding => {
                    if let Err(fault) = start(model, choices)? {
                        hear(model, fault, Stage::Deciding(0));
                        return Ok(false);
                    }
                    *phase = Phase::Deciding;
                }
                Phase::Deciding => {
                    let mut hear =
                        |model: &Model, fault, depth| hear(model, fault, Stage::Deciding(depth));
                    if !disjuncts.next(model, choices, &mut hear)? {
                        return Ok(false);
                    }
                    resolutions.restart(model.goals.iter().map(|_| true));
                    *phase = Phase::Resolving;
                }
                Phase::Resolving => {
                    let mut hear_dead_end =
                        |model: &Model, fault, depth| hear(model, fault, Stage::Resolving(depth));
                    if !resolutions.next(model, &mut hear_dead_end)? {
                        *phase = Phase::Deciding;
                        continue;
                    }

                    let waiting = resolutions
                        .progress
                        .iter()
                        .position(|progress| *progress != Progress::Resolved);
                    if let Some(goal) = waiting {
                        hear(model, Fault::Unreached(model.goals[goal]), Stage::Resolving(0));
                        continue;
                    }

                    let faults = final_faults(model, if is_diagnosing { usize::MAX } else { 1 })?;
                    let stage = Stage::Checking(std::cmp::Reverse(faults.len()));
                    match faults.into_iter().next() {
                        Some(fault) => hear(model, fault, stage),
                        None => return Ok(true),
                    }
                }
                Phase::Done => return Ok(false),
            }
        }
    }

    /// The present solution.
    pub fn fstructure(&self) -> FStructure {
        self.model.fstructure()
    }
}

/// Applies what needs no decision, so that no decision is made in vain.
fn start(model: &mut Model, choices: &[Vec<Alternative>]) -> Result<Result<(), Fault>, Exhausted> {
    for (index, choice) in choices.iter().enumerate() {
        match &choice[..] {
            [only] => {
                model.spend(0)?;
                if let Err(fault) = model.choose(only) {
                    return Ok(Err(fault));
                }
            }
            _ => model.put_off(Task::Choice(index)),
        }
    }
    Ok(Ok(()))
}

/// The first `most` faults of a model to which nothing more will be added.
fn final_faults(model: &mut Model, most: usize) -> Result<Vec<Fault>, Exhausted> {
    let mut steps = model.store.node_count() / 4;
    let broken = model.checks.iter().filter(|check| {
        let mut inspector = Inspector::new(model, &Doubt::Nothing);
        let holds = inspector.holds(model, check);
        steps += inspector.steps;
        !holds
    });

    let store = &model.store;
    let incomplete =
        store.representatives().filter(|&node| !store.meets_need(node)).map(Fault::Need);
    let incoherent = store.representatives().filter_map(|node| {
        model
            .ungoverned(node)
            .find(|&(_, value)| store.exists(value))
            .map(|(function, _)| Fault::Ungoverned(node, function))
    });

    let faults = incomplete
        .chain(broken.copied().map(Fault::Constraint))
        .chain(incoherent)
        .take(most)
        .collect();
    model.spend(steps)?;
    Ok(faults)
}

impl Iterator for Solver<'_> {
    type Item = Result<FStructure, Exhausted>;

    fn next(&mut self) -> Option<Self::Item> {
        self.model.max_steps = self.model.steps.saturating_add(self.max_steps);
        loop {
            match self.search() {
                Ok(true) => {
                    let fstructure = self.fstructure();
                    self.model.steps += self.model.store.node_count() as u64;
                    if self.found.insert(fstructure.clone()) {
                        return Some(Ok(fstructure));
                    }
                }
                Ok(false) => return None,
                Err(Exhausted) => return Some(Err(Exhausted)),
            }
        }
    }
}
