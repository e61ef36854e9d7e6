//! What each construct of the notation means.

use fcg_runtime::{Analysis, Token};

use crate::{analyses, compile, text_at, words};

/// Checks how many f-structures a one-word sentence has, with each description on its word.
fn check(declarations: &str, cases: &[(&str, usize)]) {
    for &(description, expected) in cases {
        let grammar = compile(&format!(
            "category W; start W; {declarations} word \"w\": W {{ {description} }};"
        ));
        let found = analyses(&grammar, "w");
        assert_eq!(found.as_ref().map_or(0, Vec::len), expected, "{description}: {found:?}");
        assert!(
            found.err().is_none_or(|rejection| !rejection.clashes().is_empty()),
            "{description}"
        );
    }
}

#[test]
fn defining_and_constraining_equations() {
    check(
        "",
        &[
            ("(^ A) = x, (↑ A) = x; x = (^ A)", 1),
            ("(^ A) = x  (^ A) = y", 0),
            ("(^ A) = x  (^ A B) = y", 0),
            ("(^ A) = (^ B)  (^ A C) = +  (^ B C) = -", 0),
            ("(^ A) = ^  (^ A A A B) = 3sg  (^ B) =c 3sg", 1),
            ("(^ A) =c x", 0),
            ("(^ A) =c x  (^ A) = x", 1),
            ("(^ A) = c  (^ A) =c \"c\"", 1),
            ("(^ A) = x  (^ B) = x  (^ A) =c (^ B)", 1),
            ("(^ A C) = x  (^ B C) = x  (^ A) =c (^ B)", 0),
            ("(^ ADV.SENT) = w  (^ ADV.SENT) = %word", 1),
        ],
    );
}

#[test]
fn existence_and_negation() {
    check(
        "",
        &[
            ("(^ A)", 0),
            ("(^ A)  (^ A B) = x", 1),
            ("(^ A) = (^ B)  (^ A)", 0),
            ("~(^ A)", 1),
            ("¬(^ A)  (^ A) = x", 0),
            ("(^ A) ~= x", 1),
            ("(^ A) ≠ x  (^ A) = x", 0),
            ("~[(^ A) = x  (^ B) = y]  (^ A) = x", 1),
            ("~[(^ A) = x  (^ B) = y]  (^ A) = x  (^ B) = y", 0),
            ("~{ (^ A) | (^ B) }  (^ B) = y", 0),
            ("~~(^ A) = x", 0),
        ],
    );
}

#[test]
fn disjunctions_give_distinct_fstructures() {
    check(
        "",
        &[
            ("{ (^ A) = x | (^ A) = y | (^ A) = x }", 2),
            ("{ (^ A) = x }  { (^ B) = x }", 4),
            ("{ (^ A) = x | (^ A) = y }  (^ A) ~= x", 1),
            ("(^ A) = x | (^ A) = y", 2),
            ("(^ {A | B C} (D)) = x", 4),
        ],
    );
}

#[test]
fn semantic_forms_are_unique_complete_and_coherent() {
    check(
        "governable OBJ, XCOMP;",
        &[
            ("(^ PRED) = 'p'  (^ PRED) = 'p'", 0),
            ("(^ PRED) = 'p q'  (^ PRED) =c 'p q'", 1),
            ("(^ PRED) = 'p'  (^ PRED) =c 'q'", 0),
            ("(^ PRED) = 'p<SUBJ>'", 0),
            ("(^ PRED) = 'p<SUBJ>'  (^ SUBJ NUM) = sg", 0),
            ("(^ PRED) = 'p<>(^ SUBJ)'  (^ SUBJ NUM) = sg", 1),
            ("(^ PRED) = 'p<(^ SUBJ)>'  (^ SUBJ PRED) = 'pro'", 1),
            ("(^ PRED) = 'p<SUBJ>'  %a $ (^ SUBJ)  (%a PRED) = 'a'", 1),
            ("(^ PRED) = 'p'  (^ OBJ PRED) = 'pro'", 0),
            ("(^ OBJ PRED) = 'pro'  (^ PRED) = 'p'", 0),
            ("(^ PRED) = 'p<...>'  (^ OBJ PRED) = 'pro'", 1),
            ("(^ OBJ PRED) = 'pro'", 0),
            ("(^ PRED) = 'p<OBJ?>'", 1),
            ("(^ PRED) = 'p<OBJ?>'  (^ OBJ PRED) = 'pro'", 1),
            ("(^ PRED) = 'p<OBJ?>'  (^ XCOMP PRED) = 'q'", 0),
            ("(^ PRED) = 'p<OBJ?>XCOMP'", 0),
        ],
    );
}

