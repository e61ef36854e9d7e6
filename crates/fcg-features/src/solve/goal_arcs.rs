//! The arcs of the automata that goals follow, numbered so that a set of them is one machine word.

use index_vec::{IndexVec, index_vec};

use crate::Feature;
use crate::program::{Condition, Path, PathId, Program};

/// A bit for each of some [`GoalArcs`].
pub(crate) type ArcSet = u64;

#[derive(Debug, Clone, Copy)]
pub(crate) struct GoalArc {
    /// The set of this arc alone.
    pub bit: ArcSet,
    pub feature: Feature,
    /// Whether the path can end after it.
    pub is_last: bool,
    /// The arcs that can come next.
    pub next: ArcSet,
}

/// The arcs of the outside-in paths in defining equations, for as many paths as fit in a set.
#[derive(Debug, Default)]
pub(crate) struct GoalArcs {
    arcs: Vec<GoalArc>,
    /// By path and state, the arcs that leave it. A path that is not numbered has no states here.
    leaving: Vec<Vec<ArcSet>>,
    by_feature: IndexVec<Feature, ArcSet>,
    last: ArcSet,
}

impl GoalArcs {
    pub fn new(program: &Program) -> Self {
        let mut numbered = Self {
            leaving: vec![Vec::new(); program.paths.len()],
            by_feature: index_vec![0; program.signature.feature_count()],
            ..Self::default()
        };
        for condition in &program.conditions {
            if let Condition::Reach { path, .. } = *condition
                && !numbered.has(path)
            {
                numbered.add(path, program.path(path));
            }
        }
        numbered
    }

    fn add(&mut self, id: PathId, path: &Path) {
        let first = self.arcs.len();
        if path.is_inside_out || first + path.arcs().count() > ArcSet::BITS as usize {
            return;
        }

        let mut bits = (first..).map(|number| 1 << number);
        let leaving = path.states.iter().map(|state| bits.by_ref().take(state.arcs.len()).sum());
        let leaving: Vec<ArcSet> = leaving.collect();

        for (feature, target) in path.arcs() {
            let bit = 1 << self.arcs.len();
            let is_last = path.state(target).is_final;
            self.arcs.push(GoalArc { bit, feature, is_last, next: leaving[target as usize] });
            self.by_feature[feature] |= bit;
            self.last |= if is_last { bit } else { 0 };
        }
        self.leaving[id as usize] = leaving;
    }

    /// Whether the path's arcs are numbered.
    pub fn has(&self, path: PathId) -> bool {
        self.leaving.get(path as usize).is_some_and(|states| !states.is_empty())
    }

    pub fn all(&self) -> ArcSet {
        ArcSet::MAX.checked_shr(ArcSet::BITS - self.arcs.len() as u32).unwrap_or(0)
    }

    pub fn leaving(&self, path: PathId, state: u32) -> ArcSet {
        if self.has(path) { self.leaving[path as usize][state as usize] } else { 0 }
    }

    pub fn with(&self, feature: Feature) -> ArcSet {
        self.by_feature[feature]
    }

    /// Whether some path can end after one of the arcs.
    pub fn can_end(&self, arcs: ArcSet) -> bool {
        arcs & self.last != 0
    }

    /// The arcs that can come after any of these.
    pub fn after(&self, arcs: ArcSet) -> ArcSet {
        self.each(arcs).fold(0, |next, arc| next | arc.next)
    }

    pub fn each(&self, mut arcs: ArcSet) -> impl Iterator<Item = GoalArc> {
        std::iter::from_fn(move || {
            let arc = *self.arcs.get(arcs.trailing_zeros() as usize)?;
            arcs ^= arc.bit;
            Some(arc)
        })
    }
}
