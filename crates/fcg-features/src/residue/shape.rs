//! The part of a model that is in sight, in a form that can be compared, hashed and loaded again.

use index_vec::IndexVec;

use super::outline::Outline;
use crate::index::index_type;
use crate::solve::model::{Check, Goal, Model};
use crate::store::feature_sets::{FeatureSets, SetId};
use crate::store::graph::{ArcList, Cell, Limit, NO_ORIGIN};
use crate::{Feature, FxIndexSet, Need, Node, Value};

/// A shape among its [`Shapes`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct ShapeId(u32);

/// A node of one shape. They are numbered from 0, breadth first from each root in turn.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct ShapeNode(u32);

index_type!(ShapeId, ShapeNode);

/// What a shape keeps of a [`Cell`]: nothing of where it came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Facts {
    pub value: Value,
    pub need: Need,
    pub fset: SetId,
    pub coherent: SetId,
    pub known: SetId,
    pub has_forgotten_members: bool,
    pub hides_fault: bool,
    pub arc_count: u32,
}

/// A graph with the conditions that wait on it, in flat vectors.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    pub roots: Vec<ShapeNode>,
    pub facts: IndexVec<ShapeNode, Facts>,
    /// The arcs of node 0, then those of node 1, and so on.
    pub arcs: Vec<(Feature, ShapeNode)>,
    pub checks: Vec<Check<ShapeNode>>,
    pub goals: Vec<Goal<ShapeNode>>,
}

impl Shape {
    pub fn clear(&mut self) {
        self.roots.clear();
        self.facts.clear();
        self.arcs.clear();
        self.checks.clear();
        self.goals.clear();
    }

    /// Takes time linear in the node's number, since no offsets are kept.
    pub fn arcs_of(&self, node: ShapeNode) -> &[(Feature, ShapeNode)] {
        let first: u32 = self.facts[..node].iter().map(|facts| facts.arc_count).sum();
        &self.arcs[first as usize..][..self.facts[node].arc_count as usize]
    }

    /// Adds a copy to the model, and the copy's roots to the model's nodes.
    pub fn load(&self, model: &mut Model) {
        let store = &mut model.store;
        let first = store.node_count() as u32;
        let loaded = |ShapeNode(number)| Node(first + number);
        let limit = |allowed| Limit { allowed, origin: NO_ORIGIN };

        let mut all_arcs = self.arcs.iter();
        for facts in &self.facts {
            let mut arcs = ArcList::EMPTY;
            for &(feature, value) in all_arcs.by_ref().take(facts.arc_count as usize) {
                arcs = store.prepend(arcs, feature, loaded(value), NO_ORIGIN);
            }
            store.cells.push(Cell {
                arcs,
                need: facts.need,
                fset: limit(facts.fset),
                coherent: limit(facts.coherent),
                known: facts.known,
                has_forgotten_members: facts.has_forgotten_members,
                hides_fault: facts.hides_fault,
                ..Cell::new(store.cells.next_idx(), facts.value, NO_ORIGIN)
            });
        }

        model.nodes.extend(self.roots.iter().copied().map(loaded));
        model.checks.extend(self.checks.iter().map(|check| check.renumbered(loaded)));
        model.goals.extend(self.goals.iter().map(|goal| goal.renumbered(loaded)));
    }
}

/// All the shapes so far, each stored once (hash-consing), so that equal shapes have equal numbers.
#[derive(Debug, Default)]
pub(super) struct Shapes {
    shapes: FxIndexSet<Shape>,
    outlines: IndexVec<ShapeId, Outline>,
    size: usize,
}

impl Shapes {
    /// Takes time linear in the shape, and allocates only for a new one.
    pub fn intern(&mut self, shape: &Shape, sets: &FeatureSets) -> ShapeId {
        if let Some(known) = self.shapes.get_index_of(shape) {
            return ShapeId(known as u32);
        }

        self.size += 1 + shape.facts.len() + shape.checks.len() + shape.goals.len();
        self.shapes.insert(shape.clone());
        self.outlines.push(Outline::new(shape, sets))
    }

    pub fn get(&self, ShapeId(shape): ShapeId) -> &Shape {
        &self.shapes[shape as usize]
    }

    pub fn outline(&self, shape: ShapeId) -> &Outline {
        &self.outlines[shape]
    }

    /// The number of shapes, nodes and conditions.
    pub fn size(&self) -> usize {
        self.size
    }
}
