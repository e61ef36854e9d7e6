//! Dividing what is open into problems, and choosing what to decide first in each.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::view::{Scene, View};
use crate::partition::Partition;
use crate::solve::inspect::{Doubt, End, Inspector};
use crate::solve::model::{Check, Exhausted, Fault, Goal, Model, Task};
use crate::{FxIndexSet, Node};

/// Something that is still open.
#[derive(Debug, Clone)]
pub(super) enum Item {
    Task(Task),
    /// With the ends that it has declined, to wait for others.
    Goal(Goal, Arc<[End]>),
    Check(Check),
    Need(Node),
}

/// One way to decide an item.
#[derive(Debug, Clone, Copy)]
pub(super) enum Move {
    Option(usize),
    End(End),
    Wait,
}

/// Problems with one id have solutions that correspond.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ProblemId(pub usize);

/// Items that depend on each other, and on no others.
#[derive(Debug)]
pub(super) struct Problem {
    pub id: ProblemId,
    pub items: Vec<Item>,
    /// The nodes in its view, in the order of its key.
    pub nodes: FxIndexSet<Node>,
    /// The item to decide first, and the ways to do it.
    pub next: usize,
    pub moves: Vec<Move>,
}

/// Judges the constraints whose verdicts are final, and returns the other items.
pub(super) fn undecided(model: &Model, items: Vec<Item>, view: &View) -> Result<Vec<Item>, Fault> {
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

struct Group {
    /// Indices of items.
    members: Vec<usize>,
    /// `None` while it is out of date.
    view: Option<View>,
}

/// The indices of the items, in groups whose views do not meet.
///
/// These are connected components, found by union-find. Items see more together than apart, so the
/// groups that were joined get new views, and it is all repeated until none are joined.
pub(super) fn groups(
    scene: &Scene,
    items: &[Item],
    steps: &mut usize,
) -> Result<Vec<(Vec<usize>, View)>, Exhausted> {
    let alone = |index| Group { members: vec![index], view: None };
    let mut groups: Vec<Group> = (0..items.len()).map(alone).collect();
    loop {
        let mut partition = Partition::new(groups.len());
        let mut first_to_see = FxHashMap::default();
        for (index, Group { members, view }) in groups.iter_mut().enumerate() {
            let members = members.iter().map(|&member| &items[member]);
            let view = view.get_or_insert_with(|| View::new(scene, members));
            *steps += view.steps;
            if scene.model.steps + *steps as u64 > scene.model.max_steps {
                return Err(Exhausted);
            }

            for &node in &view.nodes {
                partition.join(*first_to_see.entry(node).or_insert(index), index);
            }
        }

        let is_led = |&index: &usize| partition.leader(index) != index;
        if !(0..groups.len()).any(|index| is_led(&index)) {
            let finished = |group: Group| Some((group.members, group.view?));
            return Ok(groups.into_iter().filter_map(finished).collect());
        }

        for index in (0..groups.len()).filter(is_led) {
            let members = std::mem::take(&mut groups[index].members);
            let leader = &mut groups[partition.leader(index)];
            leader.members.extend(members);
            leader.view = None;
        }
        groups.retain(|group| !group.members.is_empty());
        groups.iter_mut().for_each(|group| group.members.sort_unstable());
    }
}

/// The item of a group to decide first, with its moves. If there is none, the group is judged.
pub(super) fn plan(
    scene: &Scene,
    items: &[Item],
    view: &View,
) -> Result<Option<(usize, Vec<Move>)>, Fault> {
    let model = scene.model;
    let new_ends = |goal: &Goal, earlier: &[End]| -> Vec<Move> {
        let ends = Inspector::new(model, &Doubt::Open).new_ends(goal, earlier);
        ends.into_iter().map(Move::End).collect()
    };

    for (index, item) in items.iter().enumerate() {
        let options = match item {
            Item::Task(Task::Choice(choice)) => scene.choices[*choice].len(),
            Item::Task(Task::Either(id, _)) => model.program.condition(*id).parts().len(),
            Item::Goal(goal, earlier)
                if model.program.path(goal.path).is_inside_out
                    && view.is_settled_above(scene, goal.from) =>
            {
                let ends = new_ends(goal, earlier);
                if ends.is_empty() {
                    return Err(Fault::Unreached(*goal));
                }
                return Ok(Some((index, ends)));
            }
            _ => continue,
        };
        return Ok(Some((index, (0..options).map(Move::Option).collect())));
    }

    // Each path that is left might get new ends from another, so it may also wait.
    for (index, item) in items.iter().enumerate() {
        let Item::Goal(goal, earlier) = item else { continue };
        let mut moves = new_ends(goal, earlier);
        if !moves.is_empty() {
            moves.push(Move::Wait);
            return Ok(Some((index, moves)));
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
