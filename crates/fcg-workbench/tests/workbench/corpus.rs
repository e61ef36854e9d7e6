//! Repairs of word-order errors made from a treebank. FCG_SHARED names the folder of the data.

use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use fcg_formats::conllu::{Columns, Sentence};
use fcg_runtime::Token;
use fcg_workbench::Explainer;

use crate::{compile_file, grammars_folder};

/// Prints each error after the sentence that it was made from, with tags and no syntax.
const MAKE_ERRORS: &str = "
import sys, corpus
for sentence in corpus.read_conllu(open(sys.argv[1], encoding='utf-8').read()):
    for _, error in corpus.word_order_errors(sentence):
        sys.stdout.buffer.write((corpus.tags_only(sentence) + corpus.tags_only(error)).encode())
";

#[test]
#[ignore = "needs FCG_SHARED"]
fn corpus_errors_are_repaired_to_their_originals() {
    let shared =
        PathBuf::from(std::env::var_os("FCG_SHARED").expect("FCG_SHARED names the shared folder"));
    let mut python = Command::new("python3");
    python.args(["-B", "-c", MAKE_ERRORS]).arg(shared.join("data/swedish/sv_lines-ud-dev.conllu"));
    let made = python.env("PYTHONPATH", grammars_folder().join("../tools")).output().unwrap();
    assert!(made.status.success(), "{}", String::from_utf8_lossy(&made.stderr));
    let (text, columns) = (String::from_utf8(made.stdout).unwrap(), Columns::default());
    let tagged = Vec::from_iter(
        text.split_terminator("\n\n").map(|block| Sentence::parse(block, &columns).unwrap().tokens),
    );
    let untagged = |tokens: &Vec<Token>| {
        Vec::from_iter(
            tokens
                .iter()
                .map(|token| Token { form: token.form.to_string().into(), analyses: Vec::new() }),
        )
    };
    let plain = Vec::from_iter(tagged.iter().map(untagged));

    let grammar = compile_file(&grammars_folder().join("swedish/swedish.fcg"));
    let (mut parser, mut explainer) = (grammar.parser(), Explainer::new(grammar.parser()));
    for (input, sentences) in [("tags", &tagged), ("text", &plain)] {
        let (mut restored, mut restorable, mut times) = (0, 0, Vec::new());
        for pair in sentences.chunks(2) {
            let started = Instant::now();
            // A sentence that exceeds a limit has not been rejected.
            let Ok(explanation) = explainer.explain_tokens(&pair[1], None) else { continue };
            if explanation.rejection().is_some() {
                times.push(started.elapsed());
                let original = Vec::from_iter(pair[0].iter().map(|token| &*token.form)).join(" ");
                restored += usize::from(explanation.repairs().next() == Some(&original));
                restorable += usize::from(parser.accepts(&pair[0]) == Ok(true));
            }
        }
        times.sort();
        let (rejected, median) = (times.len(), times[times.len() / 2]);
        println!(
            "from {input}: {restored} of {rejected} restored; {restorable} originals accepted; median {median:.1?}"
        );
        assert!(rejected > 200 && 10 * restored >= 8 * rejected);
    }
}
