//! Which rules the sentences of a suite use.

use fcg_runtime::internals::{Daughter, RuleBook, Sentence};
use fcg_runtime::tables::*;
use fcg_runtime::{Forest, Grammar, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Error;
use crate::branches::{as_daughter, licensing, readings_of};

/// Of a sentence's trees with the highest score, no more than this are looked at.
const MOST_TREES: usize = 100;

/// The rules that have been used in a best tree of some sentence.
#[derive(Debug)]
pub struct Usage<'g> {
    grammar: &'g Grammar,
    categories: FxHashSet<CategoryId>,
    configs: FxHashSet<u32>,
    orders: FxHashSet<u32>,
    lexical_rules: FxHashSet<LexicalRuleId>,
    configs_of: FxHashMap<CategoryId, Vec<u32>>,
}

/// A rule that no sentence has used.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnusedRule {
    /// As `file:line`.
    pub place: String,
    /// The rule, or for the lexicon an example of what it gives.
    pub text: String,
    /// Whether it belongs to the lexicon.
    pub is_lexical: bool,
}

impl<'g> Usage<'g> {
    /// No rule has been used yet.
    pub fn new(grammar: &'g Grammar) -> Self {
        let [categories, configs, orders, lexical_rules] = Default::default();
        Self {
            grammar,
            categories,
            configs,
            orders,
            lexical_rules,
            configs_of: FxHashMap::default(),
        }
    }

    pub(super) fn note(&mut self, forest: &Forest) {
        let Some(rules) = &self.grammar.tables().rules else { return };
        let mut best = None;
        for tree in forest
            .ranked()
            .take(MOST_TREES)
            .take_while(|tree| tree.score() == *best.get_or_insert(tree.score()))
        {
            tree.nodes().for_each(|node| self.note_node(rules, forest.sentence(), node));
        }
    }

    fn note_node(&mut self, rules: &Rules, sentence: &Sentence, node: Node) {
        let (grammar, category) = (self.grammar, node.data().category);
        self.categories.insert(category);
        let origins = readings_of(sentence, node).map(|reading| reading.origin);
        self.lexical_rules
            .extend(origins.flat_map(|origin| grammar.dictionary().lexical_rules(origin)));
        let daughters: Vec<Daughter> =
            node.daughters().map(|node| as_daughter(grammar, sentence, node)).collect();
        for daughter in &daughters {
            let configs = self
                .configs_of
                .entry(category)
                .or_insert_with(|| RuleBook::new(grammar.tables()).configs_of(category));
            self.configs.extend(licensing(rules, configs, daughter));
        }
        for sisters in daughters
            .chunk_by(|left, right| left.position == right.position)
            .filter(|run| run.len() > 1)
        {
            let is_under = |slot: &Slot| slot.field == sisters[0].position;
            let binds = |field| {
                field == NONE || grammar.tables().phrases.positions(field).iter().any(is_under)
            };
            let is_met = |&&choice: &&ChoiceId| {
                sisters.iter().any(|sister| rules.matches(choice, sister.class))
            };
            let ranks_two =
                |order: u32| rules.order_chains[order].iter().filter(is_met).count() > 1;
            self.orders.extend(
                rules
                    .orders
                    .ids()
                    .filter(|&order| ranks_two(order) && binds(rules.orders[order].field)),
            );
        }
    }

    /// The actual categories, `config` rules and `order` rules that no sentence has used, and then
    /// the lexical rules, each in the order of the source. Tag mappings are left out, since a suite
    /// is plain text.
    ///
    /// # Errors
    ///
    /// If the tables are stripped.
    pub fn unused(&self) -> Result<Vec<UnusedRule>, Error> {
        let Tables { phrases, rules, .. } = self.grammar.tables();
        let rules = rules
            .as_ref()
            .ok_or_else(|| Error("stripped tables do not list their rules".into()))?;
        let book = RuleBook::new(self.grammar.tables());
        let categories = (phrases.categories.ids())
            .filter(|&category| phrases.is_actual(category) && !self.categories.contains(&category))
            .map(|category| {
                (
                    rules.category_places[category],
                    format!("category {}", &phrases.category_names[category]),
                )
            });
        let configs = (rules.configs.ids().filter(|config| !self.configs.contains(config)))
            .map(|config| (rules.configs[config].place, book.config(config)));
        let orders = (rules.orders.ids().filter(|order| !self.orders.contains(order)))
            .map(|order| (rules.orders[order].place, book.order(order)));
        let lexical = self
            .unused_lexical_rules()
            .map(|(rule, text)| (true, (rules.lexical_places[rule], text)));
        let mut unused: Vec<_> = categories
            .chain(configs)
            .chain(orders)
            .map(|rule| (false, rule))
            .chain(lexical)
            .collect();
        unused.sort_by_key(|&(is_lexical, (place, _))| {
            (is_lexical, rules.places[place].file, rules.places[place].line)
        });
        let described = |(is_lexical, (place, text)): (bool, (PlaceId, String))| UnusedRule {
            place: book.place(place).unwrap_or_default(),
            text,
            is_lexical,
        };
        Ok(unused.into_iter().map(described).collect())
    }

    fn unused_lexical_rules(&self) -> impl Iterator<Item = (LexicalRuleId, String)> {
        let Tables { phrases, lexicon, .. } = self.grammar.tables();
        let mut examples: Vec<Option<String>> = vec![None; lexicon.rule_count as usize];
        let mut seen = FxHashSet::default();
        self.grammar.dictionary().for_each_word(|word, row| {
            for found in if seen.insert(row) { &lexicon.word_classes[row] } else { &[] } {
                let entry = &lexicon.entries[found.entry];
                for &rule in &lexicon.derivations[entry.derivation] {
                    let category = &phrases.category_names[entry.category];
                    examples[rule as usize].get_or_insert_with(|| {
                        format!("the rule that gives \"{word}\": {category}")
                    });
                }
            }
        });
        for (pattern, categories) in lexicon.patterns.iter().zip(lexicon.pattern_categories.iter())
        {
            let names: Vec<&str> =
                categories.iter().map(|&category| &phrases.category_names[category]).collect();
            let keyword = if pattern.tier == 0 { "pattern" } else { "guess" };
            examples[pattern.rule as usize] =
                Some(format!("the {keyword} for {}", names.join(" | ")));
        }
        let coinage = &lexicon.coinage;
        for (compound, categories) in coinage.compounds.iter().zip(coinage.last_categories.iter()) {
            let names: Vec<&str> =
                categories.iter().map(|&category| &phrases.category_names[category]).collect();
            examples[compound.rule as usize] =
                Some(format!("the compound for {}", names.join(" | ")));
        }
        lexicon.mappings.iter().for_each(|mapping| examples[mapping.rule as usize] = None);
        (0..)
            .zip(examples)
            .filter(|(rule, _)| !self.lexical_rules.contains(rule))
            .filter_map(|(rule, text)| Some((rule, text?)))
    }
}
