//! Solving piece by piece, keeping of each piece only what the rest can still see.
//!
//! A *residue* is that part of a solution, with the conditions that wait on it. Pieces with equal
//! residues behave alike from then on, so a caller can pack them, however else they differ.

use rustc_hash::FxHashSet;

use crate::program::{ConditionId, Program};
use crate::residue::reduce::Reducer;
use crate::residue::sight::Detail;
use crate::solve::model::{Checkpoint, Exhausted, Instance, Model, Task};
use crate::solve::search::{Disjuncts, Resolutions};
use crate::solve::solver::NO_ORIGIN;
use crate::{Atom, Value};

/// What the forgotten part of a solution means for the whole.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Standing {
    /// All in it holds.
    Sound,
    /// Something in it is missing. Only an equation about it could help, and would make it unsure,
    /// so the residue keeps only the way to it.
    Doomed,
    /// An equation was about it, so only more [`Detail`] can tell.
    Unsure,
}

/// What is left of a partial solution. It has meaning in the [`Residues`] that made it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Residue {
    pub shape: u32,
    pub standing: Standing,
}

/// One step from residues to residues. Its nodes are the inputs' roots, in order, and then the new
/// ones.
#[derive(Debug, Clone, Copy, Default)]
pub struct Step<'a> {
    pub inputs: &'a [Residue],
    pub new_nodes: usize,
    /// Two nodes that are one.
    pub equal: Option<(usize, usize)>,
    pub instances: &'a [Instance],
    /// The nodes that later steps may name. With none the step is the last, and everything is
    /// judged.
    pub roots: &'a [usize],
    /// A guess at whether a later step will send an uncertain path into the roots.
    pub expects_goals: bool,
}

/// Makes residues at one level of detail.
#[derive(Debug)]
pub struct Residues<'p> {
    model: Model<'p>,
    disjuncts: Disjuncts,
    resolutions: Resolutions,
    reducer: Reducer,
    distinct: FxHashSet<Residue>,
}

impl<'p> Residues<'p> {
    pub fn new(program: &'p Program, detail: Detail) -> Self {
        let mut model = Model::new(program);
        let reducer = Reducer::new(&mut model, detail);
        Self {
            model,
            disjuncts: Disjuncts::default(),
            resolutions: Resolutions::default(),
            reducer,
            distinct: FxHashSet::default(),
        }
    }

    /// The number of nodes and conditions in all the residues so far.
    pub fn size(&self) -> usize {
        self.reducer.size + self.model.store.new_atom_count()
    }

    /// The atom for a word or a lemma that descriptions use as an atom.
    pub fn atom(&mut self, text: &str) -> Atom {
        self.model.store.atom(text)
    }

    /// Whether the names of semantic forms matter. If not, [`Atom::NAMELESS`] will do for them all.
    pub fn compares_forms(&self) -> bool {
        self.reducer.reach.compares_forms()
    }

    /// The atom for a word or a lemma that only names semantic forms.
    pub fn form_name(&mut self, text: &str) -> Atom {
        let atom = self.atom(text);
        self.reducer.reach.kept_name(atom)
    }

    /// A quick test that the first roots of two residues cannot be one. It may miss a clash.
    pub fn must_clash(&self, a: Residue, b: Residue) -> bool {
        self.reducer.outlines[a.shape as usize]
            .clashes_with(&self.reducer.outlines[b.shape as usize])
    }

    /// Whether the residue has several roots.
    pub fn has_several_roots(&self, residue: Residue) -> bool {
        self.reducer.shapes[residue.shape as usize].root_count() > 1
    }

    /// Appends the residues of all the step's solutions, and returns the work that it took.
    pub fn step(
        &mut self,
        step: Step,
        max_steps: u64,
        found: &mut Vec<Residue>,
    ) -> Result<u64, Exhausted> {
        self.distinct.clear();
        let mut distinct = std::mem::take(&mut self.distinct);
        let work = self.solve(step, max_steps, &mut |residue, _, _| {
            found.extend(distinct.insert(residue).then_some(residue))
        });
        self.distinct = distinct;
        work
    }

    /// Appends the descriptions and disjuncts that lead to any of the `wanted` residues, which are
    /// in order.
    pub fn trace(
        &mut self,
        step: Step,
        max_steps: u64,
        wanted: &[Residue],
        found: &mut Vec<ConditionId>,
    ) -> Result<u64, Exhausted> {
        self.solve(step, max_steps, &mut |residue, model, disjuncts| {
            if wanted.binary_search(&residue).is_ok() {
                found.extend(
                    step.instances
                        .iter()
                        .map(|instance| model.program.description(instance.description).condition),
                );
                found.extend(disjuncts.taken(model).filter_map(|(task, option)| match task {
                    Task::Either(condition, _) => {
                        Some(model.program.condition(condition).parts()[option])
                    }
                    Task::Choice(_) => None,
                }));
            }
        })
    }

    fn solve(
        &mut self,
        step: Step,
        max_steps: u64,
        visit: &mut dyn FnMut(Residue, &Model, &Disjuncts),
    ) -> Result<u64, Exhausted> {
        let Self { model, disjuncts, resolutions, reducer, .. } = self;
        model.restore(Checkpoint::default());
        model.nodes.clear();
        (model.steps, model.max_steps) = (0, max_steps);
        step.inputs.iter().for_each(|input| reducer.shapes[input.shape as usize].load(model));
        for _ in 0..step.new_nodes {
            model.nodes.push(model.store.new_node(Value::Structure, NO_ORIGIN));
        }
        model.spend(1 + model.store.node_count())?;
        let is_consistent = step
            .equal
            .is_none_or(|(a, b)| model.store.unify(model.nodes[a], model.nodes[b]).is_ok())
            && step.instances.iter().all(|instance| model.instantiate(instance).is_ok());
        let standing =
            step.inputs.iter().map(|input| input.standing).max().unwrap_or(Standing::Sound);
        reducer.roots.clear();
        reducer.roots.extend(step.roots.iter().map(|&root| model.nodes[root]));
        disjuncts.restart();
        while is_consistent && disjuncts.next(model, &[], &mut |_, _, _| {})? {
            reducer.reach.follows_goals = step.expects_goals || !model.goals.is_empty();
            resolutions.restart(reducer.ripe_goals(model));
            while resolutions.next(model, &mut |_, _, _| {})? {
                if let Some(residue) = reducer.reduce(model, &resolutions.progress, standing)? {
                    visit(residue, model, disjuncts);
                }
            }
        }
        Ok(model.steps)
    }
}
