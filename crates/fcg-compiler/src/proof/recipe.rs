//! Restates each category's rules over a small alphabet of its own.
//!
//! A *letter* is a position and the classes that the category cannot tell apart there. Categories
//! whose rules read the same over their letters share a recipe, which is compiled once.

use std::ops::Range;

use fcg_automata::Symbol as Letter;
use fcg_runtime::tables::*;
use rayon::prelude::*;

use crate::lexicon::alphabet::Alphabet;
use crate::resolve::Layout;
use crate::resolve::Resolved;
use crate::row_set::{Numbered, sort_distinct, sorted};

#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Recipe {
    pub positions: Vec<Position>,
    pub rules: Vec<Rule>,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Position {
    pub min: u32,
    pub max: u32,
    pub letters: Range<Letter>,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) enum Rule {
    /// A `config` rule.
    Quota {
        position: usize,
        max: u32,
        letters: Vec<Letter>,
    },
    /// An `order` rule in one position, with the first and last rank of each letter that it orders.
    Order {
        position: usize,
        ranks: Vec<(Letter, u32, u32)>,
    },
    Constraint(Test),
    /// If one of the letters occurs, all the tests of one of the alternatives hold.
    Condition {
        letters: Vec<Letter>,
        alternatives: Vec<Vec<Test>>,
    },
}

/// A constraint on a run of positions.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Test {
    pub kind: ConstraintKind,
    pub positions: Range<usize>,
    pub matching: Vec<Letter>,
}

/// What a recipe's letters and rules stand for in one category.
#[derive(Debug)]
pub(crate) struct Instance {
    pub category: CategoryId,
    pub recipe: usize,
    pub letter_positions: Vec<FieldId>,
    /// Each letter's members, in order of class.
    pub letters: Rows<Member>,
    /// The place of each of the recipe's rules.
    pub places: Vec<PlaceId>,
}

pub(crate) struct Recipes {
    pub recipes: Numbered<Recipe>,
    /// One for each actual category that has a schema.
    pub instances: Vec<Instance>,
}

struct Context<'a> {
    grammar: &'a Resolved<'a>,
    alphabet: &'a Alphabet,
    configs_by_mother: Rows<u32>,
    weights_by_mother: Rows<u32>,
}

pub(crate) fn write_all(grammar: &Resolved, alphabet: &Alphabet) -> Recipes {
    let context = Context {
        grammar,
        alphabet,
        configs_by_mother: grammar
            .by_mother(grammar.rules.configs.iter().map(|config| config.mothers)),
        weights_by_mother: grammar
            .by_mother(grammar.branch_weights.iter().map(|weight| weight.mothers)),
    };
    let write = |category: CategoryId| {
        let layout = grammar.layouts.get(&grammar.phrases.categories[category].schema)?;
        grammar.is_actual[category as usize]
            .then(|| Writer::new(&context, category, layout).write())
    };
    let written: Vec<(Recipe, Instance)> =
        grammar.phrases.categories.ids().into_par_iter().filter_map(write).collect();
    let mut recipes = Numbered::default();
    let numbered =
        |(recipe, instance)| Instance { recipe: recipes.insert_full(recipe).0, ..instance };
    Recipes { instances: written.into_iter().map(numbered).collect(), recipes }
}

struct Writer<'a> {
    context: &'a Context<'a>,
    rules: &'a Rules,
    layout: &'a Layout,
    constraints: Vec<Constraint>,
    recipe: Recipe,
    instance: Instance,
}

/// A `config` rule, or a branch weight, that covers a class in a position.
type Cover = (usize, ClassId, u32);

impl<'a> Writer<'a> {
    fn new(context: &'a Context, category: CategoryId, layout: &'a Layout) -> Self {
        let rules = &context.grammar.rules;
        let ancestors = context.grammar.ancestors[category as usize].iter();
        let constraints =
            ancestors.flat_map(|&ancestor| &rules.constraints[ancestor]).copied().collect();
        let instance = Instance {
            category,
            recipe: 0,
            letter_positions: Vec::new(),
            letters: Rows::default(),
            places: Vec::new(),
        };
        Self { context, rules, layout, constraints, recipe: Recipe::default(), instance }
    }

