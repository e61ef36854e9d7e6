//! FUF's notation.

use fcg_fug::{Grammar, Inputs, Notation};

/// Every solution, or else why there is none. The input comes a line at a time.
fn solve(grammar: &str, input: &str) -> Vec<String> {
    let grammar = Grammar::read_as(grammar, Notation::Fuf).unwrap();
    let mut inputs = Inputs::new(Notation::Fuf);
    let read = input.split_inclusive('\n').find_map(|line| {
        inputs.push(line);
        inputs.next()
    });
    let input = read.unwrap().unwrap();

    let mut search = grammar.unify(&input);
    let mut next = || search.next_solution().map(|solution| solution.description().to_owned());
    match next() {
        Ok(first) => [first].into_iter().chain(std::iter::from_fn(|| next().ok())).collect(),
        Err(rejection) => vec![rejection.to_string()],
    }
}

#[test]
fn given_needs_a_value_that_is_there_already() {
    for input in ["((x 1))", "((x ((y ((z 1))))))", "((x {y}) (y 1))"] {
        assert!(solve("((x given))", input)[0].starts_with("(("), "{input}");
    }
    for input in ["()", "((x nil))", "((x none))", "((x ((y none) (z {x}))))"] {
        assert!(solve("((x given))", input)[0].ends_with("GIVEN"), "{input}");
    }
    assert_eq!(solve("((x given) (x 1))", "()"), ["at {x}: no value clashes with GIVEN"]);
    assert_eq!(solve("((x 1) (x given))", "()"), ["((x 1))"]);
}

#[test]
fn under_needs_a_subtype_that_is_there_already() {
    let grammar = "(define-feature-type a (b)) (define-feature-type b (c)) '((x #(under b)))";
    assert_eq!(solve(grammar, "((x c))"), ["((x c))"]);
    assert_eq!(solve(grammar, "((x a))"), ["at {x}: a clashes with #(under b)"]);
}

#[test]
fn opt_is_tried_and_then_left_out() {
    assert_eq!(solve("((opt tense ((t now))))", "()"), ["((t now))", "()"]);
    assert_eq!(solve("((opt ((t now) (u 1))) (t then))", "()"), ["((t then))"]);
}

#[test]
fn names_annotations_and_tracing_flags_change_no_result() {
    for alt in [
        "alt (index on a)",
        "ralt name",
        "alt name (:index {^ a}) (:demo \"Which ~\n   one?\") (:bk-class (x y)) (:order :random)",
        "alt (trace on name) #| a comment |#",
    ] {
        let grammar = format!("(%trace-off% ({alt} (((a 1)) %trace-on% ((a 2)))))");
        assert_eq!(solve(&grammar, "()"), ["((a 1))", "((a 2))"]);
    }
    assert_eq!(solve("((a (alt (1 2))))", "()"), ["((a 1))", "((a 2))"]);
}

#[test]
fn words_and_long_strings() {
    assert_eq!(
        solve("()", "((n === Cat) (m === \"New\n(York\"))"),
        [r#"((n ((lex "cat"))) (m ((lex "New (York"))))"#]
    );
}

#[test]
fn paths_are_counted_as_fuf_counts_them() {
    assert_eq!(solve("((a ((b {^2 c}))))", "((c 1))"), ["((c 1) (a ((b 1))))"]);
    assert_eq!(
        solve("((a ((b (({^ c d} {^3 e}))))))", "((e 1))"),
        ["((e 1) (a ((b ()) (c ((d 1))))))"]
    );
}

#[test]
fn the_rest_is_refused_by_name() {
    for (grammar, name) in [
        ("((control (> #@{a} 1)))", "`control` needs Lisp"),
        ("((test (f)))", "`test` needs Lisp"),
        ("((a external))", "`external` needs Lisp"),
        ("((a #(external f)))", "`external` needs Lisp"),
        ("(setq g '((a b)))", "`setq` needs Lisp"),
        ("((alt (:ignore-when ((a b))) (())))", "`:ignore-when`"),
        ("((pattern (a pound)))", "`pound`"),
        ("((pattern ((* a) dots)))", "`(* …)`"),
        ("((cset ((+ a))))", "`cset` with"),
        ("((a ~(b c)))", "`~`"),
        ("((:! voice))", "`:!`"),
    ] {
        let error = Grammar::read_as(grammar, Notation::Fuf).err().unwrap();
        assert!(error.message.contains(name), "{error}");
    }
}

#[test]
fn in_the_papers_notation_each_keyword_gets_one_warning() {
    let text = "((a given) (b given) (opt c) (test d) (e {^2 f}) (given g) (h opt))";
    let warnings = Grammar::read(text).unwrap().warnings;
    assert_eq!(
        Vec::from_iter(warnings.iter().map(|warning| warning.place.column)),
        [5, 23, 31, 43]
    );
    assert!(warnings.iter().all(|warning| warning.message.contains("--fuf")));
}

#[test]
fn in_the_papers_notation_an_error_in_fufs_names_the_flag() {
    for text in ["((control (f)))", "((test (equal a 1)))", "(define-feature-type a (b))"] {
        let error = Grammar::read(text).err().unwrap();
        assert!(error.message.contains("--fuf"), "{error}");
    }
}

#[test]
fn what_only_steers_backtracking_changes_no_result() {
    let grammar = "(define-bk-class a b) ((alt (:bk-class b) name (((a 1)) ((a 2)))))";
    assert_eq!(solve(grammar, "()"), ["((a 1))", "((a 2))"]);
}
