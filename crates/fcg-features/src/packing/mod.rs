//! The solutions of one tree's descriptions, packed: counted, charted or listed without search in
//! vain.
//!
//! What is still open is divided into independent *problems*. Problems that look alike are solved
//! once, so the search is over a graph in which the solutions share their parts (Maxwell and Kaplan
//! 1989).

mod chart;
mod view;

use std::cmp::Reverse;
use std::sync::Arc;

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

pub use chart::{Chart, Context, Designator, Disjunction, Fact, Filler};
use view::{Scene, View};

use crate::solve::clash::{Diagnosis, Stage};
use crate::solve::inspect::{Doubt, End, Inspector};
use crate::solve::model::{Alternative, Check, Checkpoint, Exhausted, Fault, Goal, Model, Task};
use crate::solve::search::{current, resolve};
use crate::{Atom, Clash, FStructure, FxIndexSet, Node, Program};

/// The steps allowed for a count, a chart or one solution.
pub const MAX_STEPS: u64 = 30_000_000;
/// The most decisions that may depend on each other. The search recurses on them.
pub const MAX_DECISIONS: usize = 1000;

/// Something that is still open.
#[derive(Debug, Clone)]
enum Item {
    Task(Task),
    /// With the ends that it has passed over, to wait for others.
    Goal(Goal, Arc<[End]>),
    Check(Check),
    Need(Node),
}

#[derive(Debug, Clone, Copy)]
enum Step {
    Option(usize),
    End(End),
    Wait,
}

/// Items that depend on each other, and on no others.
#[derive(Debug)]
struct Problem {
    /// Problems with one number have solutions that correspond.
    number: usize,
    items: Vec<Item>,
    nodes: FxIndexSet<Node>,
    /// The item to decide first, and the ways to do it.
    next: usize,
    steps: Vec<Step>,
}

/// Why a step leads to no solution, and whether that showed only when nothing was left to decide.
type Refusal = (Fault, bool);
type Outcome = Result<Vec<Arc<Problem>>, Refusal>;

struct Frame {
    problem: Arc<Problem>,
    tried: usize,
    /// The problems to solve afterwards, last first.
    later: Vec<Arc<Problem>>,
    checkpoint: Checkpoint,
}

/// The solutions of some choices among instances. Each instance must have a `rule` of its own, and
/// quotas are not supported. Solutions differ in their decisions, and a structure without a
/// semantic form is not checked for coherence.
pub struct Packing<'p> {
    model: Model<'p>,
    choices: Vec<Vec<Alternative>>,
    numbers: FxIndexSet<Vec<u32>>,
    is_solvable: FxHashMap<usize, bool>,
    counts: FxHashMap<usize, BigUint>,
    /// The moment before anything was applied.
    empty: Option<Checkpoint>,
    listing: Option<Vec<Frame>>,
}

impl<'p> Packing<'p> {
    /// Node 0 is the top, and the order of the nodes is that of members in sets.
    pub fn new(program: &'p Program, node_count: usize) -> Self {
        Self {
            model: Model::with_nodes(program, node_count),
            choices: Vec::new(),
            numbers: Default::default(),
            is_solvable: Default::default(),
            counts: Default::default(),
            empty: None,
            listing: None,
        }
    }

    /// The atom for a word or a lemma.
    pub fn atom(&mut self, text: &str) -> Atom {
        self.model.store.atom(text)
    }

    /// Exactly one of the alternatives is taken. Add all choices before asking anything.
    pub fn add_choice(&mut self, alternatives: Vec<Alternative>) {
        self.choices.push(alternatives);
    }

    fn renew_steps(&mut self) {
        self.model.max_steps = self.model.steps.saturating_add(MAX_STEPS);
    }

    /// Starts afresh, and applies what needs no decision.
    fn certain(&mut self) -> Result<Vec<Item>, Fault> {
        let empty = *self.empty.get_or_insert(self.model.checkpoint());
        self.model.restore(empty);
        self.listing = None;
        self.renew_steps();
        let mut items = Vec::new();
        for (index, choice) in self.choices.iter().enumerate() {
            match &choice[..] {
                [only] => self.model.choose(only)?,
                _ => items.push(Item::Task(Task::Choice(index))),
            }
            items.extend(new_items(&mut self.model));
        }
        Ok(items)
    }

    fn start(&mut self) -> Result<Outcome, Exhausted> {
        match self.certain() {
            Ok(items) => self.divide(items, self.model.store.representatives().collect()),
            Err(fault) => Ok(Err((fault, false))),
        }
    }

