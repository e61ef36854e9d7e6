//! The alphabet: the classes of daughters that the grammar can tell apart.
//!
//! A daughter is a phrase, a lexical node or a bare word. Two are in one class when they match the
//! same choices and bring the same `where` conditions.

use fcg_runtime::internals::lower_case;
use fcg_runtime::tables::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::entries::Words;
use crate::resolve::{Resolved, Role};
use crate::row_set::{RowSet, sort_distinct, sorted};

pub(crate) struct Alphabet {
    /// The mention of each string that rules name, and of each word that folds to one.
    pub mentions: FxHashMap<String, MentionId>,
    /// The classes of the lexical nodes that have a `where`, by category, mention and conditions.
    pub conditional: FxHashMap<(CategoryId, MentionId, Vec<u32>), ClassId>,
    /// For each class, a number that it shares with those that have the same conditions; 0 for
    /// none.
    pub condition_sets: Vec<u32>,
}

/// A word's entries with those of its lower-cased form, each with whether it is one of those.
pub(crate) fn entries_of(lexicon: &Lexicon, words: &Words, word: &str) -> Vec<(EntryId, bool)> {
    let lower = lexicon.fold_case.then(|| lower_case(word)).filter(|lower| lower != word);
    let of = |word: &str, is_folded| {
        words.words.get(word).into_iter().flatten().map(move |&entry| (entry, is_folded))
    };
    sorted(of(word, false).chain(lower.iter().flat_map(|lower| of(lower, true))))
}

/// The conditions of which one must hold for a word of one category; none if some entry has no
/// `where`.
pub(crate) fn conditions(
    lexicon: &Lexicon,
    entries: &[(EntryId, bool)],
    category: CategoryId,
) -> Vec<u32> {
    let conditions = || {
        let entries = entries.iter().map(|&(entry, _)| &lexicon.entries[entry]);
        entries.filter(|entry| entry.category == category).map(|entry| entry.condition)
    };
    if conditions().any(|condition| condition == NONE) { Vec::new() } else { sorted(conditions()) }
}

struct Classifier {
    /// The choices that name each category, and each string.
    by_category: Rows<ChoiceId>,
    by_string: Rows<ChoiceId>,
    /// Each class's condition set, and then its choices.
    classes: RowSet<u32>,
    signature: Vec<u32>,
}

impl Classifier {
    fn class(
        &mut self,
        ancestors: &[CategoryId],
        by_word: &[ChoiceId],
        condition_set: u32,
    ) -> ClassId {
        self.signature.clear();
        self.signature.extend(
            ancestors.iter().flat_map(|&ancestor| &self.by_category[ancestor]).chain(by_word),
        );
        sort_distinct(&mut self.signature);
        self.signature.insert(0, condition_set);
        self.classes.number(&self.signature)
    }
}

pub(crate) fn classify(grammar: &mut Resolved, words: &Words) -> Alphabet {
    let (mentions, mention_strings) = mentions(grammar, words);
    let tested_categories = tested_categories(grammar);
    let Resolved { phrases, lexicon, rules, ancestors, is_actual, roles, .. } = grammar;
    let naming = |is_word: bool, count: usize| {
        let pairs = rules.choices.pairs().filter(|(choice, named)| {
            named.is_word == is_word && roles[*choice as usize] != Role::Mothers
        });
        Rows::grouped(count, pairs.map(|(choice, named)| (named.id, choice)))
    };
    let (by_category, by_string) =
        (naming(false, phrases.categories.len()), naming(true, rules.strings.len()));
    let mut classifier =
        Classifier { by_category, by_string, classes: RowSet::default(), signature: Vec::new() };
    for category in phrases.categories.ids().filter(|&category| is_actual[category as usize]) {
        phrases.categories[category].class =
            classifier.class(&ancestors[category as usize], &[], 0);
    }

    let licenses: FxHashSet<ChoiceId> =
        rules.configs.iter().map(|config| config.daughter).collect();
    let mut condition_sets = RowSet::default();
    condition_sets.number(&[]);
    let mut tests_by_mention = Vec::new();
    for strings in mention_strings.iter() {
        let mut choices =
            sorted(strings.iter().flat_map(|&string| classifier.by_string[string].iter().copied()));
        let is_licensed = choices.iter().any(|choice| licenses.contains(choice));
        lexicon.mentions.push(Mention {
            bare_class: if is_licensed { classifier.class(&[], &choices, 0) } else { NONE },
        });
        choices.retain(|&choice| roles[choice as usize] == Role::Test);
        let tested = choices.iter().filter_map(|choice| tested_categories.get(choice)).flatten();
        let mut special = Vec::new();
        for category in
            sorted(tested.chain(words.open_bits.keys().filter(|_| strings.is_empty())).copied())
        {
            for conditions in subsets(words.open_bits.get(&category).copied().unwrap_or(0)) {
                let set = condition_sets.number(&words.conditions_of(conditions));
                let class = classifier.class(&ancestors[category as usize], &choices, set);
                special.push(MentionClass { category, conditions, class });
            }
        }
        lexicon.mention_classes.push(special);
        tests_by_mention.push(choices);
    }

    let mut conditional = FxHashMap::default();
    let all_words = words.words.keys().map(String::as_str).chain(rules.strings.iter());
    for word in all_words.filter(|_| !rules.conditions.is_empty()) {
        let (entries, mention) =
            (entries_of(lexicon, words, word), mentions.get(word).copied().unwrap_or(0));
        for &(entry, _) in &entries {
            let category = lexicon.entries[entry].category;
            let conditions = conditions(lexicon, &entries, category);
            if !conditions.is_empty() {
                let set = condition_sets.number(&conditions);
                let class = || {
                    classifier.class(
                        &ancestors[category as usize],
                        &tests_by_mention[mention as usize],
                        set,
                    )
                };
                conditional.entry((category, mention, conditions)).or_insert_with(class);
            }
        }
    }

    let classes = classifier.classes.to_rows();
    phrases.classes = Table(vec![Class::default(); classes.len()]);
    let memberships = classes
        .ids()
        .flat_map(|class| classes[class][1..].iter().map(move |&choice| (choice, class)));
    rules.choice_classes = Rows::grouped(rules.choices.len(), memberships);
    rules.class_conditions =
        classes.iter().map(|class| condition_sets[class[0]].iter().copied()).collect();
    Alphabet {
        mentions,
        conditional,
        condition_sets: classes.iter().map(|class| class[0]).collect(),
    }
}

