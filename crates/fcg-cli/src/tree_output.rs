//! The `--format` of `parse`: how a tree or a rejection is written.

use std::io::{self, Write};

use anyhow::{Result, anyhow, ensure};
use fcg_formats::avm::Avm;
use fcg_formats::conllu::{Columns, Sentence};
use fcg_formats::trees::{ClauseSchema, SchemaTable, conllu, html, json};
use fcg_runtime::{Forest, Grammar, Rejection, Tree};

use crate::fstructure_output::FStructureSource;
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
    /// The f-structure as an attribute-value matrix
    Avm,
    /// The grammatical description of SVE.UCP: functions, categories, features, morphs and order
    Ucp,
}

#[derive(Debug, clap::Args)]
pub struct FormatArgs {
    /// How to write the trees
    #[arg(long, value_enum, default_value = "brackets")]
    pub format: Format,

    /// Give a row in the tables to each phrase of this schema [default: Clause, or else the start
    /// category's]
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
    /// Set if the format shows f-structures and the grammar gives them.
    fstructures: Option<FStructureSource>,
    wants_all: bool,
}

impl FormatArgs {
    pub fn writer<'g>(
        &self,
        grammar: &'g Grammar,
        is_basic: bool,
        is_robust: bool,
        wants_all: bool,
    ) -> Result<TreeWriter<'g>> {
        let schema = match &self.schema {
            Some(name) => ClauseSchema::named(grammar, name).map_err(|message| anyhow!(message))?,
            None => ClauseSchema::of(grammar),
        };
        let needs_them = matches!(self.format, Format::Avm | Format::Ucp);
        ensure!(
            !(needs_them && is_basic),
            "--basic leaves out the f-structures that this format shows"
        );
        let shows_them = needs_them || matches!(self.format, Format::Json | Format::Html);
        let fstructures = if shows_them { FStructureSource::of(grammar, is_robust)? } else { None };
        ensure!(
            !needs_them || fstructures.is_some(),
            "this format shows f-structures, and the grammar has no functional descriptions or \
             principles"
        );
        Ok(TreeWriter { grammar, format: self.format, schema, fstructures, wants_all })
    }
}

impl TreeWriter<'_> {
    /// Whether `--all` means the readings of the best tree. Principles do not choose among trees.
    pub fn lists_readings(&self) -> bool {
        matches!(self.format, Format::Avm | Format::Ucp)
            && self.fstructures.as_ref().is_some_and(FStructureSource::projects)
    }

    /// What comes before the first sentence.
    pub fn begin(&self, title: &str) -> io::Result<()> {
        if self.format == Format::Html {
            io::stdout().write_all(html::head(title).as_bytes())
        } else {
            Ok(())
        }
    }

    /// What comes after the last sentence.
    pub fn end(&self) -> io::Result<()> {
        if self.format == Format::Html {
            io::stdout().write_all(html::FOOT.as_bytes())
        } else {
            Ok(())
        }
    }

    /// What comes after the trees of one sentence, where several were asked for.
    pub fn end_list(&self, output: &mut Output) -> io::Result<()> {
        if self.format == Format::Brackets { writeln!(output) } else { Ok(()) }
    }

    pub fn tree(
        &self,
        item: &Item,
        tree: &Tree,
        forest: Option<&Forest>,
        standing: Standing,
        output: &mut Output,
    ) -> io::Result<()> {
        let notes = match standing {
            Standing::Best => Vec::new(),
            Standing::Ranked(rank) => {
                vec![("rank", rank.to_string()), ("score", tree.score().to_string())]
            }
            Standing::Fragments(reason) => vec![("fragments", reason.into())],
        };
        let note_lines = || notes.iter().map(|(key, value)| format!("{key}: {value}"));
        let first_fstructure = || self.fstructures.as_ref()?.list(item, tree, forest).next();
        match self.format {
            Format::Avm | Format::Ucp => {
                let Some(source) = &self.fstructures else { return Ok(()) };
                if let (Standing::Fragments(reason), false) = (standing, source.projects()) {
                    return writeln!(output, "bad\t{reason}\n");
                }
                for fstructure in source.list(item, tree, forest).take(if self.wants_all {
                    usize::MAX
                } else {
                    1
                }) {
                    match fstructure {
                        Ok(found) => write!(
                            output,
                            "{}",
                            source.text(&found, self.format == Format::Ucp, tree, forest)
                        )?,
                        Err(rejection) => output.reject(item, &rejection, false)?,
                    }
                    note_lines().try_for_each(|note| writeln!(output, "{note}"))?;
                    writeln!(output)?;
                }
                Ok(())
            }
            Format::Brackets => writeln!(output, "{tree}"),
            Format::Schema => {
                write!(output, "{}", SchemaTable::new(tree, self.schema))?;
                note_lines().try_for_each(|note| writeln!(output, "{note}"))?;
                writeln!(output)
            }
            Format::Json => {
                let mut keys = match standing {
                    Standing::Best => Vec::new(),
                    Standing::Ranked(rank) => vec![("rank", rank.into())],
                    Standing::Fragments(reason) => {
                        vec![("fragments", true.into()), ("reason", reason.into())]
                    }
                };
                keys.extend(first_fstructure().map(|first| match first {
                    Ok(fstructure) => ("fstructure", Avm::new(&fstructure).to_json()),
                    Err(rejection) => ("no_fstructure", rejection.to_string().into()),
                }));
                json::write(output, tree, &keys)
            }
            Format::Conllu => self.conllu(item, Some(tree), &notes, output),
            Format::Html => {
                let (mut notes, mut matrix) = (note_lines().collect::<Vec<_>>(), String::new());
                match first_fstructure() {
                    Some(Ok(fstructure)) => matrix = Avm::new(&fstructure).to_html(),
                    Some(Err(rejection)) => notes.push(rejection.to_string()),
                    None => {}
                }
                output.write_all(html::section(tree, self.schema, &notes, &matrix).as_bytes())
            }
        }
    }

    pub fn rejection(
        &self,
        item: &Item,
        rejection: &Rejection,
        output: &mut Output,
    ) -> io::Result<()> {
        match self.format {
            Format::Brackets | Format::Json => {
                output.reject(item, rejection, self.format == Format::Json)
            }
            Format::Schema | Format::Avm | Format::Ucp => {
                output.reject(item, rejection, false).and_then(|()| writeln!(output))
            }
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
                comments
                    .iter()
                    .try_for_each(|(key, value)| writeln!(output, "# {key} = {value}"))?;
                writeln!(output)
            }
        }
    }
}
