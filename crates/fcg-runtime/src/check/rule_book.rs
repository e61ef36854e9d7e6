//! The slow path after a failure: which rules a phrase breaks.

use std::collections::VecDeque;

use fcg_tables::*;
use rustc_hash::FxHashMap;

/// A daughter of the phrase in question.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Daughter {
    /// `NONE` if it has none.
    pub position: FieldId,
    /// `NONE` for a bare word.
    pub category: CategoryId,
    pub class: ClassId,
    /// `None` for a phrase.
    pub word: Option<String>,
}

/// A way in which a phrase is ill-formed. Daughters are given by their indices.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Fault {
    NoSchema,
    NotInSchema { daughter: usize },
    PositionOrder { before: usize, after: usize },
    FillerCount { slot: Slot, fillers: usize },
    Unlicensed { daughter: usize },
    ConfigsUsedUp { daughter: usize, configs: Vec<u32> },
    Constraint { owner: CategoryId, constraint: Constraint },
    Condition { daughter: usize, constraint: Constraint },
    Order { order: u32, before: usize, after: usize },
}

/// A fault, and the place of the rule that it breaks, or `NONE`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Violation {
    pub fault: Fault,
    pub place: PlaceId,
}

/// Reads and applies a grammar's rules as they were written.
#[derive(Debug, Clone, Copy)]
pub struct RuleBook<'g> {
    pub(super) phrases: &'g Phrases,
    pub(super) rules: Option<&'g Rules>,
}

impl<'g> RuleBook<'g> {
    pub fn new(tables: &'g Tables) -> Self {
        Self { phrases: &tables.phrases, rules: tables.rules.as_ref() }
    }

    /// The rules that a phrase breaks, each once. With stripped tables, only those of its schema.
    pub fn violations(&self, mother: CategoryId, daughters: &[Daughter]) -> Vec<Violation> {
        let schema = self.phrases.categories[mother].schema;
        if schema == NONE {
            return vec![Violation { fault: Fault::NoSchema, place: NONE }];
        }
        let mut found = self.schema_violations(schema, daughters);
        if let Some(rules) = self.rules {
            let ancestors = self.phrases.ancestors(mother);
            for &owner in ancestors.iter().rev() {
                for &constraint in rules.constraints[owner]
                    .iter()
                    .filter(|rule| !self.holds(rules, schema, rule, daughters))
                {
                    found.push(Violation {
                        fault: Fault::Constraint { owner, constraint },
                        place: constraint.place,
                    });
                }
            }
            found.extend(self.config_violation(rules, &self.configs_of(mother), daughters));
            found.extend(self.condition_violations(rules, schema, daughters));
            found.extend(
                rules
                    .orders
                    .ids()
                    .filter_map(|order| self.order_violation(rules, schema, order, daughters)),
            );
        }
        found
    }

    fn schema_violations(&self, schema: FieldId, daughters: &[Daughter]) -> Vec<Violation> {
        let slots = self.phrases.positions(schema);
        let at = |fault, field| Violation {
            fault,
            place: self.rules.map_or(NONE, |rules| rules.field_places[field]),
        };
        let indices: FxHashMap<FieldId, usize> =
            slots.iter().map(|slot| slot.field).zip(0..).collect();
        if let Some(daughter) =
            daughters.iter().position(|daughter| !indices.contains_key(&daughter.position))
        {
            return vec![at(Fault::NotInSchema { daughter }, schema)];
        }
        let order: Vec<usize> =
            daughters.iter().map(|daughter| indices[&daughter.position]).collect();
        let misplaced = order.windows(2).position(|pair| pair[0] > pair[1]);
        let mut found = Vec::from_iter(
            misplaced.map(|before| at(Fault::PositionOrder { before, after: before + 1 }, schema)),
        );
        let mut counts = vec![0; slots.len()];
        order.iter().for_each(|&index| counts[index] += 1);
        for (&slot, fillers) in slots.iter().zip(counts) {
            if !(slot.min as usize..=slot.max as usize).contains(&fillers) {
                found.push(at(
                    Fault::FillerCount { slot, fillers },
                    self.field_of(schema, slot.field).unwrap_or(schema),
                ));
            }
        }
        found
    }

    /// The field under `field` in whose rule `position` is written.
    fn field_of(&self, field: FieldId, position: FieldId) -> Option<FieldId> {
        let within = |slot: &Slot| {
            if slot.field == position { Some(field) } else { self.field_of(slot.field, position) }
        };
        self.phrases.fields[field].iter().find_map(within)
    }

    /// A field that the schema lacks has no positions there, even if it shares some with the
    /// schema.
    fn positions_in(&self, schema: FieldId, field: FieldId) -> Vec<Slot> {
        let is_part = field == schema || self.field_of(schema, field).is_some();
        if is_part { self.phrases.positions(field) } else { Vec::new() }
    }