/// The subsets of some bits, in rising order.
fn subsets(bits: u32) -> impl Iterator<Item = u32> {
    std::iter::successors(Some(0), move |&subset: &u32| {
        (subset != bits).then(|| subset.wrapping_sub(bits) & bits)
    })
}

/// Numbers the sets of strings that one token can match: itself, and its lower-cased form.
fn mentions(grammar: &Resolved, words: &Words) -> (FxHashMap<String, MentionId>, RowSet<u32>) {
    let (mut mentions, mut sets) = (FxHashMap::default(), RowSet::default());
    sets.number(&[]);
    let fold_case = grammar.lexicon.fold_case;
    for word in grammar
        .strings
        .iter()
        .copied()
        .chain(words.words.keys().map(String::as_str).filter(|_| fold_case))
    {
        let lower = fold_case.then(|| lower_case(word));
        let forms = [word].into_iter().chain(lower.as_deref());
        let strings = sorted(
            forms.filter_map(|form| grammar.strings.get_index_of(form)).map(|string| string as u32),
        );
        if !strings.is_empty() {
            mentions.insert(word.into(), sets.number(&strings));
        }
    }
    (mentions, sets)
}

/// For each choice that tests for a string, the lexical categories that may stand where it looks.
///
/// Only for those does a word need a class of its own.
fn tested_categories(grammar: &Resolved) -> FxHashMap<ChoiceId, Vec<CategoryId>> {
    let (phrases, rules) = (&grammar.phrases, &grammar.rules);
    let constraints = rules.constraints.values().iter().chain(rules.conditions.values());
    let orders =
        rules.order_chains.pairs().map(|(order, choice)| (choice, rules.orders[order].field));
    let tests = constraints.map(|constraint| (constraint.choice, constraint.field)).chain(orders);
    let mut by_field: FxHashMap<FieldId, Vec<CategoryId>> = FxHashMap::default();
    let mut by_choice: FxHashMap<ChoiceId, Vec<CategoryId>> = FxHashMap::default();
    for (choice, field) in
        sorted(tests.filter(|&(choice, _)| rules.choices[choice].iter().any(|named| named.is_word)))
    {
        let categories = by_field.entry(field).or_insert_with(|| {
            let slots = (field != NONE).then(|| phrases.positions(field));
            let is_there = |config: &&Config| {
                slots
                    .as_ref()
                    .is_none_or(|slots| slots.iter().any(|slot| slot.field == config.position))
            };
            let daughters = rules
                .configs
                .iter()
                .filter(is_there)
                .flat_map(|config| &rules.choices[config.daughter]);
            let named: FxHashSet<CategoryId> =
                daughters.filter(|named| !named.is_word).map(|named| named.id).collect();
            let is_licensed = |&category: &CategoryId| {
                grammar.is_actual[category as usize]
                    && phrases.categories[category].is_lexical
                    && grammar.ancestors[category as usize]
                        .iter()
                        .any(|ancestor| named.contains(ancestor))
            };
            phrases.categories.ids().filter(is_licensed).collect()
        });
        by_choice.entry(choice).or_default().extend(&*categories);
    }
    by_choice
}
