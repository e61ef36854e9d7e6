//! A small forest always gets an answer, if need be tree by tree.

use fcg_runtime::{Grammar, RejectionKind};

use crate::random::{Tally, compare};
use crate::{compile, words};

/// The numbers of well-formed and of ill-formed trees, once all the answers have been compared.
fn trees(grammar: &Grammar, sentence: &str) -> [usize; 2] {
    let mut tally = Tally::default();
    compare(grammar, &mut grammar.parser(), &words(sentence), &mut tally);
    [tally.well_formed_trees, tally.ill_formed_trees]
}

#[test]
fn twenty_nine_trees_are_refuted() {
    let grammar = compile(include_str!("../faults/solver/random-266.fcg"));
    let sentence = words("a a a a");
    assert_eq!(grammar.parser().into_basic().parse(&sentence).unwrap().trees().count(), 29);
    assert_eq!(grammar.parser().accepts(&sentence), Ok(false));
}

#[test]
fn sixty_five_trees_are_counted() {
    let grammar = compile(include_str!("../faults/solver/random-389.fcg"));
    let mut parser = grammar.parser();
    let forest = parser.parse(&words("a a b b c c")).unwrap();
    assert_eq!(forest.count().unwrap().to_u64(), Some(65));
    assert_eq!(forest.trees().count(), 65);
}

#[test]
fn a_cluster_of_seven_verbs_is_counted() {
    let grammar = compile(include_str!("../faults/grammars/dutch.fcg"));
    let sentence = words("Hij wil het boek kunnen kunnen kunnen kunnen kunnen kunnen lezen");
    let mut parser = grammar.parser();
    assert_eq!(parser.parse(&sentence).unwrap().count().unwrap().to_u64(), Some(1));
}

/// No forest with "w" in it can be packed, since that word has 2⁴⁰ residues. A phrase can have a
/// daughter on one side only, and a left daughter can have none to her left. The best tree has
/// them all to the left.
fn unpackable() -> Grammar {
    let choices: String = (0..40).map(|n| format!("{{ (^ F{n}) = a | (^ F{n}) = b }}")).collect();
    compile(&format!(
        r#"schema Phrase = (l) h (r); category P uses Phrase; category W; start P;
        config [P, W, h] {{ ^ = ! }};
        config [P, P, l] weight 2 {{ (^ LEFT) = !  (^ SIDE) = left  (! SIDE) = right }};
        config [P, P, r] weight -1 {{ (^ RIGHT) = !  (^ SIDE) = right }};
        word "w": W {{ {choices} }}; word "v": W; word "u": W {{ (^ SIDE) = neither }};"#
    ))
}

#[test]
fn what_cannot_be_packed_is_solved_tree_by_tree() {
    let grammar = unpackable();
    assert_eq!(trees(&grammar, "v v w"), [3, 2]);
    assert_eq!(trees(&grammar, "u u w"), [0, 5]);
}

#[test]
fn a_listing_goes_on_tree_by_tree_after_a_well_formed_best_tree() {
    let grammar = unpackable();
    let mut parser = grammar.parser();
    let forest = parser.parse(&["v", "w"]).unwrap();
    assert_eq!(forest.ranked().map(|tree| tree.score()).collect::<Vec<_>>(), [2.0, -1.0]);
}

#[test]
fn a_large_forest_that_cannot_be_packed_exceeds_the_limit() {
    let grammar = unpackable();
    let sentence = words("w v v v v v v v v v");
    let mut parser = grammar.parser();
    let count = parser.parse(&sentence).and_then(|forest| forest.count());
    assert_eq!(count.unwrap_err().kind(), RejectionKind::Limit);
}
