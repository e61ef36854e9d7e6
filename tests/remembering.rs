//! What a parser remembers of words never changes an answer.

use fcg_runtime::{Analysis, Parser, Token};

use crate::{compile, count};

/// So many phrases start with one word that its symbols fill many machine words, and an edge many
/// blocks of steps.
#[test]
fn a_word_may_open_hundreds_of_phrases() {
    const PHRASES: usize = 300;
    let rules = (0..PHRASES).map(|n| {
        format!("S -> 'to' X{n} 'z{n}' | 'go{}' T{n}\nT{n} -> X{n} 'y{n}'\nX{n} -> 'a' | 'a' 'b' | 'x{n}'\n", n % 3)
    });
    let grammar = compile(&fcg_formats::cfg::import(&rules.collect::<String>()).unwrap().text);
    let mut parser = grammar.parser();
    for n in 0..PHRASES {
        for first in ["a", "a b", &format!("x{n}")] {
            assert_eq!(count(&mut parser, &format!("to {first} z{n}")), "1");
            assert_eq!(count(&mut parser, &format!("go{} {first} y{n}", n % 3)), "1");
            assert_eq!(count(&mut parser, &format!("go{} {first} y{n}", (n + 1) % 3)), "0");
        }
        assert_eq!(count(&mut parser, &format!("to x{n} z{}", (n + 1) % PHRASES)), "0");
    }
}

const TAGGED: &str = r#"
    schema Clause = subj v; category S uses Clause; category N; category V; start S;
    config [S, N, subj] { (^ SUBJ) = ! }; config [S, V, v] { ^ = !  (^ SUBJ NUM) = sg };
    tag "N": N; tag "V": V; tag "X", lemma "be": V; tag "Pl" { (^ NUM) = pl };
"#;

fn accepts(parser: &mut Parser, words: [(&str, &str, &[&str]); 2]) -> bool {
    let tokens = words.map(|(form, lemma, tags)| Token {
        form: form.into(),
        analyses: vec![Analysis {
            lemma: lemma.into(),
            tags: tags.iter().map(|&tag| tag.into()).collect(),
        }],
    });
    parser.accepts(&tokens).unwrap()
}

fn assert_tags_decide(parser: &mut Parser, form: &str) {
    assert!(accepts(parser, [(form, "", &["N"]), (form, "", &["V"])]));
    assert!(!accepts(parser, [(form, "", &["V"]), (form, "", &["N"])]));
    assert!(!accepts(parser, [(form, "", &["N", "Pl"]), (form, "", &["V"])]));
    assert!(!accepts(parser, [(form, "", &["NPl"]), (form, "", &["V"])]));
    assert!(accepts(parser, [(form, "", &["N"]), (form, "be", &["X"])]));
    assert!(!accepts(parser, [(form, "", &["N"]), (form, "go", &["X"])]));
}

#[test]
fn a_form_is_looked_up_anew_for_other_tags_and_lemmas() {
    let grammar = compile(TAGGED);
    let mut parser = grammar.parser();
    for form in ["w", "w", &"w".repeat(1000), "w"] {
        assert_tags_decide(&mut parser, form);
    }
}

#[test]
fn more_words_than_are_remembered_get_their_answers() {
    let grammar = compile(TAGGED);
    let mut parser = grammar.parser();
    (0..30_000).for_each(|n| assert_tags_decide(&mut parser, &format!("w{n}")));
}
