use std::io::Write;

use anyhow::Result;
use fcg_workbench::Explainer;

use super::LineFormat;
use crate::grammar::{GrammarArgs, StartArgs};
use crate::input::{Notation, SentenceArgs};
use crate::{Status, batch};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    #[command(flatten)]
    sentences: SentenceArgs,

    #[command(flatten)]
    start: StartArgs,

    /// How to write the explanations
    #[arg(long, value_enum, default_value = "text")]
    format: LineFormat,
}

pub fn run(args: &Args) -> Result<Status> {
    let grammar = args.grammar.load()?;
    let as_json = args.format == LineFormat::Json;
    batch::run(
        args.sentences.input(),
        args.grammar.quiet,
        || Ok(Explainer::new(args.start.parser(&grammar)?)),
        |explainer, item, output| {
            let explanation = match item.notation() {
                Notation::Text => item.text().and_then(|text| explainer.explain(text)),
                notation => item.tokens(&grammar).and_then(|tokens| {
                    explainer.explain_tokens(
                        &tokens,
                        item.text().ok().filter(|_| notation == Notation::Tokens),
                    )
                }),
            };
            match explanation {
                Ok(explanation) => {
                    explanation
                        .rejection()
                        .map(|rejection| output.count_rejection(item, rejection));
                    if as_json {
                        writeln!(output, "{}", explanation.json())
                    } else {
                        writeln!(output, "{explanation}")
                    }
                }
                Err(rejection) => output.reject(item, &rejection, as_json),
            }
        },
    )
}
