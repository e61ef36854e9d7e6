//! The small grammars in tests/faults, each with its right result.

use std::process::Command;

const FAULTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/faults");

struct Run {
    status: i32,
    out: String,
    err: String,
}

fn fcg(arguments: &[&str]) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fcg"));
    let output = command.args(arguments).current_dir(FAULTS).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { status: output.status.code().unwrap(), out, err }
}

fn scratch(name: &str) -> String {
    format!("{}/fault-{name}", env!("CARGO_TARGET_TMPDIR"))
}

#[test]
fn imports_give_the_tree_that_was_meant() {
    for (name, sentence, tree) in [
        ("empty-prob.pcfg", "x", "(S_2 (B:p1 x))\n"),
        ("twice.pcfg", "a", "(S_1 (A:p1 a))\n"),
        ("hash-tag.pcfg", "# 5 x", "(S (QP:p1 (_:p1 #) (CD:p2 5)) (:p2 x))\n"),
        ("spaced.cfg", "to New York", "(S (:p1 to) (:p2 New-SPC-York))\n"),
    ] {
        let grammar = scratch(name);
        assert_eq!(fcg(&["import", "cfg", &format!("grammars/{name}"), "-o", &grammar]).status, 0);
        assert_eq!(fcg(&["parse", &grammar, "-e", sentence]).out, tree);
    }

    let run = fcg(&["import", "cfg", "grammars/missing-prob.pcfg"]);
    assert!(run.status == 2 && run.err.contains("missing-prob.pcfg:1: "), "{}", run.err);
}

#[test]
fn inspect_shows_every_bare_word() {
    for format in ["text", "json", "dot", "att", "html"] {
        let out = fcg(&["inspect", "grammars/bare-words.fcg", "S", "--format", format]).out;
        // The rule as written names each word once.
        let in_rules = out.matches("config [").count();
        assert!(out.matches("nej").count() > in_rules, "{out}");
    }
}

#[test]
fn reasons_name_only_what_is_in_the_way() {
    let out = fcg(&["explain", "grammars/explain-blame.fcg", "-e", "het krant"]).out;
    assert!(out.contains("uniqueness at GEND") && !out.contains("In the way"), "{out}");

    let out = fcg(&["recognize", "grammars/dutch.fcg", "-e", "Hij leest"]).out;
    assert!(out.starts_with("bad\tincomplete at OBJ") && !out.contains("clash"), "{out}");
}

#[test]
fn a_new_stem_changes_the_lexicon_alone() {
    let out = fcg(&["diff", "swedish", "grammars/one-stem.fcg"]).out;
    let (words, last) = out.trim_end().rsplit_once('\n').unwrap();
    assert!(words.lines().all(|line| line.starts_with("+ word \"swish")), "{out}");
    let (same, all) = last.rsplit_once(": ").unwrap().1.split_once(" of ").unwrap();
    assert_eq!(same, all);
}

#[test]
fn slips_compile_with_a_warning_each() {
    let cases: [(&str, &[&str]); 6] = [
        ("atom-pred", &["`'slapen<SUBJ>'`"]),
        ("silent-typos", &["`GEDN` is named only once", "\"nite\" is no word"]),
        ("unattached", &["the features of `D` reach no mother"]),
        ("order-cycle", &["`order` rules form a cycle"]),
        ("part", &["no stem has a principal part 4"]),
        ("dutch", &[]),
    ];
    for (name, warnings) in cases {
        let run = fcg(&["compile", &format!("grammars/{name}.fcg"), "-o", &scratch(name)]);
        assert_eq!((run.status, run.err.matches("warning: ").count()), (0, warnings.len()));
        assert!(warnings.iter().all(|warning| run.err.contains(warning)), "{}", run.err);
    }
}

#[test]
fn functions_need_a_pred_and_an_atom_there_allows_any() {
    let accepts = |text| fcg(&["recognize", "grammars/atom-pred.fcg", "-e", text]).status == 0;
    assert_eq!(["Jan valt", "Jan rent Jan", "Jan slaapt Jan"].map(accepts), [false, false, true]);
}

#[test]
fn fuf_is_read_with_its_flag_and_named_without() {
    for (name, plain, fuf) in [
        (
            "given",
            "((cat s) (x given) (pattern (x)))\n",
            "bad\tat {x}: no value clashes with GIVEN\n",
        ),
        ("opt", "((cat s) (opt ((tense present))))\n", "((cat s) (tense present))\n"),
        ("index", "", "((cat s))\n"),
    ] {
        let grammar = format!("fug/{name}.fug");
        let run = fcg(&["unify", &grammar, "-e", "((cat s))"]);
        assert!(run.out == plain && run.err.contains("--fuf"), "{}{}", run.out, run.err);
        let run = fcg(&["unify", "--fuf", &grammar, "-e", "((cat s))"]);
        assert_eq!((&*run.out, &*run.err), (fuf, ""));
    }
}

#[test]
fn a_listing_says_when_a_cycle_makes_it_leave_trees_out() {
    let grammar = scratch("cycle.fcg");
    let source = r#"schema P = p; category S uses P; category Loop uses P; category A; category B;
        config [S, Loop | B, p] { ^ = ! }; config [Loop, Loop | A, p] { ^ = ! };
        word "a": A; word "b": B; start S;"#;
    std::fs::write(&grammar, source).unwrap();
    let says_so = |options: &[&str]| {
        let run = fcg(&[&["parse", &grammar, "--all"], options].concat());
        assert_eq!((run.status, run.out.lines().count()), (0, 2));
        run.err.contains("are left out")
    };
    assert!(says_so(&["--basic", "-e", "a"]));
    assert!(!says_so(&["--basic", "-e", "b"]) && !says_so(&["--basic", "-q", "-e", "a"]));
    // With descriptions, those trees are ill-formed.
    assert!(!says_so(&["-e", "a"]));
}

#[test]
fn a_far_fetched_t_structure_does_not_hide_a_fault_of_order() {
    let explain = |sentence| fcg(&["explain", "swedish", "-e", sentence]).out;
    let out = explain("Med andra ord grannen köpte bröd.");
    assert!(out.contains("F takes one constituent and has two"), "{out}");
    let out = explain("Det bilen står där.");
    assert!(out.contains("GENDER") && !out.contains("In the way"), "{out}");
}

#[test]
fn a_pattern_in_place_of_a_guess_changes_the_lexicon_alone() {
    let [old, new] = ["guess.fcg", "pattern.fcg"].map(scratch);
    let source = "schema P = (m) n; category S uses P; category N; config [S, N, m];
                  config [S, N, n]; guess /.+/: N where empty m; start S;";
    std::fs::write(&old, source).unwrap();
    std::fs::write(&new, format!("{source} pattern /x+/: N;")).unwrap();

    let out = fcg(&["diff", &old, &new]).out;
    assert!(out.starts_with("+ pattern") && !out.contains("S grew"), "{out}");
}
