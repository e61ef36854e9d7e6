use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result};
use fcg_formats::avm::{Avm, ChartLayout};
use fcg_jobs::input::Item;
use fcg_projection::{LabelledTree, Options, Principles, Readings};
use fcg_runtime::{Rejection, RejectionKind};
use serde_json::json;

use crate::input::FileArgs;
use crate::output::Output;
use crate::{Status, batch, grammar};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A file of annotation principles, or a grammar that carries some, such as german
    principles: PathBuf,

    #[command(flatten)]
    files: FileArgs,

    /// Print the exact number of readings
    #[arg(long, group = "mode")]
    count: bool,

    /// Print every reading
    #[arg(long, group = "mode")]
    all: bool,

    /// Print the first N readings
    #[arg(long, group = "mode", value_name = "N")]
    first: Option<NonZeroUsize>,

    /// Print what all readings share, and then the contexts in which they differ
    #[arg(long, group = "mode")]
    packed: bool,

    /// Leave out the valency lexicon, and so completeness and coherence
    #[arg(long)]
    no_valency: bool,

    /// Where there is no reading, try without valency, and then with the principles marked `robust`
    #[arg(long)]
    robust: bool,

    /// How to write the f-structures
    #[arg(long, value_enum, default_value = "avm")]
    format: Format,

    /// Do not print warnings, progress or totals
    #[arg(short, long)]
    quiet: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// Attribute-value matrices, each followed by a blank line
    #[value(alias = "text")]
    Avm,
    /// One object a line
    Json,
}

pub fn run(args: &Args) -> Result<Status> {
    let name = args.principles.display();
    let principles = Principles::of(&grammar::load(&args.principles, false, args.quiet)?)
        .with_context(|| name.to_string())?;
    let principles = principles.with_context(|| format!("{name} has no `principle` statement"))?;
    let options = Options { ignores_valency: args.no_valency, is_robust: args.robust };

    batch::run(
        args.files.trees(),
        args.quiet,
        || principles.projector(options),
        |projector, item, output| {
            let projected = item.text().and_then(LabelledTree::from_brackets).and_then(|tree| {
                let readings = projector.project(tree.clone())?;
                Ok((tree, readings))
            });
            match projected {
                Ok((_, readings)) if args.count => write_count(args, readings, item, output),
                Ok((tree, readings)) if args.packed => {
                    write_chart(args, &tree, readings, item, output)
                }
                Ok((_, readings)) => write_readings(args, readings, item, output),
                Err(rejection) => reject(args, item, &rejection, output),
            }
        },
    )
}

fn reject(args: &Args, item: &Item, rejection: &Rejection, output: &mut Output) -> io::Result<()> {
    match args.format {
        Format::Json => output.reject(item, rejection, true),
        Format::Avm if !args.count => {
            output.reject(item, rejection, false).and_then(|()| writeln!(output))
        }
        Format::Avm if rejection.kind() == RejectionKind::Ungrammatical => {
            output.count_rejection(item, rejection);
            writeln!(output, "0")
        }
        Format::Avm => output.reject(item, rejection, false),
    }
}

fn write_count(
    args: &Args,
    mut readings: Readings,
    item: &Item,
    output: &mut Output,
) -> io::Result<()> {
    match (readings.count(), args.format) {
        (Ok(count), Format::Avm) => writeln!(output, "{count}"),
        (Ok(count), Format::Json) => {
            writeln!(output, "{}", json!({ "ok": true, "count": count.to_string() }))
        }
        (Err(rejection), _) => reject(args, item, &rejection, output),
    }
}

fn write_chart(
    args: &Args,
    tree: &LabelledTree,
    mut readings: Readings,
    item: &Item,
    output: &mut Output,
) -> io::Result<()> {
    let (count, chart) =
        match readings.count().and_then(|count| Ok((count.to_string(), readings.chart()?))) {
            Ok(found) => found,
            Err(rejection) => return reject(args, item, &rejection, output),
        };
    let layout = ChartLayout::new(&chart, |node| tree.excerpt(node));
    if args.format == Format::Avm {
        return writeln!(output, "{layout}readings: {count}\n");
    }
    let (fstructure, disjunctions) = layout.to_json();
    let object = json!({
        "ok": true,
        "count": count,
        "fstructure": fstructure,
        "disjunctions": disjunctions,
    });
    writeln!(output, "{object}")
}

fn write_readings(
    args: &Args,
    readings: Readings,
    item: &Item,
    output: &mut Output,
) -> io::Result<()> {
    let most = args.first.map_or(if args.all { usize::MAX } else { 1 }, NonZeroUsize::get);
    for (number, reading) in (1..=most).zip(readings.list()) {
        match (reading, args.format) {
            (Ok(reading), Format::Avm) if most == 1 => writeln!(output, "{}", Avm::new(&reading))?,
            (Ok(reading), Format::Avm) => {
                writeln!(output, "{}reading: {number}\n", Avm::new(&reading))?
            }
            (Ok(reading), Format::Json) => {
                let mut object = json!({ "ok": true, "reading": number });
                object["fstructure"] = Avm::new(&reading).to_json();
                writeln!(output, "{object}")?;
            }
            (Err(rejection), _) => reject(args, item, &rejection, output)?,
        }
    }
    Ok(())
}
