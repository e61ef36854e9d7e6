use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use fcg_fug::{Grammar, Input, ReadError, Rejection};
use serde_json::{Value, json};

use super::LineFormat;
use crate::Status;
use crate::input::FileArgs;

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

pub fn run(args: &Args) -> Result<Status> {
    let name = args.grammar.display();
    let grammar = Grammar::read(&read(&args.grammar)?).map_err(|error| anyhow!("{name}:{error}"))?;
    let FileArgs { files, texts } = &args.inputs;
    let stdin = (files.is_empty() && texts.is_empty()).then_some(Path::new("-"));
    let texts = texts.iter().map(|text| ("-e".to_owned(), Ok(fcg_text::normalize(text).into_owned())));
    let files = files.iter().map(PathBuf::as_path).chain(stdin).map(|path| (shown(path), read(path)));
    let (mut status, mut out) = (Status::Accepted, io::BufWriter::new(io::stdout().lock()));
    for (name, text) in texts.chain(files) {
        match text {
            Ok(text) => {
                for input in fcg_fug::read_inputs(&text) {
                    status = status.max(answer(args, &grammar, &name, input, &mut out)?);
                }
            }
            Err(error) => {
                crate::note(format_args!("error: {error:#}"));
                status = Status::Incomplete;
            }
        }
        out.flush()?;
    }
    Ok(status)
}

fn shown(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".into() } else { path.display().to_string() }
}

fn read(path: &Path) -> Result<String> {
    let read = || -> Result<String> {
        let source: Box<dyn Read> =
            if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(std::fs::File::open(path)?) };
        let mut bytes = Vec::new();
        source.take(fcg_text::MAX_TEXT_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        fcg_text::decode(&bytes).map_err(|error| anyhow!("line {}: {error}", error.line()))
    };
    read().with_context(|| format!("cannot read {}", shown(path)))
}

fn answer(
    args: &Args,
    grammar: &Grammar,
    name: &str,
    input: Result<Input, ReadError>,
    out: &mut impl Write,
) -> io::Result<Status> {
    let mut solutions = Vec::new();
    let fault = match input {
        Ok(input) => solve(args, grammar, &input, &mut solutions).err().and_then(|why| fault(why, name, input.line)),
        Err(error) => {
            let (status, kind) =
                if error.is_limit { (Status::Incomplete, "limit") } else { (Status::Rejected, "malformed") };
            Some(Fault { status, kind, reason: format!("{name}:{error}"), clash: None })
        }
    };
    if args.format == LineFormat::Json {
        writeln!(out, "{}", to_json(&solutions, fault.as_ref()))?;
    } else {
        let bad = fault.as_ref().map(|fault| format!("bad\t{}", fault.reason));
        for line in solutions.into_iter().chain(bad).chain(args.all.then(String::new)) {
            writeln!(out, "{line}")?;
        }
    }
    Ok(fault.map_or(Status::Accepted, |fault| fault.status))
}

fn solve(args: &Args, grammar: &Grammar, input: &Input, solutions: &mut Vec<String>) -> Result<(), Rejection> {
    let mut search = grammar.unify(input);
    while args.all || solutions.is_empty() {
        let solution = search.next_solution()?;
        solutions.push(if args.linearize { solution.linearize()?.join(" ") } else { solution.description().into() });
    }
    Ok(())
}

fn fault(rejection: Rejection, name: &str, line: usize) -> Option<Fault> {
    let fault = Fault { status: Status::Rejected, kind: "clash", reason: rejection.to_string(), clash: None };
    match rejection {
        Rejection::Exhausted => None,
        Rejection::Limit(why) => {
            Some(Fault { status: Status::Incomplete, kind: "limit", reason: format!("{name}:{line}: {why}"), ..fault })
        }
        Rejection::Clash { path, values } => Some(Fault { clash: Some((path, values)), ..fault }),
        _ => Some(fault),
    }
}

fn to_json(solutions: &[String], fault: Option<&Fault>) -> Value {
    let mut object = json!({ "ok": fault.is_none(), "solutions": solutions });
    if let Some(fault) = fault {
        (object["kind"], object["reason"]) = (json!(fault.kind), json!(fault.reason));
        if let Some((path, values)) = &fault.clash {
            (object["path"], object["values"]) = (json!(path), json!(values));
        }
    }
    object
}