#[test]
fn a_form_shows_the_optional_functions_that_are_there() {
    let grammar = compile(
        r#"category W; start W; word "w": W { (^ PRED) = 'p<A?, B?>(^ C)?'  (^ B PRED) = 'b' };"#,
    );
    assert_eq!(text_at(&analyses(&grammar, "w").unwrap()[0], "PRED"), "'p<B>'");
}

#[test]
fn types_unify_to_the_greatest_common_subtype() {
    let types = "type noun = pronoun | common; type wh = question | adverb; type pronoun = question | personal;";
    check(
        types,
        &[
            ("(^ C) = noun  (^ C) = personal  (^ C) =c personal  (^ C) =c pronoun", 1),
            ("(^ C) = noun  (^ C) = wh  (^ C) =c question", 1),
            ("(^ C) = common  (^ C) = wh", 0),
            ("(^ C) = noun  (^ C) =c pronoun", 0),
            ("(^ C) = noun  (^ D) = (^ C)  (^ D) = common  (^ C) =c common", 1),
        ],
    );
}

#[test]
fn none_any_fset_and_constituents() {
    check(
        "constituent DET: DEF, NUM;",
        &[
            ("(^ A) = NONE  ~(^ A)", 1),
            ("(^ A) = NONE  (^ A) = x", 0),
            ("(^ A) = NONE  (^ A B) = x", 0),
            ("(^ A) = ANY", 0),
            ("(^ A) = ANY  (^ A) = x", 1),
            ("(^ A) = ANY  (^ A) = NONE", 0),
            ("(^ R FSET) = (A B)  (^ R FSET) = (B C)  (^ R B) = x  (^ R A) = NONE", 1),
            ("(^ R FSET) = (A B)  (^ R FSET) = (B C)  (^ R A) = x", 0),
            ("(^ DET) = (^ A)  (^ A DEF) = +", 1),
            ("(^ DET) = (^ A)  (^ A CASE) = nom", 0),
        ],
    );
}

#[test]
fn uncertain_paths() {
    check(
        "path DOWN { {C | X}* };",
        &[
            ("(^ C X T) = t  (^ DOWN O) = o", 3),
            ("(^ C X T) = t  (^ C+ O) = o", 1),
            ("(^ C+ O) = o", 0),
            ("(^ C O) = o  (^ DOWN O) =c o  ~(^ DOWN P)", 1),
            ("(^ C O) = o  (^ DOWN O) ~= o", 0),
            ("(^ C) = ^  (^ C* O) = o", 1),
            ("(^ C X) = %in  (%in T) = t  ((DOWN %in) O) = o", 3),
            ("(^ C) = %in  (%in T) = t  (C %in)  ~(X %in)", 1),
            ("((C ^) O) = o", 0),
            ("%a $ (^ S)  %b $ (^ S)  (%a N) = 1  (%b N) = 2  (^ S $ O) = o", 2),
            ("%a $ (^ S)  (%a N) = 1  %a $c (^ S)  ((S $ %a) O) = o", 1),
            ("x ∈ (^ S)  y $c (^ S)", 0),
            // The first path can only be resolved after the second.
            ("(^ C+ O) = o  (^ X* C) = %c  (%c T) = t", 1),
        ],
    );
}

#[test]
fn templates_take_atoms_features_paths_and_designators() {
    let templates = "template SET(place, feature, value) { (place feature) = value };
                     template VERB(name) { (^ PRED) = 'name<SUBJ>'  @PRO };
                     template PRO { %it = (^ SUBJ)  (%it PRED) = 'pro' };";
    check(
        templates,
        &[
            ("@(SET (^ A) B x)  (^ A B) =c x", 1),
            ("@(SET ^ {A | B} +)", 2),
            ("@(SET ^ PRED 'p')  (^ PRED) =c 'p'", 1),
            ("@(VERB sleep)  (^ PRED) =c 'sleep'  %it = x", 1),
            ("~@(SET ^ A x)  (^ A) = x", 0),
        ],
    );
}