    /// Decides an item, and returns those that take its place.
    fn decide(&mut self, item: &Item, step: Step) -> Result<Vec<Item>, Fault> {
        let model = &mut self.model;
        match (item, step) {
            (&Item::Task(Task::Choice(choice)), Step::Option(option)) => {
                model.choose(&self.choices[choice][option])?
            }
            (&Item::Task(Task::Either(id, origin)), Step::Option(option)) => {
                model.apply(model.program.condition(id).parts()[option], origin)?;
            }
            (&Item::Goal(goal, _), Step::End(end)) => resolve(model, goal, end)?,
            (&Item::Goal(goal, _), _) => {
                let ends = Inspector::new(model, &Doubt::Open).walk(goal.from, goal.path);
                return Ok(vec![Item::Goal(goal, ends.into())]);
            }
            _ => unreachable!("the steps of a problem fit its next item"),
        }
        Ok(new_items(model))
    }

    fn take(&mut self, problem: &Problem, step: Step) -> Result<Outcome, Exhausted> {
        let first_new = self.model.store.node_count() as u32;
        let added = match self.decide(&problem.items[problem.next], step) {
            Ok(added) => added,
            Err(fault) => return Ok(Err((fault, false))),
        };
        let mut items = problem.items.clone();
        items.splice(problem.next..=problem.next, added);
        let new_nodes = (first_new..self.model.store.node_count() as u32).map(Node);
        self.divide(items, problem.nodes.iter().copied().chain(new_nodes).collect())
    }

    /// Drops repeated constraints, and renews the needs of the `touched` nodes.
    fn tidy(&self, mut items: Vec<Item>, touched: Vec<Node>) -> Vec<Item> {
        let (store, mut checks) = (&self.model.store, FxHashSet::default());
        items.retain(|item| match item {
            Item::Need(_) => false,
            Item::Check(check) => checks.insert((
                check.condition,
                check.name,
                check.anchors.map(|node| store.find(node)),
            )),
            _ => true,
        });
        let needy = touched
            .into_iter()
            .map(|node| store.find(node))
            .filter(|&node| !store.meets_need(node));
        items.extend(needy.collect::<FxIndexSet<_>>().into_iter().map(Item::Need));
        items
    }

    /// Groups the items into problems, and judges all that no decision can change.
    fn divide(&mut self, items: Vec<Item>, touched: Vec<Node>) -> Result<Outcome, Exhausted> {
        self.model.spend(self.model.store.node_count() / 2 + items.len())?;
        let items = self.tidy(items, touched);
        let scene = Scene::new(&self.model, &self.choices);
        let whole = View::new(&scene, items.iter());
        let mut steps = whole.steps;
        let items = match undecided(&self.model, items, &whole) {
            Ok(items) => items,
            Err(fault) => return self.model.spend(steps).map(|()| Err((fault, false))),
        };
        let mut problems = Vec::new();
        for (group, view) in groups(&scene, &items, &mut steps)? {
            let items: Vec<Item> = group.into_iter().map(|index| items[index].clone()).collect();
            match plan(&scene, &items, &view) {
                Ok(Some((next, ways))) => {
                    let (key, nodes) = view.key(&scene, &items);
                    steps += key.len() / 2;
                    let number = self.numbers.insert_full(key).0;
                    problems.push(Arc::new(Problem { number, items, nodes, next, steps: ways }));
                }
                Ok(None) => {}
                Err(fault) => return self.model.spend(steps).map(|()| Err((fault, true))),
            }
        }
        self.model.spend(steps).map(|()| Ok(problems))
    }

    /// Takes each step in turn and shows `visit` what is left, until it returns false.
    fn branch(
        &mut self,
        problem: &Problem,
        depth: usize,
        mut visit: impl FnMut(&mut Self, Step, Outcome) -> Result<bool, Exhausted>,
    ) -> Result<(), Exhausted> {
        if depth > MAX_DECISIONS {
            return Err(Exhausted);
        }
        let checkpoint = self.model.checkpoint();
        for &step in &problem.steps {
            let outcome = self.take(problem, step)?;
            let goes_on = visit(self, step, outcome)?;
            self.model.restore(checkpoint);
            if !goes_on {
                break;
            }
        }
        Ok(())
    }

    /// The first of the problems that has no solution.
    fn unsolvable(
        &mut self,
        problems: &[Arc<Problem>],
        depth: usize,
    ) -> Result<Option<Arc<Problem>>, Exhausted> {
        for problem in problems {
            if !self.is_solvable.contains_key(&problem.number) {
                let mut is_solvable = false;
                self.branch(problem, depth, |packing, _, outcome| {
                    is_solvable = packing.solvable(outcome, depth + 1)?.is_some();
                    Ok(!is_solvable)
                })?;
                self.is_solvable.insert(problem.number, is_solvable);
            }
            if !self.is_solvable[&problem.number] {
                return Ok(Some(problem.clone()));
            }
        }
        Ok(None)
    }

