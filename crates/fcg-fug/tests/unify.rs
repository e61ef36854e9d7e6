use fcg_fug::{Grammar, Rejection, read_inputs};

fn example(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../../grammars/fug/{name}.fug", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

/// Every solution as a description and as words, or else why there is none.
fn solve(grammar: &str, input: &str, most: usize) -> Result<Vec<(String, String)>, Rejection> {
    let (grammar, input) =
        (Grammar::read(grammar).unwrap(), read_inputs(input).next().unwrap().unwrap());
    let (mut search, mut solutions) = (grammar.unify(&input), Vec::new());
    while solutions.len() < most {
        match search.next_solution() {
            Ok(solution) => {
                solutions.push((solution.description().to_owned(), solution.linearize()?.join(" ")))
            }
            Err(Rejection::Exhausted) => break,
            Err(rejection) => return Err(rejection),
        }
    }
    Ok(solutions)
}

fn first(grammar: &str, input: &str) -> String {
    solve(grammar, input, 1)
        .map_or_else(|rejection| rejection.to_string(), |mut all| all.remove(0).0)
}

fn all(grammar: &str, input: &str) -> Vec<String> {
    solve(grammar, input, usize::MAX)
        .unwrap()
        .into_iter()
        .map(|(description, _)| description)
        .collect()
}

fn words(grammar: &str, input: &str) -> Vec<String> {
    solve(grammar, input, usize::MAX).unwrap().into_iter().map(|(_, words)| words).collect()
}

#[test]
fn figure_2_accepts_what_figure_3_rejects() {
    let input = "((noun proper) (pronoun question))";
    assert_eq!(first(&example("figure-2"), input), "((noun proper) (pronoun question) (cat noun))");
    assert_eq!(first(&example("figure-3"), input), "at {pronoun}: question clashes with NONE");
    assert_eq!(
        all(&example("figure-3"), "((cat noun) (noun pronoun) (pronoun personal))").len(),
        1
    );
}

#[test]
fn figure_4_resolves_types() {
    assert_eq!(all(&example("figure-4"), "((cat personal-pronoun))"), ["((cat personal-pronoun))"]);
    assert_eq!(
        all(&example("figure-4"), "((CAT Common))"),
        ["((cat count-noun))", "((cat mass-noun))"]
    );
    assert_eq!(first(&example("figure-4"), "((cat verb))"), "at {cat}: verb clashes with noun");
}

#[test]
fn figure_5_rejects_an_undeclared_feature() {
    let grammar = example("figure-5");
    assert!(
        solve(
            &grammar,
            "(determiner ((definite yes) (distance far) (demonstrative no) (possessive no)))",
            1
        )
        .is_ok()
    );
    assert_eq!(
        first(&grammar, "((np ((determiner ((colour red))))))"),
        "at {np determiner colour}: NONE (the features allowed are \
         definite distance demonstrative possessive) clashes with red"
    );
    assert!(solve(&grammar, "((other ((colour red))) (determiner {other}))", 1).is_err());
}

#[test]
fn both_halves_of_figure_6_accept_the_same_inputs() {
    let halves = [example("figure-6-none"), example("figure-6-fset")];
    let roles = [
        "agent",
        "medium",
        "benef",
        "carrier",
        "attribute",
        "processor",
        "phenomenon",
        "instrument",
    ];
    let mut accepted = 0;
    for process in ["action", "attributive", "mental", "nil"] {
        for chosen in 0..1 << roles.len() {
            let pairs = roles.iter().enumerate().filter(|(at, _)| chosen >> at & 1 == 1);
            let pairs: String = pairs.map(|(_, role)| format!("({role} x)")).collect();
            let input = format!("((process-type {process}) (inherent-roles ({pairs})))");
            let [with_none, with_fset] =
                halves.each_ref().map(|half| solve(half, &input, 1).is_ok());
            assert_eq!(with_none, with_fset, "{input}");
            accepted += usize::from(with_fset);
        }
    }
    assert_eq!(accepted, (8 + 4 + 4) + (8 + 3 + 3));
}

#[test]
fn shine_narrows_the_fset() {
    let shine = r#"((verb ((lex "shine"))) (process-type action) (voice-class middle) (inherent-roles ((FSET (medium)))))"#;
    assert!(first(&example("figure-6-fset"), shine).contains("(inherent-roles ((fset (medium))))"));
}

#[test]
fn the_clause_grammar_linearizes_both_voices_with_agreement() {
    let clause = |voice| {
        format!(
            "((cat clause) (voice {voice}) (process ((concept chase)))
              (agent ((concept cat) (number plural))) (medium ((cat proper) (lex \"Rex\"))))"
        )
    };
    assert_eq!(words(&example("clause"), &clause("active")), ["the cats chase Rex"]);
    assert_eq!(words(&example("clause"), &clause("passive")), ["Rex is chased by the cats"]);
    assert_eq!(words(&example("clause"), &clause("nil")).len(), 2);
}

#[test]
fn paths_share_values() {
    let grammar = "((verb ((number {^ ^ subject number}))))";
    assert_eq!(
        first(grammar, "((subject ((number pl))))"),
        "((subject ((number pl))) (verb ((number pl))))"
    );
    assert_eq!(
        first(grammar, "((subject ((number pl))) (verb ((number sg))))"),
        "at {verb number}: sg clashes with pl"
    );
    assert_eq!(
        first("((a {b}) (c ((d {}))))", "((b ((x 1))))"),
        "((b ((x 1))) (a {b}) (c ((d {}))))"
    );
    assert_eq!(first("((a {^ ^ b}))", "()"), "at {}: the path {^ ^ b} leads above the top");
    assert_eq!(first("(({a b} {^ $}))", "(($ 1))"), "(($ 1) (a ((b 1))))");
}

#[test]
fn any_is_checked_at_the_end_and_backtracks() {
    assert_eq!(first("((a any) (alt (((b 1)) ((a 2)))))", "()"), "((a 2))");
    assert_eq!(first("((a any))", "()"), "at {a}: no value clashes with ANY");
    assert_eq!(first("((a any))", "((a none))"), "at {a}: NONE clashes with ANY");
}

#[test]
fn a_cset_replaces_the_implicit_constituents() {
    let grammar = "((seen yes))";
    assert_eq!(
        first(grammar, "((a ((cat x))) (b ((c 1))))"),
        "((a ((cat x) (seen yes))) (b ((c 1))) (seen yes))"
    );
    assert_eq!(
        first(grammar, "((a ((cat x))) (b ((c 1))) (cset (b)))"),
        "((a ((cat x))) (b ((c 1) (seen yes))) (seen yes) (cset (b)))"
    );
    assert_eq!(first("((cset (a)))", "((cset (b)))"), "at {cset}: (b) clashes with (a)");
}

#[test]
fn a_failing_constituent_undoes_its_mothers_choice() {
    let grammar = "((alt (((cat s) (alt (((x ((cat bad)))) ((x ((cat good))))))) ((cat good)))))";
    assert_eq!(all(grammar, "((cat s))"), ["((cat s) (x ((cat good))))"]);
}

#[test]
fn patterns_unify_also_through_paths() {
    let parts = "(a ((lex a))) (b ((lex b))) (c ((lex c))) (cset ())";
    assert_eq!(
        words("((pattern (dots b dots)))", &format!("({parts} (pattern (a dots c dots)))")),
        ["a c b", "a b c"]
    );
    assert_eq!(
        first("((pattern (b a)))", "((pattern (a dots b)))"),
        "at {pattern}: (a dots b) clashes with (b a)"
    );
    assert!(
        solve("((x {y}))", "((x ((p ((pattern (a b)))))) (y ((p ((pattern (b a)))))))", 1).is_err()
    );
}

#[test]
fn runaways_meet_limits() {
    let is_limited = |grammar: &str| matches!(solve(grammar, "()", 1), Err(Rejection::Limit(_)));
    assert!(is_limited("((cat s) (next ((cat s))))"));
    assert!(is_limited("((cat s) (left ((cat s))) (right ((cat s))))"));
    assert!(is_limited("((self {}) (pattern (self)))"));
    let choices: String = (0..40).map(|n| format!("(f{n} ((alt (a b))))")).collect();
    assert!(is_limited(&format!("({choices} (z any))")));
}

#[test]
fn faults_are_located_and_reading_goes_on() {
    let read = |text: &str| -> Vec<_> {
        read_inputs(text)
            .map(|input| {
                input.map_or_else(|error| error.to_string(), |input| input.line.to_string())
            })
            .collect()
    };
    assert_eq!(
        read("((a 1)\n((b 2)) ; fine\n((c\n  3))"),
        ["1:1: this `(` is never closed", "2", "3"]
    );
    assert_eq!(read("((a 1)))\n()"), ["1:8: this `)` closes nothing", "2"]);
    assert!(read(&"(".repeat(100_000))[0].contains("limit"));
    let error = |text| Grammar::read(text).err().unwrap().to_string();
    assert_eq!(
        error("(define-type a (b))\n(define-type b (a))").split_once(": ").unwrap().1,
        "the type `a` is its own subtype"
    );
    assert!(
        error("(define-type a (c d)) (define-type b (c d))").contains("no greatest common subtype")
    );
    assert!(error("((a 1))\n((b 2))").starts_with("2:1: a grammar holds one description"));
}
