use anyhow::Result;

use super::LineFormat;
use crate::grammar::{GrammarArgs, StartArgs};
use crate::input::FileArgs;
use crate::{Status, batch};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    #[command(flatten)]
    files: FileArgs,

    #[command(flatten)]
    start: StartArgs,

    /// Take each word's category as given, whatever the lexicon says
    #[arg(long)]
    trust_words: bool,

    /// Require an f-structure too
    #[arg(long, conflicts_with = "basic")]
    functional: bool,

    /// How to write the answers
    #[arg(long, value_enum, default_value = "text")]
    format: LineFormat,
}

pub fn run(args: &Args) -> Result<Status> {
    let grammar = args.grammar.load()?;
    let new_checker = || {
        let mut checker = grammar.checker();
        checker.set_trust_words(args.trust_words);
        checker.set_functional(args.functional);
        args.start.names(&grammar)?.map(|names| checker.set_start(&names)).transpose()?;
        Ok(checker)
    };
    batch::run(args.files.trees(), args.grammar.quiet, new_checker, |checker, item, output| {
        output.verdict(
            item,
            item.text().and_then(|tree| checker.check(tree)),
            args.format == LineFormat::Json,
        )
    })
}