    /// The problems of an outcome, if they all have solutions.
    fn solvable(
        &mut self,
        outcome: Outcome,
        depth: usize,
    ) -> Result<Option<Vec<Arc<Problem>>>, Exhausted> {
        let Ok(problems) = outcome else { return Ok(None) };
        Ok(self.unsolvable(&problems, depth)?.is_none().then_some(problems))
    }

    /// The number of solutions. A listing starts afresh after this, as after a chart or clashes.
    pub fn count(&mut self) -> Result<BigUint, Exhausted> {
        let outcome = self.start()?;
        self.product(outcome, 0)
    }

    fn product(&mut self, outcome: Outcome, depth: usize) -> Result<BigUint, Exhausted> {
        let Some(problems) = self.solvable(outcome, depth)? else { return Ok(BigUint::ZERO) };
        let mut product = BigUint::from(1u8);
        for problem in problems {
            if !self.counts.contains_key(&problem.number) {
                let mut sum = BigUint::ZERO;
                self.branch(&problem, depth, |packing, _, outcome| {
                    sum += packing.product(outcome, depth + 1)?;
                    Ok(true)
                })?;
                self.counts.insert(problem.number, sum);
            }
            product *= &self.counts[&problem.number];
        }
        Ok(product)
    }

    /// The next solution. Those of earlier alternatives and nearer ends come first.
    pub fn next_solution(&mut self) -> Result<Option<FStructure>, Exhausted> {
        self.renew_steps();
        let (mut stack, mut open) = match self.listing.take() {
            Some(stack) => (stack, None),
            None => {
                let outcome = self.start()?;
                (
                    Vec::new(),
                    self.solvable(outcome, 0)?.map(|problems| problems.into_iter().rev().collect()),
                )
            }
        };
        loop {
            if let Some(mut later) = open.take() {
                let Some(problem) = Vec::pop(&mut later) else { break };
                stack.push(Frame { problem, tried: 0, later, checkpoint: self.model.checkpoint() });
            }
            let Some(frame) = stack.last_mut() else {
                self.listing = Some(stack);
                return Ok(None);
            };
            self.model.restore(frame.checkpoint);
            let Some(&step) = frame.problem.steps.get(frame.tried) else {
                stack.pop();
                continue;
            };
            frame.tried += 1;
            let outcome = self.take(&frame.problem, step)?;
            open = self
                .solvable(outcome, 0)?
                .map(|new| frame.later.iter().cloned().chain(new.into_iter().rev()).collect());
        }
        self.listing = Some(stack);
        Ok(Some(self.fstructure()))
    }

    fn fstructure(&self) -> FStructure {
        let Model { store, nodes, bindings, .. } = &self.model;
        store.fstructure(nodes, |origin| {
            bindings.get(origin as usize).map_or(0, |binding| binding.node)
        })
    }

    /// Why there is no solution, as for [`Solver::clashes`](crate::Solver::clashes).
    pub fn clashes(&mut self) -> Vec<Clash> {
        let mut diagnosis = Diagnosis::default();
        // What was heard before the steps ran out is still true.
        let _ = self.start().and_then(|outcome| {
            self.diagnose(outcome, 0, &mut diagnosis, &mut FxHashSet::default())
        });
        diagnosis.clashes()
    }

    fn diagnose(
        &mut self,
        outcome: Outcome,
        depth: usize,
        diagnosis: &mut Diagnosis,
        heard: &mut FxHashSet<usize>,
    ) -> Result<(), Exhausted> {
        match outcome {
            Err((fault, is_final)) => {
                // A missing argument says more than a constraint that only chooses among frames.
                let weight = if matches!(fault, Fault::Need(_)) { 1 } else { 2 };
                let stage = if is_final {
                    Stage::Checking(Reverse(weight))
                } else {
                    Stage::Deciding(depth)
                };
                diagnosis.note(&self.model, &fault, stage);
            }
            Ok(problems) => {
                if let Some(problem) = self
                    .unsolvable(&problems, depth)?
                    .filter(|problem| heard.insert(problem.number))
                {
                    self.branch(&problem, depth, |packing, _, outcome| {
                        packing.diagnose(outcome, depth + 1, diagnosis, heard).map(|()| true)
                    })?;
                }
            }
        }
        Ok(())
    }
}

/// Takes what the model has put off. So its own lists are empty at every checkpoint.
fn new_items(model: &mut Model) -> Vec<Item> {
    let tasks = model.tasks.drain(..).map(|(task, _)| Item::Task(task));
    let goals = model.goals.drain(..).map(|goal| Item::Goal(goal, [].into()));
    tasks.chain(goals).chain(model.checks.drain(..).map(Item::Check)).collect()
}

