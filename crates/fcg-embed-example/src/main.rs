//! Parses each argument with a grammar that is part of the program.

use std::sync::LazyLock;

use fcg_runtime::{Grammar, Parser, Rejection};

static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| {
    Grammar::from_bytes(include_bytes!(concat!(env!("OUT_DIR"), "/grammar.fcgb")))
        .expect("build.rs wrote valid tables")
});

fn best_tree(parser: &mut Parser, sentence: &str) -> Result<String, Rejection> {
    Ok(parser.parse(&GRAMMAR.tokenize(sentence))?.best().to_string())
}

fn main() {
    let mut parser = GRAMMAR.parser();
    for sentence in std::env::args().skip(1) {
        match best_tree(&mut parser, &sentence) {
            Ok(tree) => println!("{tree}"),
            Err(rejection) => println!("bad\t{rejection}"),
        }
    }
}
