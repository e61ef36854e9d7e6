//! Strings in constraints and `order` rules that no daughter can match.

use std::cell::LazyCell;

use fcg_syntax::Diagnostic;
use fcg_tables::text::lower_case;
use fcg_tables::{Blob, CategoryId, Lexicon};
use regex_automata::dfa::{Automaton, sparse};
use regex_automata::{Anchored, Input};
use rustc_hash::FxHashSet;

use crate::lexicon::alphabet::tested_categories;
use crate::lexicon::entries::Words;
use crate::resolve::Resolved;

pub(crate) fn warn(grammar: &mut Resolved, words: &Words) {
    let mut suspects = std::mem::take(&mut grammar.tested_strings);
    suspects.retain(|(string, _)| !words.words.contains_key(&string.value));
    if suspects.is_empty() {
        return;
    }

    let fillers = tested_categories(grammar);
    let Resolved { lexicon, rules, report, .. } = grammar;
    let daughters = rules.configs.iter().flat_map(|config| &rules.choices[config.daughter]);
    let bare: FxHashSet<&str> =
        daughters.filter(|named| named.is_word).map(|named| &rules.strings[named.id]).collect();
    let known = || words.words.keys().map(String::as_str).chain(bare.iter().copied());
    let folded = LazyCell::new(|| known().map(lower_case).collect::<FxHashSet<_>>());

    for (string, choice) in suspects {
        let word = &*string.value;
        let fillers = fillers.get(&choice).map_or(&[][..], Vec::as_slice);
        let can_match = bare.contains(word)
            || may_be_given(lexicon, word, fillers)
            || lexicon.fold_case && folded.contains(&lower_case(word));
        if !can_match {
            report.warn("strings that are no word", || {
                Diagnostic::warning(format!("\"{word}\" is no word of the grammar"))
                    .label(string.span, "no daughter can match it")
                    .suggest(word, words.words.keys().map(String::as_str))
            });
        }
    }
}

/// Whether a tag mapping, a pattern or a guess can give a word one of these categories.
fn may_be_given(lexicon: &Lexicon, word: &str, wanted: &[CategoryId]) -> bool {
    let any_wanted = |given: &[CategoryId]| given.iter().any(|category| wanted.contains(category));
    let mut patterns = lexicon.pattern_dfas.iter().zip(lexicon.pattern_categories.iter());
    any_wanted(lexicon.mapping_categories.values())
        || patterns.any(|(dfa, given)| any_wanted(given) && is_match(dfa, word))
}

/// The automata of patterns read backwards.
fn is_match(automaton: &Blob, word: &str) -> bool {
    sparse::DFA::from_bytes(&automaton.0).is_ok_and(|(dfa, _)| {
        let found = dfa.try_search_rev(&Input::new(word).anchored(Anchored::Yes));
        found.ok().flatten().is_some_and(|found| found.offset() == 0)
    })
}
