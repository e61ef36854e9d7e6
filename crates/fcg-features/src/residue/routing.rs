//! Where descriptions send uncertain paths, so that a caller can guess which steps should expect
//! them.

use crate::Feature;
use crate::program::{Condition, DOWN, DescriptionId, Operand, Place, Program, UP};

/// What a description, or any of several, does with uncertain paths that go outside-in.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Routing {
    /// It starts one from `^`.
    pub enters_mother: bool,
    /// It starts one from `!`.
    pub enters_daughter: bool,
    /// It puts `!` where one that enters `^` can go on through it.
    pub leads_down: bool,
}

impl Routing {
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        Self {
            enters_mother: self.enters_mother | other.enters_mother,
            enters_daughter: self.enters_daughter | other.enters_daughter,
            leads_down: self.leads_down | other.leads_down,
        }
    }

    /// Whether one may enter `!`, given whether one from elsewhere may enter `^`.
    pub fn reaches_daughter(self, reaches_mother: bool) -> bool {
        self.enters_daughter || self.leads_down && (reaches_mother || self.enters_mother)
    }
}

/// The routing of each description of a program.
#[derive(Debug, Default)]
pub struct Routings(Vec<Routing>);

impl Routings {
    pub fn new(program: &Program) -> Self {
        let mut is_passed = vec![false; program.signature.feature_count()];
        for path in program.paths.iter().filter(|path| !path.is_inside_out) {
            for &(feature, target) in path.states.iter().flat_map(|state| &state.arcs) {
                is_passed[feature.0 as usize] |= !path.states[target as usize].arcs.is_empty();
            }
        }
        let holds_daughter = |holder: &Place, held: &Place| {
            (holder.slot, held.slot) == (UP, DOWN)
                && holder.features.iter().all(|step| is_passed[step.0 as usize])
        };
        let mut of_conditions: Vec<Routing> = Vec::with_capacity(program.conditions.len());
        for condition in &program.conditions {
            let mut routing = Routing::default();
            match condition {
                &Condition::Reach { from, path, .. }
                    if !program.paths[path as usize].is_inside_out =>
                {
                    (routing.enters_mother, routing.enters_daughter) = (from != DOWN, from != UP);
                }
                Condition::Equal(a, Operand::Place(b)) => {
                    routing.leads_down = holds_daughter(a, b) || holds_daughter(b, a);
                }
                Condition::Member(Operand::Place(member), set) => {
                    routing.leads_down =
                        is_passed[Feature::MEMBER.0 as usize] && holds_daughter(set, member);
                }
                _ => {}
            }
            of_conditions.push(
                condition
                    .parts()
                    .iter()
                    .fold(routing, |all, &part| all.or(of_conditions[part as usize])),
            );
        }
        Self(
            program
                .descriptions
                .iter()
                .map(|found| of_conditions[found.condition as usize])
                .collect(),
        )
    }

    /// An index past the descriptions does nothing.
    pub fn of(&self, description: DescriptionId) -> Routing {
        self.0.get(description as usize).copied().unwrap_or_default()
    }
}
