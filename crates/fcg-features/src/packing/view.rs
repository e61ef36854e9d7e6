//! What open items can still read or change. Items whose views do not meet are independent, and
//! groups of items with like views have like futures. A view may be too wide, but never too narrow.

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::problem::Item;
use crate::program::{Condition, ConditionId, Leg, Operand, PathId, Place, Slot, Test};
use crate::solve::inspect::{Doubt, Outlook};
use crate::solve::model::{Alternative, Model, Task};
use crate::store::holders::Holders;
use crate::{Feature, FxIndexSet, Node, Store, Value};

/// The ways in which items use a feature, a bit for each.
type Uses = u8;
const DESCENDED: Uses = 1;
const CLIMBED: Uses = 2;
/// Its value may be unified with another that has features.
const EQUATED: Uses = 4;
/// A structure that lacks it may get it.
const DEFINED: Uses = 8;

/// What is the same for all the views of one moment.
pub(super) struct Scene<'a, 'p> {
    pub model: &'a Model<'p>,
    pub choices: &'a [Vec<Alternative>],
    pub holders: Holders,
    /// For each structure of the tree's nodes, the first that has it.
    pub owners: FxHashMap<Node, usize>,
}

impl<'a, 'p> Scene<'a, 'p> {
    pub fn new(model: &'a Model<'p>, choices: &'a [Vec<Alternative>]) -> Self {
        let store = &model.store;
        let owners = model
            .nodes
            .iter()
            .enumerate()
            .rev()
            .map(|(index, &node)| (store.find(node), index))
            .collect();
        Self { model, choices, holders: Holders::new(store), owners }
    }

    /// Whether the node is scaffolding of one description, known through no more than `holders`
    /// arcs.
    fn is_private(&self, node: Node, holders: usize) -> bool {
        !self.owners.contains_key(&node)
            && self.holders.of(node).count() <= holders
            && !self.model.store.cell(node).is_limited()
    }
}

/// The nodes that some items can reach, by any of the features that any of them uses.
#[derive(Default)]
pub(super) struct View {
    /// The nodes that the items name.
    pub anchors: Vec<Node>,
    uses: IndexVec<Feature, Uses>,
    /// The nodes that may be unified with others, with all their features.
    merged: FxHashSet<Node>,
    /// The other nodes that may gain a holder.
    moved: FxHashSet<Node>,
    /// What the ends of uncertain paths will be unified with, and the private values of that.
    targets: Vec<Node>,
    pub compares_forms: bool,
    pub nodes: FxIndexSet<Node>,
    pub steps: usize,
}

type Slots<'a> = &'a dyn Fn(Slot) -> Option<Node>;

