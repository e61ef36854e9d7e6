use std::path::PathBuf;

use anyhow::Result;
use fcg_compiler::Compiler;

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
    let GrammarArgs { path, basic, quiet } = &args.grammar;
    let mut tables =
        grammar::tables(path, Compiler::new().strip(args.strip).basic(*basic), *quiet)?;
    if tables.sources.is_empty() {
        // GRAMMAR was compiled already, so the compiler has left nothing out.
        let mut kept = tables.load(path, *basic)?.tables().clone();
        kept.rules.take_if(|_| args.strip);
        tables.bytes = kept.to_bytes()?.into();
    }
    destination::write(&args.output, &tables.bytes, &tables.sources)?;
    Ok(Status::Accepted)
}
