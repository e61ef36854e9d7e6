use anyhow::Result;
use fcg_jobs::{CheckOptions, Worker};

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
    let setting = args.start.for_trees(args.grammar.load()?)?;
    let options = CheckOptions { trusts_words: args.trust_words, is_functional: args.functional };

    let new_worker = || Worker::new(&setting);
    batch::run(args.files.trees(), args.grammar.quiet, new_worker, |worker, item, output| {
        let verdict = item.text().and_then(|tree| worker.check(tree, options));
        output.verdict(item, verdict, args.format == LineFormat::Json)
    })
}
