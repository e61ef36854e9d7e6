use std::path::PathBuf;

use anyhow::Result;
use fcg_jobs::{CompileOptions, Contents};

use crate::grammar::{self, GrammarArgs};
use crate::{Status, destination};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    /// Write the tables here; `-` is standard output
    #[arg(short, long, value_name = "OUT.fcgb")]
    output: PathBuf,

    /// Leave out what only messages need
    #[arg(long)]
    strip: bool,
}

pub fn run(args: &Args) -> Result<Status> {
    let options = CompileOptions { is_basic: args.grammar.basic, is_stripped: args.strip };
    let tables = Contents::of_file_or_name(&args.grammar.path)?.into_saved_tables(options)?;
    grammar::note_warnings(&tables, args.grammar.quiet);
    destination::write(&args.output, &tables.bytes, &tables.sources)?;
    Ok(Status::Accepted)
}
