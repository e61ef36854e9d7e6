//! The `--format` of `parse`: how a tree or a rejection is written.

use std::io::{self, Write};

use anyhow::{Result, anyhow};
use fcg_formats::conllu::{Columns, Sentence};
use fcg_formats::trees::{ClauseSchema, SchemaTable, conllu, html, json};
use fcg_runtime::{Grammar, Rejection, Tree};

use crate::input::{Item, Notation};
use crate::output::Output;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// A tree a line, as `check` and NLTK read it
    #[value(alias = "text")]
    Brackets,
    /// A table with the fields above their positions, and a row for each clause
    Schema,
    /// One object a line
    Json,
    /// The input, with heads from the identifier positions and each word's fields in MISC
    Conllu,
    /// One self-contained page of tables and drawn trees
    Html,
}

#[derive(Debug, clap::Args)]
pub struct FormatArgs {
    /// How to write the trees
    #[arg(long, value_enum, default_value = "brackets")]
    pub format: Format,

    /// Give a row in the tables to each phrase of this schema [default: Clause, or else the start category's]
    #[arg(long, value_name = "SCHEMA")]
    schema: Option<String>,
}

/// What a tree is to its sentence.
#[derive(Debug, Clone, Copy)]
pub enum Standing<'a> {
    Best,
    /// Its place in a list, from 1.
    Ranked(usize),
    /// The best cover of a sentence that was rejected for this reason.
    Fragments(&'a str),
}

pub struct TreeWriter<'g> {
    grammar: &'g Grammar,
    format: Format,
    schema: ClauseSchema,
}

impl FormatArgs {
    pub fn writer<'g>(&self, grammar: &'g Grammar) -> Result<TreeWriter<'g>> {
        let schema = match &self.schema {
            Some(name) => ClauseSchema::named(grammar, name).map_err(|message| anyhow!(message))?,
            None => ClauseSchema::of(grammar),
        };
        Ok(TreeWriter { grammar, format: self.format, schema })
    }
}

impl TreeWriter<'_> {
    /// What comes before the first sentence.
    pub fn begin(&self, title: &str) -> io::Result<()> {
        if self.format == Format::Html { io::stdout().write_all(html::head(title).as_bytes()) } else { Ok(()) }
    }

    /// What comes after the last sentence.
    pub fn end(&self) -> io::Result<()> {
        if self.format == Format::Html { io::stdout().write_all(html::FOOT.as_bytes()) } else { Ok(()) }
    }

    /// What comes after the trees of one sentence, where several were asked for.
    pub fn end_list(&self, output: &mut Output) -> io::Result<()> {
        if self.format == Format::Brackets { writeln!(output) } else { Ok(()) }
    }

    pub fn tree(&self, item: &Item, tree: &Tree, standing: Standing, output: &mut Output) -> io::Result<()> {
        let notes = match standing {
            Standing::Best => Vec::new(),
            Standing::Ranked(rank) => vec![("rank", rank.to_string()), ("score", tree.score().to_string())],
            Standing::Fragments(reason) => vec![("fragments", reason.into())],
        };
        let note_lines = || notes.iter().map(|(key, value)| format!("{key}: {value}"));
        match self.format {
            Format::Brackets => writeln!(output, "{tree}"),
            Format::Schema => {
                write!(output, "{}", SchemaTable::new(tree, self.schema))?;
                note_lines().try_for_each(|note| writeln!(output, "{note}"))?;
                writeln!(output)
            }
            Format::Json => {
                let keys = match standing {
                    Standing::Best => Vec::new(),
                    Standing::Ranked(rank) => vec![("rank", rank.into())],
                    Standing::Fragments(reason) => vec![("fragments", true.into()), ("reason", reason.into())],
                };
                json::write(output, tree, &keys)
            }
            Format::Conllu => self.conllu(item, Some(tree), &notes, output),
            Format::Html => {
                output.write_all(html::section(tree, self.schema, &note_lines().collect::<Vec<_>>(), "").as_bytes())
            }
        }
    }

    pub fn rejection(&self, item: &Item, rejection: &Rejection, output: &mut Output) -> io::Result<()> {
        match self.format {
            Format::Brackets | Format::Json => output.reject(item, rejection, self.format == Format::Json),
            Format::Schema => output.reject(item, rejection, false).and_then(|()| writeln!(output)),
            Format::Conllu => {
                let reason = output.count_rejection(item, rejection);
                self.conllu(item, None, &[("rejected", reason)], output)
            }
            Format::Html => {
                let reason = output.count_rejection(item, rejection);
                let tokens = item.tokens(self.grammar).unwrap_or_default();
                let words: Vec<&str> = tokens.iter().map(|token| &*token.form).collect();
                output.write_all(html::rejection(&words.join(" "), &reason).as_bytes())
            }
        }
    }

    fn conllu(
        &self,
        item: &Item,
        tree: Option<&Tree>,
        comments: &[(&str, String)],
        output: &mut Output,
    ) -> io::Result<()> {
        let block;
        let sentence = if item.notation() == Notation::Conllu {
            item.conllu().ok()
        } else {
            let text = item.text().ok().filter(|_| item.notation() != Notation::Apertium);
            block = conllu::block_of(&item.tokens(self.grammar).unwrap_or_default(), text);
            Sentence::parse(&block, &Columns::default()).ok()
        };
        match sentence.filter(|sentence| !sentence.tokens.is_empty()) {
            Some(sentence) => conllu::write(output, &sentence, tree, comments),
            None => {
                comments.iter().try_for_each(|(key, value)| writeln!(output, "# {key} = {value}"))?;
                writeln!(output)
            }
        }
    }
}
