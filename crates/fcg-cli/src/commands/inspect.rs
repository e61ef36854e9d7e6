use std::io::Write;

use anyhow::Result;
use fcg_workbench::inspect::Inspector;

use crate::Status;
use crate::grammar::GrammarArgs;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    /// Show this category's positions, rules and automaton, in place of the list of categories
    category: Option<String>,

    /// How to show it
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Format {
    /// For people
    Text,
    /// One object
    Json,
    /// The category's automaton, or else the hierarchy, for Graphviz
    Dot,
    /// The category's automaton, for foma, HFST and OpenFst
    Att,
    /// One self-contained page of the hierarchy, the schemas and the automata
    Html,
}

pub fn run(args: &Args) -> Result<Status> {
    let grammar = args.grammar.load()?;
    let inspector = Inspector::new(&grammar, args.category.as_deref())?;
    let text = match args.format {
        Format::Text => inspector.text(),
        Format::Json => inspector.json(),
        Format::Dot => inspector.dot()?,
        Format::Att => inspector.att()?,
        Format::Html => {
            inspector.html(&args.grammar.path.file_stem().unwrap_or_default().to_string_lossy())
        }
    };
    std::io::stdout().write_all(text.as_bytes())?;
    Ok(Status::Accepted)
}
