//! Parses each argument with a grammar that is part of the program.

use std::sync::LazyLock;

use fcg_runtime::{Grammar, Parser, Rejection};

static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| {
    Grammar::from_bytes(include_bytes!(concat!(env!("OUT_DIR"), "/grammar.fcgb"))).expect("build.rs wrote valid tables")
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

#[test]
fn the_verb_comes_second() {
    let mut parser = GRAMMAR.parser();
    let tree = best_tree(&mut parser, "Nu läser Eva").unwrap();
    assert_eq!(tree, "(Inverted (Adv:F Nu) (Verb:v läser) (Noun:subj Eva))");
    assert_eq!(best_tree(&mut parser, "Nu Eva läser").unwrap_err().word(), Some(1));
}
