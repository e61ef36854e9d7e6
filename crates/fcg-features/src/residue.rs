//! Solving piece by piece, keeping of each piece only what the rest can still see.
//!
//! A *residue* is that part of a solution, with the conditions that wait on it. Pieces with equal residues
//! behave alike from then on, so a caller can pack them, however else they differ.

use crate::inspect::{Doubt, Inspector, Outlook};
use crate::model::{Check, Checkpoint, Exhausted, Goal, Instance, Model};
use crate::program::Program;
use crate::search::{Disjuncts, Progress, Resolutions};
use crate::shape::{Scene, Shape, Shaper};
use crate::sight::{Detail, Reach, Sight};
use crate::solver::NO_ORIGIN;
use crate::{Atom, FxIndexSet, Node, Value};

/// What the forgotten part of a solution means for the whole.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Standing {
    /// All in it holds.
    Sound,
    /// Something in it is missing. Only an equation about it could help, and would make it unsure.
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

/// One step from residues to residues. Its nodes are the inputs' roots, in order, and then the new ones.
#[derive(Debug, Clone, Copy, Default)]
pub struct Step<'a> {
    pub inputs: &'a [Residue],
    pub new_nodes: usize,
    /// Two nodes that are one.
    pub equal: Option<(usize, usize)>,
    pub instances: &'a [Instance],
    /// The nodes that later steps may name. With none the step is the last, and everything is judged.
    pub roots: &'a [usize],
}

/// Makes residues at one level of detail.
#[derive(Debug)]
pub struct Residues<'p> {
    model: Model<'p>,
    disjuncts: Disjuncts,
    resolutions: Resolutions,
    reducer: Reducer,
}

#[derive(Debug)]
struct Reducer {
    detail: Detail,
    reach: Reach,
    sight: Sight,
    shaper: Shaper,
    shapes: FxIndexSet<Shape>,
    size: usize,
    roots: Vec<Node>,
    checks: Vec<Check>,
    goals: Vec<Goal>,
}

impl<'p> Residues<'p> {
    pub fn new(program: &'p Program, detail: Detail) -> Self {
        let mut model = Model::new(program);
        let reducer = Reducer {
            detail,
            reach: Reach::new(program, &mut model.store),
            sight: Sight::default(),
            shaper: Shaper::default(),
            shapes: FxIndexSet::default(),
            size: 0,
            roots: Vec::new(),
            checks: Vec::new(),
            goals: Vec::new(),
        };
        Self { model, disjuncts: Disjuncts::default(), resolutions: Resolutions::default(), reducer }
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

    /// Appends the residues of all the step's solutions, and returns the work that it took.
    pub fn step(&mut self, step: Step, max_steps: u64, found: &mut Vec<Residue>) -> Result<u64, Exhausted> {
        let Self { model, disjuncts, resolutions, reducer } = self;
        model.restore(Checkpoint::default());
        model.nodes.clear();
        (model.steps, model.max_steps) = (0, max_steps);
        step.inputs.iter().for_each(|input| reducer.shapes[input.shape as usize].load(model));
        for _ in 0..step.new_nodes {
            model.nodes.push(model.store.new_node(Value::Structure, NO_ORIGIN));
        }
        model.spend(1 + model.store.node_count())?;
        let is_consistent = step.equal.is_none_or(|(a, b)| model.store.unify(model.nodes[a], model.nodes[b]).is_ok())
            && step.instances.iter().all(|instance| model.instantiate(instance).is_ok());
        let standing = step.inputs.iter().map(|input| input.standing).max().unwrap_or(Standing::Sound);
        reducer.roots.clear();
        reducer.roots.extend(step.roots.iter().map(|&root| model.nodes[root]));
        let first = found.len();
        disjuncts.restart();
        while is_consistent && disjuncts.next(model, &[], &mut |_, _, _| {})? {
            if !model.goals.is_empty() {
                reducer.look(model);
            }
            // A path waits for as long as later steps can add to where it leads.
            resolutions.restart(model.goals.iter().map(|goal| reducer.doubt_of_goal(model, goal).0 != Doubt::Open));
            while resolutions.next(model, &mut |_, _, _| {})? {
                let residue = reducer.reduce(model, &resolutions.progress, standing)?;
                model.spend((found.len() - first) / 16)?;
                found.extend(residue.filter(|residue| !found[first..].contains(residue)));
            }
        }
        Ok(model.steps)
    }
}

impl Reducer {
    fn look(&mut self, model: &mut Model) {
        self.sight.clear(&model.store);
        self.sight.open(&mut model.store, &self.reach, self.detail, self.roots.iter().copied());
    }

