use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use fcg_compiler::Compiler;
use fcg_runtime::internals::functional::FUNCTIONAL;
use fcg_runtime::tables::Tables;

use crate::Status;
use crate::grammar::{GrammarArgs, tables};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    /// Write the tables here
    #[arg(short, long, value_name = "OUT.fcgb")]
    output: PathBuf,

    /// Leave out what only messages need
    #[arg(long)]
    strip: bool,
}

pub fn run(args: &Args) -> Result<Status> {
    let path = &args.grammar.path;
    let bytes = tables(path, Compiler::new().strip(args.strip).basic(args.grammar.basic), args.grammar.quiet)?;
    let is_input =
        args.output.canonicalize().is_ok_and(|output| path.canonicalize().is_ok_and(|input| input == output));
    if is_input && std::fs::read(path).is_ok_and(|input| input != *bytes) {
        bail!("the output would overwrite the source, {}", path.display());
    }
    // GRAMMAR may be tables already, so they are validated and stripped here too.
    let mut tables = Tables::from_bytes(&bytes).with_context(|| path.display().to_string())?;
    tables.rules.take_if(|_| args.strip);
    let functional = [FUNCTIONAL, fcg_projection::tables::SECTION, fcg_runtime::tables::ucp::SECTION];
    tables.extensions.retain(|(tag, _)| !(args.grammar.basic && functional.contains(tag)));
    let written = fcg_text::write_atomically(&args.output, &tables.to_bytes()?);
    written.with_context(|| format!("cannot write {}", args.output.display()))?;
    Ok(Status::Accepted)
}
