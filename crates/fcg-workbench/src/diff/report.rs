//! The differences, as text and as JSON.

use std::fmt::{self, Display, Formatter};

use serde::Serialize;

/// What differs between two grammars. It displays as text for people.
#[derive(Debug, Clone, Serialize)]
pub struct Diff {
    /// Every actual category of either grammar.
    pub(super) categories: Vec<CategoryChange>,
    pub(super) lexicon: Vec<LexicalChange>,
    pub(super) other: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Change {
    Same,
    Grew,
    Shrank,
    Both,
    /// The strings of daughters are the same, and their positions are not.
    Positions,
    Added,
    Removed,
}

#[derive(Debug, Clone, Serialize)]
pub(super) struct CategoryChange {
    pub name: String,
    pub change: Change,
    pub gained: Option<Example>,
    pub lost: Option<Example>,
    pub notes: Vec<String>,
}

/// A phrase that is well-formed in just one of the grammars.
#[derive(Debug, Clone, Serialize)]
pub(super) struct Example {
    pub daughters: Vec<String>,
    /// `None` if some daughter can dominate nothing, or needs tags.
    pub tree: Option<String>,
    pub only_by_positions: bool,
}

#[derive(Debug, Clone, Serialize)]
pub(super) struct LexicalChange {
    pub kind: &'static str,
    pub subject: String,
    pub removed: Vec<String>,
    pub added: Vec<String>,
}

impl CategoryChange {
    fn is_unchanged(&self) -> bool {
        self.change == Change::Same && self.notes.is_empty()
    }
}

impl Diff {
    /// Whether nothing was found to differ.
    pub fn is_empty(&self) -> bool {
        self.categories.iter().all(CategoryChange::is_unchanged)
            && self.lexicon.is_empty()
            && self.other.is_empty()
    }

    /// One object on one line, as `fcg diff --format json` prints it.
    pub fn json(&self) -> String {
        #[derive(Serialize)]
        struct Summed<'d> {
            same: bool,
            #[serde(flatten)]
            diff: &'d Diff,
        }
        serde_json::to_string(&Summed { same: self.is_empty(), diff: self })
            .expect("all its keys are strings")
    }
}

impl Display for CategoryChange {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let change = match self.change {
            Change::Same => "has the same daughters",
            Change::Grew => "grew",
            Change::Shrank => "shrank",
            Change::Both => "changed both ways",
            Change::Positions => "has the same daughters, in other positions",
            Change::Added => "was added",
            Change::Removed => "was removed",
        };
        writeln!(f, "{} {change}", self.name)?;
        for (sign, example) in [('-', &self.lost), ('+', &self.gained)] {
            let Some(Example { daughters, tree, only_by_positions }) = example else { continue };
            let is_aside = *only_by_positions && self.change != Change::Positions;
            writeln!(
                f,
                "  {sign} {}{}",
                daughters.join(" "),
                if is_aside { "  (in these positions)" } else { "" }
            )?;
            tree.iter().try_for_each(|tree| writeln!(f, "    {tree}"))?;
        }
        self.notes.iter().try_for_each(|note| writeln!(f, "  {note}"))
    }
}

impl Display for Diff {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (same, changed): (Vec<_>, Vec<_>) =
            self.categories.iter().partition(|category| category.is_unchanged());
        changed.iter().try_for_each(|category| category.fmt(f))?;
        for LexicalChange { kind, subject, removed, added } in &self.lexicon {
            for (sign, readings) in [('-', removed), ('+', added)]
                .into_iter()
                .filter(|(_, readings)| !readings.is_empty())
            {
                writeln!(f, "{sign} {kind} {subject}: {}", readings.join(" | "))?;
            }
        }
        self.other.iter().try_for_each(|line| writeln!(f, "{line}"))?;
        if self.is_empty() {
            writeln!(f, "no differences")?;
        } else {
            writeln!(
                f,
                "categories that stayed the same: {} of {}",
                same.len(),
                self.categories.len()
            )?;
        }
        Ok(())
    }
}
