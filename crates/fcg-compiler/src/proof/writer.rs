//! Restates each category as a [`Recipe`].
//!
//! The letters are to classes what a regex engine's byte classes are to bytes: two classes get one
//! letter in a position if every rule that looks there treats them alike. They are found by sorting
//! the licensed classes by what the rules say of them.

use fcg_tables::{
    CategoryId, ChoiceId, ClassId, Config, Constraint, FieldId, Member, NONE, PlaceId, Rows, Rules,
    Slot, Weight,
};
use index_vec::IndexVec;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::constraints::{bans, is_ban};
use super::recipe::{
    Instance, Letter, Letters, Position, Rank, Recipe, RecipeId, Recipes, Rule, RuleId, Test,
};
use super::run::Run;
use super::structure::{PositionId, PositionalStructure, positional_structure};
use crate::lexicon::alphabet::{Alphabet, ConditionSet};
use crate::resolve::Resolved;
use crate::row_set::{Numbered, sort_distinct, sorted};

/// The recipe of each actual category that has a schema.
pub(crate) fn write_all(grammar: &Resolved, alphabet: &Alphabet) -> Recipes {
    let configs = grammar.rules.configs.iter();
    let weights = grammar.branch_weights.iter();
    let context = Context {
        grammar,
        alphabet,
        configs_by_mother: grammar.by_mother(configs.map(|config| config.mothers)),
        weights_by_mother: grammar.by_mother(weights.map(|weight| weight.mothers)),
    };
    let structures: FxHashMap<FieldId, PositionalStructure> = (grammar.schemas.keys())
        .map(|&schema| (schema, positional_structure(&grammar.phrases.fields, schema)))
        .collect();

    let write = |category: CategoryId| {
        let structure = structures.get(&grammar.phrases.categories[category].schema)?;
        let is_actual = grammar.is_actual[category as usize];
        is_actual.then(|| Writer::new(&context, category, structure).write())
    };
    let drafts: Vec<Draft> =
        grammar.phrases.categories.ids().into_par_iter().filter_map(write).collect();

    let mut distinct = Numbered::default();
    let instance = |Draft { category, recipe, letters, places }| {
        let (index, _) = distinct.insert_full(recipe);
        Instance { category, recipe: RecipeId::new(index), letters, places }
    };
    let instances = drafts.into_iter().map(instance).collect();
    Recipes { distinct: distinct.into_iter().collect(), instances }
}

/// What the writers of all the categories share.
struct Context<'a> {
    grammar: &'a Resolved<'a>,
    alphabet: &'a Alphabet,
    configs_by_mother: Rows<u32>,
    weights_by_mother: Rows<u32>,
}

/// An [`Instance`] that still has its recipe to itself.
#[derive(Default)]
struct Draft {
    category: CategoryId,
    recipe: Recipe,
    letters: Letters,
    places: IndexVec<RuleId, PlaceId>,
}

/// One of the category's configurations, and a statement that describes it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Configuration {
    position: PositionId,
    class: ClassId,
    /// Its index among the grammar's `config` rules, or among its `weight` statements on branches.
    statement: u32,
}

/// All that the rules say of a class in one position. Classes with equal profiles share a letter.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Profile {
    /// The `config` rules that license it.
    configs: Vec<u32>,
    /// Whether it matches each of the choices that are tested there.
    matches: Vec<bool>,
    conditions: ConditionSet,
}

struct Writer<'a> {
    context: &'a Context<'a>,
    rules: &'a Rules,
    structure: &'a PositionalStructure,
    draft: Draft,
}

impl<'a> Writer<'a> {
    fn new(context: &'a Context, category: CategoryId, structure: &'a PositionalStructure) -> Self {
        let draft = Draft { category, ..Draft::default() };
        Self { context, rules: &context.grammar.rules, structure, draft }
    }

