//! The bracket notation of trees: its tokens, and the codes that keep words whole in it.

use std::borrow::Cow;

const CODES: [(&str, char); 4] = [("-LRB-", '('), ("-RRB-", ')'), ("-SPC-", ' '), ("-HYP-", '-')];

/// A word as it is written in a tree.
pub fn escape(word: &str) -> Cow<'_, str> {
    let needs_code = |character: char| matches!(character, '(' | ')') || character.is_whitespace();
    if !word.contains(|character| character == '-' || needs_code(character)) {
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

/// A token of the bracket notation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bracket<'a> {
    Open,
    Close,
    /// A label or a leaf, still escaped.
    Text(&'a str),
}

/// The tokens of a text in bracket notation.
#[derive(Debug, Clone)]
pub struct Brackets<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Brackets<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    /// The offset just after the last token.
    pub fn offset(&self) -> usize {
        self.at
    }
}

impl<'a> Iterator for Brackets<'a> {
    type Item = Bracket<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Bracket<'a>> {
        let bytes = self.text.as_bytes();
        loop {
            let byte = *bytes.get(self.at)?;
            self.at += 1;
            match byte {
                b'(' => return Some(Bracket::Open),
                b')' => return Some(Bracket::Close),
                b' ' | b'\t'..=b'\r' => {}
                _ => break,
            }
        }
        let start = self.at - 1;
        self.at = text_end(bytes, self.at);
        // Control characters other than white space belong to the word.
        while let Some(..b'\t' | 0x0e..b' ') = bytes.get(self.at) {
            self.at = text_end(bytes, self.at + 1);
        }
        Some(Bracket::Text(&self.text[start..self.at]))
    }
}

/// The offset of the first bracket, space or control character from `at` on.
#[inline(always)]
fn text_end(bytes: &[u8], mut at: usize) -> usize {
    const ONES: u64 = u64::MAX / 255;
    // Eight bytes at a time. A borrow can flag a wrong byte only above a right one.
    while let Some(chunk) = bytes[at..].first_chunk() {
        let chunk = u64::from_le_bytes(*chunk);
        let less_than = |chunk: u64, bound: u8| {
            chunk.wrapping_sub(ONES * u64::from(bound)) & !chunk & (ONES << 7)
        };
        let ends = less_than(chunk, b' ' + 1) | less_than(chunk ^ (ONES * u64::from(b'(')), 2);
        if ends != 0 {
            return at + ends.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    at + bytes[at..].iter().take_while(|byte| !matches!(byte, 0..=b' ' | b'(' | b')')).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_word_survives_escaping() {
        let pieces = ["", "-", "LRB", "HYP", "-SPC-", "(", ")", " ", "å", "\u{1b}"];
        for index in 0..pieces.len().pow(5) {
            let word: String = (0..5)
                .map(|place| pieces[index / pieces.len().pow(place) % pieces.len()])
                .collect();
            let leaf = escape(&word);
            assert_eq!(unescape(&leaf), word);
            assert!(word.is_empty() || Brackets::new(&leaf).eq([Bracket::Text(&leaf)]), "{leaf}");
        }
    }

    #[test]
    fn only_hyphens_that_would_be_misread_are_coded() {
        assert_eq!(escape("e-post (-LRB-) -LRB"), "e-post-SPC--LRB--HYP-LRB--RRB--SPC--LRB");
    }
}
