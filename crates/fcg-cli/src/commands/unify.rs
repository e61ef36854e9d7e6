use std::collections::HashSet;
use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Result, anyhow};
use fcg_fug::{Grammar, Input, Inputs, Notation, ReadError, Rejection, Warning};
use fcg_text::{MAX_LINE_BYTES, Reader};
use rayon::prelude::*;
use serde_json::{Value, json};

use super::LineFormat;
use crate::input::{FileArgs, note_unreadable};
use crate::output::note_fault;
use crate::{Status, note, source};

/// Each thread answers this many inputs before the answers are written.
const INPUTS_A_THREAD: usize = 64;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A file with `define-type` and `define-constituent` declarations and one description
    grammar: PathBuf,

    #[command(flatten)]
    inputs: FileArgs,

    /// Print every solution, and then a blank line
    #[arg(long)]
    all: bool,

    /// Print the `lex` values in pattern order
    #[arg(long)]
    linearize: bool,

    /// Read FUF's notation too: `opt`, `given`, `===`, annotations on `alt`, and more
    #[arg(long)]
    fuf: bool,

    /// How to write the answers
    #[arg(long, value_enum, default_value = "text")]
    format: LineFormat,
}

/// Why an input is `bad`.
struct Fault {
    status: Status,
    kind: &'static str,
    reason: String,
    clash: Option<(String, [String; 2])>,
}

impl Fault {
    fn of_text(is_limit: bool, reason: String) -> Self {
        let (status, kind) =
            if is_limit { (Status::Incomplete, "limit") } else { (Status::Rejected, "malformed") };
        Self { status, kind, reason, clash: None }
    }
}

/// The solutions of an input, and what ended them if it was not their running out.
type Answer = (Vec<String>, Option<Fault>);

pub fn run(args: &Args) -> Result<Status> {
    let name = source::name(&args.grammar);
    let notation = if args.fuf { Notation::Fuf } else { Notation::Paper };
    let grammar = Grammar::read_as(&source::read(&args.grammar)?, notation)
        .map_err(|error| anyhow!("{name}:{error}"))?;

    let warnings = grammar.warnings.clone();
    let mut job = Job { args, notation, grammar, status: Status::Accepted, warned: HashSet::new() };
    job.warn(&name, &warnings);
    for (name, stream) in args.inputs.sources().into_iter().map(|source| source.open()) {
        let outcome = match stream {
            Ok(stream) => job.answer_all(&name, Reader::new(stream))?,
            Err(error) => Err(error.to_string()),
        };
        if let Err(why) = outcome {
            job.status = note_unreadable(&name, why);
        }
    }
    Ok(job.status)
}

struct Job<'a> {
    args: &'a Args,
    notation: Notation,
    grammar: Grammar,
    status: Status,
    /// A warning is given at its first place only.
    warned: HashSet<String>,
}

impl Job<'_> {
    fn warn(&mut self, name: &str, warnings: &[Warning]) {
        for warning in warnings {
            if self.warned.insert(warning.message.clone()) {
                note(format_args!("warning: {name}:{warning}"));
            }
        }
    }

    /// Answers inputs as their lines come. The outer error is one of writing, and the inner one of
    /// reading.
    fn answer_all(&mut self, name: &str, mut reader: Reader) -> io::Result<Result<(), String>> {
        let mut inputs = Inputs::new(self.notation);
        let mut lines = String::new();
        loop {
            lines.clear();
            match reader.read_lines(&mut lines) {
                Ok(true) if inputs.push(&lines) > MAX_LINE_BYTES => {
                    return Ok(Err(format!(
                        "a description exceeds the limit of {} MiB",
                        MAX_LINE_BYTES >> 20
                    )));
                }
                Ok(true) => self.answer(name, &mut inputs)?,
                Ok(false) => {
                    inputs.end();
                    return self.answer(name, inputs).map(Ok);
                }
                Err(error) if error.is_fatal() => return Ok(Err(error.to_string())),
                Err(error) => {
                    self.answer(name, inputs.skip_line().into_iter())?;
                    let fault = Fault::of_text(
                        error.is_limit(),
                        format!("{name}:{}: {error}", error.line()),
                    );
                    self.write(vec![(Vec::new(), Some(fault))])?;
                }
            }
        }
    }

    fn answer(
        &mut self,
        name: &str,
        mut inputs: impl Iterator<Item = Result<Input, ReadError>>,
    ) -> io::Result<()> {
        let args = self.args;
        let threads = rayon::current_num_threads();
        // One input's solutions can be many megabytes.
        let most = if args.all { threads } else { INPUTS_A_THREAD * threads };
        loop {
            let batch = Vec::from_iter(inputs.by_ref().take(most));
            if batch.is_empty() {
                return Ok(());
            }
            batch.iter().flatten().for_each(|input| self.warn(name, &input.warnings));
            let answers = batch.into_par_iter().map(|input| {
                let mut solutions = Vec::new();
                let fault = match input {
                    Ok(input) => solve(args, &self.grammar, &input, &mut solutions)
                        .err()
                        .and_then(|why| fault(why, name, input.line)),
                    Err(error) => Some(Fault::of_text(error.is_limit, format!("{name}:{error}"))),
                };
                (solutions, fault)
            });
            self.write(answers.collect())?;
        }
    }

    fn write(&mut self, answers: Vec<Answer>) -> io::Result<()> {
        let mut out = io::BufWriter::new(io::stdout().lock());
        for (solutions, fault) in answers {
            if let Some(fault) = &fault {
                self.status = self.status.max(fault.status);
                if fault.kind != "clash" {
                    note_fault(&fault.reason);
                }
            }
            if self.args.format == LineFormat::Json {
                writeln!(out, "{}", to_json(&solutions, fault.as_ref()))?;
            } else {
                let bad = fault.map(|fault| format!("bad\t{}", fault.reason));
                let mut lines =
                    solutions.into_iter().chain(bad).chain(self.args.all.then(String::new));
                lines.try_for_each(|line| writeln!(out, "{line}"))?;
            }
        }
        out.flush()
    }
}

fn solve(
    args: &Args,
    grammar: &Grammar,
    input: &Input,
    solutions: &mut Vec<String>,
) -> Result<(), Rejection> {
    let mut search = grammar.unify(input);
    while args.all || solutions.is_empty() {
        let solution = search.next_solution()?;
        solutions.push(if args.linearize {
            solution.linearize()?.join(" ")
        } else {
            solution.description().into()
        });
    }
    Ok(())
}

fn fault(rejection: Rejection, name: &str, line: usize) -> Option<Fault> {
    let fault = Fault {
        status: Status::Rejected,
        kind: "clash",
        reason: rejection.to_string(),
        clash: None,
    };
    match rejection {
        Rejection::Exhausted => None,
        Rejection::Limit(why) => Some(Fault::of_text(true, format!("{name}:{line}: {why}"))),
        Rejection::Clash { path, values } => Some(Fault { clash: Some((path, values)), ..fault }),
        _ => Some(fault),
    }
}

fn to_json(solutions: &[String], fault: Option<&Fault>) -> Value {
    let mut object = json!({ "ok": fault.is_none(), "solutions": solutions });
    if let Some(fault) = fault {
        object["kind"] = json!(fault.kind);
        object["reason"] = json!(fault.reason);
        if let Some((path, values)) = &fault.clash {
            object["path"] = json!(path);
            object["values"] = json!(values);
        }
    }
    object
}
