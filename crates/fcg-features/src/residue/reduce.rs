//! From a solution of one step to its residue: judging what has gone out of sight, and keeping the
//! rest.

use crate::program::Leg;
use crate::residue::reach::Reach;
use crate::residue::shape::{Outline, Scene, Shape, Shaper};
use crate::residue::sight::{Detail, Sight};
use crate::solve::inspect::{Doubt, Inspector, Outlook};
use crate::solve::model::{Check, Exhausted, Goal, Model};
use crate::solve::search::Progress;
use crate::store::feature_sets::SetId;
use crate::{FxIndexSet, Node, Residue, Standing, Store, Value};

#[derive(Debug)]
pub(crate) struct Reducer {
    detail: Detail,
    pub reach: Reach,
    sight: Sight,
    shaper: Shaper,
    pub shapes: FxIndexSet<Shape>,
    /// By shape.
    pub outlines: Vec<Outline>,
    pub size: usize,
    pub roots: Vec<Node>,
    checks: Vec<Check>,
    goals: Vec<Goal>,
    anchors: Vec<(Node, SetId)>,
    /// The nodes at which a hidden fault could still be mended.
    suspects: Vec<Node>,
}

#[derive(Debug, Clone, Copy, Default)]
struct Judgement {
    has_final_fault: bool,
    is_unsure: bool,
}

impl Judgement {
    /// Takes in a condition, and says whether it has to wait.
    fn note(&mut self, holds: bool, doubt: Doubt) -> bool {
        self.is_unsure |= doubt == Doubt::Forgotten;
        self.has_final_fault |= !holds && doubt == Doubt::Nothing;
        doubt == Doubt::Open
    }
}

impl Reducer {
    pub fn new(model: &mut Model, detail: Detail) -> Self {
        Self {
            detail,
            reach: Reach::new(model.program, &mut model.store),
            sight: Sight::default(),
            shaper: Shaper::default(),
            shapes: FxIndexSet::default(),
            outlines: Vec::new(),
            size: 0,
            roots: Vec::new(),
            checks: Vec::new(),
            goals: Vec::new(),
            anchors: Vec::new(),
            suspects: Vec::new(),
        }
    }

    fn look(&mut self, model: &mut Model) {
        self.sight.clear(&model.store);
        self.sight.open(
            &mut model.store,
            &self.reach,
            self.detail,
            self.roots.iter().map(|&root| (root, SetId::ALL)),
        );
    }

    /// For each goal, whether to resolve it now. It waits for as long as later steps can add to
    /// where it leads.
    pub fn ripe_goals<'a>(&'a mut self, model: &'a mut Model) -> impl Iterator<Item = bool> + 'a {
        if !model.goals.is_empty() {
            self.look(model);
        }
        let (model, sight) = (&*model, &self.sight);
        model.goals.iter().map(move |goal| {
            let mut inspector = Inspector::new(model, sight);
            inspector.walk(goal.from, goal.path);
            inspector.doubt != Doubt::Open
        })
    }

    pub fn reduce(
        &mut self,
        model: &mut Model,
        progress: &[Progress],
        inherited: Standing,
    ) -> Result<Option<Residue>, Exhausted> {
        self.look(model);
        let judgement = self.settle(model, progress, inherited)?;
        // Unless all is known, what is missing may lie in a part that was left out, and only
        // clashes count.
        let standing = match inherited {
            _ if model.store.met_forgotten || judgement.is_unsure => Standing::Unsure,
            Standing::Sound if judgement.has_final_fault => return Ok(None),
            Standing::Sound if !self.suspects.is_empty() => Standing::Doomed,
            Standing::Doomed if self.suspects.is_empty() => return Ok(None),
            _ => inherited,
        };
        if standing != Standing::Sound {
            self.checks.clear();
        }
        if standing == Standing::Unsure {
            self.goals.clear();
            self.look(model);
        }
        let hiders = (standing == Standing::Doomed).then(|| self.hiders(&model.store));
        let Self { sight, reach, roots, checks, goals, .. } = self;
        self.shaper.take(
            &mut model.store,
            &Scene { sight, reach, roots, checks, goals, hiders: hiders.as_deref() },
        );
        let shape = &self.shaper.shape;
        let shape = self.shapes.get_index_of(shape).unwrap_or_else(|| {
            self.size += shape.size() + 1;
            self.outlines.push(shape.outline(&model.store));
            self.shapes.insert_full(shape.clone()).0
        });
        Ok(Some(Residue { shape: shape as u32, standing }))
    }

