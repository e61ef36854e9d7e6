//! Cutting a line of text into tokens.

#[cfg(feature = "nfc")]
use fcg_tables::text::{is_invisible, visible, visible_characters};

use super::Dictionary;

/// Longer pieces and units are not looked for, which keeps the tokenizer linear.
const LONGEST_UNIT: usize = 256;

/// Whether a character belongs to the one before it.
#[cfg(feature = "nfc")]
fn is_combining_mark(character: char) -> bool {
    !character.is_ascii()
        && (unicode_normalization::char::is_combining_mark(character) || is_invisible(character))
}

/// Without Unicode's tables, only the block of diacritics is known.
#[cfg(not(feature = "nfc"))]
fn is_combining_mark(character: char) -> bool {
    matches!(character, '\u{300}'..='\u{36f}')
}

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || is_combining_mark(character)
}

fn is_apostrophe(character: char) -> bool {
    matches!(character, '\'' | '’')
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
    // Most words are plain letters up to a space.
    let letters = text.bytes().take_while(u8::is_ascii_alphanumeric).count();
    if text.as_bytes().get(letters) == Some(&b' ') {
        return letters;
    }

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

/// The pieces of `text` that show as `tokens`, which were cut from its visible characters.
#[cfg(feature = "nfc")]
fn as_written<'t>(text: &'t str, tokens: &[&str]) -> Vec<&'t str> {
    let mut characters = visible_characters(text);
    let piece = |token: &&str| {
        let first = characters.find(|(_, character)| !character.is_whitespace())?;
        let (at, last) =
            characters.by_ref().take(token.chars().count() - 1).last().unwrap_or(first);
        Some(&text[first.0..at + last.len_utf8()])
    };
    tokens.iter().map_while(piece).collect()
}

impl Dictionary<'_> {
    /// Cuts up to `most` tokens off the start of a text, as if its invisible characters were not
    /// there.
    pub(crate) fn first_tokens<'t>(&self, text: &'t str, most: usize) -> Vec<&'t str> {
        #[cfg(feature = "nfc")]
        if let std::borrow::Cow::Owned(visible) = visible(text) {
            return as_written(text, &self.cut(&visible, most));
        }
        self.cut(text, most)
    }

    fn cut<'t>(&self, text: &'t str, most: usize) -> Vec<&'t str> {
        let mut tokens = Vec::with_capacity((text.len() / 4).min(64));
        let mut rest = text.trim_start();
        while !rest.is_empty() && tokens.len() < most {
            let (token, after) = rest.split_at(self.token_length(rest));
            tokens.push(token);
            rest = after.trim_start();
        }
        tokens
    }

    fn token_length(&self, text: &str) -> usize {
        let plain = plain_length(text);
        if self.matchers.token_units.is_none() && text.as_bytes().get(plain) == Some(&b' ') {
            return plain;
        }
        let window = &text[..(0..=LONGEST_UNIT.min(text.len()))
            .rfind(|&at| text.is_char_boundary(at))
            .unwrap_or(0)];

        // A word of the grammar may hold punctuation, and be followed by more.
        let after = window.get(plain..).unwrap_or("");
        let piece = plain + after.find(char::is_whitespace).unwrap_or(after.len());
        let is_known = |&end: &usize| is_boundary(text, end) && self.is_listed(&text[..end]);
        let known = (plain + 1..=piece).rfind(is_known).unwrap_or(0);

        let Some(units) = &self.matchers.token_units else { return plain.max(known) };
        let ends = units.prefixes(window).filter(|&end| is_boundary(text, end));
        match ends.fold(known, usize::max) {
            longest if longest >= plain => longest,
            _ => window.get(..plain).and_then(|run| self.clitic_boundary(run)).unwrap_or(plain),
        }
    }

    /// Where a unit such as `l'`, `'s`, `n't` or `-il` parts from a run that is no word.
    fn clitic_boundary(&self, run: &str) -> Option<usize> {
        let units = self.matchers.token_units.as_ref()?;
        for (at, joiner) in run.char_indices() {
            if joiner != '-' && !is_apostrophe(joiner) {
                continue;
            }

            // Hyphens join compounds too, so a unit that ends in one must be a word as well.
            let is_clitic = |part: &str| joiner != '-' || self.is_listed(part);
            let (first, rest) = (&run[..at + joiner.len_utf8()], &run[at..]);
            let starts_rest = |end| is_boundary(rest, end) && is_clitic(&rest[..end]);
            let letter_before = run[..at].char_indices().last().map(|(start, _)| start);
            let ends_run = |&start: &usize| {
                is_apostrophe(joiner)
                    && units.prefixes(&run[start..]).any(|end| start + end == run.len())
                    && self.is_listed(&run[..start])
            };
            let boundary = if units.prefixes(first).any(|end| end == first.len())
                && is_clitic(first)
            {
                first.len()
            } else if at > 0
                && units.prefixes(rest).any(|end| end > joiner.len_utf8() && starts_rest(end))
            {
                at
            } else if let Some(start) = letter_before.filter(|&start| start > 0).filter(ends_run) {
                start
            } else {
                continue;
            };
            return (!self.is_listed(run) && !self.has_pattern(run)).then_some(boundary);
        }
        None
    }

    fn is_listed(&self, word: &str) -> bool {
        self.word_class(word).is_some()
    }

    /// Whether a `pattern` matches. Guesses do not count.
    fn has_pattern(&self, word: &str) -> bool {
        let mut rules = self.tables.lexicon.patterns.iter().zip(&self.matchers.patterns);
        rules.any(|(rule, pattern)| rule.tier == 0 && pattern.matches(word))
    }
}

/// Whether a token may end at `at`: not inside a run of letters and digits, nor after a space.
fn is_boundary(text: &str, at: usize) -> bool {
    text.split_at_checked(at).is_some_and(|(before, after)| {
        let is_inside_word =
            before.ends_with(is_word_character) && after.starts_with(is_word_character);
        !is_inside_word && !before.ends_with(char::is_whitespace)
    })
}