/// Judges the constraints whose verdicts are final, and returns the other items.
fn undecided(model: &Model, items: Vec<Item>, view: &View) -> Result<Vec<Item>, Fault> {
    let mut open = Vec::with_capacity(items.len());
    for item in items {
        if let Item::Check(check) = item {
            let outlook = view.outlook(&model.store);
            let mut inspector = Inspector::new(model, &outlook);
            match (inspector.holds(model, &check), inspector.doubt) {
                (true, Doubt::Nothing) => continue,
                (false, Doubt::Nothing) => return Err(Fault::Constraint(check)),
                _ => {}
            }
        }
        open.push(item);
    }
    Ok(open)
}

/// The indices of the items, in groups whose views do not meet.
fn groups(
    scene: &Scene,
    items: &[Item],
    steps: &mut usize,
) -> Result<Vec<(Vec<usize>, View)>, Exhausted> {
    let mut groups: Vec<(Vec<usize>, Option<View>)> =
        (0..items.len()).map(|index| (vec![index], None)).collect();
    loop {
        let mut leaders: Vec<usize> = (0..groups.len()).collect();
        let mut seen_by = FxHashMap::default();
        for (index, (group, view)) in groups.iter_mut().enumerate() {
            let view = view
                .get_or_insert_with(|| View::new(scene, group.iter().map(|&item| &items[item])));
            *steps += view.steps;
            if scene.model.steps + *steps as u64 > scene.model.max_steps {
                return Err(Exhausted);
            }
            for &node in &view.nodes {
                let [a, b] = [*seen_by.entry(node).or_insert(index), index]
                    .map(|group| leader(&leaders, group));
                leaders[a.max(b)] = a.min(b);
            }
        }
        if leaders.iter().enumerate().all(|(index, &leader)| index == leader) {
            return Ok(groups
                .into_iter()
                .filter_map(|(group, view)| Some((group, view?)))
                .collect());
        }
        for index in (0..groups.len()).filter(|&index| leaders[index] != index) {
            let members = std::mem::take(&mut groups[index].0);
            let (group, view) = &mut groups[leader(&leaders, index)];
            group.extend(members);
            *view = None;
        }
        groups.retain(|(group, _)| !group.is_empty());
        groups.iter_mut().for_each(|(group, _)| group.sort_unstable());
    }
}

fn leader(leaders: &[usize], mut group: usize) -> usize {
    while leaders[group] != group {
        group = leaders[group];
    }
    group
}

/// The item of a group to decide first, with its steps. If there is none, the group is judged.
fn plan(scene: &Scene, items: &[Item], view: &View) -> Result<Option<(usize, Vec<Step>)>, Fault> {
    let model = scene.model;
    let new_ends = |goal: &Goal, tried: &[End]| -> Vec<Step> {
        let ends = Inspector::new(model, &Doubt::Open).walk(goal.from, goal.path).into_iter();
        ends.filter(|&end| tried.iter().all(|&earlier| current(&model.store, earlier) != end))
            .map(Step::End)
            .collect()
    };
    for (index, item) in items.iter().enumerate() {
        let options = match item {
            Item::Task(Task::Choice(choice)) => scene.choices[*choice].len(),
            Item::Task(Task::Either(id, _)) => model.program.condition(*id).parts().len(),
            Item::Goal(goal, tried)
                if model.program.paths[goal.path as usize].is_inside_out
                    && view.is_settled_above(scene, goal.from) =>
            {
                let ends = new_ends(goal, tried);
                return if ends.is_empty() {
                    Err(Fault::Unreached(*goal))
                } else {
                    Ok(Some((index, ends)))
                };
            }
            _ => continue,
        };
        return Ok(Some((index, (0..options).map(Step::Option).collect())));
    }
    // Each path that is left might get new ends from another, so it may also wait.
    for (index, item) in items.iter().enumerate() {
        let Item::Goal(goal, tried) = item else { continue };
        let ends = new_ends(goal, tried);
        if !ends.is_empty() {
            return Ok(Some((index, [ends, vec![Step::Wait]].concat())));
        }
    }
    let fault = |item: &Item| match *item {
        Item::Goal(goal, _) => Some(Fault::Unreached(goal)),
        Item::Check(check) => (!Inspector::new(model, &Doubt::Nothing).holds(model, &check))
            .then_some(Fault::Constraint(check)),
        Item::Need(node) => Some(Fault::Need(node)),
        Item::Task(_) => None,
    };
    items.iter().find_map(fault).map_or(Ok(None), Err)
}
