//! Trained weights make the annotated reading the best one, in sentences that were not trained on.

use fcg_compiler::Compiler;
use fcg_runtime::{Grammar, Rejection, Token};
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

fn score(grammar: &Grammar, sentence: &str) -> f64 {
    grammar.parser().parse(&sentence.split(' ').collect::<Vec<_>>()).unwrap().best().score()
}

#[test]
fn a_correct_sentence_comes_to_outscore_its_error() {
    let orders = [["nu", "ser", "Eva"], ["Eva", "ser", "Bo"]];
    for (correct, error, sign) in [(orders[0], orders[1], 1.0), (orders[1], orders[0], -1.0)] {
        let grammar = trained(|trainer| trainer.add_pair(&correct, &error).unwrap());
        let lead = score(&grammar, "nu hör katten") - score(&grammar, "hunden hör katten");
        assert!(sign * lead > 1.0, "{lead}");
    }
}

#[test]
fn a_pair_needs_two_parses() {
    let grammar = compile(GRAMMAR);
    let mut trainer = Trainer::new(grammar.parser(), 20);
    let (accepted, rejected) = (["Eva", "ser"], ["ser", "ser"]);
    let reason = |result: Result<(), Rejection>| result.unwrap_err().to_string();
    assert!(reason(trainer.add_pair(&accepted, &rejected)).contains("in the error"));
    assert!(reason(trainer.add_pair(&rejected, &accepted)).contains("in the correct sentence"));
    assert_eq!(trainer.finish(), "");
}

#[test]
fn endings_are_learnt_only_on_request_and_serve_new_words() {
    let source = "category N; category V; schema One = head; category S uses One; start S;
        config [S, N | V, head]; guess /.+/: N | V;";
    let grammar = compile(source);
    let statements = |letters: Option<usize>| {
        let mut trainer = Trainer::new(grammar.parser(), 20);
        letters.into_iter().for_each(|letters| trainer.learn_endings(letters));
        for stem in ["bad", "lek", "mål"] {
            trainer.add_tree(&format!("(S (V:head {stem}år))")).unwrap();
            trainer.add_tree(&format!("(S (N:head {stem}or))")).unwrap();
        }
        trainer.finish()
    };

    assert!(!statements(None).contains("guess"));
    let trained = compile(&(source.to_owned() + &statements(Some(2))));
    assert_eq!(best(&trained, "språr"), "(S (V:head språr))");
    assert_eq!(best(&trained, "spror"), "(S (N:head spror))");
}

#[test]
fn the_weights_of_endings_add_up_for_guesses_alone() {
    let grammar = compile(
        r#"category W; category N is W; category V is W; category guess;
        schema Noun = n; schema Verb = v; category NP uses Noun; category VP uses Verb;
        config [NP, N, n]; config [VP, V | guess, v]; start NP, VP;
        word "kar": V; word "g": guess; pattern /[0-9]+ar/: V;
        guess /[a-zå]*[rs]/: N | V weight -1; guess else /.+/: N weight -9;
        weight guess "r": V 4; weight guess "ar": V 2; weight guess "år": V -8;
        weight guess "": W 0.5; weight guess "x": N 1; weight guess 7;"#,
    );
    for (word, expected, category) in [
        ("badar", 5.5, "VP"),
        ("ar", 5.5, "VP"),
        ("bader", 3.5, "VP"),
        ("badår", -0.5, "NP"),
        ("lax", -7.5, "NP"),
        ("Xar", -8.5, "NP"),
        ("kar", 0.0, "VP"),
        ("7ar", 0.0, "VP"),
        ("g", 7.0, "VP"),
    ] {
        assert_eq!(score(&grammar, word), expected, "{word}");
        assert!(best(&grammar, word)[1..].starts_with(category), "{word}");
    }
    for word in ["badar", "badår", "bads"] {
        assert_eq!(grammar.parser().parse(&[word]).unwrap().trees().count(), 2, "{word}");
    }
}

#[test]
fn an_ending_that_no_guess_has_is_a_slip_and_too_many_are_an_error() {
    let guess = "category V; start V; guess /.+r/: V;";
    let compiled =
        |weights: &str| Compiler::new().compile_str("g.fcg", &format!("{guess}{weights}"));
    let warnings = |weights: &str| compiled(weights).unwrap().warnings().to_string();
    assert_eq!(warnings(r#"weight guess "ar": V 1;"#), "");
    assert!(warnings(r#"weight guess "as": V 1;"#).contains("never applies"));

    let weight = |number| format!(r#"weight guess "{number}r": V 0.{number};"#);
    let error = compiled(&String::from_iter((100..400).map(weight))).unwrap_err();
    assert!(error.to_string().contains("exceed the limit of 256 different weights"));
}
