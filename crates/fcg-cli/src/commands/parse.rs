use std::io::{self, Write};

use anyhow::{Result, ensure};
use fcg_runtime::{Forest, Rejection, RejectionKind};
use fcg_workbench::Islands;

use crate::grammar::{GrammarArgs, StartArgs};
use crate::input::{Item, SentenceArgs};
use crate::output::Output;
use crate::tree_output::{Format, FormatArgs, Standing, TreeWriter};
use crate::{Status, batch};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    #[command(flatten)]
    sentences: SentenceArgs,

    #[command(flatten)]
    start: StartArgs,

    #[command(flatten)]
    format: FormatArgs,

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
    let format = args.format.format;
    ensure!(
        !args.count || matches!(format, Format::Brackets | Format::Json),
        "--count prints no trees, so its only other format is json"
    );
    let grammar = args.grammar.load()?;
    let writer = args.format.writer(&grammar, args.grammar.basic, args.robust, args.all)?;
    // A wrong start category must fail before anything is written.
    args.start.parser(&grammar)?;
    writer.begin(&args.grammar.path.file_name().unwrap_or_default().to_string_lossy())?;
    let status = batch::run(
        args.sentences.input(),
        args.grammar.quiet,
        || Ok((args.start.parser(&grammar)?, Islands::new(&grammar))),
        |(parser, islands), item, output| {
            let forest = item.tokens(&grammar).and_then(|tokens| parser.parse(&tokens));
            if let (true, Err(rejection)) = (args.robust, &forest)
                && rejection.is_verdict()
                && let Ok(cover) = item.tokens(&grammar).and_then(|tokens| islands.cover(&tokens))
            {
                let reason = output.count_rejection(item, rejection);
                return writer.tree(item, &cover, None, Standing::Fragments(&reason), output);
            }
            match args.count {
                true => write_count(forest, item, format == Format::Json, output),
                false => write_trees(args, &writer, forest, item, output),
            }
        },
    )?;
    writer.end()?;
    Ok(status)
}

fn write_count(
    forest: Result<Forest, Rejection>,
    item: &Item,
    as_json: bool,
    output: &mut Output,
) -> io::Result<()> {
    match forest.and_then(|forest| forest.count()) {
        Ok(count) if as_json => writeln!(output, r#"{{"ok":true,"count":"{count}"}}"#),
        Ok(count) => writeln!(output, "{count}"),
        Err(rejection) if as_json || !rejection.is_verdict() => {
            output.reject(item, &rejection, as_json)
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

fn write_trees(
    args: &Args,
    writer: &TreeWriter,
    forest: Result<Forest, Rejection>,
    item: &Item,
    output: &mut Output,
) -> io::Result<()> {
    match (forest, args.best) {
        (Ok(forest), most) if args.all && !writer.lists_readings() || most.is_some() => {
            let write_ranked = |(tree, rank)| {
                writer.tree(item, &tree, Some(&forest), Standing::Ranked(rank), output)
            };
            let mut trees = if args.all { forest.trees() } else { forest.ranked() };
            trees
                .by_ref()
                .take(most.map_or(usize::MAX, Into::into))
                .zip(1..)
                .try_for_each(write_ranked)?;
            trees.interruption().map(|limit| writer.rejection(item, limit, output)).transpose()?;
        }
        (Ok(forest), _) => {
            writer.tree(item, &forest.best(), Some(&forest), Standing::Best, output)?
        }
        (Err(rejection), _) => writer.rejection(item, &rejection, output)?,
    }
    if args.all || args.best.is_some() { writer.end_list(output) } else { Ok(()) }
}
