//! Warnings of slips: each is given where it should be, and not for what is like it and meant.

use fcg_compiler::Compiler;

const BASE: &str = r#"schema P = p* (q); category S uses P; category A; category B; category C;
    config [S, A | B | C, p]* { ^ = ! }; word "a": A; word "b": B; word "c": C; start S;"#;

#[track_caller]
fn assert_warns(message: &str, slips: &[&str], meant: &[&str]) {
    for (additions, expected) in [(slips, 1), (meant, 0)] {
        for addition in additions {
            let compiled = Compiler::new().compile_str("test.fcg", &format!("{BASE}\n{addition}"));
            let warnings = compiled.unwrap().warnings().to_owned();
            assert_eq!(warnings.matches(message).count(), expected, "{addition}\n{warnings}");
        }
    }
}

#[test]
fn a_pred_that_is_an_atom() {
    assert_warns(
        "this PRED is an atom",
        &[
            r#"word "x": A { (^ SUBJ PRED) = pro };"#,
            r#"word "x": A { (^ PRED) = %lemma };"#,
            r#"word "x": A { (^ OBJ PRED) =c "hand" };"#,
            r#"template T(n) { (^ PRED) = n }; word "x": A { @(T "x<SUBJ>") };"#,
        ],
        &[r#"word "x": A { (^ PRED) = '%lemma' (^ OBJ PRED) =c 'hand' (^ ADJ PRED) = NONE };"#],
    );
}

#[test]
fn a_feature_named_once_beside_a_twin() {
    let with = |[first, second]: [&str; 2]| {
        format!(r#"word "x": A {{ {first} }}; word "y": B {{ {second} }};"#)
    };
    let slips = [
        ["(^ Case) = nom", "(^ CASE) = acc"],
        ["(^ NUMB) = pl", "(^ NUM) = sg"],
        ["(^ NUN) = sg", "(^ NUM) = sg"],
        ["(^ TENCE) =c past", "(^ TENSE) = pres"],
        ["(^ PRED) = 'see<OJB>'", "(^ OBJ CASE) = acc"],
        ["(^ PRDE) = x", "(^ PRED) = 'y'"],
    ];
    let meant = [
        ["(^ OBJ CASE) = acc", "(^ OBL CASE) = dat"],
        ["(^ OBJ CASE) = acc", "(^ OBJ2 CASE) = dat"],
        ["(^ COMP A) = a", "(^ XCOMP A) = a"],
        ["(^ VFORM) = inf", "(^ PFORM) = to"],
        ["(^ PERS) = 3", "(^ PERF) = +"],
        ["(^ PASS) = +", "(^ PAST) = +"],
        ["(^ MOOD) = imp", "! $ (^ MOD)"],
        ["(^ PREP) = to", "(^ PRED) = 'y'"],
    ];
    let mut meant = meant.map(with).to_vec();
    meant.push(with(["(^ NUMB) = pl", "(^ NUM) = sg"]) + "feature NUM, NUMB;");
    meant.push(with(["(^ NUMB) = pl"; 2]) + &with(["(^ NUM) = sg"; 2]));
    let meant = Vec::from_iter(meant.iter().map(String::as_str));
    assert_warns("named only once", &slips.map(with).each_ref().map(String::as_str), &meant);
}

#[test]
fn a_string_that_is_no_word() {
    assert_warns(
        "is no word",
        &[
            r#"order "x" < B;"#,
            r#"order "A" < B;"#,
            r#"word "y": A where no "x" in p;"#,
            r#"category T uses P where ("x") in q;"#,
            r#"order "x" < B; pattern /[0-9]+/: A;"#,
            r#"order "1x" < B; pattern /x|1/: A;"#,
            r#"order "nite" < B; word "niet": A; guess /.+/: A;"#,
            r#"order "nevre" < B; word "never": A; tag "X": A;"#,
        ],
        &[
            r#"order "x" < B; config [S, "x", p];"#,
            r#"order "A" < B; fold case;"#,
            r#"order "12" < B; pattern /[0-9]+/: A;"#,
            r#"order "x" < B; guess /.+/: A;"#,
            r#"order "x" < B; tag "NOUN": A;"#,
            r#"order "lever" < B; word "never": A; guess /.+/: A;"#,
        ],
    );
}

#[test]
fn features_that_reach_no_mother() {
    assert_warns(
        "reach no mother",
        &[
            r#"config [S, A, q]; word "x": A { (^ F) = f };"#,
            r#"config [S, D, q]; category D { (^ F) = f }; word "x": D;"#,
            r#"config [S, D, q]; category D; pattern /x/: D { (^ PRED) = 'x' };"#,
            "config [S, S, q];",
            r#"category T uses P; config [T, D, p]; category D; word "x": D { (^ F) = f };"#,
        ],
        &[
            "config [S, A, q];",
            r#"config [S, A, q] { }; word "x": A { (^ F) = f };"#,
            r#"config [S, A, q]; config [S, B, p] { (^ G) = -> }; word "x": A { (^ F) = f };"#,
            "category Text uses P; config [Text, S, p]*;",
        ],
    );
}

#[test]
fn a_cycle_of_orders() {
    assert_warns(
        "form a cycle",
        &[
            "order A < B < A;",
            "order A < B; order B < C; order C < A in P;",
            "order A < B < C; order C < A in p;",
            r#"category X; category D is X; word "d": D; config [S, D, p];
               order X < A; order A < D;"#,
            r#"word "d": C; order A | C < B; order B < A | "d";"#,
        ],
        &[
            "order A < A;",
            "order A | B < A | B;",
            "order A < B; order B < A in q;",
            "order A < B; order A < C < B;",
        ],
    );
}

#[test]
fn principal_parts_that_only_one_side_knows() {
    assert_warns(
        "principal part",
        &[
            r#"paradigm v = "": A | 2 w; paradigm w = "s": A | "t": A; stem "x": v;"#,
            r#"paradigm v = "": A | 2 "t": A; stem "x/y", "x/y/z": v;"#,
        ],
        &[
            r#"paradigm v = "": A | 2 "t": A; stem "x": v; stem "y/z": v;"#,
            r#"paradigm v = 2 "t": A;"#,
        ],
    );
}

/// The built-in grammars are held to the same in `fcg-grammars`.
#[test]
fn the_example_grammars_have_no_warnings() {
    let grammars = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../grammars");
    for folder in ["frank", "paper", "warlpiri"] {
        for file in grammars.join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            if file.extension().is_some_and(|extension| extension == "fcg") {
                assert_eq!(Compiler::new().compile_file(&file).unwrap().warnings(), "");
            }
        }
    }
}
