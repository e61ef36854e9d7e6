//! A Basic FCG as plain data, which displays as its source.

use std::collections::BTreeMap;
use std::fmt;

use super::Name;

/// The occurrence index `*`.
pub const ANY: usize = usize::MAX;

#[derive(Debug, Clone, Default)]
pub struct Grammar {
    /// Schemas and fields. A name that is missing here is a position.
    pub fields: BTreeMap<Name, Vec<Slot>>,
    pub categories: BTreeMap<Name, Category>,
    pub configs: Vec<Config>,
    pub entries: Vec<Entry>,
    pub orders: Vec<Order>,
    pub branch_weights: Vec<(Branch, i64)>,
    pub category_weights: Vec<(Name, i64)>,
    pub word_weights: Vec<(Name, Name, i64)>,
    pub start: Vec<Name>,
    pub fold_case: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct Slot {
    pub name: Name,
    pub min: usize,
    pub max: usize,
}

#[derive(Debug, Clone, Default)]
pub struct Category {
    pub parents: Vec<Name>,
    pub schema: Option<Name>,
    pub constraints: Vec<Constraint>,
}

#[derive(Debug, Clone, Copy)]
pub enum Alternative {
    Category(Name),
    Word(Name),
}

#[derive(Debug, Clone)]
pub struct Choice(pub Vec<Alternative>);

#[derive(Debug, Clone)]
pub struct Constraint {
    pub demand: Demand,
    pub field: Name,
}

#[derive(Debug, Clone)]
pub enum Demand {
    Filled,
    Empty,
    Has(Choice),
    EmptyOrHas(Choice),
    Only(Choice),
    No(Choice),
}

#[derive(Debug, Clone)]
pub struct Branch {
    pub mothers: Vec<Name>,
    pub daughter: Choice,
    pub position: Name,
}

/// Weights are in thousandths.
#[derive(Debug, Clone)]
pub struct Config {
    pub branch: Branch,
    pub max: usize,
    pub weight: i64,
}

#[derive(Debug, Clone)]
pub struct Entry {
    pub word: Name,
    pub category: Name,
    pub conditions: Vec<Constraint>,
    pub weight: i64,
}

#[derive(Debug, Clone)]
pub struct Order {
    pub chain: Vec<Choice>,
    pub field: Option<Name>,
}

impl Grammar {
    /// A category and all that it falls under, some perhaps twice.
    pub fn lineage(&self, category: Name) -> Vec<Name> {
        let above =
            self.categories[category].parents.iter().flat_map(|parent| self.lineage(parent));
        above.chain([category]).collect()
    }

    pub fn is_under(&self, category: Name, other: Name) -> bool {
        category == other
            || self.categories[category].parents.iter().any(|parent| self.is_under(parent, other))
    }

    pub fn is_actual(&self, category: Name) -> bool {
        self.categories.values().all(|other| !other.parents.contains(&category))
    }

    pub fn schema(&self, category: Name) -> Option<Name> {
        self.lineage(category).iter().find_map(|ancestor| self.categories[ancestor].schema)
    }

    pub fn phrase_categories(&self) -> Vec<Name> {
        self.categories
            .keys()
            .copied()
            .filter(|name| self.is_actual(name) && self.schema(name).is_some())
            .collect()
    }

    /// Whether a phrase can add to a score.
    pub fn has_bonuses(&self) -> bool {
        self.configs.iter().any(|config| config.weight > 0)
            || self.branch_weights.iter().any(|&(_, weight)| weight > 0)
            || self.category_weights.iter().any(|&(_, weight)| weight > 0)
    }

    /// The positions under a schema or field, in order.
    pub fn positions(&self, field: Name) -> Vec<Slot> {
        let within = |slot: &Slot| {
            if self.fields.contains_key(slot.name) {
                self.positions(slot.name)
            } else {
                vec![*slot]
            }
        };
        self.fields[field].iter().flat_map(within).collect()
    }

    /// Whether `inner` is `field` or lies somewhere under it.
    pub fn contains(&self, field: Name, inner: Name) -> bool {
        field == inner
            || self
                .fields
                .get(field)
                .into_iter()
                .flatten()
                .any(|slot| self.contains(slot.name, inner))
    }
}

fn joined<T: fmt::Display>(items: &[T], before: &str, between: &str) -> String {
    items
        .iter()
        .enumerate()
        .map(|(index, item)| format!("{}{item}", if index == 0 { before } else { between }))
        .collect()
}

fn decimal(thousandths: i64) -> String {
    format!("{:.3}", thousandths as f64 / 1000.0)
}

fn weighted(thousandths: i64) -> String {
    if thousandths == 0 { String::new() } else { format!(" weight {}", decimal(thousandths)) }
}

impl fmt::Display for Slot {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.min, self.max) {
            (1, _) => write!(f, "{}", self.name),
            (_, 1) => write!(f, "({})", self.name),
            (_, ANY) => write!(f, "{}*", self.name),
            (_, max) => write!(f, "{}^{max}", self.name),
        }
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let spelled = |alternative: &Alternative| match alternative {
            Alternative::Category(name) => name.to_string(),
            Alternative::Word(word) => format!("\"{word}\""),
        };
        f.write_str(&self.0.iter().map(spelled).collect::<Vec<_>>().join(" | "))
    }
}

impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.demand {
            Demand::Filled => write!(f, "filled"),
            Demand::Empty => write!(f, "empty"),
            Demand::Has(choice) => write!(f, "{choice} in"),
            Demand::EmptyOrHas(choice) => write!(f, "({choice}) in"),
            Demand::Only(choice) => write!(f, "only {choice} in"),
            Demand::No(choice) => write!(f, "no {choice} in"),
        }?;
        write!(f, " {}", self.field)
    }
}

impl fmt::Display for Branch {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "[{}, {}, {}]", self.mothers.join(" | "), self.daughter, self.position)
    }
}

impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (name, slots) in &self.fields {
            let is_schema = self.categories.values().any(|category| category.schema == Some(name));
            writeln!(
                f,
                "{} {name} ={};",
                if is_schema { "schema" } else { "field" },
                joined(slots, " ", " ")
            )?;
        }
        for (name, Category { parents, schema, constraints }) in &self.categories {
            let (parents, schema) =
                (joined(parents, " is ", ", "), joined(schema.as_slice(), " uses ", ""));
            writeln!(
                f,
                "category {name}{parents}{schema}{};",
                joined(constraints, " where ", ", ")
            )?;
        }
        for Config { branch, max, weight } in &self.configs {
            let index = Slot { name: "", min: usize::from(*max == 1), max: *max };
            writeln!(f, "config {branch}{index}{};", weighted(*weight))?;
        }
        for Entry { word, category, conditions, weight } in &self.entries {
            writeln!(
                f,
                "word \"{word}\": {category}{}{};",
                joined(conditions, " where ", ", "),
                weighted(*weight)
            )?;
        }
        for Order { chain, field } in &self.orders {
            writeln!(
                f,
                "order{}{};",
                joined(chain, " ", " < "),
                joined(field.as_slice(), " in ", "")
            )?;
        }
        for (branch, weight) in &self.branch_weights {
            writeln!(f, "weight {branch} {};", decimal(*weight))?;
        }
        for (category, weight) in &self.category_weights {
            writeln!(f, "weight {category} {};", decimal(*weight))?;
        }
        for (word, category, weight) in &self.word_weights {
            writeln!(f, "weight \"{word}\": {category} {};", decimal(*weight))?;
        }
        writeln!(
            f,
            "start {};{}",
            self.start.join(", "),
            if self.fold_case { " fold case;" } else { "" }
        )
    }
}
