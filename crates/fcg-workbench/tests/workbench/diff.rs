use fcg_workbench::diff;

use crate::{PAPER, compile, paper_with};

fn changes(new: &str) -> String {
    let difference = diff(&compile(PAPER), &compile(new));
    assert!(!difference.is_empty());
    difference.to_string()
}

#[test]
fn a_refactoring_is_no_change() {
    let refactored = paper_with("config [S, PP | Adv, adv]*;", "category Adverbial; config [S, Adverbial, adv]*;")
        .replace("category Adv;", "category Adv is Adverbial;")
        .replace("category PP uses", "category PP is Adverbial uses")
        .replace("NexF", "Nexus")
        .replace("word \"idag\", \"ute\": Adv;", "word \"ute\": Adv; word \"idag\": Adv;");
    let difference = diff(&compile(PAPER), &compile(&refactored));
    assert!(difference.is_empty(), "{difference}");
}

#[test]
fn each_kind_of_change_has_its_shortest_example() {
    assert!(changes(&paper_with("p pcomp", "p (pcomp)")).starts_with("PP grew\n  + P:p\n    (PP (P:p i))\n"));
    assert!(changes(&paper_with("obj^2", "(obj)")).contains("ImpS shrank\n  - V:v CNP:obj CNP:obj\n"));
    assert!(changes(&paper_with("p pcomp", "pcomp p")).starts_with("PP changed both ways\n  - P:p CNP:pcomp\n"));
    assert!(changes(&PAPER.replace("pcomp", "object")).starts_with("PP has the same daughters, in other positions\n"));
    assert!(changes(&format!("{PAPER} category Det;")).starts_with("Det was added\n"));
}

#[test]
fn a_new_word_changes_the_lexicon_alone() {
    let new = paper_with("word \"i\": P;", "word \"på\": P; pattern /[0-9]+/: CN; tag \"ADP\": P; token \"t.ex.\";");
    let expected = "- word \"i\": P\n+ word \"på\": P\n+ pattern such as \"1\": CN\n+ token such as \"t.ex.\": one token\n\
        + tag \"ADP\": P | P if listed\ncategories that stayed the same: 17 of 17\n";
    assert_eq!(changes(&new), expected);
}

#[test]
fn a_condition_on_a_word_changes_the_phrases_that_it_stands_in() {
    let text = changes(&paper_with("\"var\", \"läser\": V;", "\"läser\": V; word \"var\": V where empty obj;"));
    assert!(text.contains("ImpS shrank\n  - V:v=\"var\" CNP:obj\n"), "{text}");
    assert!(text.contains("+ word \"var\": V where empty obj\n"), "{text}");
}

#[test]
fn patterns_are_compared_by_what_they_match() {
    let with = |patterns: &str| compile(&format!("{PAPER} {patterns}"));
    assert!(diff(&with("pattern /a+|b/: CN;"), &with("pattern /b/: CN; pattern /aa*/: CN;")).is_empty());
    assert!(
        diff(&with("pattern /xa+/: CN;"), &with("pattern /xa*/: CN;"))
            .to_string()
            .contains("+ pattern such as \"x\": CN")
    );
}

#[test]
fn weights_heads_and_start_categories_count() {
    assert!(changes(&format!("{PAPER} weight [PP, P, p] 1.5;")).contains("the weight of P:p went from 0 to 1.5"));
    assert!(changes(&format!("{PAPER} identifier p in Prepositional;")).contains("from [] to [p]"));
    assert!(changes(&format!("{PAPER} start PP;")).starts_with("PP is now a start category"));
}
