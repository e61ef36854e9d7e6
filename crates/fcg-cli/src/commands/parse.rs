use std::io::{self, Write};

use anyhow::Result;
use fcg_runtime::{Forest, Rejection, RejectionKind};
use fcg_workbench::Islands;

use crate::grammar::{GrammarArgs, StartArgs};
use crate::input::{Item, SentenceArgs};
use crate::output::Output;
use crate::{Status, batch};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    #[command(flatten)]
    sentences: SentenceArgs,

    #[command(flatten)]
    start: StartArgs,

    /// Print the exact number of trees, or `inf`
    #[arg(long, group = "mode")]
    count: bool,

    /// Print every tree, and then a blank line
    #[arg(long, group = "mode")]
    all: bool,

    /// Print the N best trees, and then a blank line
    #[arg(long, group = "mode", value_name = "N")]
    best: Option<std::num::NonZeroUsize>,

    /// Where there is no parse, print the best fragments under one node, *FRAGMENTS*
    #[arg(long, group = "mode")]
    robust: bool,
}

pub fn run(args: &Args) -> Result<Status> {
    let grammar = args.grammar.load()?;
    batch::run(
        args.sentences.input(),
        args.grammar.quiet,
        || Ok((args.start.parser(&grammar)?, Islands::new(&grammar))),
        |(parser, islands), item, output| {
            let forest = item.tokens(&grammar).and_then(|tokens| parser.parse(&tokens));
            if let (true, Err(rejection)) = (args.robust, &forest)
                && !matches!(rejection.kind(), RejectionKind::Malformed | RejectionKind::Limit)
                && let Ok(cover) = item.tokens(&grammar).and_then(|tokens| islands.cover(&tokens))
            {
                output.count_rejection(item, rejection);
                return writeln!(output, "{cover}");
            }
            if args.count { write_count(forest, item, output) } else { write_trees(args, forest, item, output) }
        },
    )
}

fn write_count(forest: Result<Forest, Rejection>, item: &Item, output: &mut Output) -> io::Result<()> {
    match forest.and_then(|forest| forest.count()) {
        Ok(count) => writeln!(output, "{count}"),
        Err(rejection) if matches!(rejection.kind(), RejectionKind::Malformed | RejectionKind::Limit) => {
            output.reject(item, &rejection, false)
        }
        Err(rejection) => {
            let reason = output.count_rejection(item, &rejection);
            if rejection.kind() == RejectionKind::UnknownWord {
                writeln!(output, "0\t{reason}")
            } else {
                writeln!(output, "0")
            }
        }
    }
}

fn write_trees(args: &Args, forest: Result<Forest, Rejection>, item: &Item, output: &mut Output) -> io::Result<()> {
    match (forest, args.best) {
        (Err(rejection), _) => output.reject(item, &rejection, false)?,
        (Ok(forest), Some(most)) => forest.ranked().take(most.get()).try_for_each(|tree| writeln!(output, "{tree}"))?,
        (Ok(forest), None) if args.all => forest.trees().try_for_each(|tree| writeln!(output, "{tree}"))?,
        (Ok(forest), None) => writeln!(output, "{}", forest.best())?,
    }
    if args.all || args.best.is_some() { writeln!(output) } else { Ok(()) }
}
