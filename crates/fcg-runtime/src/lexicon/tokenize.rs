//! Cutting a line of text into tokens.

#[cfg(feature = "nfc")]
use unicode_normalization::char::is_combining_mark;

use super::Dictionary;

/// Longer pieces and units are not looked for, which keeps the tokenizer linear.
const LONGEST_UNIT: usize = 256;

/// Without Unicode's tables, only the block of diacritics is known.
#[cfg(not(feature = "nfc"))]
fn is_combining_mark(character: char) -> bool {
    matches!(character, '\u{300}'..='\u{36f}')
}

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric()
        || character == '_'
        || !character.is_ascii() && is_combining_mark(character)
}

/// Whether `joiner` binds its neighbours into one token.
fn joins(before: char, joiner: char, after: char) -> bool {
    match joiner {
        '-' | '\'' | '’' | '\u{ad}' | '\u{2010}' | '\u{2011}' => is_word_character(after),
        '.' | ',' | ':' => before.is_ascii_digit() && after.is_ascii_digit(),
        _ => false,
    }
}

/// The length of the token that `text` starts with, when the grammar has no say.
fn plain_length(text: &str) -> usize {
    let mut characters = text.char_indices().peekable();
    let Some((_, mut before)) = characters.next() else { return 0 };
    let is_word = is_word_character(before);
    while let Some((at, character)) = characters.next() {
        let joined = characters.peek().is_some_and(|&(_, after)| joins(before, character, after));
        if !(is_word && (is_word_character(character) || joined) || is_combining_mark(character)) {
            return at;
        }
        before = character;
    }
    text.len()
}

impl Dictionary<'_> {
    /// Cuts up to `most` tokens off the start of a text.
    pub(crate) fn first_tokens<'t>(&self, text: &'t str, most: usize) -> Vec<&'t str> {
        let mut tokens = Vec::new();
        let mut rest = text.trim_start();
        while !rest.is_empty() && tokens.len() < most {
            let (token, after) = rest.split_at(self.token_length(rest));
            tokens.push(token);
            rest = after.trim_start();
        }
        tokens
    }

    fn token_length(&self, text: &str) -> usize {
        let mut length = plain_length(text);
        let window = &text[..(0..=LONGEST_UNIT.min(text.len()))
            .rfind(|&at| text.is_char_boundary(at))
            .unwrap_or(0)];
        let is_boundary = |at: usize| {
            text.split_at_checked(at).is_some_and(|(before, after)| {
                let is_inside_word =
                    before.ends_with(is_word_character) && after.starts_with(is_word_character);
                !is_inside_word && !before.ends_with(char::is_whitespace)
            })
        };
        // A word of the grammar may hold punctuation, and be followed by more.
        let piece = window.find(char::is_whitespace).unwrap_or(window.len());
        let is_known = |&end: &usize| is_boundary(end) && self.word_class(&text[..end]).is_some();
        length = (length + 1..=piece).rfind(is_known).unwrap_or(length);
        let units = self.matchers.token_units.iter().flat_map(|units| units.prefixes(window));
        units.filter(|&end| is_boundary(end)).fold(length, usize::max)
    }
}
