//! The fst from each word to its entries and their classes.

use fcg_tables::*;

use super::alphabet::{Alphabet, conditions, entries_of};
use super::entries::Words;
use crate::resolve::Resolved;
use crate::row_set::{Numbered, sorted};

pub(crate) fn build(grammar: &mut Resolved, alphabet: &Alphabet, words: Words) -> Vec<u8> {
    let Resolved { phrases, lexicon, rules, .. } = grammar;
    let mut word_classes = Numbered::default();
    let mut list = fst::MapBuilder::memory();

    for word in sorted(words.words.keys().map(String::as_str).chain(rules.strings.iter())) {
        let entries = entries_of(lexicon, &words, word);
        let mention = alphabet.mention(word);
        let classified = |&(entry, is_folded): &(EntryId, bool)| {
            let Entry { category, condition, .. } = lexicon.entries[entry];
            let conditions = if condition == NONE {
                Vec::new()
            } else {
                conditions(lexicon, &entries, category)
            };
            let class = match conditions.is_empty() {
                true => lexicon.plain_class(phrases, category, mention),
                false => alphabet.conditional[&(category, mention, conditions)],
            };
            WordEntry { entry, class, is_folded }
        };
        let row: Vec<WordEntry> = entries.iter().map(classified).collect();
        let (row, _) = word_classes.insert_full((mention, row));
        list.insert(word, row as u64).expect("the words are distinct and in order");
    }

    lexicon.word_class_mentions = word_classes.iter().map(|(mention, _)| *mention).collect();
    lexicon.word_classes = word_classes.into_iter().map(|(_, entries)| entries).collect();
    list.into_inner().expect("writing to memory cannot fail")
}
