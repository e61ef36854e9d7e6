//! Functional descriptions, spelt so that templates and the order of conditions make no difference.

use std::collections::BTreeSet;

use fcg_features::program::*;
use fcg_features::{Feature, Program};
use fcg_runtime::Grammar;
use fcg_runtime::internals::functional::{AnnotationId, Section};
use fcg_runtime::tables::{CategoryId, ClassId, FieldId, LexicalRuleId, NONE};

/// Conditions that all hold.
type Conjunction = BTreeSet<String>;

/// The descriptions of one grammar.
pub(super) struct Descriptions<'g> {
    section: Option<&'g Section>,
    spelt: Vec<Conjunction>,
}

impl<'g> Descriptions<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let section = grammar.functional_section();
        let spell_all = |Section { program, .. }: &Section| {
            Vec::from_iter(
                program
                    .descriptions
                    .iter()
                    .map(|description| Speller(program).conjunction(description.condition)),
            )
        };
        Self { section, spelt: section.map(spell_all).unwrap_or_default() }
    }

    /// A block that says what the annotations say together; nothing if they say nothing.
    fn block(&self, annotations: impl Iterator<Item = AnnotationId>) -> String {
        let found =
            annotations.filter_map(|annotation| self.section?.annotations.get(annotation as usize));
        let conditions = BTreeSet::from_iter(
            found.flat_map(|found| &self.spelt[found.description as usize]).map(String::as_str),
        );
        if conditions.is_empty() {
            String::new()
        } else {
            format!(" {{ {} }}", Vec::from_iter(conditions).join("  "))
        }
    }

    pub fn of_words(&self, rules: &[LexicalRuleId]) -> String {
        self.block(rules.iter().filter_map(|&rule| Some(self.section?.lexical[rule].annotation)))
    }

    pub fn of_category(&self, category: CategoryId) -> String {
        self.block(
            self.section
                .iter()
                .flat_map(|section| &section.category_annotations[category])
                .copied(),
        )
    }

    /// The blocks that a daughter can choose among, each with how often it may be used if that is
    /// more than once.
    pub fn of_branch(
        &self,
        mother: CategoryId,
        position: FieldId,
        class: ClassId,
    ) -> BTreeSet<String> {
        let Some(section) = self.section else { return BTreeSet::from([String::new()]) };
        let licences = section.licence_lists[section.category_licences[mother]]
            .iter()
            .map(|&id| section.licences[id]);
        let covering = licences.filter(|rule| {
            rule.position == position
                && section.choice_classes[rule.daughter].binary_search(&class).is_ok()
        });
        let spelt = covering.map(|rule| (self.block([rule.annotation].into_iter()), rule.max));
        let spelt = Vec::from_iter(spelt);
        // Where there is no choice, the index shows in the language of daughters.
        let has_choice = spelt.iter().any(|(block, _)| *block != spelt[0].0);
        let indexed = |(block, max): (String, u32)| match max {
            _ if max == 1 || !has_choice => block,
            NONE => format!("{block}*"),
            _ => format!("{block}^{max}"),
        };
        spelt.into_iter().map(indexed).collect()
    }

    pub fn declarations(&self) -> BTreeSet<String> {
        self.section.iter().flat_map(|section| section.program.signature.declarations()).collect()
    }
}

/// One description of a program, in braces.
pub(super) fn spelt(program: &Program, description: DescriptionId) -> String {
    let conditions =
        Speller(program).conjunction(program.descriptions[description as usize].condition);
    format!("{{ {} }}", Vec::from_iter(conditions).join("  "))
}

struct Speller<'p>(&'p Program);

