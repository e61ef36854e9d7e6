use fcg_runtime::{MAX_WORDS, RejectionKind};
use fcg_workbench::Islands;

use crate::{PAPER, compile};

#[test]
fn phrases_grow_both_ways_from_their_heads() {
    let grammar = compile(&format!("{PAPER} identifier v', v in Clause; identifier n in Nominal;"));
    let cover =
        Islands::new(&grammar).cover(&["(", "att", "jag", "inte", "hann", "idag", "i"]).unwrap();
    let clause =
        "(AttS (Comp:v att) (ProNP:nex (ProN:n jag)) (SA:nex inte) (V:v' hann) (Adv:adv idag))";
    assert_eq!(cover.to_string(), format!("(*FRAGMENTS* (*WORD* -LRB-) {clause} (P i))"));
    assert!(cover.is_fragments());
}

#[test]
fn weights_choose_among_covers() {
    let cover = |weight: &str| {
        let grammar = compile(&format!(
            "schema P = l r; category X uses P; category Y uses P; category A; category B; category C;
            config [X, A, l]; config [X, B, r]; config [Y, B, l]; config [Y, C, r];
            word \"a\": A; word \"b\": B; word \"c\": C; start X; {weight}"
        ));
        Islands::new(&grammar).cover(&["a", "b", "c"]).unwrap().to_string()
    };
    assert_eq!(cover("weight X 1;"), "(*FRAGMENTS* (X (A:l a) (B:r b)) (C c))");
    assert_eq!(cover("weight Y 1;"), "(*FRAGMENTS* (A a) (Y (B:l b) (C:r c)))");
    assert_eq!(cover("weight X -11; weight Y -11;"), "(*FRAGMENTS* (A a) (B b) (C c))");
}

#[test]
fn the_longest_sentence_is_covered_without_cutting_a_phrase() {
    let grammar = compile(PAPER);
    let mut islands = Islands::new(&grammar);
    let words = Vec::from_iter(
        ["xyz", "idag", "hann", "jag", "inte"].into_iter().cycle().take(MAX_WORDS + 1),
    );
    let cover = islands.cover(&words[..2045]).unwrap();
    assert!(
        cover
            .root()
            .daughters()
            .map(|fragment| fragment.span().len())
            .eq([1, 4].into_iter().cycle().take(818))
    );
    assert_eq!(islands.cover(&words).unwrap_err().kind(), RejectionKind::Limit);
}