const ROW: &str = "schema Row = p*; category R uses Row; category W; start R;";

#[test]
fn members_are_in_the_order_of_the_sentence() {
    let grammar = compile(&format!(
        "{ROW} config [R, W, p]* {{ ! $ (^ S) }}; word \"a\", \"b\", \"c\": W {{ (^ PRED) = '%word' }};"
    ));
    let found = analyses(&grammar, "c a b a").unwrap();
    assert_eq!(
        [1, 2, 3, 4].map(|rank| text_at(&found[0], &format!("S {rank} PRED"))),
        ["'c'", "'a'", "'b'", "'a'"]
    );
}

#[test]
fn daughters_share_out_the_rules_within_their_indices() {
    let rules = "config [R, W, p] { (^ A) = ! }; config [R, W, p]^2 { ! $ (^ S)  (! K) = b };";
    let grammar = compile(&format!(
        "{ROW} {rules} word \"a\": W {{ (^ K) = a }}; word \"b\": W {{ (^ K) = b }};"
    ));
    let counts = ["a b", "b b", "b a b", "b b b", "a a"]
        .map(|text| analyses(&grammar, text).map_or(0, |found| found.len()));
    assert_eq!(counts, [1, 3, 1, 3, 0]);
}

#[test]
fn sister_arrows_give_the_catalan_numbers() {
    let rules = "config [R, W, p] { ^ = !  ~<- }; config [R, W, p]* { ! $ (({ADJ $}* <-) ADJ) };";
    let grammar = compile(&format!("{ROW} {rules} word \"w\": W {{ (^ PRED) = 'w' }};"));
    assert_eq!(
        [2, 3, 4, 5, 6].map(|length| analyses(&grammar, &"w ".repeat(length)).unwrap().len()),
        [1, 2, 5, 14, 42]
    );
}

#[test]
fn an_entry_counts_only_where_its_where_holds() {
    let grammar = compile(
        r#"schema Pair = a (b); category P uses Pair { (^ K) =c long }; category W; start P;
           config [P, W, a] { ^ = ! }; config [P, "x", b];
           word "w": W where filled b { (^ K) = long }; word "w": W where empty b { (^ K) = short };"#,
    );
    assert_eq!(
        ["w x", "w"].map(|sentence| grammar.parser().accepts(&words(sentence)).unwrap()),
        [true, false]
    );
}

#[test]
fn a_word_takes_its_form_from_the_most_specific_source() {
    let grammar = compile(
        r#"category W { (^ PRED) = '%lemma<...>'  (^ CAT) = w }; start W;
           paradigm verb = "a": W { (^ FORM) = inf } | "er": W { (^ FORM) = fin };
           stem "läs": verb { (^ PRED) = 'read' };
           tag "VERB": W; tag "AUX": W { (^ PRED) = 'aux'  (^ AUX) = + }; tag "Tense=Pres" { (^ TENSE) = pres };"#,
    );
    let values = |form: &str, tags: &[&'static str], paths: &[&str]| {
        let analyses = vec![Analysis {
            lemma: "given".into(),
            tags: tags.iter().map(|&tag| tag.into()).collect(),
        }];
        let mut parser = grammar.parser();
        let forest = parser.parse(&[Token { form: form.into(), analyses }]).unwrap();
        let fstructure = forest.fstructures(&forest.best()).next().unwrap().unwrap();
        paths.iter().map(|path| text_at(&fstructure, path)).collect::<Vec<_>>()
    };
    assert_eq!(
        values("läser", &["AUX", "Tense=Pres"], &["PRED", "FORM", "AUX", "TENSE", "CAT"]),
        ["'read'", "fin", "+", "pres", "w"]
    );
    assert_eq!(values("har", &["AUX"], &["PRED"]), ["'aux'"]);
    assert_eq!(values("sover", &["VERB"], &["PRED"]), ["'given<...>'"]);
}
