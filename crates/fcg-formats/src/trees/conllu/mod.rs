//! A t-structure as CoNLL-U: dependencies from the identifier positions, and fields in MISC.

mod annotation;
mod blocks;
mod earlier;

use std::io::{self, Write};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use fcg_runtime::{Grammar, RejectionKind, Tree};

use crate::conllu::{COLUMN_NAMES, Column, Columns, Sentence};
use annotation::{Annotation, annotations};
use blocks::on_one_line;
pub use blocks::{block_of, salvaged};
use earlier::{Earlier, OWN_KEYS};

/// What goes before one of our keys, where the input has a value of its own for it.
const MOVED: &str = "Input";

/// How much of the input is changed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// The tree's dependencies take the place of the input's, and comments are added.
    Syntax,
    /// Nothing but MISC.
    Misc,
}

/// What is to be said of a sentence.
#[derive(Debug, Clone, Copy, Default)]
pub struct Answer<'a> {
    pub tree: Option<&'a Tree<'a>>,
    /// Set if the sentence has no tree, or only fragments.
    pub rejection: Option<RejectionKind>,
    /// The keys and values of comments to follow those that it has.
    pub comments: &'a [(&'a str, String)],
}

/// Writes sentences back with their trees. Threads can share it.
#[derive(Debug)]
pub struct Writer<'g> {
    grammar: &'g Grammar,
    scope: Scope,
    /// For each of `OWN_KEYS`, how many of the input's values were moved.
    moved: [AtomicUsize; OWN_KEYS.len()],
}

impl<'g> Writer<'g> {
    pub fn new(grammar: &'g Grammar, scope: Scope) -> Self {
        Self { grammar, scope, moved: Default::default() }
    }

