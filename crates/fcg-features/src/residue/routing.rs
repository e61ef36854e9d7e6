//! Where descriptions send uncertain paths, so that a caller can guess which steps should expect
//! them.
//!
//! A condition names only earlier ones, so one pass in order gives each its routing from those of
//! its parts.

use index_vec::{IndexVec, index_vec};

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
        let is_crossed = crossed_features(program);

        let mut of_conditions: Vec<Routing> = Vec::with_capacity(program.conditions.len());
        for condition in &program.conditions {
            let own = own_routing(program, condition, &is_crossed);
            let of_parts = condition.parts().iter().map(|&part| of_conditions[part as usize]);
            of_conditions.push(of_parts.fold(own, Routing::or));
        }

        let conditions = program.descriptions.iter().map(|description| description.condition);
        Self(conditions.map(|condition| of_conditions[condition as usize]).collect())
    }

    /// An index past the descriptions does nothing.
    pub fn of(&self, description: DescriptionId) -> Routing {
        self.0.get(description as usize).copied().unwrap_or_default()
    }
}

/// For each feature, whether an outside-in path can take it and then go on.
fn crossed_features(program: &Program) -> IndexVec<Feature, bool> {
    let mut is_crossed = index_vec![false; program.signature.feature_count()];
    for path in program.paths.iter().filter(|path| !path.is_inside_out) {
        for (feature, target) in path.arcs() {
            is_crossed[feature] |= !path.state(target).arcs.is_empty();
        }
    }
    is_crossed
}

/// The routing of a condition, less that of its parts.
fn own_routing(
    program: &Program,
    condition: &Condition,
    is_crossed: &IndexVec<Feature, bool>,
) -> Routing {
    let holds_daughter = |holder: &Place, held: &Place| {
        holder.slot == UP
            && held.slot == DOWN
            && holder.features.iter().all(|&feature| is_crossed[feature])
    };

    let mut routing = Routing::default();
    match condition {
        // A path from a local name or a sister may start in either.
        &Condition::Reach { from, path, .. } if !program.path(path).is_inside_out => {
            routing.enters_mother = from != DOWN;
            routing.enters_daughter = from != UP;
        }
        Condition::Equal(a, Operand::Place(b)) => {
            routing.leads_down = holds_daughter(a, b) || holds_daughter(b, a);
        }
        Condition::Member(Operand::Place(member), set) => {
            routing.leads_down = is_crossed[Feature::MEMBER] && holds_daughter(set, member);
        }
        _ => {}
    }
    routing
}
