//! A description as data, and as text in columns.

use std::fmt;

use fcg_features::fstructure::MatrixId;
use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

/// Indexes [`Description::parts`]. A part comes after the one that holds it.
pub(super) type PartId = usize;
pub(super) const TOP: PartId = 0;

#[derive(Debug, Clone)]
pub(super) enum Value {
    Text(String),
    Part(PartId),
    /// An f-structure that is written out elsewhere.
    Reference(MatrixId),
}

#[derive(Debug, Default)]
pub(super) struct Part {
    pub holder: Option<(PartId, String)>,
    pub pairs: Vec<(String, Value)>,
    /// Set for a word: its place among the words that are described.
    pub word: Option<usize>,
}

/// The description of one sentence. It displays in the paper's layout, and ends in a line feed.
#[derive(Debug)]
pub struct Description {
    pub(super) parts: Vec<Part>,
    /// Where each f-structure is written out.
    pub(super) homes: FxHashMap<MatrixId, PartId>,
}

impl Description {
    pub(super) fn new() -> Self {
        Self { parts: vec![Part::default()], homes: FxHashMap::default() }
    }

    pub(super) fn get(&self, part: PartId, attribute: &str) -> Option<&Value> {
        self.parts[part].pairs.iter().find(|(name, _)| name == attribute).map(|(_, value)| value)
    }

    /// An attribute has one value, so a second use of a name gets a number.
    pub(super) fn add(&mut self, part: PartId, attribute: &str, value: Value) -> String {
        let mut names = std::iter::once(attribute.to_owned())
            .chain((2..).map(|number| format!("{attribute}.{number}")));
        let name = names.find(|name| self.get(part, name).is_none()).unwrap_or_default();
        self.parts[part].pairs.push((name.clone(), value));
        name
    }

    pub(super) fn add_part(&mut self, holder: PartId, attribute: &str) -> PartId {
        let name = self.add(holder, attribute, Value::Part(self.parts.len()));
        self.parts.push(Part { holder: Some((holder, name)), ..Part::default() });
        self.parts.len() - 1
    }

    /// The part at the end of a path, which is made if need be.
    pub(super) fn descend(&mut self, start: PartId, path: &[String]) -> PartId {
        path.iter().fold(start, |part, attribute| match self.get(part, attribute) {
            Some(&Value::Part(inner)) => inner,
            _ => self.add_part(part, attribute),
        })
    }

    /// Gives a path a value, unless it has one.
    pub(super) fn state(&mut self, start: PartId, path: &[String], value: &str) {
        let Some((attribute, holders)) = path.split_last() else { return };
        let part = self.descend(start, holders);
        if self.get(part, attribute).is_none() {
            self.add(part, attribute, Value::Text(value.into()));
        }
    }

    fn path(&self, part: PartId) -> String {
        let steps = std::iter::successors(self.parts[part].holder.as_ref(), |(holder, _)| {
            self.parts[*holder].holder.as_ref()
        });
        let mut names: Vec<&str> = steps.map(|(_, name)| name.as_str()).chain(["*"]).collect();
        names.reverse();
        format!("<{}>", names.join(" "))
    }
}

impl fmt::Display for Description {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const START: &str = "(* = (";
        out.write_str(START)?;
        let mut open = vec![(self.parts[TOP].pairs.iter().enumerate(), START.len())];
        while let Some((pairs, column)) = open.last_mut() {
            let Some((index, (name, value))) = pairs.next() else {
                open.pop();
                out.write_str(")")?;
                continue;
            };
            if index > 0 {
                write!(out, "\n{}", " ".repeat(*column))?;
            }
            write!(out, "{name} = ")?;
            match value {
                Value::Text(text) => out.write_str(text)?,
                Value::Reference(matrix) => out.write_str(&self.path(self.homes[matrix]))?,
                Value::Part(part) => {
                    let column = *column + name.width() + " = (".len();
                    open.push((self.parts[*part].pairs.iter().enumerate(), column));
                    out.write_str("(")?;
                }
            }
        }
        writeln!(out, ")")
    }
}