    /// The open nodes through which an equation could get at the suspects.
    fn hiders(&mut self, store: &Store) -> Vec<Node> {
        let is_open = |node: &Node| self.sight.of_node(*node) == Doubt::Open;
        if self.reach.climbs {
            return store.representatives().filter(is_open).collect();
        }
        let mut found: FxIndexSet<Node> = self.suspects.iter().copied().collect();
        let mut next = 0;
        while let Some(&suspect) = found.get_index(next) {
            if !is_open(&suspect) {
                let holds_it =
                    |&holder: &Node| store.arcs(holder).any(|(_, value)| value == suspect);
                found.extend(
                    store
                        .representatives()
                        .filter(|&node| self.sight.of_node(node) != Doubt::Nothing)
                        .filter(holds_it),
                );
            }
            next += 1;
        }
        found.into_iter().filter(is_open).collect()
    }

    /// Keeps the conditions that depend on open nodes, opens what they read in turn, and judges the
    /// others.
    fn settle(
        &mut self,
        model: &mut Model,
        progress: &[Progress],
        inherited: Standing,
    ) -> Result<Judgement, Exhausted> {
        self.anchors.clear();
        loop {
            self.sight.hide_rest(&model.store, &self.reach);
            let mut judgement = Judgement::default();
            self.checks.clear();
            self.goals.clear();
            self.suspects.clear();
            let mut steps =
                1 + model.store.node_count() + self.judge_goals(model, progress, &mut judgement);
            if inherited == Standing::Sound {
                steps += self.judge_checks(model, &mut judgement);
                self.judge_nodes(model, &mut judgement);
            } else {
                let is_suspect = |&node: &Node| {
                    model.store.cell(node).hides_fault && self.sight.of_node(node) != Doubt::Nothing
                };
                self.suspects.clear();
                self.suspects.extend(model.store.representatives().filter(is_suspect));
            }
            model.spend(steps)?;
            if !self.sight.open(&mut model.store, &self.reach, self.detail, self.anchors.drain(..))
            {
                self.checks.sort_unstable_by_key(|check| check.condition);
                self.goals.sort_by_key(|goal| goal.path);
                return Ok(judgement);
            }
        }
    }

    fn judge_goals(
        &mut self,
        model: &Model,
        progress: &[Progress],
        judgement: &mut Judgement,
    ) -> usize {
        let mut steps = 0;
        for (goal, progress) in model
            .goals
            .iter()
            .zip(progress)
            .filter(|(_, progress)| **progress != Progress::Resolved)
        {
            let mut inspector = Inspector::new(model, &self.sight);
            match progress {
                Progress::Unripe => inspector.doubt = Doubt::Open,
                _ => drop(inspector.walk(goal.from, goal.path)),
            }
            if judgement.note(false, inspector.doubt) {
                self.goals.push(*goal);
                self.anchors.extend([
                    (goal.from, self.reach.read_by(Some(&Leg::Path(goal.path)))),
                    (goal.to, SetId::ALL),
                ]);
            } else {
                self.suspects.append(&mut inspector.hidden);
            }
            steps += inspector.steps;
        }
        steps
    }

    fn judge_checks(&mut self, model: &Model, judgement: &mut Judgement) -> usize {
        let mut steps = 0;
        for check in &model.checks {
            let mut inspector = Inspector::new(model, &self.sight);
            let holds = inspector.holds(model, check);
            if judgement.note(holds, inspector.doubt) {
                self.checks.push(*check);
                let read = model
                    .constraint(check)
                    .routes()
                    .map(|route| self.reach.read_by(route.legs.first()));
                self.anchors.extend(check.anchors.into_iter().zip(read));
            } else if !holds {
                self.suspects.append(&mut inspector.hidden);
            }
            steps += inspector.steps;
        }
        steps
    }

    /// Judges the completeness and the coherence of the nodes that are not open.
    fn judge_nodes(&mut self, model: &Model, judgement: &mut Judgement) {
        let store = &model.store;
        for node in store.representatives().filter(|&node| self.sight.of_node(node) != Doubt::Open)
        {
            let mut holds = store.meets_need(node);
            for (function, value) in model.ungoverned(node) {
                holds &= !store.exists(value);
                if store.value(value) == Value::Unknown && self.sight.of_node(value) == Doubt::Open
                {
                    self.anchors.push((node, self.reach.read_by(Some(&Leg::Feature(function)))));
                }
            }
            judgement.note(holds, self.sight.of_node(node));
            self.suspects.extend((!holds).then_some(node));
        }
    }
}
