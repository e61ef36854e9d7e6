//! Strings in constraints and `order` rules that no daughter can match, or that look misspelt.

use std::cell::LazyCell;

use fcg_syntax::Diagnostic;
use fcg_tables::text::lower_case;
use fcg_tables::{BESIDE, Blob, CategoryId, Lexicon};
use regex_automata::dfa::{Automaton, sparse};
use regex_automata::{Anchored, Input};
use rustc_hash::FxHashSet;

use crate::lexicon::alphabet::tested_categories;
use crate::lexicon::entries::Words;
use crate::resolve::Resolved;

/// Shorter words are all close to each other, and longer ones are not compared.
const TWIN_LENGTHS: std::ops::RangeInclusive<usize> = 4..=40;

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
        let is_word =
            bare.contains(word) || lexicon.fold_case && folded.contains(&lower_case(word));
        let label = match giver(lexicon, word, fillers) {
            _ if is_word => continue,
            Some(Giver::Pattern) => continue,
            // These take any word, so only a near twin in the lexicon tells of a slip.
            Some(Giver::AnyWord) if !has_twin(word, words) => continue,
            Some(Giver::AnyWord) if !lexicon.coinage.compounds.is_empty() => {
                "only a compound, a guess or a tag can match it"
            }
            Some(Giver::AnyWord) => "only a guess or a tag can match it",
            None => "no daughter can match it",
        };
        report.warn("strings that are no word", || {
            Diagnostic::warning(format!("\"{word}\" is no word of the grammar"))
                .label(string.span, label)
                .suggest(word, words.words.keys().map(String::as_str))
        });
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Giver {
    /// A guess, a compound or a tag mapping.
    AnyWord,
    Pattern,
}

/// The surest thing that can give an unlisted word one of these categories.
fn giver(lexicon: &Lexicon, word: &str, wanted: &[CategoryId]) -> Option<Giver> {
    let any_wanted = |given: &[CategoryId]| given.iter().any(|category| wanted.contains(category));
    let patterns = lexicon.pattern_dfas.iter().zip(lexicon.pattern_categories.iter());
    let matching = (patterns.zip(lexicon.patterns.iter()))
        .filter(|((dfa, given), rule)| {
            rule.tier != BESIDE && any_wanted(given) && is_match(dfa, word)
        })
        .map(|(_, rule)| if rule.tier == 0 { Giver::Pattern } else { Giver::AnyWord });
    let open = [lexicon.mapping_categories.values(), lexicon.coinage.last_categories.values()];
    matching.chain(open.into_iter().any(any_wanted).then_some(Giver::AnyWord)).max()
}

/// Whether two neighbouring letters in each other's place would make it a listed word. Other edits
/// too often lead from one real word to another.
fn has_twin(word: &str, words: &Words) -> bool {
    let letters = Vec::from_iter(word.chars());
    let swapped = |at: usize| {
        let mut letters = letters.clone();
        letters.swap(at - 1, at);
        String::from_iter(letters)
    };
    TWIN_LENGTHS.contains(&letters.len())
        && (1..letters.len()).any(|at| words.words.contains_key(&swapped(at)))
}

/// The automata of patterns read backwards.
fn is_match(automaton: &Blob, word: &str) -> bool {
    sparse::DFA::from_bytes(&automaton.0).is_ok_and(|(dfa, _)| {
        let found = dfa.try_search_rev(&Input::new(word).anchored(Anchored::Yes));
        found.ok().flatten().is_some_and(|found| found.offset() == 0)
    })
}