    pub fn grammar(&self) -> &'g Grammar {
        self.grammar
    }

    /// What the user should know of the sentences so far.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let counts = self.moved.iter().map(|count| count.load(Ordering::Relaxed));
        OWN_KEYS.iter().zip(counts).filter(|&(_, count)| count > 0).map(|(key, count)| {
            format!(
                "`{key}=` in MISC is a key of fcg's, so the input's own values ({count}) have \
                 moved to `{MOVED}{key}=`"
            )
        })
    }

    /// Writes `input` with the answer, and then a blank line. `preamble` holds comments that stood
    /// apart before it.
    pub fn write(
        &self,
        out: &mut impl Write,
        preamble: &str,
        input: &Sentence,
        answer: Answer,
    ) -> io::Result<()> {
        let columns = input.columns();
        let earlier = Earlier::of(input, self.grammar);
        let (mut comments, mut rows) = (Vec::from_iter(preamble.lines()), Vec::new());
        for (offset, line) in input.block.lines().enumerate() {
            if !columns.is_comment(line) {
                rows.extend((!line.trim().is_empty()).then_some((offset, line)));
            } else if self.scope == Scope::Misc || !earlier.comments.contains(&offset) {
                comments.push(line);
            }
        }

        let added = self.added_columns(columns);
        self.write_comments(out, &comments, &added, answer)?;

        let annotations = self.annotations(input, answer);
        let mut words = input.lines.iter().map(|line| line.0).enumerate().peekable();
        for (offset, line) in rows {
            let word = words.next_if(|&(_, at)| at == offset).map(|(word, _)| word);
            // Empty nodes are part of the enhanced graph in DEPS, and go when that does.
            let is_empty_node = || columns.cells(line).is_ok_and(|[id, ..]| id.contains('.'));
            if self.scope == Scope::Syntax && word.is_none() && is_empty_node() {
                continue;
            }

            let word = word.map(|word| (&annotations[word], earlier.attributes[word].clone()));
            let own = columns.roles.iter().copied().zip(line.split('\t').map(str::trim_ascii));
            let cells = own.chain(added.iter().map(|&column| (Some(column as usize), "_")));
            let cells = cells.map(|(role, cell)| self.rewritten(role, cell, word.clone()));
            writeln!(out, "{}", cells.collect::<Vec<_>>().join("\t"))?;
        }
        writeln!(out)
    }

    /// As [`write`](Self::write), for a block that is no sentence. It is [`salvaged`], or if only
    /// MISC may change, copied.
    pub fn write_malformed(
        &self,
        out: &mut impl Write,
        preamble: &str,
        block: &str,
        columns: &Columns,
        answer: Answer,
    ) -> io::Result<()> {
        let (comments, rows): (Vec<_>, Vec<_>) =
            preamble.lines().chain(block.lines()).partition(|line| columns.is_comment(line));
        if self.scope == Scope::Misc && !rows.is_empty() {
            self.write_comments(out, &comments, &self.added_columns(columns), answer)?;
            return writeln!(out, "{}\n", rows.join("\n"));
        }

        let block = salvaged(block, columns);
        let sentence = Sentence::parse(&block, columns).map_err(io::Error::other)?;
        self.write(out, preamble, &sentence, Answer { tree: None, ..answer })
    }

    /// The columns that are written to, and that the input lacks.
    fn added_columns(&self, columns: &Columns) -> Vec<Column> {
        let needed = match self.scope {
            Scope::Syntax => &[Column::Head, Column::Deprel, Column::Misc][..],
            Scope::Misc => &[Column::Misc],
        };
        needed.iter().copied().filter(|&column| !columns.has(column)).collect()
    }

    /// The declaration of columns that is in force comes first, with the `added` ones.
    fn write_comments(
        &self,
        out: &mut impl Write,
        comments: &[&str],
        added: &[Column],
        answer: Answer,
    ) -> io::Result<()> {
        let is_declaration = |line: &str| Columns::declared(line).is_some();
        if let Some(declaration) = comments.iter().rfind(|line| is_declaration(line)) {
            let names = added.iter().flat_map(|&column| [" ", COLUMN_NAMES[column as usize]]);
            writeln!(out, "{}{}", declaration.trim_end(), String::from_iter(names))?;
        }

        for line in comments.iter().filter(|line| !is_declaration(line)) {
            writeln!(out, "{}", if self.scope == Scope::Misc { line } else { line.trim_end() })?;
        }
        for (key, value) in answer.comments.iter().filter(|_| self.scope == Scope::Syntax) {
            writeln!(out, "# {key} = {}", on_one_line(value))?;
        }
        Ok(())
    }

    fn annotations(&self, input: &Sentence, answer: Answer) -> Vec<Annotation> {
        let blank = || vec![Annotation::default(); input.tokens.len()];
        let mut words = answer.tree.map_or_else(blank, annotations);
        if let (Scope::Misc, Some(kind), Some(first)) =
            (self.scope, answer.rejection, words.first_mut())
        {
            first.attributes.push(format!("Rejected={}", kind.name()));
        }
        words
    }

    /// A word comes with the range of the attributes that an earlier run gave it.
    fn rewritten(
        &self,
        role: Option<usize>,
        cell: &str,
        word: Option<(&Annotation, Range<usize>)>,
    ) -> String {
        let is = |column: Column| role == Some(column as usize);
        let cell = match word {
            Some((word, earlier)) if is(Column::Misc) => self.misc(cell, earlier, word),
            _ if self.scope == Scope::Misc => cell.into(),
            _ if is(Column::Deps) => String::new(),
            Some((word, _)) if is(Column::Head) => word.head.clone(),
            Some((word, _)) if is(Column::Deprel) => word.relation.clone(),
            _ => cell.into(),
        };
        if cell.is_empty() { "_".into() } else { cell }
    }

    fn misc(&self, cell: &str, earlier: Range<usize>, word: &Annotation) -> String {
        let mut attributes = Vec::new();
        for (at, attribute) in cell.split('|').enumerate() {
            if !earlier.contains(&at) && !matches!(attribute, "" | "_") {
                attributes.push(self.out_of_the_way(attribute, cell));
            }
        }
        attributes.extend_from_slice(&word.attributes);
        attributes.join("|")
    }

    /// An attribute of the user's, under a key that neither we nor the rest of `cell` use.
    fn out_of_the_way(&self, attribute: &str, cell: &str) -> String {
        let Some((key, value)) = attribute.split_once('=') else { return attribute.into() };
        // The other scope says it in a comment.
        let is_ours = |own: &&str| *own == key && (key != "Rejected" || self.scope == Scope::Misc);
        let Some(index) = OWN_KEYS.iter().position(is_ours) else { return attribute.into() };
        self.moved[index].fetch_add(1, Ordering::Relaxed);

        let mut moved = format!("{MOVED}{key}=");
        while cell.split('|').any(|other| other.starts_with(&moved)) {
            moved.insert_str(0, MOVED);
        }
        moved + value
    }
}
