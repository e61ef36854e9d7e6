//! What the equations of a program can reach, as far as their paths show.

use crate::program::{Condition, Constraint, Leg, Name, Operand, Path, Program, Test};
use crate::store::feature_sets::SetId;
use crate::{Atom, Feature, Store};

/// The features that paths name under one feature.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Under {
    /// PRED, and all that follow it or any feature that it is equated with.
    pub near: SetId,
    /// PRED, and those that follow it where it is not the first of its path.
    pub far: SetId,
    /// Those that follow it at the end of a path that is equated with another.
    pub shared: SetId,
}

#[derive(Debug)]
pub(crate) struct Reach {
    /// By feature, without the paths of goals and with them.
    under: [Vec<Under>; 2],
    /// Which of the two is in use.
    pub follows_goals: bool,
    pub governable: SetId,
    /// By feature, PRED and that feature.
    steps: Vec<SetId>,
    /// By path, PRED and the features that it can start with.
    starts: Vec<SetId>,
    /// The features that inside-out paths climb.
    climbed: Vec<bool>,
    pub climbs: bool,
    pub enters_sets: bool,
    inert: Vec<bool>,
    /// The names of forms that constraints compare with; `None` if that may be any.
    compared_forms: Option<Vec<Atom>>,
}

/// A feature of a path, and whether others come before it.
type Link = (Feature, bool);

/// Pairs of features that follow each other.
#[derive(Default)]
struct Sequences(Vec<(Link, Feature)>);

impl Sequences {
    fn follow(&mut self, program: &Program, legs: impl Iterator<Item = Leg>) {
        legs.fold(Vec::new(), |before: Vec<Link>, leg| match leg {
            Leg::Feature(feature) => {
                self.0.extend(before.iter().map(|&earlier| (earlier, feature)));
                vec![(feature, !before.is_empty())]
            }
            Leg::Path(path) => self.follow_path(&program.paths[path as usize], before),
        });
    }

    /// Returns the links that the path can end in.
    fn follow_path(&mut self, path: &Path, before: Vec<Link>) -> Vec<Link> {
        if path.is_inside_out {
            return Vec::new();
        }
        let loops_to_start =
            path.states.iter().flat_map(|state| &state.arcs).any(|&(_, target)| target == 0);
        let starts_far = loops_to_start || !before.is_empty();
        let mut entries = vec![Vec::new(); path.states.len()];
        entries[0] = before;
        for (source, state) in path.states.iter().enumerate() {
            state.arcs.iter().for_each(|&(feature, target)| {
                entries[target as usize].push((feature, starts_far || source > 0))
            });
        }
        let mut ends = Vec::new();
        for (state, mut entries) in path.states.iter().zip(entries) {
            entries.sort_unstable();
            entries.dedup();
            self.0.extend(
                entries
                    .iter()
                    .flat_map(|&entry| state.arcs.iter().map(move |&(next, _)| (entry, next))),
            );
            ends.extend(entries.into_iter().filter(|_| state.is_final));
        }
        ends.sort_unstable();
        ends.dedup();
        ends
    }
}

fn under(program: &Program, store: &mut Store, follows_goals: bool) -> Vec<Under> {
    let count = program.signature.feature_count();
    let (mut sequences, mut shared) = (Sequences::default(), vec![Vec::new(); count]);
    // Union-find over the features that are equated.
    let mut classes: Vec<usize> = (0..count).collect();
    let find = |classes: &[usize], Feature(feature)| {
        std::iter::successors(Some(feature as usize), |&at| {
            (classes[at] != at).then(|| classes[at])
        })
        .last()
        .unwrap_or(0)
    };
    for condition in &program.conditions {
        condition.places().for_each(|place| {
            sequences.follow(program, place.features.iter().copied().map(Leg::Feature))
        });
        condition.routes().for_each(|route| sequences.follow(program, route.legs.iter().copied()));
        if let (Condition::Reach { path, .. }, true) = (condition, follows_goals) {
            sequences.follow(program, [Leg::Path(*path)].into_iter());
        }
        let Condition::Equal(left, Operand::Place(right)) = condition else { continue };
        let Some((&a, &b)) = left.features.last().zip(right.features.last()) else { continue };
        let (a, b) = (find(&classes, a), find(&classes, b));
        classes[a.max(b)] = a.min(b);
        for &[Feature(holder), last] in
            [left, right].iter().filter_map(|place| place.features.last_chunk())
        {
            shared[holder as usize].push(last);
        }
    }
    let (mut near, mut far) = (vec![vec![Feature::PRED]; count], vec![vec![Feature::PRED]; count]);
    for ((feature, is_far), next) in sequences.0 {
        near[find(&classes, feature)].push(next);
        far[feature.0 as usize].extend(is_far.then_some(next));
    }
    let [near, far, shared] = [near, far, shared]
        .map(|sets| sets.into_iter().map(|set| store.sets.intern(set)).collect::<Vec<_>>());
    (0..count)
        .map(|at| Under {
            near: near[find(&classes, Feature(at as u32))],
            far: far[at],
            shared: shared[at],
        })
        .collect()
}

