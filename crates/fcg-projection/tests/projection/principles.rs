//! The language of principles, and trees in Penn brackets.

use fcg_runtime::RejectionKind;

use super::*;

const TREE: &str = "((S (NP-SB (D the) (N Cat)) (VP (V saw) (NP=2 (N it))) (X:adv now) too))";

/// The words of the nodes that `X` stands for under some conditions.
fn matches(conditions: &str) -> Vec<String> {
    let source = format!(
        "class Nominal = NP | N; class Pet = \"cat\" | /d.g/;
         principle top if node(T), not arc(_, T) then T {{ (! TOP) = + }};
         principle p if node(T), not arc(_, T), {conditions} then X {{ %lemma $ (%T FOUND) }};"
    );
    let principles = principles_of(&compile(&source));
    let readings = project(&principles, TREE).unwrap();
    (1..)
        .map_while(|number| at(readings.first(), &format!("FOUND {number}")).map(String::from))
        .collect()
}

#[test]
fn conditions_match_by_dominance_precedence_and_word() {
    assert_eq!(matches("node(X: NP)"), ["the Cat", "it"]);
    assert_eq!(matches("arc(_: VP, X: Nominal)"), ["it"]);
    assert_eq!(matches("dom(X: NP | VP, _: V)"), ["saw it"]);
    assert_eq!(matches("prec(_: V, X: N | X)"), ["it", "now"]);
    assert_eq!(matches("next(X, _: VP)"), ["the Cat"]);
    assert_eq!(matches("lex(X, Pet | /t../)"), ["the", "Cat", "too"]);
    assert_eq!(matches("node(X in adv)"), ["now"]);
    assert_eq!(matches("not (arc(X, D), node(D: D)), node(X: NP)"), ["it"]);
}

#[test]
fn a_category_covers_its_subcategories() {
    let grammar =
        compile("category A; category B is A; principle p if node(X: A) then X { (! SEEN) = + };");
    assert_eq!(at(project(&principles_of(&grammar), "(B b)").unwrap().first(), "SEEN"), Some("+"));
}

#[test]
fn faults_in_principles_are_compile_errors() {
    for (source, expected) in [
        (
            "principle p if node(X), not arc(X, Y) then Y { ^ = ! };",
            "no condition outside a `not` names the node `Y`",
        ),
        ("principle p if lex(X, der) then X { ^ = ! };", "unknown class `der`"),
        ("principle p if lex(X, /(/) then X { ^ = ! };", "bad pattern"),
        ("principle p if ark(X, Y) then X { ^ = ! };", "did you mean `arc`"),
        ("feature A; principle p if node(X) then X { (! B) = + };", "`B`"),
    ] {
        let error = Compiler::new().compile_str("test.fcg", source).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn bad_trees_are_refused() {
    let principles = principles_of(&compile(
        "principle p if node(A), node(B), node(C), node(D: Z) then A { ^ = ! };",
    ));
    let kind = |tree: &str| project(&principles, tree).err().unwrap().kind();
    for tree in ["", "(A", "(A a))", "a", "(A)", "(A a) (B b)"] {
        assert_eq!(kind(tree), RejectionKind::Malformed, "{tree}");
    }
    assert_eq!(kind("(A a)"), RejectionKind::Ungrammatical);
    assert_eq!(kind(&"(A ".repeat(100_000)), RejectionKind::Limit);
    assert_eq!(kind(&format!("(A {})", "(B b)".repeat(500))), RejectionKind::Limit);
}