    fn holds(
        &self,
        rules: &Rules,
        schema: FieldId,
        constraint: &Constraint,
        daughters: &[Daughter],
    ) -> bool {
        let slots = self.positions_in(schema, constraint.field);
        let mut has = [false; 2];
        for daughter in daughters
            .iter()
            .filter(|daughter| slots.iter().any(|slot| slot.field == daughter.position))
        {
            has[usize::from(rules.matches(constraint.choice, daughter.class))] = true;
        }
        constraint.kind.holds(has[1], has[0])
    }

    /// The `config` rules whose mothers cover a category.
    pub fn configs_of(&self, mother: CategoryId) -> Vec<u32> {
        let Some(rules) = self.rules else { return Vec::new() };
        let ancestors = self.phrases.ancestors(mother);
        let covers = |named: &Alternative| !named.is_word && ancestors.contains(&named.id);
        rules
            .configs
            .ids()
            .filter(|&config| rules.choices[rules.configs[config].mothers].iter().any(covers))
            .collect()
    }

    /// Gives each daughter a rule, moving earlier daughters to other rules where that makes room:
    /// bipartite matching by augmenting paths, each found breadth first.
    fn config_violation(
        &self,
        rules: &Rules,
        configs: &[u32],
        daughters: &[Daughter],
    ) -> Option<Violation> {
        let licensing = |daughter: &Daughter| -> Vec<u32> {
            let licenses = |rule: &Config| {
                rule.position == daughter.position && rules.matches(rule.daughter, daughter.class)
            };
            configs.iter().copied().filter(|&config| licenses(&rules.configs[config])).collect()
        };
        let mut users: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
        for (daughter, node) in daughters.iter().enumerate() {
            let own = licensing(node);
            let Some(&first) = own.first() else {
                return Some(Violation { fault: Fault::Unlicensed { daughter }, place: NONE });
            };
            // For each rule reached: the daughter that would move to it, and the rule that this
            // would leave.
            let mut moves: FxHashMap<u32, (usize, u32)> =
                own.iter().map(|&config| (config, (daughter, NONE))).collect();
            let mut queue = VecDeque::from(own.clone());
            let has_room = |users: &FxHashMap<u32, Vec<usize>>, config: u32| {
                users.get(&config).map_or(0, Vec::len) < rules.configs[config].max as usize
            };
            let mut config = loop {
                if let Some(&free) = queue.iter().find(|&&config| has_room(&users, config)) {
                    break free;
                }
                let Some(full) = queue.pop_front() else {
                    let place = rules.configs[first].place;
                    return Some(Violation {
                        fault: Fault::ConfigsUsedUp { daughter, configs: own },
                        place,
                    });
                };
                for &user in users.get(&full).into_iter().flatten() {
                    for other in licensing(&daughters[user]) {
                        moves.entry(other).or_insert_with(|| {
                            queue.push_back(other);
                            (user, full)
                        });
                    }
                }
            };
            while let Some(&(user, left)) = moves.get(&config) {
                users.entry(config).or_default().push(user);
                users.entry(left).or_default().retain(|&other| other != user);
                config = left;
            }
        }
        None
    }

    fn condition_violations(
        &self,
        rules: &Rules,
        schema: FieldId,
        daughters: &[Daughter],
    ) -> Vec<Violation> {
        let mut seen = rustc_hash::FxHashSet::default();
        let broken = |&condition: &u32| {
            rules.conditions[condition]
                .iter()
                .find(|rule| !self.holds(rules, schema, rule, daughters))
        };
        let violation = |(daughter, node): (usize, &Daughter)| {
            let all_broken: Vec<_> =
                rules.class_conditions[node.class].iter().map(broken).collect::<Option<_>>()?;
            let &&constraint = all_broken.first()?;
            Some(Violation {
                fault: Fault::Condition { daughter, constraint },
                place: constraint.place,
            })
        };
        daughters
            .iter()
            .enumerate()
            .filter(|(_, node)| seen.insert(node.class))
            .filter_map(violation)
            .collect()
    }

    fn order_violation(
        &self,
        rules: &Rules,
        schema: FieldId,
        order: u32,
        daughters: &[Daughter],
    ) -> Option<Violation> {
        let Order { field, place } = rules.orders[order];
        let slots = (field != NONE).then(|| self.positions_in(schema, field));
        let chain = &rules.order_chains[order];
        // For each position, the latest rank seen there and the daughter that has it.
        let mut latest: FxHashMap<FieldId, (usize, usize)> = FxHashMap::default();
        for (after, daughter) in daughters.iter().enumerate() {
            let matches = |&choice: &ChoiceId| rules.matches(choice, daughter.class);
            let is_bound = slots
                .as_ref()
                .is_none_or(|slots| slots.iter().any(|slot| slot.field == daughter.position));
            if let (true, Some(first), Some(last)) =
                (is_bound, chain.iter().position(matches), chain.iter().rposition(matches))
            {
                let seen = latest.entry(daughter.position).or_insert((0, after));
                if first < seen.0 {
                    return Some(Violation {
                        fault: Fault::Order { order, before: seen.1, after },
                        place,
                    });
                }
                *seen = (*seen).max((last, after));
            }
        }
        None
    }
}
