//! `import` and `export`.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use fcg_formats::cfg::{self, Converted, Terminals};
use fcg_text::MAX_TEXT_BYTES;

use crate::destination::DestinationArgs;
use crate::grammar::{GrammarArgs, StartArgs};
use crate::{Status, note};

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// A context-free grammar in NLTK's notation
    Cfg,
}

#[derive(Debug, clap::Args)]
pub struct ImportArgs {
    /// What FILE holds
    kind: Kind,

    /// The grammar to convert, or `-` for standard input
    file: PathBuf,

    #[command(flatten)]
    destination: DestinationArgs,

    /// Do not print warnings
    #[arg(short, long)]
    quiet: bool,
}

#[derive(Debug, clap::Args)]
pub struct ExportArgs {
    /// What to write
    kind: Kind,

    #[command(flatten)]
    grammar: GrammarArgs,

    #[command(flatten)]
    start: StartArgs,

    #[command(flatten)]
    destination: DestinationArgs,

    /// Have the classes of words that the rules tell apart as terminals, and not the words
    #[arg(long)]
    classes: bool,
}

pub fn import(args: &ImportArgs) -> Result<Status> {
    let is_stdin = args.file == Path::new("-");
    let name = if is_stdin { "<stdin>".into() } else { args.file.display().to_string() };
    let unreadable = || format!("cannot read {name}");
    let source: Box<dyn Read> = if is_stdin {
        Box::new(std::io::stdin())
    } else {
        Box::new(std::fs::File::open(&args.file).with_context(unreadable)?)
    };
    let mut bytes = Vec::new();
    source.take(MAX_TEXT_BYTES as u64 + 1).read_to_end(&mut bytes).with_context(unreadable)?;
    anyhow::ensure!(bytes.len() <= MAX_TEXT_BYTES, "{name} is larger than the limit of {} MiB", MAX_TEXT_BYTES >> 20);
    let text = fcg_text::decode(&bytes).map_err(|error| anyhow!("{name}:{}: {error}", error.line()))?;
    match cfg::import(&text) {
        Ok(converted) => finish(&converted, &args.destination, &args.file, args.quiet),
        Err(errors) => {
            errors.iter().for_each(|error| note(format_args!("error: {name}:{}: {error}", error.line_offset + 1)));
            Ok(Status::Incomplete)
        }
    }
}

pub fn export(args: &ExportArgs) -> Result<Status> {
    let grammar = args.grammar.load()?;
    let terminals = if args.classes { Terminals::Classes } else { Terminals::Words };
    let converted = cfg::export(&grammar, args.start.parser(&grammar)?.start(), terminals);
    finish(&converted, &args.destination, &args.grammar.path, args.grammar.quiet)
}

fn finish(converted: &Converted, destination: &DestinationArgs, input: &Path, quiet: bool) -> Result<Status> {
    converted.warnings.iter().filter(|_| !quiet).for_each(|warning| note(format_args!("warning: {warning}")));
    destination.write(&converted.text, [input])?;
    Ok(Status::Accepted)
}
