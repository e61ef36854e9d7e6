//! The decisions that the faces share, and the options by which they differ.

use std::io::Cursor;
use std::path::Path;

use fcg_jobs::input::{Batches, Notation, read_treebank};
use fcg_jobs::{
    CompileOptions, Contents, Counted, FStructureOptions, FStructureSource, Order, Parsed,
    RobustProjection, Sentence, Setting, Worker,
};
use fcg_runtime::{Grammar, MAX_WORDS, RejectionKind, Token};

const SOURCE: &str = r#"
    schema Clause = subj v;
    category N; category V; category S uses Clause;
    start S;
    word "Åsa": N { (^ PRED) = 'Åsa' };
    word "sover": V;
    config [S, N, subj] { (^ SUBJ) = ! };
    config [S, V, v] { ^ = ! };
"#;

fn compiled(source: &str) -> Grammar {
    let contents = Contents::of_bytes(Path::new("g.fcg"), source.as_bytes());
    contents.into_tables(CompileOptions::default()).unwrap().load(false).unwrap()
}

fn setting(source: &str) -> Setting {
    Setting::new(compiled(source), None).unwrap()
}

fn tokens(text: &str) -> Vec<Token<'_>> {
    text.split(' ').map(Token::from).collect()
}

#[test]
fn a_name_is_built_in_only_where_names_are_asked_for() {
    let name = Path::new("danish");
    assert!(!Contents::of_file_or_name(name).unwrap().is_source());
    assert!(matches!(Contents::of_file(name), Err(fcg_jobs::Error::UnknownName(_))));
}

#[test]
fn compiled_tables_are_stripped_only_for_saving() {
    let path = Path::new("g.fcg");
    let source = Contents::of_bytes(path, SOURCE.as_bytes());
    let whole = source.compile(CompileOptions::default()).unwrap().bytes;
    let strip = CompileOptions { is_stripped: true, ..CompileOptions::default() };

    let contents = || Contents::of_bytes(path, &*whole);
    assert_eq!(contents().into_tables(strip).unwrap().bytes, whole);
    assert!(contents().into_saved_tables(strip).unwrap().bytes.len() < whole.len());
}

#[test]
fn a_wrong_start_category_fails_before_any_work() {
    let error = Setting::new(compiled(SOURCE), Some(vec!["S".into(), "Nope".into()])).unwrap_err();
    assert!(error.to_string().starts_with("the grammar has no category `Nope`"));

    assert!(setting(SOURCE).has_start());
    assert!(!setting(&SOURCE.replace("start S;", "")).has_start());
}

#[test]
fn what_a_caller_gives_is_cleaned() {
    let setting = setting(SOURCE);
    let decomposed = "A\u{30a}sa \u{feff}sover";
    for sentence in [Sentence::of_text(decomposed), Sentence::of_tokens(tokens(decomposed))] {
        assert_eq!(sentence.into_tokens(setting.grammar()).unwrap(), tokens("Åsa sover"));
    }
}

#[test]
fn a_verdict_has_fallbacks() {
    let setting = setting(SOURCE);
    let mut worker = Worker::new(&setting);
    let rejected = tokens("sover Åsa");

    assert!(worker.parse(&rejected, false).is_err());
    assert!(matches!(worker.parse(&rejected, true), Ok(Parsed::Fragments { .. })));
    assert!(matches!(worker.count(Sentence::Tokens(rejected.clone())), Ok(Counted::Zero(_))));
    assert_eq!(worker.trees(&rejected, Order::Ranked).unwrap().count(), 0);
}

#[test]
fn a_limit_has_none() {
    let setting = setting(SOURCE);
    let mut worker = Worker::new(&setting);
    let long = vec![Token::from("Åsa"); MAX_WORDS + 1];

    let parsing = worker.parse(&long, true).err();
    let counting = worker.count(Sentence::Tokens(long.clone())).err();
    let listing = worker.trees(&long, Order::Ranked).err();
    for rejection in [parsing, counting, listing] {
        assert_eq!(rejection.unwrap().kind(), RejectionKind::Limit);
    }
}

/// For each item in the list of f-structures of a robust parse, whether it is one or a rejection.
fn listed(setting: &Setting, text: &str, options: FStructureOptions) -> Vec<bool> {
    let source = FStructureSource::new(setting.grammar(), options).unwrap();
    let mut worker = Worker::new(setting);
    let tokens = tokens(text);
    let tree = worker.parse(&tokens, true).unwrap().into_best();
    worker.fstructures(&source, &tree, &tokens).unwrap().map(|found| found.is_ok()).collect()
}

#[test]
fn fragments_have_no_solved_fstructure() {
    let setting = setting(SOURCE);
    let options = |rejects_fragments| FStructureOptions {
        robust_projection: RobustProjection::Never,
        rejects_fragments,
    };
    assert_eq!(listed(&setting, "Åsa sover", options(true)), [true]);
    assert_eq!(listed(&setting, "sover Åsa", options(true)), [false]);
    assert!(listed(&setting, "sover Åsa", options(false)).is_empty());
}

#[test]
fn an_option_says_which_trees_are_projected_robustly() {
    let german = Contents::of_file_or_name(Path::new("german")).unwrap();
    let german = german.into_tables(CompileOptions::default()).unwrap().load(false).unwrap();
    let setting = Setting::new(german, None).unwrap();
    let have_readings = |robust_projection| {
        let options = FStructureOptions { robust_projection, rejects_fragments: true };
        let whole_and_fragments = ["Er wird ablehnen .", "Heute er wird ablehnen ."];
        whole_and_fragments.map(|text| listed(&setting, text, options)[0])
    };

    assert_eq!(have_readings(RobustProjection::Never), [false, false]);
    assert_eq!(have_readings(RobustProjection::OfFragments), [false, true]);
    assert_eq!(have_readings(RobustProjection::Always), [true, true]);
}

const TREEBANK: &str = "# global.columns = ID FORM\n\n1\tÅsa\n2\tsover\n\n1\tÅsa\n2\n\n1\tsover\n";

#[test]
fn a_malformed_item_is_located_and_does_not_stop_a_stream() {
    let grammar = compiled(SOURCE);
    let mut batches = Batches::new("t.conllup", Cursor::new(TREEBANK), Notation::Conllu);
    let mut read = Vec::new();
    while let Some(batch) = batches.next_batch().unwrap() {
        for item in batch.items() {
            read.push(item.tokens(&grammar).map(|tokens| tokens.len()).map_err(|_| item.place()));
        }
    }
    assert_eq!(read, [Ok(2), Err("t.conllup:7".into()), Ok(1)]);
}

#[test]
fn a_whole_treebank_ends_at_its_first_fault() {
    let mut lengths = Vec::new();
    let error = read_treebank(TREEBANK.as_bytes(), |tokens| lengths.push(tokens.len()));
    assert!(error.unwrap_err().to_string().starts_with("7: expected 2 columns"));
    assert_eq!(lengths, [2]);
}

#[test]
fn a_callers_invisible_characters_count_for_nothing() {
    let grammar = compiled(SOURCE);
    let text = "\u{200e}Å\u{ad}sa \u{200b} sover";
    assert_eq!(fcg_jobs::tokenize(&grammar, text), ["Åsa", "sover"]);

    let words = vec!["Å\u{ad}sa".into(), "sover\u{2060}".into()];
    for sentence in [Sentence::of_text(text), Sentence::of_tokens(words)] {
        let tokens = sentence.into_tokens(&grammar).unwrap();
        assert!(grammar.parser().parse(&tokens).unwrap().best().words().eq(["Åsa", "sover"]));
    }
}
