use anyhow::Result;

use super::LineFormat;
use crate::grammar::{GrammarArgs, StartArgs};
use crate::input::SentenceArgs;
use crate::{Status, batch};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    #[command(flatten)]
    sentences: SentenceArgs,

    #[command(flatten)]
    start: StartArgs,

    /// How to write the answers
    #[arg(long, value_enum, default_value = "text")]
    format: LineFormat,
}

pub fn run(args: &Args) -> Result<Status> {
    let grammar = args.grammar.load()?;
    batch::run(
        args.sentences.input(),
        args.grammar.quiet,
        || args.start.parser(&grammar),
        |parser, item, output| {
            let verdict = item.tokens(&grammar).and_then(|tokens| parser.recognize(&tokens));
            output.verdict(item, verdict, args.format == LineFormat::Json)
        },
    )
}
