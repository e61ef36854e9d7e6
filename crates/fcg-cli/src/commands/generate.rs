use std::io::Write;

use anyhow::Result;
use fcg_workbench::Generator;

use crate::Status;
use crate::grammar::{GrammarArgs, StartArgs};

const DEFAULT_COUNT: usize = 10;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    #[command(flatten)]
    start: StartArgs,

    /// Print this many sentences [default: 10, or with --all, all]
    #[arg(short = 'n', long, value_name = "N")]
    number: Option<usize>,

    /// The most words in a sentence
    #[arg(long, value_name = "M", default_value_t = 12)]
    max_words: usize,

    /// The same seed gives the same sentences
    #[arg(long, value_name = "S", default_value_t = 0, conflicts_with = "all")]
    seed: u64,

    /// List every sentence once, shorter ones first
    #[arg(long)]
    all: bool,

    /// Print each sentence's best tree in its place
    #[arg(long)]
    trees: bool,
}

pub fn run(args: &Args) -> Result<Status> {
    let setting = args.start.for_sentences(args.grammar.load()?)?;
    let mut generator = Generator::new(setting.parser(), args.max_words)?;

    let mut output = std::io::stdout().lock();
    let trees: Box<dyn Iterator<Item = _>> = match args.all {
        true => Box::new(generator.all().take(args.number.unwrap_or(usize::MAX))),
        false => Box::new(generator.random(args.seed).take(args.number.unwrap_or(DEFAULT_COUNT))),
    };
    for tree in trees {
        match args.trees {
            true => writeln!(output, "{}", tree?)?,
            false => writeln!(output, "{}", tree?.words().collect::<Vec<_>>().join(" "))?,
        }
    }
    Ok(Status::Accepted)
}
