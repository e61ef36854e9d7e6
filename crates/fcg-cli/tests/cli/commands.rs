//! The contract of docs/commands.md: lines, order and exit statuses.

use std::io::Write;
use std::process::{Command, Stdio};

const PAPER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/conformance/paper.fcg");
const FIGURE_2: &str = "(PolS (V:v Hann) (ProNP:nex (ProN:n du)) (SA:nex inte) \
                        (InfS:comp (V:v' träffa) (PNP:obj (PN:n Peter))))";

/// The exit status and standard output.
fn fcg(arguments: &[&str], input: &str) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fcg"));
    let mut child = command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input.as_bytes()));
        child.wait_with_output().unwrap()
    });
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

fn first_fields(output: &str) -> Vec<&str> {
    output.lines().map(|line| line.split('\t').next().unwrap()).collect()
}

#[test]
fn check_names_the_node_the_rule_and_where_it_is_inherited_from() {
    assert_eq!(fcg(&["check", PAPER, "-e", FIGURE_2], ""), (0, "ok\n".into()));
    let rejection = "bad\tPolS breaks `empty F` (from V1S, paper.fcg:17), at word 1 \"Idag\"\n";
    assert_eq!(
        fcg(&["check", PAPER], "(PolS (Adv:F Idag) (V:v hann) (ProNP:nex (ProN:n du)))"),
        (1, rejection.into())
    );
    assert_eq!(fcg(&["check", PAPER, "--start", "SubS", "-e", FIGURE_2], "").0, 1);
}

#[test]
fn a_malformed_tree_is_located_and_stops_nothing() {
    let input =
        format!("(PNP\n\n  (PN:n Eva))\n(PNP (PN:n Eva)\nstray\n( {FIGURE_2} )\n(PN Eva))\n");
    let (status, output) = fcg(&["check", PAPER], &input);
    assert_eq!((status, first_fields(&output)), (1, vec!["ok", "bad", "bad", "ok", "bad"]));
    assert!(
        output.contains("<stdin>:4: a `)` is missing") && output.contains("<stdin>:5:"),
        "{output}"
    );
}

#[test]
fn each_mode_of_parse_answers_accepted_rejected_and_overlong_sentences() {
    let input =
        format!("Eva läser det\n\nEva inte läser\nEva läser boken\n{}\n", "Eva ".repeat(3000));
    let (status, counts) = fcg(&["parse", PAPER, "--count"], &input);
    assert_eq!((status, first_fields(&counts)), (2, vec!["2", "0", "0", "bad"]));
    assert!(counts.contains("unknown word \"boken\"") && counts.contains("<stdin>:5:"), "{counts}");
    let shape = |mode: &[&str]| -> String {
        let (_, output) = fcg(&[&["parse", PAPER], mode].concat(), &input);
        output.lines().map(|line| line.chars().next().unwrap_or('_')).collect()
    };
    assert_eq!(
        [shape(&[]), shape(&["--all"]), shape(&["--best", "1"]), shape(&["--robust"])],
        ["(bbb", "((_b_b_b_", "(_b_b_b_", "(((b"]
    );
}

#[test]
fn recognize_names_the_word_at_which_no_analysis_goes_on() {
    let expected = "{\"ok\":true}\n{\"ok\":false,\"kind\":\"ungrammatical\",\
                    \"reason\":\"no analysis can go on at \\\"inte\\\" (word 2)\",\"word\":1}\n";
    assert_eq!(
        fcg(&["recognize", PAPER, "--format", "json"], "Eva läser\nEva inte läser\n"),
        (1, expected.into())
    );
    assert_eq!(fcg(&["recognize", PAPER, "--start", "NP", "-e", "Eva"], ""), (0, "ok\n".into()));
}

#[test]
fn a_job_that_cannot_be_done_in_full_exits_with_2() {
    assert_eq!(fcg(&["recognize", PAPER, "no-such-file", "-"], "Eva läser"), (2, "ok\n".into()));
    for arguments in [
        &["recognize", "klingon"][..],
        &["parse", PAPER, "--start", "Nothing"],
        &["parse", PAPER, "--all", "--count"],
    ] {
        assert_eq!(fcg(arguments, "Eva läser"), (2, String::new()), "{arguments:?}");
    }
}

#[test]
fn the_output_is_the_same_for_any_number_of_threads() {
    let sentences = ["Hann du inte träffa Peter", "Det läser Eva", "läser Eva Eva Eva Eva Eva"];
    let input: String =
        (0..6000).map(|index| format!("{}\nord{index}\n", sentences[index % 3])).collect();
    let [one, several] =
        ["1", "7"].map(|jobs| fcg(&["parse", PAPER, "--all", "--jobs", jobs], &input));
    assert!(one == several && one.1.ends_with("unknown word \"ord5999\" (word 1)\n\n"));
}

#[test]
fn a_built_in_name_its_tables_and_its_source_agree() {
    let input = "Igår hade hon inte köpt någon cykel.\nIgår hon hade inte köpt någon cykel.\n\
                 Hon läser (ibland) e-post.\n";
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
    let (status, trees) = fcg(&["parse", "swedish"], input);
    assert_eq!(
        (status, trees.lines().map(|line| line.starts_with('(')).collect()),
        (1, vec![true, false, true])
    );
    for path in ["compiled/swedish.fcgb", "grammars/swedish/swedish.fcg"] {
        assert_eq!(fcg(&["parse", &format!("{root}/{path}")], input).1, trees);
    }
    assert_eq!(first_fields(&fcg(&["check", "swedish"], &trees).1), ["ok", "bad", "ok"]);
}