impl Speller<'_> {
    fn conjunction(&self, condition: ConditionId) -> Conjunction {
        let spelt = match self.0.condition(condition) {
            Condition::All(parts) => {
                return parts.iter().flat_map(|&part| self.conjunction(part)).collect();
            }
            Condition::Either(parts) => {
                let spelt =
                    parts.iter().map(|&part| Vec::from_iter(self.conjunction(part)).join("  "));
                format!("{{ {} }}", Vec::from_iter(BTreeSet::from_iter(spelt)).join(" | "))
            }
            Condition::Equal(place, operand) => {
                let mut sides = [self.place(place), self.operand(operand)];
                if matches!(operand, Operand::Place(_)) {
                    sides.sort_by_key(|side| {
                        (side.starts_with(['!', '%']), !side.contains('^'), side.clone())
                    });
                }
                sides.join(" = ")
            }
            Condition::Member(operand, place) => {
                format!("{} $ {}", self.operand(operand), self.place(place))
            }
            &Condition::Predicate(ref place, name, frame) => {
                let frame = self.0.signature.frame(frame);
                let spell = |function: &Feature| {
                    let mark = if frame.optional.contains(function) { "?" } else { "" };
                    format!("{}{mark}", self.0.signature.feature_name(*function))
                };
                let arguments =
                    frame.thematic.iter().map(spell).chain(frame.is_open.then(|| "...".into()));
                let [inner, outer] = [
                    Vec::from_iter(arguments),
                    Vec::from_iter(frame.nonthematic.iter().map(spell)),
                ]
                .map(|names| names.join(", "));
                let frame = if inner.is_empty() && outer.is_empty() {
                    inner
                } else {
                    format!("<{inner}>{outer}")
                };
                let holder = designator(place.slot, self.names(&place.features).chain(["PRED"]));
                format!("{holder} = '{}{frame}'", self.name(name))
            }
            Condition::Any(place) => format!("{} = ANY", self.place(place)),
            Condition::Fset(place, features) => {
                let holder = designator(place.slot, self.names(&place.features).chain(["FSET"]));
                format!(
                    "{holder} = ({})",
                    Vec::from_iter(BTreeSet::from_iter(self.names(features))).join(" ")
                )
            }
            &Condition::Reach { from, path, to } => {
                format!("{} = {}", designator(from, [self.path(path)]), designator(to, [""; 0]))
            }
            Condition::Constraint(Constraint { is_negated, subject, test }) => {
                let test = match test {
                    Test::Exists => String::new(),
                    Test::Atom(name) => format!(" =c {}", self.name(*name)),
                    Test::Form(name) => format!(" =c '{}'", self.name(*name)),
                    Test::Same(other) => format!(" =c {}", self.route(other)),
                };
                format!("{}{}{test}", if *is_negated { "~" } else { "" }, self.route(subject))
            }
        };
        Conjunction::from([spelt])
    }

    fn names(&self, features: &[Feature]) -> impl Iterator<Item = &str> {
        features.iter().map(|&feature| self.0.signature.feature_name(feature))
    }

    fn name(&self, name: Name) -> &str {
        match name {
            Name::Atom(atom) => self.0.signature.atom_name(atom),
            Name::Lemma => "%lemma",
            Name::Word => "%word",
        }
    }

    fn place(&self, place: &Place) -> String {
        designator(place.slot, self.names(&place.features))
    }

    fn operand(&self, operand: &Operand) -> String {
        match operand {
            Operand::Place(place) => self.place(place),
            Operand::Atom(name) => self.name(*name).into(),
            Operand::None => "NONE".into(),
        }
    }

    fn route(&self, route: &Route) -> String {
        let leg = |leg: &Leg| match *leg {
            Leg::Feature(feature) => self.0.signature.feature_name(feature).into(),
            Leg::Path(path) => self.path(path),
        };
        designator(route.slot, route.legs.iter().map(leg))
    }

    /// A minimal automaton's states in the order that a walk by name meets them, each with its
    /// arcs.
    fn path(&self, path: PathId) -> String {
        let Path { is_inside_out, states } = &self.0.paths[path as usize];
        let (mut order, mut spelt) = (vec![0], Vec::new());
        while let Some(state) = order.get(spelt.len()).and_then(|&state| states.get(state as usize))
        {
            let arcs = BTreeSet::from_iter(
                state
                    .arcs
                    .iter()
                    .map(|&(feature, target)| (self.0.signature.feature_name(feature), target)),
            );
            let numbered = arcs.into_iter().map(|(name, target)| {
                order.extend((!order.contains(&target)).then_some(target));
                format!("{name}>{}", order.iter().position(|&known| known == target).unwrap_or(0))
            });
            spelt.push(
                Vec::from_iter(numbered.chain(state.is_final.then(|| "end".into()))).join(" "),
            );
        }
        format!("[{}{}]", if *is_inside_out { "outwards: " } else { "" }, spelt.join("; "))
    }
}

fn designator(slot: Slot, steps: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let start = ["^", "!", "<-", "->"]
        .get(slot as usize)
        .map_or_else(|| format!("%{}", slot - FIRST_LOCAL + 1), |&arrow| arrow.into());
    let steps: String = steps.into_iter().map(|step| format!(" {}", step.as_ref())).collect();
    if steps.is_empty() { start } else { format!("({start}{steps})") }
}