/// For each feature, whether it can make no equation fail: nothing reads it, and it only gathers
/// members or is only ever given one and the same atom.
fn inert(program: &Program) -> Vec<bool> {
    let signature = &program.signature;
    let has_fsets = !signature.constituents.is_empty()
        || program.conditions.iter().any(|found| matches!(found, Condition::Fset(..)));
    let is_free =
        |feature| !has_fsets && feature > Feature::PRED && !signature.is_governable(feature);
    let mut inert: Vec<bool> =
        (0..signature.feature_count() as u32).map(Feature).map(is_free).collect();
    let mut values = vec![None; inert.len()];
    for condition in &program.conditions {
        // The place that it only writes to, which comes first, with the atom or else a member.
        let written = match condition {
            Condition::Equal(_, Operand::Atom(Name::Atom(atom))) => Some(Some(*atom)),
            Condition::Member(..) => Some(None),
            _ => None,
        };
        for (place, written) in condition.places().zip([written, None]) {
            for (at, &Feature(feature)) in place.features.iter().enumerate() {
                let written = written.filter(|_| at + 1 == place.features.len());
                inert[feature as usize] &= written
                    .is_some_and(|value| *values[feature as usize].get_or_insert(value) == value);
            }
        }
        for leg in condition.routes().flat_map(|route| &route.legs) {
            if let Leg::Feature(feature) = leg {
                inert[feature.0 as usize] = false;
            }
        }
    }
    steps(program.paths.iter()).for_each(|feature| inert[feature.0 as usize] = false);
    inert
}

fn steps<'a>(paths: impl Iterator<Item = &'a Path>) -> impl Iterator<Item = Feature> {
    paths.flat_map(|path| &path.states).flat_map(|state| &state.arcs).map(|&(feature, _)| feature)
}

impl Reach {
    pub fn new(program: &Program, store: &mut Store) -> Self {
        let features = (0..program.signature.feature_count() as u32).map(Feature);
        let mut climbed = vec![false; features.len()];
        steps(program.paths.iter().filter(|path| path.is_inside_out))
            .for_each(|feature| climbed[feature.0 as usize] = true);
        let compared = program.conditions.iter().filter_map(|condition| match condition {
            Condition::Constraint(Constraint { test: Test::Form(name), .. }) => Some(*name),
            _ => None,
        });
        let start = |path: &Path| {
            let first = path.states[0]
                .arcs
                .iter()
                .filter(|_| !path.is_inside_out)
                .map(|&(feature, _)| feature);
            store.sets.intern(first.chain([Feature::PRED]))
        };
        Self {
            starts: program.paths.iter().map(start).collect(),
            steps: features
                .clone()
                .map(|feature| store.sets.intern([Feature::PRED, feature]))
                .collect(),
            under: [false, true].map(|follows_goals| under(program, store, follows_goals)),
            follows_goals: true,
            governable: store
                .sets
                .intern(features.filter(|&feature| program.signature.is_governable(feature))),
            climbs: climbed.contains(&true),
            climbed,
            enters_sets: steps(program.paths.iter().filter(|path| !path.is_inside_out))
                .any(|step| step == Feature::MEMBER),
            inert: inert(program),
            compared_forms: compared
                .map(|name| if let Name::Atom(atom) = name { Some(atom) } else { None })
                .collect(),
        }
    }

    pub fn under(&self, feature: Feature) -> Under {
        self.under[usize::from(self.follows_goals)][feature.0 as usize]
    }

    /// What a designator that starts with this leg reads of the structure that it starts from.
    pub fn read_by(&self, first: Option<&Leg>) -> SetId {
        match first {
            Some(Leg::Feature(feature)) => self.steps[feature.0 as usize],
            Some(Leg::Path(path)) => self.starts[*path as usize],
            None => self.steps[Feature::PRED.0 as usize],
        }
    }

    pub fn compares_forms(&self) -> bool {
        self.compared_forms.as_ref().is_none_or(|names| !names.is_empty())
    }

    /// The name that a residue keeps of a semantic form.
    pub fn kept_name(&self, name: Atom) -> Atom {
        if self.compared_forms.as_ref().is_none_or(|names| names.contains(&name)) {
            name
        } else {
            Atom::NAMELESS
        }
    }

    pub fn is_climbed(&self, feature: Feature) -> bool {
        self.climbed[feature.0 as usize]
    }

    /// Whether a residue can do without the feature altogether.
    pub fn is_inert(&self, feature: Feature) -> bool {
        self.inert[feature.0 as usize]
    }
}
