//! Small random grammars that use every construct of a Basic FCG, and are never in error.

use fastrand::Rng;

use super::Name;
use super::grammar::*;

pub const VOCABULARY: [Name; 6] = ["a", "b", "c", "då", "A", "Då"];
pub(super) const POSITIONS: [Name; 5] = ["p", "q", "r", "s'", "t"];
const LEXICAL: [Name; 4] = ["K", "L", "M", "N"];
/// Abstract categories with no schema, which group words and phrases alike.
const GROUPS: [Name; 2] = ["Lex", "Mix"];
/// A schema, a field of its own, and the categories that may use it.
const FAMILIES: [(Name, Name, [Name; 4]); 2] =
    [("Sch0", "Fld0", ["X", "X1", "X2", "X3"]), ("Sch1", "Fld1", ["Y", "Y1", "Y2", "Y3"])];

pub(super) fn all_names() -> impl Iterator<Item = Name> {
    let phrases = FAMILIES.into_iter().flat_map(|(_, _, categories)| categories);
    VOCABULARY.into_iter().chain(POSITIONS).chain(LEXICAL).chain(GROUPS).chain(phrases)
}

pub(super) fn pick<T: Clone>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())].clone()
}

/// How free a grammar's phrases are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// Any indices. Most such grammars are very ambiguous, and have cycles of one-daughter phrases.
    Loose,
    /// Two or three daughters, so that the reference can afford long sentences.
    Tight,
}

pub fn random_grammar(rng: &mut Rng, shape: Shape) -> Grammar {
    let weights = pick(rng, &[0..=0, -2000..=0, -2000..=2000]);
    let mut maker = Maker {
        grammar: Grammar { fold_case: rng.bool(), ..Grammar::default() },
        rng,
        shape,
        weights,
    };
    maker.hierarchy();
    maker.rules();
    maker.grammar
}

struct Maker<'r> {
    rng: &'r mut Rng,
    grammar: Grammar,
    shape: Shape,
    weights: std::ops::RangeInclusive<i64>,
}

