//! Well-formedness and scores, clause by clause.

use super::Name;
use super::grammar::{Alternative, Branch, Choice, Constraint, Demand, Entry, Grammar};
use super::random_grammar::VOCABULARY;
use super::tree::{Daughter, Label, Tree};

impl Grammar {
    fn spells(&self, token: Name, word: Name) -> bool {
        token == word || self.fold_case && token.to_lowercase() == word
    }

    fn entries_of(&self, category: Name, token: Name) -> impl Iterator<Item = &Entry> {
        self.entries
            .iter()
            .filter(move |entry| entry.category == category && self.spells(token, entry.word))
    }

    /// The lexical nodes and the bare word that a token may be. It is unknown if there are none.
    pub fn readings(&self, token: Name) -> Vec<Label> {
        let listed = self
            .categories
            .keys()
            .filter(|category| self.entries_of(category, token).next().is_some());
        let is_named = self
            .configs
            .iter()
            .any(|config| self.licenses(&config.branch.daughter, Label::Bare(token)));
        listed
            .map(|category| Label::Lexical(category, token))
            .chain(is_named.then_some(Label::Bare(token)))
            .collect()
    }

    /// Every daughter that some `config` rule gives `mother`.
    pub fn possible_daughters(&self, mother: Name) -> Vec<Daughter> {
        let words = VOCABULARY.iter().flat_map(|token| self.readings(token));
        let labels: Vec<Label> =
            words.chain(self.phrase_categories().into_iter().map(Label::Phrase)).collect();
        let positions = self.schema(mother).into_iter().flat_map(|schema| self.positions(schema));
        let daughters =
            positions.flat_map(|slot| labels.iter().map(move |&label| (slot.name, label)));
        daughters
            .filter(|&daughter| self.can_assign_configs(mother, &[daughter], &mut Vec::new()))
            .collect()
    }

    /// In a constraint or an `order` rule, a string matches any node over that word.
    fn matches(&self, choice: &Choice, label: Label) -> bool {
        choice.0.iter().any(|alternative| match *alternative {
            Alternative::Category(name) => {
                label.category().is_some_and(|category| self.is_under(category, name))
            }
            Alternative::Word(word) => label.word().is_some_and(|token| self.spells(token, word)),
        })
    }

    /// In a `config` rule, a string licenses the bare word only.
    fn licenses(&self, choice: &Choice, label: Label) -> bool {
        match label {
            Label::Lexical(category, _) => self.matches(choice, Label::Phrase(category)),
            _ => self.matches(choice, label),
        }
    }

    fn covers(&self, branch: &Branch, mother: Name, (position, label): Daughter) -> bool {
        branch.position == position
            && branch.mothers.iter().any(|name| self.is_under(mother, name))
            && self.licenses(&branch.daughter, label)
    }

    /// A field that the schema lacks counts as empty, even if the schema has its positions.
    fn has_field(&self, mother: Name, field: Name) -> bool {
        self.schema(mother).is_some_and(|schema| self.contains(schema, field))
    }

    fn holds(&self, constraint: &Constraint, mother: Name, daughters: &[Daughter]) -> bool {
        let is_in_schema = self.has_field(mother, constraint.field);
        let within = daughters
            .iter()
            .filter(|(position, _)| is_in_schema && self.contains(constraint.field, position));
        let mut fillers = within.map(|&(_, label)| label).peekable();
        match &constraint.demand {
            Demand::Filled => fillers.peek().is_some(),
            Demand::Empty => fillers.peek().is_none(),
            Demand::Has(choice) => fillers.any(|label| self.matches(choice, label)),
            Demand::EmptyOrHas(choice) => {
                fillers.peek().is_none() || fillers.any(|label| self.matches(choice, label))
            }
            Demand::Only(choice) => fillers.all(|label| self.matches(choice, label)),
            Demand::No(choice) => !fillers.any(|label| self.matches(choice, label)),
        }
    }

    fn constraints_of(&self, category: Name) -> impl Iterator<Item = &Constraint> {
        self.lineage(category)
            .into_iter()
            .flat_map(|ancestor| &self.categories[ancestor].constraints)
    }

    /// Clause 1. Of an unfinished phrase, the positions from its last daughter's on may still be
    /// filled.
    fn fits_schema(&self, mother: Name, daughters: &[Daughter], is_finished: bool) -> bool {
        let Some(schema) = self.schema(mother) else { return false };
        let mut rest = daughters;
        let within_indices = self.positions(schema).iter().all(|slot| {
            let count = rest.iter().take_while(|(position, _)| *position == slot.name).count();
            rest = &rest[count..];
            count <= slot.max && (count >= slot.min || !is_finished && rest.is_empty())
        });
        within_indices && rest.is_empty()
    }

