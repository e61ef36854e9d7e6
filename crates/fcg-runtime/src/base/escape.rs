//! The codes that keep words whole in the bracket notation.

use std::borrow::Cow;

const CODES: [(&str, char); 4] = [("-LRB-", '('), ("-RRB-", ')'), ("-SPC-", ' '), ("-HYP-", '-')];

/// A word as it is written in a tree. NLTK takes `\)` for a bracket within the word, so a space
/// follows a last backslash.
pub fn escape(word: &str) -> Cow<'_, str> {
    let needs_code = |character: char| matches!(character, '(' | ')') || character.is_whitespace();
    if !word.contains(|character| matches!(character, '-' | '\\') || needs_code(character)) {
        return word.into();
    }
    let mut escaped = String::with_capacity(word.len() + 8);
    for (at, character) in word.char_indices() {
        // The hyphen that ends a false code may be the first of a real one.
        let looks_like_code = CODES.iter().any(|(code, _)| {
            word[at..]
                .strip_prefix(&code[..4])
                .is_some_and(|rest| rest.starts_with('-') || rest.starts_with(needs_code))
        });
        match character {
            '(' => escaped.push_str("-LRB-"),
            ')' => escaped.push_str("-RRB-"),
            _ if character.is_whitespace() => escaped.push_str("-SPC-"),
            _ if looks_like_code => escaped.push_str("-HYP-"),
            _ => escaped.push(character),
        }
    }
    if word.ends_with('\\') {
        escaped.push(' ');
    }
    escaped.into()
}

/// The word that a leaf stands for.
pub fn unescape(leaf: &str) -> Cow<'_, str> {
    if !leaf.contains('-') {
        return leaf.into();
    }
    let mut word = String::with_capacity(leaf.len());
    let mut rest = leaf;
    while let Some(first) = rest.chars().next() {
        let code = CODES.iter().find(|(code, _)| rest.starts_with(code));
        let (length, character) =
            code.map_or((first.len_utf8(), first), |&(code, coded)| (code.len(), coded));
        word.push(character);
        rest = &rest[length..];
    }
    word.into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{Bracket, Brackets};

    #[test]
    fn every_word_survives_escaping() {
        let pieces = ["", "-", "LRB", "HYP", "-SPC-", "(", ")", " ", "å", "\u{1b}"];
        for index in 0..pieces.len().pow(5) {
            let word: String = (0..5)
                .map(|place| pieces[index / pieces.len().pow(place) % pieces.len()])
                .collect();
            let leaf = escape(&word);
            assert_eq!(unescape(&leaf), word);
            assert!(word.is_empty() || Brackets::new(&leaf).eq([Bracket::Stray(&leaf)]), "{leaf}");
        }
    }

    #[test]
    fn only_hyphens_that_would_be_misread_are_coded() {
        assert_eq!(escape("e-post (-LRB-) -LRB"), "e-post-SPC--LRB--HYP-LRB--RRB--SPC--LRB");
    }
}
