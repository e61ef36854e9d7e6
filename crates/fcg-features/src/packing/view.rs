//! What open items can still read or change. Items whose views do not meet are independent, and
//! groups of items with like views have like futures. A view may be too wide, but never too narrow.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Item;
use crate::program::{Condition, ConditionId, Leg, Operand, PathId, Place, Slot, Test};
use crate::solve::inspect::{Doubt, End, Outlook};
use crate::solve::model::{Alternative, Model, Task};
use crate::store::feature_sets::SetId;
use crate::{Feature, FxIndexSet, Node, Store, Value};

/// The ways in which items use a feature.
const DESCENDED: u8 = 1;
const CLIMBED: u8 = 2;
/// Its value may be unified with another that has features.
const EQUATED: u8 = 4;
/// A structure that lacks it may get it.
const DEFINED: u8 = 8;

/// What is the same for all the views of one moment.
pub(super) struct Scene<'a, 'p> {
    pub model: &'a Model<'p>,
    pub choices: &'a [Vec<Alternative>],
    /// Each value with a feature and the structure that holds it so, in order.
    holders: Vec<(Node, Feature, Node)>,
    /// For each structure of the tree's nodes, the first that has it.
    pub owners: FxHashMap<Node, usize>,
}

impl<'a, 'p> Scene<'a, 'p> {
    pub fn new(model: &'a Model<'p>, choices: &'a [Vec<Alternative>]) -> Self {
        let store = &model.store;
        let arcs = store
            .representatives()
            .flat_map(|holder| store.arcs(holder).map(move |(f, value)| (value, f, holder)));
        let mut holders: Vec<_> = arcs.collect();
        holders.sort_unstable();
        let owners = model
            .nodes
            .iter()
            .enumerate()
            .rev()
            .map(|(index, &node)| (store.find(node), index))
            .collect();
        Self { model, choices, holders, owners }
    }

    pub fn holders(&self, node: Node) -> impl Iterator<Item = (Feature, Node)> {
        let first = self.holders.partition_point(|&(value, ..)| value < node);
        self.holders[first..]
            .iter()
            .take_while(move |arc| arc.0 == node)
            .map(|&(_, feature, holder)| (feature, holder))
    }

    /// Whether the node is scaffolding of one description, known through no more than `holders`
    /// arcs.
    fn is_private(&self, node: Node, holders: usize) -> bool {
        let cell = self.model.store.cell(node);
        !self.owners.contains_key(&node)
            && self.holders(node).count() <= holders
            && [cell.fset, cell.frame].iter().all(|limit| limit.allowed == SetId::ALL)
    }
}

/// The nodes that some items can reach, by any of the features that any of them uses.
#[derive(Default)]
pub(super) struct View {
    anchors: Vec<Node>,
    uses: Vec<u8>,
    /// The nodes that may be unified with others, with all their features.
    merged: FxHashSet<Node>,
    /// The other nodes that may gain a holder.
    moved: FxHashSet<Node>,
    /// What the ends of uncertain paths will be unified with, and the private values of that.
    targets: Vec<Node>,
    compares_forms: bool,
    pub nodes: FxIndexSet<Node>,
    pub steps: usize,
}

type Slots<'a> = &'a dyn Fn(Slot) -> Option<Node>;

