use std::path::Path;

use anyhow::{Result, ensure};
use fcg_jobs::input::{Notation, Reading};
use fcg_runtime::{Grammar, RejectionKind};
use fcg_workbench::Trainer;

use crate::destination::{self, DestinationArgs};
use crate::grammar::{GrammarArgs, StartArgs};
use crate::input::FileArgs;
use crate::{Status, batch, note};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    #[command(flatten)]
    files: FileArgs,

    #[command(flatten)]
    start: StartArgs,

    #[command(flatten)]
    destination: DestinationArgs,

    /// What the files hold [default: conllu if a file's name or its content shows it, else trees]
    #[arg(long, value_enum, value_name = "KIND")]
    input: Option<Kind>,

    /// Go through the sentences this many times
    #[arg(long, value_name = "N", default_value = "6")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1000))]
    epochs: u16,

    /// Give the reason for each sentence that is passed over
    #[arg(short, long)]
    verbose: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Kind {
    /// T-structures in brackets
    Trees,
    /// CoNLL-U or CoNLL-U Plus, with HEAD and DEPREL
    Conllu,
}

pub fn run(args: &Args) -> Result<Status> {
    let grammar = args.grammar.load()?;
    refuse_included_weights(&grammar, args.destination.path())?;
    let setting = args.start.for_sentences(grammar)?;
    let mut trainer = Trainer::new(setting.parser(), args.epochs.into());

    let chosen = args.input.map(|kind| match kind {
        Kind::Trees => Notation::Trees,
        Kind::Conllu => Notation::Conllu,
    });
    let mut input = args.files.input(Reading::new(chosen, Notation::Trees));
    let progress = batch::progress_bar(input.total_bytes());
    if !args.grammar.quiet && !args.verbose {
        progress.set_draw_target(indicatif::ProgressDrawTarget::stderr());
    }
    input.report_to(progress.clone());

    let mut used = 0;
    let mut total = 0;
    let mut notation = None;
    let mut status = Status::Accepted;
    while let Some(batch) = input.next_batch() {
        for item in batch.items() {
            ensure!(
                *notation.get_or_insert(item.notation()) == item.notation(),
                "some files are CoNLL-U and some are not: train on one kind at a time"
            );
            total += 1;
            let Err(rejection) = fcg_jobs::learn(&mut trainer, &item) else {
                used += 1;
                continue;
            };
            let is_malformed = rejection.kind() == RejectionKind::Malformed;
            if args.verbose
                || is_malformed
                || rejection.kind() == RejectionKind::Limit && !args.grammar.quiet
            {
                progress
                    .suspend(|| note(format_args!("{}: {rejection}; passed over", item.place())));
            }
            status = status.max(if is_malformed { Status::Rejected } else { Status::Accepted });
        }
    }

    let statements = trainer.finish();
    progress.finish_and_clear();
    ensure!(
        input.status() == Status::Accepted,
        "no weights were written, since not all the input could be read"
    );
    ensure!(used > 0, "no sentence could be used, of {total} read; --verbose says why");

    let header = format!(
        "# Estimated by `fcg train` from {used} sentences. They add to the grammar's other \
         weights.\n"
    );
    let inputs = args.files.files.iter().chain([&args.grammar.path]);
    destination::write(args.destination.path(), (header + &statements).as_bytes(), inputs)?;
    if !args.grammar.quiet {
        note(format_args!(
            "{} weights from {used} of {total} sentences",
            statements.lines().count()
        ));
    }
    Ok(status)
}

/// New weights correct those that the grammar has, so they must not take their place.
fn refuse_included_weights(grammar: &Grammar, output: &Path) -> Result<()> {
    let mut files = grammar.tables().rules.iter().flat_map(|rules| rules.files.iter());
    let is_included =
        files.any(|file| Path::new(file).file_name() == output.file_name()) && output.is_file();
    let has_statements = || std::fs::read(output).is_ok_and(|bytes| bytes.contains(&b';'));
    ensure!(
        !(is_included && has_statements()),
        "the grammar includes {}, and new weights would add to what is there: empty it first, or \
         write to another file",
        output.display()
    );
    Ok(())
}