impl View {
    pub fn new<'i>(scene: &Scene, items: impl Iterator<Item = &'i Item>) -> Self {
        let model = scene.model;
        let mut view = Self {
            uses: index_vec![0; model.program.signature.feature_count()],
            ..Self::default()
        };
        view.note(Feature::PRED, DESCENDED);
        for item in items {
            view.add_item(scene, item);
        }
        view.add_targets(scene);
        view.close(scene);
        view
    }

    fn note(&mut self, feature: Feature, uses: Uses) {
        self.uses[feature] |= uses;
    }

    fn has(&self, feature: Feature, uses: Uses) -> bool {
        self.uses[feature] & uses != 0
    }

    fn add_item(&mut self, scene: &Scene, item: &Item) {
        let model = scene.model;
        let store = &model.store;
        match *item {
            Item::Need(node) => self.anchors.push(store.find(node)),
            Item::Check(check) => {
                self.anchors.extend(check.anchors.map(|anchor| store.find(anchor)));
                self.add_condition(model, check.condition, &|_| None);
            }
            Item::Goal(goal, _) => self.add_goal(
                model,
                goal.path,
                Some(store.find(goal.from)),
                Some(store.find(goal.to)),
            ),
            Item::Task(Task::Either(condition, origin)) => {
                self.add_condition(model, condition, &|slot| {
                    model.slot(slot, origin).ok().map(|node| store.find(node))
                });
            }
            Item::Task(Task::Choice(choice)) => {
                for instance in
                    scene.choices[choice].iter().flat_map(|alternative| &alternative.instances)
                {
                    let bound = |slot| Some(store.find(model.nodes[instance.bound(slot)?]));
                    self.add_condition(
                        model,
                        model.program.description(instance.description).condition,
                        &bound,
                    );
                }
            }
        }
    }

    fn add_condition(&mut self, model: &Model, id: ConditionId, slots: Slots) {
        let condition = model.program.condition(id);
        self.steps += 1;
        condition.parts().iter().for_each(|&part| self.add_condition(model, part, slots));

        for place in condition.places() {
            self.anchors.extend(slots(place.slot));
            place.features.iter().for_each(|&feature| self.note(feature, DESCENDED | DEFINED));
        }
        for route in condition.routes() {
            self.anchors.extend(slots(route.slot));
            for &leg in &route.legs {
                match leg {
                    Leg::Feature(feature) => self.note(feature, DESCENDED),
                    Leg::Path(path) => self.add_path(model, path, DESCENDED),
                }
            }
        }

        match condition {
            Condition::Equal(left, Operand::Place(right)) => {
                [left, right].into_iter().for_each(|p| self.equate(p, slots))
            }
            Condition::Member(Operand::Place(member), _) if member.features.is_empty() => {
                self.moved.extend(slots(member.slot))
            }
            Condition::Member(Operand::Place(place), _) | Condition::Fset(place, _) => {
                self.equate(place, slots)
            }
            Condition::Predicate(..) => {
                let features = model.program.signature.all_features();
                features
                    .filter(|&f| f == Feature::PRED || model.program.signature.is_governable(f))
                    .for_each(|f| self.note(f, DESCENDED | DEFINED));
            }
            &Condition::Reach { from, path, to } => {
                self.add_goal(model, path, slots(from), slots(to))
            }
            Condition::Constraint(constraint) => {
                self.compares_forms |= matches!(constraint.test, Test::Form(_))
            }
            _ => {}
        }
    }

    fn equate(&mut self, place: &Place, slots: Slots) {
        match place.features.last() {
            Some(&last) => self.note(last, EQUATED),
            None => self.merged.extend(slots(place.slot)),
        }
    }

    fn add_path(&mut self, model: &Model, path: PathId, downward: Uses) {
        let path = model.program.path(path);
        for feature in path.features() {
            self.note(feature, if path.is_inside_out { CLIMBED } else { downward });
        }
    }

    fn add_goal(&mut self, model: &Model, path: PathId, from: Option<Node>, to: Option<Node>) {
        self.add_path(model, path, DESCENDED | DEFINED);
        self.anchors.extend(from.into_iter().chain(to));
        match to {
            Some(to) => self.targets.push(to),
            None => self.see_all(),
        }
    }

    fn see_all(&mut self) {
        self.uses.raw.fill(DESCENDED | CLIMBED | EQUATED | DEFINED);
        self.merged.extend(&self.anchors);
        self.compares_forms = true;
    }

    /// A private target only says which features of the path's end are touched, as `ADJ` is by
    /// `! $ ((GF* <-) ADJ)`. Any other target could join anything with anything.
    fn add_targets(&mut self, scene: &Scene) {
        let mut pending = self.targets.clone();
        let is_plain = |&target: &Node| {
            scene.is_private(target, 0)
                && !self.merged.contains(&target)
                && self.moved.insert(target)
        };
        if !pending.iter().all(is_plain) {
            return self.see_all();
        }

        while let Some(node) = pending.pop() {
            for (feature, value) in
                scene.model.store.arcs(node).filter(|&(feature, _)| feature != Feature::MEMBER)
            {
                self.note(feature, DESCENDED | DEFINED);
                if scene.is_private(value, 1)
                    && !self.merged.contains(&value)
                    && self.moved.insert(value)
                {
                    self.targets.push(value);
                    pending.push(value);
                } else {
                    self.note(feature, EQUATED);
                }
            }
        }
    }

    /// Unifying sets does not touch their members.
    pub fn sees(&self, holder: Node, feature: Feature) -> bool {
        self.has(feature, DESCENDED) || feature != Feature::MEMBER && self.merged.contains(&holder)
    }

    /// The arcs to a node that the items may climb, each as its feature and holder.
    pub fn ways_up(&self, scene: &Scene, node: Node) -> impl Iterator<Item = (Feature, Node)> {
        scene.holders.of(node).filter(|&(feature, _)| self.has(feature, CLIMBED))
    }

    /// Adds all the nodes that can be reached from the anchors, depth first.
    fn close(&mut self, scene: &Scene) {
        let mut pending: Vec<Node> =
            self.anchors.iter().copied().filter(|&node| self.nodes.insert(node)).collect();
        while let Some(node) = pending.pop() {
            self.steps += 1;
            for (feature, value) in scene.model.store.arcs(node) {
                let is_inside = feature != Feature::MEMBER && self.merged.contains(&node);
                let is_newly_merged =
                    (is_inside || self.has(feature, EQUATED)) && self.merged.insert(value);
                if self.sees(node, feature) && self.nodes.insert(value) | is_newly_merged {
                    pending.push(value);
                }
            }

            for (feature, holder) in scene.holders.of(node) {
                if self.has(feature, CLIMBED) && self.nodes.insert(holder) {
                    pending.push(holder);
                }
            }
        }
    }

    /// What the items can still change.
    pub fn outlook<'a>(&'a self, store: &'a Store) -> impl Outlook {
        Prospect { view: self, store }
    }

    fn may_move(&self, node: Node) -> bool {
        self.merged.contains(&node) || self.moved.contains(&node)
    }

    /// Whether no item can open another way up from `node`.
    pub fn is_settled_above(&self, scene: &Scene, node: Node) -> bool {
        let mut reached = FxIndexSet::from_iter([scene.model.store.find(node)]);
        let mut next = 0;
        while let Some(&node) = reached.get_index(next) {
            if self.may_move(node) {
                return false;
            }
            reached.extend(self.ways_up(scene, node).map(|(_, holder)| holder));
            next += 1;
        }
        true
    }
}

struct Prospect<'a> {
    view: &'a View,
    store: &'a Store,
}

impl Outlook for Prospect<'_> {
    fn of_node(&self, node: Node) -> Doubt {
        let is_fixed = self.store.value(node) == Value::Structure
            && !self.view.has(Feature::MEMBER, DESCENDED);
        if is_fixed && !self.view.may_move(node) { Doubt::Nothing } else { Doubt::Open }
    }

    fn of_feature(&self, _: &Store, node: Node, feature: Feature) -> Doubt {
        let is_target = self.view.targets.contains(&node);
        if self.view.has(feature, DEFINED) || self.view.merged.contains(&node) || is_target {
            Doubt::Open
        } else {
            Doubt::Nothing
        }
    }
}
