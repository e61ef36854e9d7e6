//! The release's tables and sources give the release's verdicts and counts.

use fcg_compiler::Compiler;
use fcg_runtime::{Grammar, Parser, RejectionKind};

use crate::{kept, kept_grammar, kept_text};

/// The verdict and the count, as `fcg recognize` and `fcg parse --count` print them.
fn answers(parser: &mut Parser, words: &[&str]) -> String {
    let verdict = if parser.recognize(words).is_ok() { "ok" } else { "bad" };
    let count = match parser.parse(words).and_then(|forest| forest.count()) {
        Ok(count) => count.to_string(),
        Err(rejection) if rejection.kind() == RejectionKind::Limit => "bad".into(),
        Err(_) => "0".into(),
    };
    format!("{verdict}\t{count}")
}

fn assert_answers(grammar: &Grammar, name: &str) {
    let expected = kept_text(&format!("expected/{name}.tsv"));
    assert!(!expected.is_empty());

    let mut functional = grammar.parser();
    let mut basic = grammar.parser().into_basic();
    for row in expected.lines() {
        let (_, sentence) = row.rsplit_once('\t').unwrap();
        let words = grammar.tokenize(sentence);
        let with_fstructures = answers(&mut functional, &words);
        let without = answers(&mut basic, &words);
        assert_eq!(format!("{with_fstructures}\t{without}\t{sentence}"), row, "in {name}.tsv");
    }
}

fn assert_source_answers(folder: &str, name: &str) {
    let source = kept(&format!("grammars/{folder}/{name}.fcg"));
    let compiled = Compiler::new().compile_file(source).unwrap();
    assert_answers(&Grammar::from_bytes(compiled.bytes()).unwrap(), name);
}

#[test]
fn built_in_tables_give_the_same_answers() {
    for name in ["swedish", "danish", "german"] {
        assert_answers(&kept_grammar(&format!("compiled/{name}.fcgb")), name);
    }
}

#[test]
fn built_in_sources_give_the_same_answers() {
    for name in ["swedish", "danish", "german"] {
        assert_source_answers(name, name);
    }
}

#[test]
fn example_sources_give_the_same_answers() {
    for name in ["paper", "full", "g2"] {
        assert_source_answers("paper", name);
    }
    assert_source_answers("warlpiri", "warlpiri");
}

#[test]
fn todays_built_in_grammars_keep_their_categories() {
    for name in ["swedish", "danish", "german"] {
        let grammar = Grammar::from_bytes(fcg_grammars::tables(name).unwrap()).unwrap();
        let categories = kept_text(&format!("expected/{name}.categories"));
        let categories: Vec<&str> = categories.lines().collect();
        assert!(!categories.is_empty());
        assert_eq!(grammar.parser().set_start(&categories), Ok(()), "in {name}");
    }
}
