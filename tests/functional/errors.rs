//! Faulty descriptions get errors that say where and why.

use fcg_compiler::Compiler;

fn check(declarations: &str, description: &str, expected: &[&str]) {
    let source = format!(
        "schema Row = p; category R uses Row; category W; start R; config [R, W, p];\n{declarations}\nword \"w\": W {{ {description} }};"
    );
    let error =
        Compiler::new().compile_str("test.fcg", &source).expect_err(description).to_string();
    assert!(
        error.contains("test.fcg:") && expected.iter().all(|part| error.contains(part)),
        "{error}"
    );
}

#[test]
fn declarations_catch_misspellings() {
    let declarations =
        "feature SUBJ; feature NUM: number; type number = sing | plur; constituent DET: DEF, NUM;";
    check(
        declarations,
        "(^ SUBJJ NUM) = sing",
        &["unknown feature `SUBJJ`", "did you mean `SUBJ`?"],
    );
    check(declarations, "(^ PRED) = 'p<SUJB>'", &["unknown feature `SUJB`"]);
    check(
        declarations,
        "(^ SUBJ NUM) ~= plru",
        &["`plru` is no value of `NUM`", "did you mean `plur`?"],
    );
    check(declarations, "(^ SUBJ {NUM | DET NUM}) = plru", &["`plru` is no value of `NUM`"]);
    check(declarations, "(^ DET SUBJ)", &["the constituent `DET` has no feature `SUBJ`"]);
    check(declarations, "(^ NUM SUBJ)", &["`NUM` has atoms for values"]);
    check(declarations, "(^ DET) = sing", &["`DET` is a constituent"]);
}

#[test]
fn faulty_hierarchies() {
    check(
        "type a = c | d; type b = c | d;",
        "",
        &["`a` and `b` have no greatest common subtype", "`c` and `d`"],
    );
    check("type a = b; type b = a;", "", &["is its own subtype"]);
}

#[test]
fn faulty_templates_and_paths() {
    check("template AGREE { };", "@AGRE", &["unknown template `AGRE`", "did you mean `AGREE`?"]);
    check("template T(a) { };", "@T", &["takes 1 argument, and is given 0"]);
    check("template T { @U }; template U { @T };", "@T", &["`T` is defined in terms of itself"]);
    check("template T { }; template T { };", "", &["defined twice"]);
    check("path P { A P };", "", &["`P` is defined in terms of itself"]);
}

#[test]
fn faulty_syntax() {
    check("", "(^ A = x", &["expected `)`, found `=`"]);
    check("", "(^ A) =", &["expected a designator or a value, found `}`"]);
    check("", "(^ PRED) = 'p<SUBJ>", &["no closing `'`"]);
    check("", "(^ PRED) = ‘p’", &["write plain quotes"]);
    check("", "(^ A) = 'p'", &["only PRED can have a semantic form"]);
    check("", "(A B) = x", &["expected a designator"]);
    check("", "(<- A) = x", &["can name a sister"]);
    check("config [R, W, p] { (^ A) = %lemma };", "", &["`%lemma` needs a word"]);
}

#[test]
fn what_would_grow_without_bound_meets_a_limit() {
    check("", &"[".repeat(100_000), &["levels of nesting"]);
    check("", &format!("{}^", "(".repeat(100_000)), &["levels of nesting"]);
    let chain = |body: fn(usize) -> String, length| (0..length).map(body).collect::<String>();
    let doubling = chain(|n| format!("template T{n} {{ {{ @T{0} | @T{0} (^ A) }} }};", n + 1), 30);
    check(&format!("{doubling} template T30 {{ (^ B) }};"), "@T0", &["the limit of"]);
    let growing = chain(|n| format!("template T{n}(p) {{ @(T{} {{p p}}) }};", n + 1), 40);
    check(
        &format!("{growing} template T40(p) {{ (^ p) }};"),
        "@(T0 A)",
        &["the limit of 500 parts"],
    );
    check(
        &chain(|n| format!("template T{n} {{ @T{} }};", n + 1), 5000),
        "@T0",
        &["levels of nesting"],
    );
    check("", &format!("(^ {}) = x", "{A | B} ".repeat(11)), &["1024 alternative paths"]);
    check("", &format!("(^ {{A | B}}* A {})", "{A | B} ".repeat(11)), &["1000 states"]);
}