    fn doubt_of_goal(&self, model: &Model, goal: &Goal) -> (Doubt, usize) {
        let mut inspector = Inspector::new(model, &self.sight);
        inspector.walk(goal.from, goal.path);
        (inspector.doubt, inspector.steps)
    }

    fn reduce(
        &mut self,
        model: &mut Model,
        progress: &[Progress],
        inherited: Standing,
    ) -> Result<Option<Residue>, Exhausted> {
        self.look(model);
        let worst = self.settle(model, progress)?;
        let standing = match worst {
            // What is missing may lie in the part that was forgotten, so only clashes count any more.
            _ if model.store.met_forgotten || inherited == Standing::Unsure => Standing::Unsure,
            Judgement { is_unsure: true, .. } => Standing::Unsure,
            Judgement { fault: Some(Doubt::Nothing), .. } => return Ok(None),
            Judgement { fault: Some(_), .. } => Standing::Doomed,
            Judgement { fault: None, .. } => inherited,
        };
        if standing == Standing::Unsure {
            self.checks.clear();
            self.goals.clear();
            self.look(model);
        }
        let Self { sight, reach, roots, checks, goals, .. } = self;
        self.shaper.take(&mut model.store, &Scene { sight, reach, roots, checks, goals });
        let shape = &self.shaper.shape;
        if standing == Standing::Doomed && !shape.has_forgotten() {
            return Ok(None);
        }
        let shape = self.shapes.get_index_of(shape).unwrap_or_else(|| {
            self.size += shape.size() + 1;
            self.shapes.insert_full(shape.clone()).0
        });
        Ok(Some(Residue { shape: shape as u32, standing }))
    }

    /// Keeps the conditions that depend on open nodes, opens their anchors in turn, and judges the others.
    fn settle(&mut self, model: &mut Model, progress: &[Progress]) -> Result<Judgement, Exhausted> {
        let mut anchors = Vec::new();
        loop {
            self.sight.hide_rest(&model.store, &self.reach);
            let mut judgement = Judgement::default();
            let mut steps = 1 + model.store.node_count();
            self.checks.clear();
            self.goals.clear();
            for (goal, progress) in
                model.goals.iter().zip(progress).filter(|(_, progress)| **progress != Progress::Resolved)
            {
                let (doubt, work) =
                    if *progress == Progress::Unripe { (Doubt::Open, 0) } else { self.doubt_of_goal(model, goal) };
                steps += work;
                if judgement.note(false, doubt) {
                    self.goals.push(*goal);
                }
            }
            for check in &model.checks {
                let mut inspector = Inspector::new(model, &self.sight);
                if judgement.note(inspector.holds(model, check), inspector.doubt) {
                    self.checks.push(*check);
                }
                steps += inspector.steps;
            }
            anchors.extend(self.checks.iter().flat_map(|check| check.anchors));
            anchors.extend(self.goals.iter().flat_map(|goal| [goal.from, goal.to]));
            for node in model.store.representatives().filter(|&node| self.sight.of_node(node) != Doubt::Open) {
                judgement.note(model.store.meets_need(node), self.sight.of_node(node));
                for (_, value) in model.ungoverned(node) {
                    judgement.note(!model.store.exists(value), self.sight.of_node(node));
                    if model.store.value(value) == Value::Unknown && self.sight.of_node(value) == Doubt::Open {
                        anchors.push(node);
                    }
                }
            }
            model.spend(steps)?;
            if !self.sight.open(&mut model.store, &self.reach, self.detail, anchors.drain(..)) {
                self.checks.sort_unstable_by_key(|check| check.condition);
                self.goals.sort_by_key(|goal| goal.path);
                return Ok(judgement);
            }
        }
    }
}

#[derive(Debug, Clone, Copy, Default)]
struct Judgement {
    /// The least doubt about a condition that fails.
    fault: Option<Doubt>,
    is_unsure: bool,
}

impl Judgement {
    /// Takes in a condition, and says whether it has to wait.
    fn note(&mut self, holds: bool, doubt: Doubt) -> bool {
        self.is_unsure |= doubt == Doubt::Forgotten;
        if !holds && doubt < Doubt::Open {
            self.fault = Some(self.fault.map_or(doubt, |fault| fault.min(doubt)));
        }
        doubt == Doubt::Open
    }
}
