//! The branches of a tree, and the rules behind them.

use fcg_runtime::internals::{Daughter, Reading, Sentence};
use fcg_runtime::tables::*;
use fcg_runtime::{Grammar, Node};

/// `None` for a bare word.
pub(crate) fn category_name(phrases: &Phrases, category: CategoryId) -> Option<&str> {
    (category != NONE).then(|| &phrases.category_names[category])
}

/// The readings that a node's word has with the node's category; none for a phrase.
pub(crate) fn readings_of<'s>(
    sentence: &'s Sentence,
    node: Node,
) -> impl Iterator<Item = &'s Reading> + use<'s> {
    let data = *node.data();
    let readings = if data.is_phrase { &[] } else { sentence.readings(data.start as usize) };
    readings.iter().filter(move |reading| reading.category == data.category)
}

/// A node as the rules see it. `sentence` is the one that its tree was found in.
pub(crate) fn as_daughter(grammar: &Grammar, sentence: &Sentence, node: Node) -> Daughter {
    let (category, position) = (node.data().category, node.data().position);
    let of_phrase = || grammar.tables().phrases.categories[category].class;
    let class = readings_of(sentence, node).next().map_or_else(of_phrase, |reading| reading.class);
    Daughter { position, category, class, word: node.word().map(String::from) }
}

/// Those of a mother's `config` rules that cover a daughter.
pub(crate) fn licensing(rules: &Rules, configs: &[u32], daughter: &Daughter) -> Vec<u32> {
    let covers = |rule: &Config| {
        rule.position == daughter.position && rules.matches(rule.daughter, daughter.class)
    };
    configs.iter().copied().filter(|&config| covers(&rules.configs[config])).collect()
}
