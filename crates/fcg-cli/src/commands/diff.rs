use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;

use super::LineFormat;
use crate::{Status, grammar};

#[derive(Debug, clap::Args)]
#[command(
    after_help = "Exit status: 0 no differences, 1 some, 2 the grammars could not be compared."
)]
pub struct Args {
    /// A source file, a compiled file, or a built-in grammar
    old: PathBuf,

    /// The grammar to compare it with
    new: PathBuf,

    /// How to write the differences
    #[arg(long, value_enum, default_value = "text")]
    format: LineFormat,

    /// Leave out the functional descriptions and the principles
    #[arg(long)]
    basic: bool,

    /// Do not print warnings
    #[arg(short, long)]
    quiet: bool,
}

pub fn run(args: &Args) -> Result<Status> {
    let load = |path| grammar::load(path, args.basic, args.quiet);
    let diff = fcg_workbench::diff(&load(&args.old)?, &load(&args.new)?)?;
    let text = if args.format == LineFormat::Json { diff.json() + "\n" } else { diff.to_string() };
    std::io::stdout().write_all(text.as_bytes())?;
    Ok(if diff.is_empty() { Status::Accepted } else { Status::Rejected })
}