impl View {
    pub fn new<'i>(scene: &Scene, items: impl Iterator<Item = &'i Item>) -> Self {
        let model = scene.model;
        let mut view =
            Self { uses: vec![0; model.program.signature.feature_count()], ..Self::default() };
        view.note(Feature::PRED, DESCENDED);
        for item in items {
            view.add_item(scene, item);
        }
        view.add_targets(scene);
        view.close(scene);
        view
    }

    fn note(&mut self, feature: Feature, uses: u8) {
        self.uses[feature.0 as usize] |= uses;
    }

    fn has(&self, feature: Feature, uses: u8) -> bool {
        self.uses[feature.0 as usize] & uses != 0
    }

    fn add_item(&mut self, scene: &Scene, item: &Item) {
        let (model, store) = (scene.model, &scene.model.store);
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
                    let bound = |slot| {
                        Some(store.find(model.nodes[(*instance.nodes.get(slot as usize)?)?]))
                    };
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
                let features = (0..self.uses.len() as u32).map(Feature);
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

    fn add_path(&mut self, model: &Model, path: PathId, downward: u8) {
        let path = &model.program.paths[path as usize];
        for &(feature, _) in path.states.iter().flat_map(|state| &state.arcs) {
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
        self.uses.fill(DESCENDED | CLIMBED | EQUATED | DEFINED);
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
                scene.model.store.arcs(node).filter(|arc| arc.0 != Feature::MEMBER)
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
    fn sees(&self, holder: Node, feature: Feature) -> bool {
        self.has(feature, DESCENDED) || feature != Feature::MEMBER && self.merged.contains(&holder)
    }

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
            for (feature, holder) in scene.holders(node) {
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
        let (mut reached, mut next) = (FxIndexSet::from_iter([scene.model.store.find(node)]), 0);
        while let Some(&node) = reached.get_index(next) {
            if self.may_move(node) {
                return false;
            }
            reached.extend(
                scene
                    .holders(node)
                    .filter(|arc| self.has(arc.0, CLIMBED))
                    .map(|(_, holder)| holder),
            );
            next += 1;
        }
        true
    }

    /// The items and all that they see as numbers, and the nodes in the order of their numbers.
    /// Which words the nodes belong to is left out, and that is what packs attachments.
    pub fn key(&self, scene: &Scene, items: &[Item]) -> (Vec<u32>, FxIndexSet<Node>) {
        let (model, store) = (scene.model, &scene.model.store);
        let mut key =
            Key { store, numbers: vec![items.len() as u32], nodes: FxIndexSet::default() };
        for item in items {
            match item {
                Item::Need(_) => key.numbers.push(0),
                Item::Check(check) => key.numbers.extend([1, check.condition, check.name.0]),
                Item::Task(Task::Choice(choice)) => key.numbers.extend([2, *choice as u32]),
                &Item::Task(Task::Either(id, origin)) => {
                    key.numbers.extend([3, id, model.bindings[origin as usize].rule])
                }
                Item::Goal(goal, tried) => {
                    key.numbers.extend([
                        4,
                        goal.path,
                        model.bindings[goal.origin as usize].rule,
                        tried.len() as u32,
                    ]);
                    for &end in tried.iter() {
                        match end {
                            End::At(node) => key.arc(Feature(u32::MAX), node),
                            End::New(node, feature) => key.arc(feature, node),
                        }
                    }
                }
            }
        }
        self.anchors.iter().for_each(|&anchor| key.arc(Feature::MEMBER, anchor));
        let mut next = 0;
        while let Some(&node) = key.nodes.get_index(next) {
            let cell = store.cell(node);
            let value = match cell.value {
                Value::Unknown => [0, 0],
                Value::None => [1, 0],
                Value::Atom(atom) => [2, atom.0],
                Value::Form(name, _) => [3, if self.compares_forms { name.0 } else { 0 }],
                Value::Structure => [4, u32::from(store.get(node, Feature::MEMBER).is_some())],
            };
            key.numbers
                .extend(value.into_iter().chain([cell.fset.allowed.0, cell.frame.allowed.0]));
            key.numbers.push(if store.meets_need(node) { 0 } else { cell.need as u32 });
            key.arcs(store.arcs(node).filter(|arc| self.sees(node, arc.0)).collect());
            key.arcs(scene.holders(node).filter(|arc| self.has(arc.0, CLIMBED)).collect());
            next += 1;
        }
        (key.numbers, key.nodes)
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

struct Key<'a> {
    store: &'a Store,
    numbers: Vec<u32>,
    nodes: FxIndexSet<Node>,
}

impl Key<'_> {
    fn arc(&mut self, feature: Feature, node: Node) {
        self.numbers.extend([feature.0, self.nodes.insert_full(self.store.find(node)).0 as u32]);
    }

    fn arcs(&mut self, mut arcs: Vec<(Feature, Node)>) {
        arcs.sort_unstable();
        self.numbers.push(arcs.len() as u32);
        arcs.into_iter().for_each(|(feature, node)| self.arc(feature, node));
    }
}
