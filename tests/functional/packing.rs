//! Sentences with too many trees to list.

use fcg_runtime::RejectionKind;

use crate::{compile, words};

const ATTACHMENT: &str = r#"
    schema Clause = subj v (obj) adv*; schema Nominal = det n post*; schema Prepositional = p pcomp;
    category S uses Clause; category NP uses Nominal; category PP uses Prepositional;
    category V; category D; category N; category P; start S;
    config [S, NP, subj] { (^ SUBJ) = ! }; config [S, V, v] { ^ = ! }; config [S, NP, obj] { (^ OBJ) = ! };
    config [S, PP, adv]* { ! $ (^ ADJUNCTS) }; config [NP, PP, post]* { ! $ (^ ADJUNCTS)  (^ NAME) ~= + };
    config [NP, D, det] { ^ = ! }; config [NP, N, n] { ^ = ! };
    config [PP, P, p] { ^ = ! }; config [PP, NP, pcomp] { (^ OBJ) = ! };
    word "en": D { (^ GEND) = utr }; word "ett": D { (^ GEND) = neutr };
    word "bil": N { (^ PRED) = 'car'  (^ GEND) = utr }; word "hus": N { (^ PRED) = 'house'  (^ GEND) = neutr };
    word "Eva": N { (^ PRED) = 'Eva'  (^ NAME) = + };
    word "ser": V { (^ PRED) = 'see<SUBJ, OBJ>' }; word "vid": P { (^ PRED) = 'by<OBJ>' };
"#;

#[test]
fn forty_attachments_are_counted_exactly() {
    let (grammar, sentence) = (
        compile(ATTACHMENT),
        format!("en bil ser ett hus{}", " vid en bil vid ett hus".repeat(20)),
    );
    let count = grammar.parser().parse(&words(&sentence)).unwrap().count().unwrap();
    // The 41st Catalan number.
    assert_eq!(count.to_string(), "10113918591637898134020");
}

#[test]
fn the_one_well_formed_tree_is_found_among_them() {
    let (grammar, sentence) =
        (compile(ATTACHMENT), format!("en bil ser en Eva{}", " vid en Eva".repeat(40)));
    let mut parser = grammar.parser();
    let forest = parser.parse(&words(&sentence)).unwrap();
    assert_eq!((forest.count().unwrap().to_u64(), forest.ranked().count()), (Some(1), 1));
    assert_eq!(forest.best().to_string().matches(":adv").count(), 40);
}

#[test]
fn one_error_anywhere_rejects_them_all() {
    let grammar = compile(ATTACHMENT);
    for before in [0, 17, 39] {
        let sentence = format!(
            "en bil ser ett hus{} vid en hus{}",
            " vid en bil".repeat(before),
            " vid en bil".repeat(39 - before)
        );
        let rejection = grammar.parser().recognize(&words(&sentence)).unwrap_err();
        assert_eq!(rejection.word(), Some(7 + 3 * before), "{rejection}");
        assert_eq!(rejection.clashes()[0].path.last().unwrap(), "GEND");
    }
}

#[test]
fn an_fstructure_is_found_where_many_choices_are_judged_late() {
    let grammar = compile(
        r#"schema Chain = v (comp); category S uses Chain; category V; start S;
           config [S, V, v] { ^ = ! }; config [S, S, comp] { (^ COMP) = ! };
           word "v": V { (^ PRED) = 'v<SUBJ, ...>' | (^ PRED) = 'v<OBJ, ...>' | (^ PRED) = 'v<...>' };"#,
    );
    let mut parser = grammar.parser();
    let forest = parser.parse(&["v"; 60]).unwrap();
    assert_eq!(forest.fstructures(&forest.best()).map(Result::unwrap).count(), 1);
}

#[test]
fn a_repeated_disjunct_is_tried_once() {
    let disjuncts = ["(^ F) = a"; 200].join(" | ");
    let grammar = compile(&format!(
        "schema P = p*; category S uses P; category W; start S; config [S, W, p]* {{ ^ = ! }};
         word \"w\": W {{ {disjuncts} }};"
    ));
    assert_eq!(crate::analyses(&grammar, "w w w w w").unwrap().len(), 1);
}

#[test]
fn what_cannot_be_packed_meets_the_limit() {
    let choices: String = (0..40).map(|n| format!("{{ (^ F{n}) = a | (^ F{n}) = b }}")).collect();
    let grammar = compile(&format!(
        "category W; start W; word \"w\": W {{ {choices} (^ G) }}; word \"v\": W;"
    ));
    let mut parser = grammar.parser();
    assert_eq!(parser.recognize(&["w"]).unwrap_err().kind(), RejectionKind::Limit);
    assert_eq!(parser.recognize(&["v"]), Ok(()));
}