    /// Clause 2, by trying every assignment.
    fn can_assign_configs(
        &self,
        mother: Name,
        daughters: &[Daughter],
        used: &mut Vec<usize>,
    ) -> bool {
        let Some((&first, rest)) = daughters.split_first() else { return true };
        self.configs.iter().enumerate().any(|(index, config)| {
            let times = used.iter().filter(|&&other| other == index).count();
            used.push(index);
            let fits = times < config.max
                && self.covers(&config.branch, mother, first)
                && self.can_assign_configs(mother, rest, used);
            used.pop();
            fits
        })
    }

    /// Clause 4.
    fn suits_its_words(&self, mother: Name, daughters: &[Daughter]) -> bool {
        let suits = |entry: &Entry| {
            entry.conditions.iter().all(|condition| self.holds(condition, mother, daughters))
        };
        daughters.iter().all(|&(_, label)| match label {
            Label::Lexical(category, token) => self.entries_of(category, token).any(suits),
            _ => true,
        })
    }

    /// Clause 5.
    fn is_in_order(&self, mother: Name, daughters: &[Daughter]) -> bool {
        let is_wrong = |(&(position, first), &(other_position, second)): (&Daughter, &Daughter)| {
            let binds =
                |field: Name| self.has_field(mother, field) && self.contains(field, position);
            position == other_position
                && self.orders.iter().filter(|order| order.field.is_none_or(binds)).any(|order| {
                    pairs(&order.chain).any(|(early, late)| {
                        self.matches(early, second) && self.matches(late, first)
                    })
                })
        };
        !pairs(daughters).any(is_wrong)
    }

    pub fn is_phrase(&self, mother: Name, daughters: &[Daughter]) -> bool {
        self.is_actual(mother)
            && !daughters.is_empty()
            && self.fits_schema(mother, daughters, true)
            && self.can_assign_configs(mother, daughters, &mut Vec::new())
            && self
                .constraints_of(mother)
                .all(|constraint| self.holds(constraint, mother, daughters))
            && self.suits_its_words(mother, daughters)
            && self.is_in_order(mother, daughters)
    }

    /// False if the daughters break a rule that no further daughter could mend.
    pub fn may_begin(&self, mother: Name, daughters: &[Daughter]) -> bool {
        let forbids = |rule: &&Constraint| {
            matches!(rule.demand, Demand::Empty | Demand::Only(_) | Demand::No(_))
        };
        self.fits_schema(mother, daughters, false)
            && self.can_assign_configs(mother, daughters, &mut Vec::new())
            && self
                .constraints_of(mother)
                .filter(forbids)
                .all(|constraint| self.holds(constraint, mother, daughters))
            && self.is_in_order(mother, daughters)
    }

    pub fn is_start(&self, label: Label) -> bool {
        label
            .category()
            .is_some_and(|category| self.start.iter().any(|start| self.is_under(category, start)))
    }

    pub fn is_well_formed(&self, tree: &Tree) -> bool {
        let is_good_daughter =
            |tree: &Tree| matches!(tree.label, Label::Bare(_)) || self.is_well_formed(tree);
        match tree.label {
            Label::Bare(_) => false,
            Label::Lexical(category, token) => self.entries_of(category, token).next().is_some(),
            Label::Phrase(category) => {
                self.is_phrase(category, &tree.labels_below())
                    && tree.daughters.iter().all(|(_, daughter)| is_good_daughter(daughter))
            }
        }
    }

    /// The weight of a node and of the branches to its daughters.
    pub fn weight(&self, label: Label, daughters: &[Daughter]) -> i64 {
        let Some(category) = label.category() else { return 0 };
        let of_entry = |entry: &Entry| {
            let applies = |(word, name, _): &&(Name, Name, i64)| {
                *word == entry.word && self.is_under(category, name)
            };
            entry.weight
                + self.word_weights.iter().filter(applies).map(|(_, _, weight)| weight).sum::<i64>()
        };
        let of_branch = |&daughter: &Daughter| {
            let configs = self
                .configs
                .iter()
                .filter(|config| self.covers(&config.branch, category, daughter));
            let extras = self
                .branch_weights
                .iter()
                .filter(|(branch, _)| self.covers(branch, category, daughter));
            configs.map(|config| config.weight).max().unwrap_or(0)
                + extras.map(|(_, weight)| weight).sum::<i64>()
        };
        let own = self.category_weights.iter().filter(|(name, _)| self.is_under(category, name));
        own.map(|(_, weight)| weight).sum::<i64>()
            + label
                .word()
                .and_then(|token| self.entries_of(category, token).map(of_entry).max())
                .unwrap_or(0)
            + daughters.iter().map(of_branch).sum::<i64>()
    }

    pub fn score(&self, tree: &Tree) -> i64 {
        let below: i64 = tree.daughters.iter().map(|(_, daughter)| self.score(daughter)).sum();
        below + self.weight(tree.label, &tree.labels_below())
    }
}

/// Every two items, the earlier one first.
fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items
        .iter()
        .enumerate()
        .flat_map(|(index, first)| items[index + 1..].iter().map(move |second| (first, second)))
}
