//! Trained weights make the annotated reading the best one, in sentences that were not trained on.

use fcg_runtime::{Grammar, Token};
use fcg_workbench::{Dependency, Trainer};

use crate::compile;

/// A prepositional phrase may attach high or low, and a noun phrase after the verb is a subject or
/// an object.
const GRAMMAR: &str = r#"
    schema Clause = F v (nex) (obj) (adv); schema Nominal = n (rel); schema Prepositional = p pcomp;
    category V; category N; category P; category Adv;
    category NP uses Nominal; category PP uses Prepositional; category S uses Clause;
    category Straight is S where NP in F, empty nex;
    category Inverted is S where filled nex;
    config [S, NP | Adv, F]; config [S, V, v]; config [S, NP, nex]; config [S, NP, obj]; config [S, PP, adv];
    config [NP, N, n]; config [NP, PP, rel]; config [PP, "med", p]; config [PP, NP, pcomp];
    word "ser", "hör": V; word "Eva", "Bo", "hunden", "katten": N; word "nu": Adv;
    start S;
"#;

fn best(grammar: &Grammar, sentence: &str) -> String {
    grammar.parser().parse(&sentence.split(' ').collect::<Vec<_>>()).unwrap().best().to_string()
}

fn trained(teach: impl Fn(&mut Trainer)) -> Grammar {
    let grammar = compile(GRAMMAR);
    let mut trainer = Trainer::new(grammar.parser(), 20);
    teach(&mut trainer);
    compile(&(GRAMMAR.to_owned() + &trainer.finish()))
}

/// Each word is `form/head/relation`, as in CoNLL-U.
fn add_dependencies(trainer: &mut Trainer, sentence: &str) {
    let words: Vec<Vec<&str>> = sentence.split(' ').map(|word| word.split('/').collect()).collect();
    let tokens: Vec<_> =
        words.iter().map(|word| Token { form: word[0].into(), analyses: Vec::new() }).collect();
    let dependencies = words.iter().map(|word| Dependency {
        head: word[1].parse::<usize>().unwrap().checked_sub(1),
        relation: word[2],
    });
    trainer.add_dependencies(&tokens, &dependencies.collect::<Vec<_>>()).unwrap();
}

#[test]
fn every_reading_can_be_taught_by_its_tree() {
    let grammar = compile(GRAMMAR);
    let mut parser = grammar.parser();
    let readings: Vec<String> = parser
        .parse(&["Eva", "ser", "Bo", "med", "hunden"])
        .unwrap()
        .trees()
        .map(|tree| tree.to_string())
        .collect();
    assert_eq!(readings.len(), 4);
    for reading in readings {
        let grammar = trained(|trainer| trainer.add_tree(&reading).unwrap());
        assert_eq!(
            best(&grammar, "Eva hör Bo med katten"),
            reading.replace("ser", "hör").replace("hunden", "katten")
        );
    }
}

#[test]
fn content_heads_decide_attachment() {
    for (dependency, expected) in [("2/obl", "(PP:adv"), ("4/nmod", "(PP:rel")] {
        let sentence =
            format!("nu/2/advmod ser/0/root Eva/2/nsubj Bo/2/obj med/6/case hunden/{dependency}");
        let grammar = trained(|trainer| add_dependencies(trainer, &sentence));
        assert!(best(&grammar, "nu hör Bo Eva med katten").contains(expected));
    }
}

#[test]
fn relations_decide_between_positions_with_the_same_head() {
    for (first, second, expected) in [("nsubj", "obj", "(Straight"), ("obj", "nsubj", "(Inverted")]
    {
        let grammar = trained(|trainer| {
            add_dependencies(trainer, "nu/2/advmod ser/0/root Eva/2/nsubj Bo/2/obj");
            add_dependencies(trainer, &format!("Eva/2/{first} ser/0/root Bo/2/{second}"));
        });
        assert!(best(&grammar, "katten hör hunden").starts_with(expected));
    }
}

#[test]
fn trees_that_the_grammar_cannot_give_are_refused() {
    let grammar = compile(GRAMMAR);
    let mut trainer = Trainer::new(grammar.parser(), 1);
    for tree in ["", "(NP (N:n Eva)", "(NP (V:n ser))", "(NP (N:n xyz))"] {
        assert!(trainer.add_tree(tree).is_err(), "{tree}");
    }
    assert_eq!(trainer.add_tree("( (NP (N:n Eva)) )"), Ok(()));
}