    fn write(mut self) -> Draft {
        let rules = self.rules;
        let inherited = self.ancestors().iter().flat_map(|&ancestor| &rules.constraints[ancestor]);
        let (banning, constraints): (Vec<&Constraint>, Vec<_>) =
            inherited.partition(|constraint| is_ban(constraint.kind));

        let licensed = self.licensed(&banning);
        let weighted = self.weighted();
        let tested = self.tested_choices(&constraints, &licensed);

        let mut rest = &licensed[..];
        for position in self.structure.whole().iter() {
            let count = rest.partition_point(|licensed| licensed.position == position);
            let (here, later) = rest.split_at(count);
            let tested_here = tested.iter().filter(|(_, extent)| extent.contains(position));
            let choices = sorted(tested_here.map(|&(choice, _)| choice));
            self.add_position(position, here, &choices, &weighted);
            rest = later;
        }

        for order in rules.orders.ids() {
            self.add_order(order);
        }
        for constraint in constraints {
            self.add(Rule::Constraint(self.test(constraint)), constraint.place);
        }
        self.add_conditions();
        self.draft
    }

    fn ancestors(&self) -> &'a [CategoryId] {
        &self.context.grammar.ancestors[self.draft.category as usize]
    }

    /// The configurations that the `config` rules license and no ban forbids, in order.
    fn licensed(&self, banning: &[&Constraint]) -> Vec<Configuration> {
        let mut licensed = self.configurations(&self.context.configs_by_mother, |index| {
            let config = &self.rules.configs[index];
            (config.position, config.daughter)
        });
        licensed.retain(|&Configuration { position, class, .. }| {
            !banning.iter().any(|ban| {
                bans(ban.kind, self.rules.matches(ban.choice, class))
                    && self.structure.extent(ban.field).contains(position)
            })
        });
        licensed
    }

    /// The configurations that `weight` statements describe, in order.
    fn weighted(&self) -> Vec<Configuration> {
        self.configurations(&self.context.weights_by_mother, |index| {
            let weight = &self.context.grammar.branch_weights[index as usize];
            (weight.position, weight.daughter)
        })
    }

    /// The configurations that the category's statements of one kind describe, in order. `branch`
    /// gives a statement's position and daughter.
    fn configurations(
        &self,
        by_mother: &Rows<u32>,
        branch: impl Fn(u32) -> (FieldId, ChoiceId),
    ) -> Vec<Configuration> {
        let mut configurations = Vec::new();
        for &statement in self.ancestors().iter().flat_map(|&ancestor| &by_mother[ancestor]) {
            let (field, daughter) = branch(statement);
            for position in self.structure.extent(field).iter() {
                let classes = self.rules.choice_classes[daughter].iter();
                configurations.extend(classes.map(|&class| Configuration {
                    position,
                    class,
                    statement,
                }));
            }
        }
        sort_distinct(&mut configurations);
        configurations
    }

    /// The choices that the constraints, the daughters' conditions and the `order` rules test, each
    /// with the positions where it is tested.
    fn tested_choices(
        &self,
        constraints: &[&Constraint],
        licensed: &[Configuration],
    ) -> Vec<(ChoiceId, Run<PositionId>)> {
        let rules = self.rules;
        let conditions =
            sorted(licensed.iter().flat_map(|licensed| &rules.class_conditions[licensed.class]));
        let of_daughters = conditions.iter().flat_map(|&&condition| &rules.conditions[condition]);

        let constrained = (constraints.iter().copied().chain(of_daughters))
            .map(|constraint| (constraint.choice, self.structure.extent(constraint.field)));
        let ordered =
            rules.order_chains.pairs().map(|(order, choice)| (choice, self.order_extent(order)));
        constrained.chain(ordered).collect()
    }

    fn add(&mut self, rule: Rule, place: PlaceId) {
        self.draft.recipe.rules.push(rule);
        self.draft.places.push(place);
    }

    /// Divides the classes of the next position into letters, and adds its `config` rules.
    fn add_position(
        &mut self,
        position: PositionId,
        licensed: &[Configuration],
        choices: &[ChoiceId],
        weighted: &[Configuration],
    ) {
        let Slot { field, min, max } = self.structure.positions[position];

        let mut classes = Vec::new();
        for of_class in licensed.chunk_by(|a, b| a.class == b.class) {
            let class = of_class[0].class;
            let profile = Profile {
                configs: of_class.iter().map(|licensed| licensed.statement).collect(),
                matches: choices.iter().map(|&choice| self.rules.matches(choice, class)).collect(),
                conditions: self.context.alphabet.condition_set(class),
            };
            classes.push((profile, Member { class, weight: self.weight(of_class, weighted) }));
        }
        classes.sort_unstable();

        let start = self.draft.letters.all().end;
        let mut licences: Vec<(u32, Letter)> = Vec::new();
        for alike in classes.chunk_by(|(a, _), (b, _)| a == b) {
            let letter = self.draft.letters.push(field, alike.iter().map(|&(_, member)| member));
            let (profile, _) = &alike[0];
            licences.extend(profile.configs.iter().map(|&config| (config, letter)));
        }
        let letters = Run { start, end: self.draft.letters.all().end };
        self.draft.recipe.positions.push(Position { min, max, letters });

        licences.sort_unstable();
        for of_config in licences.chunk_by(|(a, _), (b, _)| a == b) {
            let (config, _) = of_config[0];
            let Config { max, place, .. } = self.rules.configs[config];
            let letters = of_config.iter().map(|&(_, letter)| letter).collect();
            self.add(Rule::Config { position, max, letters }, place);
        }
    }

    /// The weight of one class in one position: the greatest among the rules that license it there,
    /// plus those of the `weight` statements.
    fn weight(&self, licensed: &[Configuration], weighted: &[Configuration]) -> Weight {
        let own = licensed.iter().map(|licensed| self.rules.configs[licensed.statement].weight);

        let key = |configuration: &Configuration| (configuration.position, configuration.class);
        let wanted = key(&licensed[0]);
        let first = weighted.partition_point(|weighted| key(weighted) < wanted);
        let added = (weighted[first..].iter()).take_while(|weighted| key(weighted) == wanted).map(
            |weighted| self.context.grammar.branch_weights[weighted.statement as usize].weight,
        );

        added.fold(own.max().unwrap_or(0), Weight::saturating_add)
    }

    /// Any one class of a letter speaks for all.
    fn class(&self, letter: Letter) -> ClassId {
        self.draft.letters.members(letter)[0].class
    }

    fn order_extent(&self, order: u32) -> Run<PositionId> {
        match self.rules.orders[order].field {
            NONE => self.structure.whole(),
            field => self.structure.extent(field),
        }
    }

    /// Adds an `order` rule in each position where some string could break it.
    fn add_order(&mut self, order: u32) {
        let chain = &self.rules.order_chains[order];
        for position in self.order_extent(order).iter() {
            let rank = |letter| {
                let matches = |&choice: &ChoiceId| self.rules.matches(choice, self.class(letter));
                let first = chain.iter().position(matches)? as u32;
                let last = chain.iter().rposition(matches)? as u32;
                Some(Rank { letter, first, last })
            };
            let Position { max, letters, .. } = self.draft.recipe.positions[position];
            let ranks: Vec<Rank> = letters.iter().filter_map(rank).collect();

            let earliest = ranks.iter().map(|rank| rank.first).min();
            let latest = ranks.iter().map(|rank| rank.last).max();
            if max > 1 && earliest < latest {
                self.add(Rule::Order { position, ranks }, self.rules.orders[order].place);
            }
        }
    }

    fn test(&self, constraint: &Constraint) -> Test {
        let positions = self.structure.extent(constraint.field);
        let matches = |&letter: &Letter| self.rules.matches(constraint.choice, self.class(letter));
        let matching = self.draft.recipe.letters(positions).iter().filter(matches).collect();
        Test { kind: constraint.kind, positions, matching }
    }

    /// Adds one rule for all the letters that bring the same conditions.
    fn add_conditions(&mut self) {
        let rules = self.rules;
        let with_set = |letter| (self.context.alphabet.condition_set(self.class(letter)), letter);
        let letters = self.draft.letters.all().iter().map(with_set);
        let by_set = sorted(letters.filter(|&(set, _)| set != ConditionSet::EMPTY));

        for alike in by_set.chunk_by(|(a, _), (b, _)| a == b) {
            let triggers: Vec<Letter> = alike.iter().map(|&(_, letter)| letter).collect();
            let conditions = &rules.class_conditions[self.class(triggers[0])];
            let tests = |&condition: &u32| {
                rules.conditions[condition].iter().map(|constraint| self.test(constraint)).collect()
            };
            let alternatives = conditions.iter().map(tests).collect();
            let first_constraint = rules.conditions[conditions[0]][0];
            self.add(Rule::Condition { triggers, alternatives }, first_constraint.place);
        }
    }
}