    /// A field that the schema lacks covers no positions.
    fn extent(&self, field: FieldId) -> Range<usize> {
        self.layout.extents.get(&field).cloned().unwrap_or(0..0)
    }

    /// What the category's rules of one kind cover, in order. `branch` gives a rule's position and
    /// daughter.
    fn covers(
        &self,
        by_mother: &Rows<u32>,
        branch: impl Fn(u32) -> (FieldId, ChoiceId),
    ) -> Vec<Cover> {
        let mut covers = Vec::new();
        for &rule in self.context.grammar.ancestors[self.instance.category as usize]
            .iter()
            .flat_map(|&above| &by_mother[above])
        {
            let (position, daughter) = branch(rule);
            for position in self.extent(position) {
                covers.extend(
                    self.rules.choice_classes[daughter]
                        .iter()
                        .map(|&class| (position, class, rule)),
                );
            }
        }
        sort_distinct(&mut covers);
        covers
    }

    /// `empty`, `no` and `only` just take letters away, which is cheapest before there is an
    /// automaton.
    fn is_banned(&self, position: usize, class: ClassId) -> bool {
        self.constraints.iter().filter(|constraint| is_ban(constraint)).any(|constraint| {
            let matches = self.rules.matches(constraint.choice, class);
            !constraint.kind.holds(matches, !matches)
                && self.extent(constraint.field).contains(&position)
        })
    }

    fn write(mut self) -> (Recipe, Instance) {
        let (context, rules) = (self.context, self.rules);
        let mut licensed = self.covers(&context.configs_by_mother, |rule| {
            (rules.configs[rule].position, rules.configs[rule].daughter)
        });
        licensed.retain(|&(position, class, _)| !self.is_banned(position, class));
        let weights = &context.grammar.branch_weights;
        let weighted = self.covers(&context.weights_by_mother, |rule| {
            (weights[rule as usize].position, weights[rule as usize].daughter)
        });
        self.constraints.retain(|constraint| !is_ban(constraint));

        let conditions =
            sorted(licensed.iter().flat_map(|&(_, class, _)| &rules.class_conditions[class]));
        let constraints = self
            .constraints
            .iter()
            .chain(conditions.iter().flat_map(|&&condition| &rules.conditions[condition]));
        let tests: Vec<(ChoiceId, Range<usize>)> = (constraints
            .map(|constraint| (constraint.choice, self.extent(constraint.field))))
        .chain(rules.order_chains.pairs().map(|(order, choice)| (choice, self.order_extent(order))))
        .collect();
        let mut rest = &licensed[..];
        for position in 0..self.layout.slots.len() {
            let (here, later) = rest.split_at(rest.partition_point(|cover| cover.0 == position));
            let choices = sorted(
                tests
                    .iter()
                    .filter(|(_, extent)| extent.contains(&position))
                    .map(|(choice, _)| *choice),
            );
            self.add_position(here, &choices, &weighted);
            rest = later;
        }
        rules.orders.ids().for_each(|order| self.add_order(order));
        for constraint in std::mem::take(&mut self.constraints) {
            self.add(Rule::Constraint(self.test(&constraint)), constraint.place);
        }
        if !conditions.is_empty() {
            self.add_conditions();
        }
        (self.recipe, self.instance)
    }

    fn add(&mut self, rule: Rule, place: PlaceId) {
        self.recipe.rules.push(rule);
        self.instance.places.push(place);
    }

