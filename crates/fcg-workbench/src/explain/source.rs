//! The sentence as it was written: where its words stand, and how to write it with other words.

use std::ops::Range;

use fcg_runtime::Token;

use super::report::Span;

pub(super) struct Source<'t> {
    pub tokens: &'t [Token<'t>],
    pub text: String,
    /// Whether the grammar's tokenizer cut the text, and so will cut a repair.
    pub is_tokenized: bool,
    bytes: Vec<Range<usize>>,
    characters: Vec<Range<usize>>,
}

pub(super) fn is_punctuation(word: &str) -> bool {
    !word.contains(char::is_alphanumeric)
}

fn locate(tokens: &[Token], text: &str) -> Option<Vec<Range<usize>>> {
    let mut end = 0;
    let find = |token: &Token| {
        let start = end + text[end..].find(&*token.form)?;
        end = start + token.form.len();
        Some(start..end)
    };
    tokens.iter().map(find).collect()
}

impl<'t> Source<'t> {
    pub fn new(tokens: &'t [Token<'t>], text: Option<&str>, is_tokenized: bool) -> Self {
        let (text, bytes) = text
            .and_then(|text| Some((text.to_owned(), locate(tokens, text)?)))
            .unwrap_or_else(|| {
                let text = tokens.iter().map(|token| &*token.form).collect::<Vec<_>>().join(" ");
                let bytes = locate(tokens, &text).unwrap_or_default();
                (text, bytes)
            });
        let (mut byte, mut character) = (0, 0);
        let mut count_to = |next: usize| {
            character += text[std::mem::replace(&mut byte, next)..next].chars().count();
            character
        };
        let characters =
            bytes.iter().map(|range| count_to(range.start)..count_to(range.end)).collect();
        Self { tokens, text, is_tokenized, bytes, characters }
    }

    /// The characters of one word or more.
    pub fn offsets(&self, words: Range<usize>) -> Range<usize> {
        self.characters[words.start].start..self.characters[words.end - 1].end
    }

    pub fn span(&self, words: Range<usize>) -> Span {
        let text = self.text[self.bytes[words.start].start..self.bytes[words.end - 1].end].into();
        let Range { start, end } = self.offsets(words);
        Span { start, end, text }
    }

    /// The span from the first of some words to the last, with `…` in its text for those between
    /// them.
    pub fn scattered(&self, words: &[usize]) -> Span {
        let mut words = words.to_vec();
        words.sort_unstable();
        let runs: Vec<Span> = words
            .chunk_by(|left, right| left + 1 == *right)
            .map(|run| self.span(run[0]..run[0] + run.len()))
            .collect();
        let text = runs.iter().map(|run| run.text.as_str()).collect::<Vec<_>>().join(" … ");
        Span {
            start: runs.first().map_or(0, |run| run.start),
            end: runs.last().map_or(0, |run| run.end),
            text,
        }
    }

    /// The text between a word and the one before it.
    fn gap_before(&self, word: usize) -> Option<&str> {
        Some(&self.text[self.bytes.get(word.checked_sub(1)?)?.end..self.bytes.get(word)?.start])
    }

    /// Writes words, each with its index in this sentence or a greater number. Words that were
    /// neighbours keep the space between them, and punctuation stays on the side that it clung to.
    pub fn rewritten(&self, words: &[(usize, &str)]) -> String {
        let clings = |before: usize| self.gap_before(before) == Some("");
        let mut text = String::from_iter(words.first().map(|(_, form)| *form));
        for pair in words.windows(2) {
            let [(left, left_form), (right, right_form)] = [pair[0], pair[1]];
            text += match self.gap_before(right).filter(|_| left + 1 == right) {
                Some(gap) => gap,
                None if is_punctuation(right_form) && clings(right) => "",
                None if is_punctuation(left_form) && clings(left + 1) && !clings(left) => "",
                None => " ",
            };
            text += right_form;
        }
        text
    }
}
