use fcg_compiler::Compiler;

use crate::{assert_mentions, errors};

fn warnings(source: &str) -> String {
    Compiler::new().compile_str("test.fcg", source).unwrap().warnings().into()
}

#[test]
fn an_error_shows_its_line_and_a_suggestion() {
    let expected = "\
error: unknown category `Nuon`
 --> test.fcg:2:13
  |
2 | word \"bil\": Nuon;
  |             ^^^^
  |
  = help: did you mean `Noun`?";
    assert_eq!(errors("category Noun;\nword \"bil\": Nuon;"), expected);
}

#[test]
fn each_kind_of_error_is_reported() {
    let cases = [
        ("", "defines no category"),
        ("category A; category A;", "the category `A` is defined twice"),
        ("category A; field F = p; schema F = q;", "`F` is defined twice"),
        ("category A; field F = G; field G = p F;", "recursive field: `F`, `G`"),
        ("category A; schema S = F p; field F = p;", "the position `p` occurs twice in `S`"),
        ("category A; schema S = F*; field F = p;", "only a position takes an index"),
        ("category A is B; category B is A;", "cyclic hierarchy: `A`, `B`"),
        (
            "schema S = p; schema T = p; category A uses S; category B is A uses T;",
            "`B` has two schemas",
        ),
        ("category A; category B is A; word \"a\": A;", "abstract category `A`"),
        (
            "schema S = p; schema T = q; category A where filled q; category B is A uses S;",
            "which its schema `S` lacks",
        ),
        ("field F = p; category A uses F;", "`F` is not a schema"),
        ("schema S = F; field F = p; category A; config [A, A, F];", "`F` is a field"),
        ("schema S = obj; category A; config [A, A, ojb];", "did you mean `obj`?"),
        ("schema S = p; schema T = q; category A; identifier q in S;", "`S` has no position `q`"),
        ("category A; paradigm p = \"a\" p;", "recursive paradigm"),
        ("category A; paradigm noun = \"\": A; stem \"a\": nuon;", "did you mean `noun`?"),
        ("category A; pattern /(/: A;", "this pattern is not valid"),
        ("category A; word “a”: A;", "typographic quote `“`"),
        ("category A; word \"a: A;", "no closing `\"`"),
        ("category A; word \"\\n\": A;", "unknown escape"),
        ("category A; weight A 101;", "a weight from -100 to 100"),
        ("category in;", "the keyword `in`"),
        ("catgory A;", "did you mean `category`?"),
        ("// note\ncategory A;", "a comment starts with `#`"),
        ("category A; schema S = p^99999999999;", "a whole number"),
    ];
    for (source, message) in cases {
        assert_mentions(&errors(source), &[message]);
    }
}

#[test]
fn several_errors_come_in_one_run() {
    assert_mentions(
        &errors("category A\ncategory B;\nconfig [A];\nstart ;"),
        &["test.fcg:1:", "test.fcg:3:", "test.fcg:4:", "3 errors"],
    );
    assert_mentions(
        &errors("category A is X; start Y; word \"a\": Z;"),
        &["`X`", "`Y`", "`Z`", "3 errors"],
    );
}

#[test]
fn later_keywords_are_still_names() {
    let source = "schema tag = weight message; category stem;
        category include uses tag where filled message;
        config [include, stem, weight]; config [include, stem, message];
        word \"a\": stem; start include;";
    assert_eq!(crate::grammar(source).parser().accepts(&["a", "a"]), Ok(true));
}

#[test]
fn useless_categories_and_rules_are_warned_of() {
    const SOUND: &str = "schema S = p (q); category A; category B uses S;
        config [B, A, p]; word \"a\": A; start B;";
    assert_eq!(warnings(SOUND), "");
    let cases = [
        ("category C;", "`C` is empty"),
        ("category C uses S; config [C, C, p];", "`C` is empty"),
        ("category C; word \"c\": C;", "`C` is unreachable"),
        ("config [A, A, p];", "never applies"),
        ("order A < B;", "never applies"),
        ("config [B, B, p];", "unary cycle: `B`"),
    ];
    for (addition, message) in cases {
        assert_mentions(&warnings(&format!("{SOUND}{addition}")), &[message]);
    }
}

#[test]
fn thousands_of_like_warnings_are_summed_up() {
    let text =
        warnings(&(0..3000).map(|index| format!("category C{index};\n")).collect::<String>());
    assert_mentions(&text, &["there are 3000 empty categories"]);
    assert!(text.lines().count() < 100);
}

#[test]
fn a_large_automaton_is_refused_with_the_rules_that_grow_it() {
    let rules: String = (0..40).map(|word| format!("config [Free, \"w{word}\", p];\n")).collect();
    let text = errors(&format!("schema S = p*;\ncategory Free uses S;\n{rules}"));
    assert_mentions(
        &text,
        &["the automaton of `Free` exceeds the limit", "config [Free, \"w0\", p]", "makes it grow"],
    );
    // The same rules are harmless where the position's own index bounds them.
    let grammar =
        crate::grammar(&format!("schema S = p^2; category Free uses S; start Free; {rules}"));
    assert_eq!(
        [["w1", "w39"], ["w1", "w1"]].map(|words| grammar.parser().accepts(&words)),
        [Ok(true), Ok(false)]
    );
}
