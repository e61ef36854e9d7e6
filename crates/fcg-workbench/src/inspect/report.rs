//! All that binds one category, in the grammar's own words.

use fcg_runtime::internals::RuleBook;
use fcg_runtime::tables::{CategoryId, ClassId, FieldId, NONE, PlaceId, Slot};

use super::Inspector;

pub(super) struct Rule<'g> {
    pub text: String,
    /// The category that it is inherited from.
    pub owner: Option<&'g str>,
    pub place: Option<String>,
}

pub(super) struct Position<'a> {
    pub name: &'a str,
    /// The name with its index.
    pub slot: String,
    /// What can stand there once every rule has had its say.
    pub fillers: Vec<&'a str>,
}

/// Stripped tables give no places, constraints, `config` rules or `order` rules.
#[derive(Default)]
pub(super) struct Report<'a> {
    pub place: Option<String>,
    pub subcategories: Vec<&'a str>,
    pub fields: Vec<Rule<'a>>,
    pub positions: Vec<Position<'a>>,
    pub constraints: Vec<Rule<'a>>,
    pub configs: Vec<Rule<'a>>,
    pub orders: Vec<Rule<'a>>,
}

impl Inspector<'_> {
    pub(super) fn report(&self, category: CategoryId) -> Report<'_> {
        let (book, rules) =
            (RuleBook::new(self.grammar.tables()), self.grammar.tables().rules.as_ref());
        let rule =
            |text: String, place: PlaceId| Rule { text, owner: None, place: book.place(place) };
        let schema = self.phrases.categories[category].schema;
        let mut fields = Vec::new();
        let mut pending = Vec::from_iter((schema != NONE).then_some(schema));
        while let Some(field) = pending.pop() {
            fields.push(field);
            pending.extend(self.phrases.fields[field].iter().rev().map(|slot| slot.field));
        }
        let field_rule = |&field: &FieldId| {
            let slots: Vec<String> =
                self.phrases.fields[field].iter().map(|slot| book.slot(slot)).collect();
            let place = rules.map_or(NONE, |rules| rules.field_places[field]);
            (!slots.is_empty()).then(|| {
                rule(format!("{} = {}", &self.phrases.field_names[field], slots.join(" ")), place)
            })
        };
        let children = self
            .phrases
            .categories
            .ids()
            .filter(|&other| self.phrases.parents[other].contains(&category));
        let mut report = Report {
            subcategories: children.map(|child| self.name(child)).collect(),
            fields: fields.iter().filter_map(field_rule).collect(),
            positions: self.positions(category),
            ..Report::default()
        };
        let Some(rules) = rules else { return report };
        report.place = book.place(rules.category_places[category]);
        for owner in self.phrases.ancestors(category).into_iter().rev() {
            let own = rules.constraints[owner]
                .iter()
                .map(|found| rule(book.constraint(found), found.place));
            report
                .constraints
                .extend(own.map(|rule| Rule { owner: Some(self.name(owner)), ..rule }));
        }
        let configs = book.configs_of(category).into_iter();
        report.configs =
            configs.map(|config| rule(book.config(config), rules.configs[config].place)).collect();
        let binds = |field: FieldId| schema != NONE && (field == NONE || fields.contains(&field));
        let orders = rules.orders.ids().filter(|&order| binds(rules.orders[order].field));
        report.orders =
            orders.map(|order| rule(book.order(order), rules.orders[order].place)).collect();
        report
    }

    fn positions(&self, category: CategoryId) -> Vec<Position<'_>> {
        let schema = self.phrases.categories[category].schema;
        let actual = self.phrases.actual_under(&[category]);
        let mut columns: Vec<_> =
            actual.iter().flat_map(|&actual| self.positional(actual).columns()).collect();
        columns.sort_unstable();
        columns.dedup();

        let position = |slot: Slot| {
            let here = columns
                .iter()
                .filter(|&&column| self.phrases.columns[column].position == slot.field);
            let mut classes: Vec<ClassId> = here
                .flat_map(|&column| &self.phrases.members[column])
                .map(|member| member.class)
                .collect();
            classes.sort_unstable();
            classes.dedup();
            let name = &self.phrases.field_names[slot.field];
            Position {
                name,
                slot: RuleBook::new(self.grammar.tables()).slot(&slot),
                fillers: self.alphabet.summary(&classes),
            }
        };
        if schema == NONE {
            Vec::new()
        } else {
            self.phrases.positions(schema).into_iter().map(position).collect()
        }
    }
}
