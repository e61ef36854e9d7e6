use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use fcg_fug::{Grammar, Input, Inputs, ReadError, Rejection};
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
    let texts = texts.iter().map(|text| ("-e".to_owned(), Ok(Box::new(io::Cursor::new(text.clone())) as Source)));
    let files = files.iter().map(PathBuf::as_path).chain(stdin).map(|path| (shown(path), open(path)));
    let (mut status, mut out) = (Status::Accepted, io::BufWriter::new(io::stdout().lock()));
    for (name, source) in texts.chain(files) {
        let (mut reader, mut inputs) = (source.map(fcg_text::Reader::new), Inputs::default());
        let mut has_more = true;
        while has_more {
            has_more = read_on(&mut reader, &mut inputs).unwrap_or_else(|why| {
                crate::note(format_args!("error: cannot read {name}: {why}"));
                status = Status::Incomplete;
                false
            });
            for input in &mut inputs {
                status = status.max(answer(args, &grammar, &name, input, &mut out)?);
            }
            out.flush()?;
        }
    }
    Ok(status)
}

type Source = Box<dyn Read + Send>;

fn open(path: &Path) -> io::Result<Source> {
    Ok(if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(std::fs::File::open(path)?) })
}

/// Hands on the lines that have come, and returns whether there may be more.
fn read_on(reader: &mut io::Result<fcg_text::Reader>, inputs: &mut Inputs) -> Result<bool, String> {
    let (reader, mut lines) = (reader.as_mut().map_err(|error| error.to_string())?, String::new());
    let has_more = reader.read_lines(&mut lines).map_err(|error| format!("line {}: {error}", error.line()))?;
    if inputs.push(&lines) > fcg_text::MAX_LINE_BYTES {
        return Err(format!("a description passes the limit of {} MiB", fcg_text::MAX_LINE_BYTES >> 20));
    }
    if !has_more {
        inputs.end();
    }
    Ok(has_more)
}

fn shown(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".into() } else { path.display().to_string() }
}

fn read(path: &Path) -> Result<String> {
    let read = || -> Result<String> {
        let mut bytes = Vec::new();
        open(path)?.take(fcg_text::MAX_TEXT_BYTES as u64 + 1).read_to_end(&mut bytes)?;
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