    /// Divides the classes of the next position into letters, and adds its `config` rules.
    fn add_position(&mut self, licensed: &[Cover], choices: &[ChoiceId], weighted: &[Cover]) {
        let (position, rules) = (self.recipe.positions.len(), self.rules);
        let Slot { field, min, max } = self.layout.slots[position];
        let mut classes = Vec::new();
        for covers in licensed.chunk_by(|a, b| a.1 == b.1) {
            let class = covers[0].1;
            let configs: Vec<u32> = covers.iter().map(|&(_, _, config)| config).collect();
            let matched: Vec<bool> =
                choices.iter().map(|&choice| rules.matches(choice, class)).collect();
            let own_weight =
                configs.iter().map(|&config| rules.configs[config].weight).max().unwrap_or(0);
            let added =
                weighted[weighted.partition_point(|cover| *cover < (position, class, 0))..].iter();
            let weight = (added.take_while(|cover| (cover.0, cover.1) == (position, class))).fold(
                own_weight,
                |sum, cover| {
                    sum.saturating_add(self.context.grammar.branch_weights[cover.2 as usize].weight)
                },
            );
            classes.push((
                (configs, matched, self.context.alphabet.condition_sets[class as usize]),
                Member { class, weight },
            ));
        }
        classes.sort_unstable();
        let first = self.instance.letters.len() as Letter;
        let mut quotas = Vec::new();
        for alike in classes.chunk_by(|a, b| a.0 == b.0) {
            let letter = self.instance.letters.push(alike.iter().map(|(_, member)| *member));
            self.instance.letter_positions.push(field);
            quotas.extend(alike[0].0.0.iter().map(|&config| (config, letter)));
        }
        self.recipe.positions.push(Position {
            min,
            max,
            letters: first..self.instance.letters.len() as Letter,
        });
        quotas.sort_unstable();
        for quota in quotas.chunk_by(|a, b| a.0 == b.0) {
            let Config { max, place, .. } = rules.configs[quota[0].0];
            self.add(
                Rule::Quota {
                    position,
                    max,
                    letters: quota.iter().map(|&(_, letter)| letter).collect(),
                },
                place,
            );
        }
    }

    /// Any one class of a letter speaks for all.
    fn class(&self, letter: Letter) -> ClassId {
        self.instance.letters[letter][0].class
    }

    fn order_extent(&self, order: u32) -> Range<usize> {
        match self.rules.orders[order].field {
            NONE => 0..self.layout.slots.len(),
            field => self.extent(field),
        }
    }

    fn add_order(&mut self, order: u32) {
        let chain = &self.rules.order_chains[order];
        for position in self.order_extent(order) {
            let ranked = |letter| {
                let matches = |&choice: &ChoiceId| self.rules.matches(choice, self.class(letter));
                Some((
                    letter,
                    chain.iter().position(matches)? as u32,
                    chain.iter().rposition(matches)? as u32,
                ))
            };
            let Position { max, letters, .. } = &self.recipe.positions[position];
            let ranks: Vec<_> = letters.clone().filter_map(ranked).collect();
            if *max > 1
                && ranks.iter().map(|rank| rank.1).min() < ranks.iter().map(|rank| rank.2).max()
            {
                self.add(Rule::Order { position, ranks }, self.rules.orders[order].place);
            }
        }
    }

    fn test(&self, constraint: &Constraint) -> Test {
        let positions = self.extent(constraint.field);
        let letters = self.recipe.positions[positions.clone()]
            .iter()
            .flat_map(|position| position.letters.clone());
        let matching = letters
            .filter(|&letter| self.rules.matches(constraint.choice, self.class(letter)))
            .collect();
        Test { kind: constraint.kind, positions, matching }
    }

    fn add_conditions(&mut self) {
        let (rules, sets) = (self.rules, &self.context.alphabet.condition_sets);
        let by_set = sorted(
            self.instance.letters.ids().map(|letter| (sets[self.class(letter) as usize], letter)),
        );
        for alike in by_set.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike[0].0 != 0) {
            let conditions = &rules.class_conditions[self.class(alike[0].1)];
            let tests = |&condition: &u32| {
                rules.conditions[condition].iter().map(|constraint| self.test(constraint)).collect()
            };
            let (letters, alternatives) = (
                alike.iter().map(|&(_, letter)| letter).collect(),
                conditions.iter().map(tests).collect(),
            );
            self.add(
                Rule::Condition { letters, alternatives },
                rules.conditions[conditions[0]][0].place,
            );
        }
    }
}

fn is_ban(constraint: &Constraint) -> bool {
    matches!(constraint.kind, ConstraintKind::Empty | ConstraintKind::No | ConstraintKind::Only)
}
