//! Matrices drawn with the bracket pieces of Unicode.

use std::fmt;

use fcg_features::fstructure::MatrixId;
use unicode_width::UnicodeWidthStr;

use super::{Avm, Cell};

/// The pieces for one line alone, and for the first, the middle and the last of several.
type Bracket = [char; 4];
const SQUARE: [Bracket; 2] = [['[', '⎡', '⎢', '⎣'], [']', '⎤', '⎥', '⎦']];
const CURLY: [Bracket; 2] = [['{', '⎧', '⎪', '⎩'], ['}', '⎫', '⎪', '⎭']];

fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

fn after(prefix: &str, lines: Vec<String>) -> Vec<String> {
    let indent = " ".repeat(prefix.width());
    let prefixes = std::iter::once(prefix).chain(std::iter::repeat(&*indent));
    prefixes.zip(lines).map(|(prefix, line)| format!("{prefix}{line}")).collect()
}

fn bracketed(mut lines: Vec<String>, [left, right]: [Bracket; 2]) -> Vec<String> {
    if lines.is_empty() {
        lines.push(" ".into());
    }
    let (width, last) = (lines.iter().map(|line| line.width()).max().unwrap_or(0), lines.len() - 1);
    let piece = |at| if last == 0 { 0 } else { 1 + usize::from(at > 0) + usize::from(at == last) };
    let line = |(at, line): (usize, &String)| {
        format!("{}{}{}", left[piece(at)], padded(line, width), right[piece(at)])
    };
    lines.iter().enumerate().map(line).collect()
}

impl Avm<'_> {
    fn cell_lines(&self, cell: Cell) -> Vec<String> {
        match cell {
            Cell::Atom(atom) => vec![atom.replace(char::is_control, " ")],
            Cell::Form(form) => vec![form.replace(char::is_control, " ")],
            Cell::Matrix(id) => self.lines(id),
            Cell::Tag(tag) => vec![format!("#{tag}")],
        }
    }

    fn lines(&self, id: MatrixId) -> Vec<String> {
        let (features, members) = self.cells(id);
        let width = features.iter().map(|(name, _)| name.width() + 2).max().unwrap_or(0);
        let rows = features
            .into_iter()
            .flat_map(|(name, cell)| after(&padded(name, width), self.cell_lines(cell)));
        let mut lines: Vec<String> = rows.collect();
        let is_plain_set = lines.is_empty() && !members.is_empty();
        if !members.is_empty() {
            lines.extend(bracketed(
                members.into_iter().flat_map(|cell| self.cell_lines(cell)).collect(),
                CURLY,
            ));
        }
        if !is_plain_set {
            lines = bracketed(lines, SQUARE);
        }
        after(&self.tags[id].map_or(String::new(), |tag| format!("#{tag} ")), lines)
    }
}

/// Each line ends in a line feed.
impl fmt::Display for Avm<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.roots
            .iter()
            .flat_map(|&root| self.lines(root))
            .try_for_each(|line| writeln!(out, "{line}"))
    }
}
