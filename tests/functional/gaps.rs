//! Places for a filler that a residue could take for barren, and that are not.

use crate::{compile, words};

/// Clauses nest to the right. The verbs govern a clause, perhaps one, or perhaps an object.
const CLAUSES: &str = r#"
    schema Clause = l* v (r); category S uses Clause; category V; start S;
    config [S, V, v] { ^ = ! };
    word "says": V { (^ PRED) = 'say<COMP>' };
    word "knows": V { (^ PRED) = 'know<COMP?>' };
    word "reads": V { (^ PRED) = 'read<OBJ?>' };
    word "reads-it": V { (^ PRED) = 'read<OBJ>'  (^ OBJ PRED) = 'it' };
    word "sleeps": V { (^ PRED) = 'sleep' };
    category Gap; word "what": Gap { (^ PRED) = 'what' };
    category Late; word "reading": Late { (^ PRED) = 'read<OBJ?>' };
"#;

/// A count always goes by residues, even where the one tree can be solved outright.
fn count(rules: &str, sentence: &str) -> u64 {
    let grammar = compile(&format!("{CLAUSES}{rules}"));
    let mut parser = grammar.parser();
    parser.parse(&words(sentence)).map_or(0, |forest| forest.count().unwrap().to_u64().unwrap())
}

#[test]
fn a_filler_needs_a_free_place() {
    let rules = "config [S, S, r] { (^ COMP) = ! }; config [S, Gap, l]* { (^ COMP* OBJ) = ! };";
    assert_eq!(count(rules, "what says says says reads"), 1);
    assert_eq!(count(rules, "what says says says reads-it"), 0);
    assert_eq!(count(rules, "what says says says sleeps"), 0);
    assert_eq!(count(rules, "what says what says says reads"), 0);
}

#[test]
fn a_filler_can_take_the_place_that_it_is_in() {
    let rules = "config [S, S, r] { (^ COMP) = !  (^ FOCUS) = (! OBJ) };
        config [S, Gap, l] { (^ COMP+ OBJ) = (^ FOCUS) };";
    assert_eq!(count(rules, "what says reads-it"), 1);
}

#[test]
fn a_filler_with_no_form_can_take_a_place_that_has_one() {
    let rules = "config [S, S, r] { (^ COMP) = ! };
        config [S, Gap, l] { (^ COMP+ OBJ) = %gap  (%gap CASE) = acc };";
    assert_eq!(count(rules, "what says says reads-it"), 1);
}

#[test]
fn a_clause_can_get_its_complement_by_another_way() {
    let rules = "config [S, S, r] { (^ COMP) = !  (^ LAST) = (! LAST) };
        config [S, Late, l] { (^ LAST COMP) = ! }; config [S, Gap, l] { (^ COMP* OBJ) = ! };
        word \"thinks\": V { (^ PRED) = 'think<COMP?>'  (^ LAST) = ^ };";
    assert_eq!(count(rules, "what reading says says thinks"), 1);
    assert_eq!(count(rules, "what says says thinks"), 0);
}

#[test]
fn a_goal_that_seemed_ripe_can_get_an_end_after_all() {
    let rules = "config [S, S, r] { (^ COMP) = ! }; config [S, Gap, l] { (^ COMP* OBJ) = ! };
        config [S, Late, l] { (^ COMP) = %near  (%near COMP) = %far  (%far COMP) = ! };";
    assert_eq!(count(rules, "reading says what says knows"), 1);
    assert_eq!(count(rules, "says what says knows"), 0);
}