impl Maker<'_> {
    fn one_in(&mut self, times: usize) -> bool {
        self.rng.usize(..times) == 0
    }

    fn several<T>(&mut self, counts: &[usize], mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..pick(self.rng, counts)).map(|_| make(self)).collect()
    }

    fn weight(&mut self) -> i64 {
        if self.rng.bool() { self.rng.i64(self.weights.clone()) } else { 0 }
    }

    fn category_where(&mut self, holds: impl Fn(&Grammar, Name) -> bool) -> Name {
        let names: Vec<Name> = self
            .grammar
            .categories
            .keys()
            .copied()
            .filter(|name| holds(&self.grammar, name))
            .collect();
        pick(self.rng, &names)
    }

    fn category(&mut self) -> Name {
        self.category_where(|_, _| true)
    }

    /// A category with a schema, and that schema.
    fn mother(&mut self) -> (Name, Name) {
        let mother = self.category_where(|grammar, name| grammar.schema(name).is_some());
        (mother, self.grammar.schema(mother).expect("chosen for having one"))
    }

    fn field_of(&mut self, schema: Name) -> Name {
        let names = self.grammar.fields.keys().copied().chain(POSITIONS);
        pick(
            self.rng,
            &names.filter(|name| self.grammar.contains(schema, name)).collect::<Vec<_>>(),
        )
    }

    fn any_field(&mut self) -> Name {
        let (_, schema) = self.mother();
        self.field_of(schema)
    }

    fn choice(&mut self) -> Choice {
        Choice(self.several(&[1, 1, 2, 3], |maker| match maker.one_in(5) {
            true => Alternative::Word(pick(maker.rng, &VOCABULARY[..5])),
            false => Alternative::Category(maker.category()),
        }))
    }

    fn constraint(&mut self, field: Name) -> Constraint {
        let demands: [fn(Choice) -> Demand; 6] = [
            |_| Demand::Filled,
            |_| Demand::Empty,
            Demand::Has,
            Demand::EmptyOrHas,
            Demand::Only,
            Demand::No,
        ];
        Constraint { demand: pick(self.rng, &demands)(self.choice()), field }
    }

    fn schema(&mut self, schema: Name, field: Name) {
        let plain = |name| Slot { name, min: 1, max: 1 };
        let shared = self
            .grammar
            .fields
            .keys()
            .next()
            .copied()
            .filter(|_| self.shape == Shape::Loose && self.one_in(3));
        let is_free =
            |name: &Name| shared.is_none_or(|shared| !self.grammar.contains(shared, name));
        let mut positions: Vec<Name> = POSITIONS.into_iter().filter(is_free).collect();
        self.rng.shuffle(&mut positions);
        let loose = [(1, 1), (0, 1), (0, 1), (0, 1), (0, 2), (0, 3), (0, ANY), (0, ANY)];
        let mut indices = match self.shape {
            Shape::Loose => self.several(&[1, 2, 3, 4], |maker| pick(maker.rng, &loose)),
            Shape::Tight => [(1, 1), (1, 1), (0, 1)][..self.rng.usize(2..=3)].to_vec(),
        };
        self.rng.shuffle(&mut indices);
        let mut slots: Vec<Slot> = positions
            .into_iter()
            .zip(indices)
            .map(|(name, (min, max))| Slot { name, min, max })
            .collect();
        if let Some(shared) = shared {
            slots.insert(self.rng.usize(..=slots.len()), plain(shared));
        }
        let start = self.rng.usize(..slots.len());
        let inner =
            slots.splice(start..=self.rng.usize(start..slots.len()), [plain(field)]).collect();
        self.grammar.fields.extend([(field, inner), (schema, slots)]);
    }

    fn hierarchy(&mut self) {
        self.grammar.categories.extend(GROUPS.map(|name| (name, Category::default())));
        for name in LEXICAL {
            let parents = GROUPS.into_iter().filter(|_| self.one_in(3)).collect();
            self.grammar.categories.insert(name, Category { parents, ..Category::default() });
        }
        for (schema, field, names) in &FAMILIES[..self.rng.usize(1..=2)] {
            self.schema(schema, field);
            for (index, name) in names.iter().enumerate().take(self.rng.usize(1..=4)) {
                let mut parents = self.several(if index == 0 { &[0] } else { &[1, 1, 2] }, |m| {
                    pick(m.rng, &names[..index])
                });
                parents.dedup();
                parents.extend(self.one_in(6).then_some(GROUPS[1]));
                let schema = (index == 0).then_some(*schema);
                self.grammar
                    .categories
                    .insert(name, Category { parents, schema, constraints: Vec::new() });
            }
        }
    }

    fn branch(&mut self) -> Branch {
        let (mother, schema) = self.mother();
        let mothers = [vec![mother], self.several(&[0, 0, 1], |maker| maker.mother().0)].concat();
        Branch {
            mothers,
            daughter: self.choice(),
            position: pick(self.rng, &self.grammar.positions(schema)).name,
        }
    }

    fn entry(&mut self) -> Entry {
        let category = if self.one_in(5) {
            self.category_where(Grammar::is_actual)
        } else {
            pick(self.rng, &LEXICAL)
        };
        let conditions = self.several(&[0, 0, 0, 0, 1, 1, 2], |maker| {
            let field = maker.any_field();
            maker.constraint(field)
        });
        Entry {
            word: pick(self.rng, &VOCABULARY[..5]),
            category,
            conditions,
            weight: self.weight(),
        }
    }

    fn rules(&mut self) {
        for _ in 0..self.rng.usize(..5) {
            let (mother, schema) = self.mother();
            let field = self.field_of(schema);
            let constraint = self.constraint(field);
            self.grammar.categories.entry(mother).or_default().constraints.push(constraint);
        }
        self.grammar.configs = self.several(&[2, 4, 6, 9], |maker| Config {
            branch: maker.branch(),
            max: pick(maker.rng, &[1, 1, 1, 2, ANY]),
            weight: maker.weight(),
        });
        // A rule for each position, or most grammars would have no sentence.
        for (schema, _, [mother, ..]) in &FAMILIES[..self.grammar.fields.len() / 2] {
            for slot in self.grammar.positions(schema) {
                let branch =
                    Branch { mothers: vec![mother], daughter: self.choice(), position: slot.name };
                self.grammar.configs.push(Config { branch, max: 1, weight: 0 });
            }
        }
        self.grammar.entries = self.several(&[4, 6, 8], Self::entry);
        self.grammar.orders = self.several(&[0, 1, 2], |maker| Order {
            chain: maker.several(&[2, 2, 3], Self::choice),
            field: maker.rng.bool().then(|| maker.any_field()),
        });
        self.grammar.start =
            [vec![self.mother().0], self.several(&[0, 1], Self::category)].concat();
        if self.weights != (0..=0) {
            self.grammar.branch_weights =
                self.several(&[0, 3], |maker| (maker.branch(), maker.weight()));
            self.grammar.category_weights =
                self.several(&[0, 3], |maker| (maker.category(), maker.weight()));
            self.grammar.word_weights = self.several(&[0, 2], |maker| {
                let entry = pick(maker.rng, &maker.grammar.entries);
                (entry.word, entry.category, maker.weight())
            });
        }
    }
}
