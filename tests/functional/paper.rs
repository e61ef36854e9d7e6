//! The full grammar of Ahrenberg (1990).

use fcg_compiler::Compiler;
use fcg_runtime::fstructure::Value;
use fcg_runtime::tables::Tables;
use fcg_runtime::{ClashKind, Grammar};

use crate::{analyses, compile, compile_with, text_at, words};

const FULL: &str = include_str!("../../grammars/paper/full.fcg");
const FIGURE_2: &str = "(PolS (V:v Hann) (ProNP:nex (ProN:n du)) (SA:nex inte) (InfS:comp (V:v' träffa) (PNP:obj (PN:n Peter))))";

#[test]
fn figure_2_has_one_fstructure_with_a_shared_subject() {
    let grammar = compile(FULL);
    let mut parser = grammar.parser();
    let forest = parser.parse(&words("Hann du inte träffa Peter")).unwrap();
    // In the other tree, "inte" belongs to the infinitive.
    let tree = forest.trees().find(|tree| tree.to_string() == FIGURE_2).unwrap();
    let found: Vec<_> = forest.fstructures(&tree).map(Result::unwrap).collect();
    let [fstructure] = &found[..] else { panic!("{found:#?}") };
    let Some(&Value::Matrix(subject)) = fstructure.get("SUBJ") else { panic!("{fstructure:#?}") };
    assert_eq!(fstructure.get("XCOMP SUBJ"), Some(&Value::Matrix(subject)));
    assert_eq!(
        (fstructure.matrices[subject].references, &fstructure.matrices[subject].nodes[..]),
        (2, &[2, 3][..])
    );
    let values = ["POL", "PRED", "TENSE", "SUBJ PRED", "XCOMP OBJ PRED"]
        .map(|path| text_at(fstructure, path));
    assert_eq!(values, ["neg", "'manage<SUBJ, XCOMP>'", "pret", "'du'", "'Peter'"]);
}

#[test]
fn the_papers_examples_are_accepted() {
    let grammar = compile(FULL);
    let adverbs = ["katten nog inte", "nog katten inte", "nog inte katten"]
        .map(|nexus| format!("I natt var {nexus} ute"));
    for sentence in
        adverbs.iter().map(String::as_str).chain(["Idag hann jag träffa honom", "Träffa Eva"])
    {
        assert_eq!(analyses(&grammar, sentence).unwrap().len(), 1, "{sentence}");
    }
}

#[test]
fn its_basic_fcg_is_the_papers() {
    let grammars = [
        compile(include_str!("../../grammars/paper/paper.fcg")),
        compile(FULL).into_basic(),
        compile_with(Compiler::new().basic(true), FULL),
    ];
    for sentence in [
        "Hann du inte träffa Peter",
        "Eva var Peter Eva",
        "Hann du läser",
        "du du",
        "Eva läser i natt",
    ] {
        let count = |grammar: &Grammar| {
            grammar.parser().parse(&words(sentence)).map(|forest| forest.count().unwrap())
        };
        assert!(
            grammars
                .iter()
                .all(|grammar| !grammar.is_functional() && count(grammar) == count(&grammars[0]))
        );
    }
}

#[test]
fn a_clash_names_its_path_values_words_and_rules() {
    let rejection = analyses(&compile(FULL), "Hann du läser det").unwrap_err();
    let clash = &rejection.clashes()[0];
    assert_eq!((clash.kind, clash.path.last().unwrap().as_str()), (ClashKind::Uniqueness, "VFORM"));
    let line = |start: &str| {
        format!("test.fcg:{}", 1 + FULL.lines().position(|line| line.starts_with(start)).unwrap())
    };
    let sides = clash.sides.each_ref().map(|side| format!("{side}"));
    let expected = [
        format!("inf (from \"läser det\", {})", line("category InfS")),
        format!("fin (from \"läser\", {})", line("word \"läser\"")),
    ];
    assert_eq!(sides, expected);
    assert_eq!(rejection.word(), Some(2));
}

#[test]
fn each_condition_on_fstructures_rejects() {
    let grammar = compile(FULL);
    for (sentence, kind, feature) in [
        ("Eva läser Peter det", ClashKind::Uniqueness, "PRED"),
        ("Hann du", ClashKind::Completeness, "XCOMP"),
        ("Idag var jag det", ClashKind::Coherence, "OBJ"),
        ("Honom var ute", ClashKind::Constraint, "SUBJ"),
    ] {
        let rejection = analyses(&grammar, sentence).unwrap_err();
        let clash = &rejection.clashes()[0];
        assert_eq!(
            (clash.kind, clash.path.last().unwrap().as_str()),
            (kind, feature),
            "{rejection}"
        );
    }
}

#[test]
fn the_checker_judges_fstructures_when_asked() {
    let grammar = compile_with(Compiler::new().strip(true), FULL);
    let wrong = FIGURE_2.replace("träffa", "läser");
    let mut checker = grammar.checker();
    assert_eq!(checker.check(&wrong), Ok(()));
    checker.set_functional(true);
    assert_eq!(checker.check(FIGURE_2), Ok(()));
    assert_eq!(checker.check(&format!("( {FIGURE_2} )")), Ok(()));
    assert!(checker.check(&wrong).unwrap_err().to_string().contains("VFORM"));
}

#[test]
fn a_damaged_section_is_refused_or_harmless() {
    let tables =
        Tables::from_bytes(Compiler::new().compile_str("full.fcg", FULL).unwrap().bytes()).unwrap();
    let mut rng = fastrand::Rng::with_seed(0);
    let mut refused = 0;
    for at in 0..tables.extensions[0].1.len() {
        for byte in [0, 1, rng.u8(2..40), rng.u8(..)] {
            let mut damaged = tables.clone();
            damaged.extensions[0].1[at] = byte;
            match Grammar::from_tables(damaged) {
                Ok(grammar) => drop(
                    ["Hann du inte träffa Peter", "Honom var i natt"]
                        .map(|text| analyses(&grammar, text)),
                ),
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > tables.extensions[0].1.len());
}
