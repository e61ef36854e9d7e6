//! From a solution of one step to its residue: look, judge, and copy what is in sight.

use super::judge::{Judge, Judgement};
use super::reach::Reach;
use super::shape::{ShapeId, Shapes};
use super::shaper::{Remains, Shaper};
use super::sight::{Detail, Role, Sight};
use crate::solve::inspect::{Doubt, Inspector};
use crate::solve::model::Model;
use crate::solve::search::Progress;
use crate::{Exhausted, FxIndexSet, Node, Store};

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

/// What is left of a partial solution. It has meaning in the [`Residues`](crate::Residues) that
/// made it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Residue(u32);

/// The tables of a parser are mostly residues, so the standing takes two bits of the same word.
impl Residue {
    fn new(ShapeId(shape): ShapeId, standing: Standing) -> Self {
        Self(shape << 2 | standing as u32)
    }

    pub(super) fn shape(self) -> ShapeId {
        ShapeId(self.0 >> 2)
    }

    pub fn standing(self) -> Standing {
        match self.0 & 3 {
            0 => Standing::Sound,
            1 => Standing::Doomed,
            _ => Standing::Unsure,
        }
    }
}

/// Reduces solutions to residues. Its parts keep their memory from one solution to the next.
#[derive(Debug)]
pub(super) struct Reducer {
    pub reach: Reach,
    pub shapes: Shapes,
    roots: Vec<Node>,
    sight: Sight,
    judge: Judge,
    shaper: Shaper,
}

impl Reducer {
    pub fn new(model: &mut Model, detail: Detail) -> Self {
        Self {
            reach: Reach::new(model.program, &mut model.store.sets),
            shapes: Shapes::default(),
            roots: Vec::new(),
            sight: Sight::new(detail),
            judge: Judge::default(),
            shaper: Shaper::default(),
        }
    }

    pub fn set_roots(&mut self, roots: impl Iterator<Item = Node>) {
        self.roots.clear();
        self.roots.extend(roots);
    }

    /// For each goal, whether to resolve it now. It waits for as long as later steps can add to
    /// where it leads.
    pub fn ripeness<'a>(&'a mut self, model: &'a mut Model) -> impl Iterator<Item = bool> + 'a {
        if !model.goals.is_empty() {
            self.look_from_roots(&mut model.store);
        }

        let model = &*model;
        let sight = &self.sight;
        model.goals.iter().map(move |goal| {
            let mut inspector = Inspector::new(model, sight);
            inspector.ends_of(goal);
            inspector.doubt != Doubt::Open
        })
    }

    /// The residue of the model as it stands, or `None` if no later step can make it a solution.
    /// `inherited` is the worst standing among the step's inputs.
    pub fn reduce(
        &mut self,
        model: &mut Model,
        progress: &[Progress],
        inherited: Standing,
    ) -> Result<Option<Residue>, Exhausted> {
        self.look_from_roots(&mut model.store);
        let judgement =
            self.judge.settle(model, &mut self.sight, &self.reach, progress, inherited)?;
        let store = &mut model.store;
        let Some(standing) = self.standing(store, judgement, inherited) else { return Ok(None) };

        // A residue that is not sound can never be accepted, so it drops the conditions that could
        // only tell it so again. Then more such residues are alike.
        let mut hiders = None;
        match standing {
            Standing::Sound => {}
            Standing::Doomed => {
                self.judge.checks.clear();
                hiders = Some(self.hiders(store));
            }
            Standing::Unsure => {
                self.judge.checks.clear();
                self.judge.goals.clear();
                self.look_from_roots(store);
            }
        }

        let remains = Remains {
            sight: &self.sight,
            reach: &self.reach,
            roots: &self.roots,
            checks: &self.judge.checks,
            goals: &self.judge.goals,
            hiders: hiders.as_deref(),
        };
        let shape = self.shaper.shape_of(store, &remains);
        Ok(Some(Residue::new(self.shapes.intern(shape, &store.sets), standing)))
    }

    fn look_from_roots(&mut self, store: &mut Store) {
        self.sight.clear(store);
        self.sight.open(store, &self.reach, self.roots.iter().map(|&root| (root, Role::Root)));
    }

    /// `None` if the solution has a fault that nothing can mend.
    fn standing(
        &self,
        store: &Store,
        judgement: Judgement,
        inherited: Standing,
    ) -> Option<Standing> {
        // What seems to be missing may then lie in a part that was left out, so only clashes count.
        if store.met_forgotten || judgement.is_unsure {
            return Some(Standing::Unsure);
        }

        let has_suspects = !self.judge.suspects.is_empty();
        match inherited {
            Standing::Sound if judgement.has_final_fault => None,
            Standing::Sound | Standing::Doomed if has_suspects => Some(Standing::Doomed),
            Standing::Doomed => None,
            Standing::Sound | Standing::Unsure => Some(inherited),
        }
    }

    /// The open nodes through which an equation could get at the suspects.
    ///
    /// This is a breadth-first search up from the suspects, which stops at open nodes. Arcs only
    /// point down, so each hidden node on the way costs a pass over the store.
    fn hiders(&self, store: &Store) -> Vec<Node> {
        let sight = &self.sight;
        if self.reach.climbs() {
            return sight.open_nodes(store).collect();
        }

        let mut found: FxIndexSet<Node> = self.judge.suspects.iter().copied().collect();
        let mut next = 0;
        while let Some(&node) = found.get_index(next) {
            next += 1;
            if !sight.is_open(node) {
                found.extend(store.representatives().filter(|&holder| {
                    sight.is_in_reach(holder) && store.arcs(holder).any(|(_, value)| value == node)
                }));
            }
        }
        found.into_iter().filter(|&node| sight.is_open(node)).collect()
    }
}
