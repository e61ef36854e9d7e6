//! The verdicts and counts in conformance/, which were worked out by brute force.

use std::fs;
use std::path::{Path, PathBuf};

use fcg_compiler::Compiler;
use fcg_runtime::Grammar;

use crate::{all_strings, compile, compile_with, count};

/// The first two columns of each file with the extension, with its grammar's full and stripped
/// tables.
fn for_each_row(extension: &str, mut test: impl FnMut(&Path, &Grammar, &str, &str)) -> usize {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("conformance");
    let paths: Vec<PathBuf> =
        fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path()).collect();
    let mut files = 0;
    for path in paths.iter().filter(|path| path.extension().is_some_and(|found| found == "fcg")) {
        let Ok(rows) = fs::read_to_string(path.with_extension(extension)) else { continue };
        for strip in [false, true] {
            let grammar =
                compile_with(Compiler::new().strip(strip), &fs::read_to_string(path).unwrap());
            for row in rows.lines().map(|line| line.split('\t').collect::<Vec<_>>()) {
                test(path, &grammar, row[0], row[1]);
            }
        }
        files += 1;
    }
    files
}

#[test]
fn verdicts_match() {
    let files = for_each_row("trees.tsv", |path, grammar, verdict, tree| {
        let outcome = grammar.checker().check(tree);
        assert_eq!(outcome.is_ok(), verdict == "ok", "{path:?}: {tree}: {outcome:?}");
    });
    assert_eq!(files, 25);
}

#[test]
fn counts_match() {
    let files = for_each_row("counts.tsv", |path, grammar, expected, sentence| {
        assert_eq!(count(&mut grammar.parser(), sentence), expected, "{path:?}: {sentence}");
    });
    assert_eq!(files, 26);
}

#[test]
fn g2_has_exactly_the_four_strings_of_g1() {
    let grammar = compile(include_str!("conformance/g2.fcg"));
    let mut parser = grammar.parser();
    let accepted =
        all_strings(&["a", "b", "h"], 6).into_iter().filter(|words| parser.accepts(words).unwrap());
    assert_eq!(
        accepted.map(|words| words.join(" ")).collect::<Vec<_>>(),
        ["h", "b h", "h a", "a h b"]
    );
}
