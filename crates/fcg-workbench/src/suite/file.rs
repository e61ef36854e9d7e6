//! The lines of a suite.

use std::ops::Range;

#[derive(Debug, Clone, Copy)]
pub(super) enum Expectation<'t> {
    Count(&'t str),
    Tree(&'t str),
}

/// A line that holds an item.
#[derive(Debug)]
pub(super) struct Line<'t> {
    pub is_starred: bool,
    pub sentence: &'t str,
    /// Each with its place in the line.
    pub expectations: Vec<(Range<usize>, Expectation<'t>)>,
}

impl<'t> Line<'t> {
    /// `None` for a blank line or a comment.
    pub fn read(line: &'t str) -> Option<Result<Self, String>> {
        let text = line.trim_start();
        (!text.is_empty() && !text.starts_with('#')).then(|| Self::item(line, text))
    }

    fn item(line: &'t str, text: &'t str) -> Result<Self, String> {
        let is_starred = text.starts_with('*');
        let text = text[usize::from(is_starred)..].trim_start_matches(' ');
        let text = text
            .strip_prefix('\\')
            .filter(|rest| rest.starts_with(['*', '#', '\\']))
            .unwrap_or(text);
        let (sentence, mut rest) = text.split_once('\t').unwrap_or((text, ""));
        let mut item = Self { is_starred, sentence: sentence.trim(), expectations: Vec::new() };
        if item.sentence.is_empty() {
            return Err("there is no sentence after the star".into());
        }
        loop {
            rest = rest.trim_start();
            let field = rest.split('\t').next().unwrap_or(rest).trim_end();
            let expectation = match field.as_bytes() {
                [] | [b'#', ..] => return Ok(item),
                [b'(', ..] => Expectation::Tree(field),
                digits if digits == b"inf" || digits.iter().all(u8::is_ascii_digit) => {
                    Expectation::Count(field)
                }
                _ => {
                    let start: String = field.chars().take(30).collect();
                    return Err(format!(
                        "a count, a tree or a comment must follow a TAB, and `{start}` is none"
                    ));
                }
            };
            if is_starred && field != "0" {
                return Err("a sentence with a star has no trees to expect".into());
            }
            let start = line.len() - rest.len();
            item.expectations.push((start..start + field.len(), expectation));
            rest = &rest[field.len()..];
        }
    }
}
