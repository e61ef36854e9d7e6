//! `unify`, `project` and the f-structure formats of `parse`, on the grammars that come with the
//! project.

use std::process::Command;

use serde_json::Value;

const WARLPIRI: &str = "Japanangka-rlu luwa-rnu marlu pirli-ngka-rlu";

/// The exit status and standard output, with each of `items` after a `-e`.
fn run(arguments: &str, items: &[&str]) -> (i32, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_fcg"))
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../grammars"))
        .args(arguments.split(' '))
        .args(items.iter().flat_map(|item| ["-e", item]))
        .output()
        .unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn unify_answers_each_input() {
    let listed = "((cat count-noun))\n((cat mass-noun))\n\n";
    assert_eq!(run("unify fug/figure-4.fug --all", &["((cat common))"]), (0, listed.into()));
    let answers = "bad\t-e:1:1: this `(` is never closed\n((cat proper))\n";
    assert_eq!(run("unify fug/figure-4.fug", &["((cat x)", "((cat proper))"]), (1, answers.into()));
    assert_eq!(run("unify fug/figure-4.fug", &[&"(".repeat(500)]).0, 2);
    let clause =
        "((cat clause) (process ((concept see))) (agent ((concept dog))) (medium ((concept cat))))";
    assert_eq!(
        run("unify fug/clause.fug --linearize", &[clause]),
        (0, "the dog sees the cat\n".into())
    );
}

#[test]
fn project_counts_lists_and_charts() {
    let project = |options: &str| {
        run(&format!("project frank/principles.fcg frank/examples.trees {options}"), &[])
    };
    assert_eq!(project("--count"), (0, "1\n2\n9\n".into()));
    assert_eq!(project("--all --format json").1.lines().count(), 12);
    let context = "  a3: (#3 CASE) = gen, #3 ∈ (#2 ADJ)\nreadings: 3\n";
    assert!(project("--packed --no-valency").1.contains(context));
    assert_eq!(
        run("project frank/principles.fcg --count", &["(CL (RB (VVINF ablehnen)))"]),
        (1, "0\n".into())
    );
    assert_eq!(run("project warlpiri/warlpiri.fcg", &["(A a)"]).0, 2);
}

#[test]
fn parse_goes_from_german_words_to_two_readings() {
    let sentence = "Das Gericht wird den Antrag des Chefs der Erba-AG ablehnen";
    let (status, matrices) = run("parse german/german.fcg --format avm --all", &[sentence]);
    assert_eq!((status, matrices.matches("TENSE  future").count()), (0, 2));
}

#[test]
fn the_trees_of_seventy_words_of_nested_clauses_are_counted() {
    let tables = "../tests/release/compiled/swedish.fcgb";
    let count =
        run(&format!("parse {tables} --count ../tests/faults/solver/long-sentence.txt"), &[]);
    assert_eq!(count, (0, "1321680731266980\n".into()));
}

#[test]
fn json_and_html_carry_the_fstructure_unless_basic() {
    let parse = |options: &str| run(&format!("parse warlpiri/warlpiri.fcg {options}"), &[WARLPIRI]);
    let object: Value = serde_json::from_str(&parse("--format json").1).unwrap();
    assert_eq!(object["fstructure"]["SUBJ"]["OBL-LOC"]["PRED"], "'rock'");
    assert!(parse("--format html").1.contains("<th>OBL-LOC</th>"));
    assert!(!parse("--format json --basic").1.contains("fstructure"));
    assert_eq!(parse("--format avm --basic").0, 2);
}
