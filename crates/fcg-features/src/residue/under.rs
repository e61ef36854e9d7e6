//! For each feature, the features that the program's paths name directly under it.
//!
//! These are the paths' bigrams, like the FOLLOW sets of a grammar: `(^ SUBJ NUM)` puts `NUM` under
//! `SUBJ`. Features whose values are equated, as in `(^ TOPIC) = (^ SUBJ)`, pool theirs, by
//! union-find. An uncertain path costs, for each state, its arcs in times its arcs out.

use index_vec::{Idx, IndexVec, index_vec};

use crate::Feature;
use crate::partition::Partition;
use crate::program::{Condition, Leg, Operand, Path, Program};
use crate::solve::goal_arcs::GoalArcs;
use crate::store::feature_sets::{FeatureSets, SetId};

/// The features that paths name under one feature.
#[derive(Debug, Clone, Copy)]
pub(super) struct Under {
    /// For its value in a root: PRED, and all that follow it or any feature that it is equated
    /// with.
    pub near: SetId,
    /// For its value further down: PRED, and those that follow it where it is not first in a path.
    pub far: SetId,
    /// Those that follow it at the end of a path that is equated with another.
    pub equated: SetId,
}

/// The paths of goals count only if their arcs are not numbered, since sight follows those itself.
pub(super) fn under_each_feature(
    program: &Program,
    sets: &mut FeatureSets,
    goal_arcs: &GoalArcs,
) -> IndexVec<Feature, Under> {
    let count = program.signature.feature_count();

    let mut classes = Partition::new(count);
    let mut equated: IndexVec<Feature, Vec<Feature>> = index_vec![Vec::new(); count];
    for condition in &program.conditions {
        let Condition::Equal(left, Operand::Place(right)) = condition else { continue };
        let Some((a, b)) = left.features.last().zip(right.features.last()) else { continue };
        classes.join(a.index(), b.index());
        for place in [left, right] {
            if let [.., holder, last] = place.features[..] {
                equated[holder].push(last);
            }
        }
    }
    let class = |feature: Feature| Feature::from_usize(classes.leader(feature.index()));

    let mut near: IndexVec<Feature, Vec<Feature>> = index_vec![vec![Feature::PRED]; count];
    let mut far = near.clone();
    for (first, second) in Bigrams::new(program, goal_arcs).pairs {
        near[class(first.feature)].push(second);
        if first.is_far {
            far[first.feature].push(second);
        }
    }

    let mut intern_each = |lists: IndexVec<Feature, Vec<Feature>>| -> IndexVec<Feature, SetId> {
        lists.into_iter().map(|list| sets.intern(list)).collect()
    };
    let near = intern_each(near);
    let far = intern_each(far);
    let equated = intern_each(equated);

    let under = |feature| Under {
        near: near[class(feature)],
        far: far[feature],
        equated: equated[feature],
    };
    program.signature.all_features().map(under).collect()
}

/// A feature at some point of a path.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Link {
    feature: Feature,
    /// Whether others may come before it.
    is_far: bool,
}

/// Pairs of features that follow each other.
struct Bigrams {
    pairs: Vec<(Link, Feature)>,
}

impl Bigrams {
    fn new(program: &Program, goal_arcs: &GoalArcs) -> Self {
        let mut bigrams = Self { pairs: Vec::new() };
        for condition in &program.conditions {
            for place in condition.places() {
                bigrams.add_legs(program, place.features.iter().copied().map(Leg::Feature));
            }
            for route in condition.routes() {
                bigrams.add_legs(program, route.legs.iter().copied());
            }
            if let Condition::Reach { path, .. } = *condition
                && !goal_arcs.has(path)
            {
                bigrams.add_path(program.path(path), Vec::new());
            }
        }
        bigrams
    }

    fn add_legs(&mut self, program: &Program, legs: impl Iterator<Item = Leg>) {
        let mut before: Vec<Link> = Vec::new();
        for leg in legs {
            before = match leg {
                Leg::Feature(feature) => {
                    self.pairs.extend(before.iter().map(|&link| (link, feature)));
                    vec![Link { feature, is_far: !before.is_empty() }]
                }
                Leg::Path(path) => self.add_path(program.path(path), before),
            };
        }
    }

    /// Adds a path that comes after any of the links `before`, and returns those that it can end
    /// in.
    fn add_path(&mut self, path: &Path, before: Vec<Link>) -> Vec<Link> {
        if path.is_inside_out {
            return Vec::new();
        }

        let loops_to_start = path.arcs().any(|(_, target)| target == Path::START);
        let starts_far = loops_to_start || !before.is_empty();

        // For each state, the links that lead to it.
        let mut entries = vec![Vec::new(); path.states.len()];
        entries[Path::START as usize] = before;
        for (state, source) in path.states.iter().zip(0..) {
            let is_far = starts_far || source != Path::START;
            for &(feature, target) in &state.arcs {
                entries[target as usize].push(Link { feature, is_far });
            }
        }

        let mut ends = Vec::new();
        for (state, mut links) in path.states.iter().zip(entries) {
            links.sort_unstable();
            links.dedup();
            for &link in &links {
                self.pairs.extend(state.arcs.iter().map(|&(next, _)| (link, next)));
            }
            if state.is_final {
                ends.extend(links);
            }
        }

        ends.sort_unstable();
        ends.dedup();
        ends
    }
}
