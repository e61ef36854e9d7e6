//! The built-in grammars' verdicts on tests/faults/sentences.tsv, whose rows are model-labelled: a
//! language, the right verdict, a sentence, and the kind of fault that it stands for.

use fcg_runtime::Grammar;

#[test]
fn every_sentence_gets_its_verdict() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/faults/sentences.tsv");
    let rows = std::fs::read_to_string(path).unwrap();
    assert!(!rows.is_empty());

    let mut wrong = Vec::new();
    for row in rows.lines() {
        let [language, verdict, sentence, _] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("not four columns: {row}");
        };
        let grammar = Grammar::from_bytes(fcg_grammars::tables(language).unwrap()).unwrap();
        let is_accepted = grammar.parser().accepts(&grammar.tokenize(sentence)).unwrap();
        if verdict != if is_accepted { "ok" } else { "bad" } {
            wrong.push(row);
        }
    }
    assert!(wrong.is_empty(), "these get the other verdict:\n{}", wrong.join("\n"));
}
