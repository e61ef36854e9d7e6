//! Telling what an earlier run wrote, which is replaced, from the user's own, which is kept.

use std::ops::Range;

use fcg_runtime::{Grammar, RejectionKind};

use crate::conllu::{Column, Sentence, comment_value};

/// The attributes of MISC that are written here, in their order.
pub const OWN_KEYS: [&str; 4] = ["Category", "Fields", "Guessed", "Rejected"];

/// The traces of an earlier run in a sentence.
pub struct Earlier {
    /// For each word, which of its attributes in MISC.
    pub attributes: Vec<Range<usize>>,
    /// The offsets of the comments' lines.
    pub comments: Vec<usize>,
}

impl Earlier {
    pub fn of(sentence: &Sentence, grammar: &Grammar) -> Self {
        let words = 0..sentence.tokens.len();
        let marks: Vec<Marks> =
            words.map(|word| Marks::of(sentence.cell(word, Column::Misc), grammar)).collect();

        // A tree marks every word. Another grammar's marks are told by the relations beside them.
        let is_cover = sentence.comment("fragments").is_some();
        let fits_relation = |(word, marks): (usize, &Marks)| {
            marks.lead_through(sentence.cell(word, Column::Deprel), is_cover)
        };
        let is_parsed = (marks.iter().all(|marks| marks.is_known)
            || marks.iter().enumerate().all(fits_relation))
            && match &marks[..] {
                [only] => only.is_known,
                _ => is_cover || marks.iter().any(|marks| marks.fields.is_some()),
            };
        let own = |marks: Marks| match is_parsed || marks.is_known && marks.fields.is_some() {
            true => marks.range,
            false => marks.range.end..marks.range.end,
        };
        let mut attributes: Vec<_> = marks.into_iter().map(own).collect();

        if let Some(first) = attributes.first_mut() {
            first.end += usize::from(is_rejection(sentence, first.end));
        }
        Self { attributes, comments: own_comments(sentence, is_parsed) }
    }
}

/// The last attributes of a word that have the shape and the order of ours. With none, the range is
/// empty, and stands before a last `Rejected`.
struct Marks<'a> {
    range: Range<usize>,
    fields: Option<&'a str>,
    /// Whether the grammar has all the names in them.
    is_known: bool,
}

impl<'a> Marks<'a> {
    fn of(misc: &'a str, grammar: &Grammar) -> Self {
        let attributes: Vec<&str> = misc.split('|').collect();
        let value = |at: usize, key: &str| attributes.get(at)?.strip_prefix(key);
        let last = |key| (0..attributes.len()).rfind(|&at| value(at, key).is_some());

        let Some(at) = last("Fields=").or_else(|| last("Category=")) else {
            let end = last("Rejected=").unwrap_or(attributes.len());
            return Self { range: end..end, fields: None, is_known: false };
        };
        let fields = value(at, "Fields=");
        let follows_category = fields.is_some() && at > 0 && value(at - 1, "Category=").is_some();
        let start = at - usize::from(follows_category);
        let end = at + 1 + usize::from(value(at + 1, "Guessed=") == Some("Yes"));

        let is_category = |name| name == "*WORD*" || grammar.category_id(name).is_some();
        let is_path =
            |path: &str| path.split(['.', '/']).all(|name| grammar.field_id(name).is_some());
        let is_known =
            value(start, "Category=").is_none_or(is_category) && fields.is_none_or(is_path);
        Self { range: start..end, fields, is_known }
    }

    /// Whether they could have been written along with this DEPREL.
    fn lead_through(&self, relation: &str, is_cover: bool) -> bool {
        let is_top = relation == "root" || is_cover && relation == "dep";
        match self.fields {
            Some(path) => is_top || path.split(['.', '/']).any(|step| step == relation),
            // A word that is a fragment by itself has only a category.
            None => is_cover && is_top && !self.range.is_empty(),
        }
    }
}

/// Whether an attribute of the first word is our mark of a rejection.
fn is_rejection(sentence: &Sentence, attribute: usize) -> bool {
    use RejectionKind::*;
    let attribute = sentence.cell(0, Column::Misc).split('|').nth(attribute);
    let value = attribute.and_then(|attribute| attribute.strip_prefix("Rejected="));
    [Ungrammatical, UnknownWord, Malformed, Limit].iter().any(|kind| value == Some(kind.name()))
}

/// Ours are the last comments: a reason if there are no heads, and else what is said of a tree.
fn own_comments(sentence: &Sentence, is_parsed: bool) -> Vec<usize> {
    let lines = sentence.block.lines().enumerate();
    let comments: Vec<_> = lines.filter(|(_, line)| sentence.columns.is_comment(line)).collect();
    let is_reason = |line, key| comment_value(line, key).is_some_and(|value| value.contains(' '));
    let is_number = |line, key| comment_value(line, key).is_some_and(|v| v.parse::<f64>().is_ok());
    let is_headless =
        || (0..sentence.tokens.len()).all(|at| sentence.cell(at, Column::Head) == "_");

    match comments[..] {
        [.., (at, last)] if is_reason(last, "rejected") && is_headless() => vec![at],
        [.., (at, last)] if is_reason(last, "fragments") && is_parsed => vec![at],
        [.., (first, rank), (second, score)]
            if is_number(rank, "rank") && is_number(score, "score") && is_parsed =>
        {
            vec![first, second]
        }
        _ => Vec::new(),
    }
}
