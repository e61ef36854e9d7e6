//! A program that uses each public item of fcg-runtime, fcg-compiler and fcg-grammars 0.1.
//!
//! The types that are written out, and the patterns without `..`, are part of the test.

use std::borrow::Cow;
use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::path::PathBuf;

use fcg_compiler::{Compiled, Compiler};
use fcg_runtime::fstructure::{FStructure, Matrix, MatrixId, SemanticForm, Value};
use fcg_runtime::{
    Analysis, Checker, Clash, ClashKind, ClashSide, Count, FStructures, Forest, Grammar, LoadError,
    MAX_WORDS, Node, Parser, Quote, Rejection, RejectionKind, Token, Tree, Trees, UnknownCategory,
    Word,
};

use crate::{kept, kept_grammar};

const SLEEPS: &str = "(Statement (NP:F (Pro:n Hon)) (V:v sover))";
const WRONG_CASE: &str = "(Question (V:v Sover) (NP:nex (Pro:n henne)) (:end ?))";

/// The small grammar without its principles, so that its equations make the f-structures.
fn small() -> Grammar {
    let source = crate::kept_text("small/small.fcg");
    let (before, rest) = source.split_once("principle head").unwrap();
    let (_, after) = rest.split_once("ucp top").unwrap();
    let source = format!("{before}ucp top{after}");
    Grammar::from_bytes(Compiler::new().compile_str("small.fcg", &source).unwrap().bytes()).unwrap()
}

/// Compiles only if each of the types has the traits.
macro_rules! implement {
    ([$($type:ty),+]: $($bounds:tt)+) => {{
        fn require<T: $($bounds)+>() {}
        $(require::<$type>();)+
    }};
}

const _: fn() = || {
    implement!([Grammar, Compiler, Compiled]: Debug + Send + Sync + Unpin + 'static);
    implement!([Checker, Parser, Forest, Trees, FStructures, Tree, Node]: Debug + Send + Unpin);
    implement!([Checker, Tree, Node]: Sync);
    implement!([Compiler, Compiled, Tree]: Clone);
    implement!([Forest, Node, RejectionKind, ClashKind]: Copy);
    implement!([Compiler, Token, Analysis, Matrix]: Default);
    implement!([Tree, Node, Count, Clash, ClashSide, Quote, SemanticForm]: Display);
    implement!([Count, Token, Analysis, RejectionKind]: Debug + Clone + Eq + Send + Sync);
    implement!([Clash, ClashSide, Quote, ClashKind]: Debug + Clone + Eq + Send + Sync);
    implement!([FStructure, Matrix, Value, SemanticForm]: Debug + Clone + Eq + Hash + Send + Sync);
    implement!([ClashKind]: Hash + Ord);
    implement!([Rejection, LoadError, UnknownCategory]: Error + Clone + Eq + Send + Sync + 'static);
    implement!([fcg_compiler::Error]: Error + Clone + Eq + Send + Sync + 'static);
    implement!([str, String, Token, &str, &&String, &dyn Word]: Word + ?Sized);
};

#[test]
fn the_compiler_and_its_settings() {
    let path = kept("small/small.fcg");
    let whole: Compiled = Compiler::new().compile_file(&path).unwrap();
    let files: &[PathBuf] = whole.files();
    assert_eq!(files.len(), 1);
    assert!(files[0].ends_with("small.fcg"));
    assert!(Grammar::from_bytes(whole.bytes()).unwrap().is_functional());

    let stripped = Compiler::default().strip(true).compile_file(&path).unwrap();
    assert!(stripped.bytes().len() < whole.bytes().len());
    let basic = Compiler::new().basic(true).compile_file(path).unwrap();
    assert!(!Grammar::from_bytes(basic.bytes()).unwrap().is_functional());

    let nouns = &[("nouns/nouns.fcg", "category N; category Unused; start N;")];
    let compiler = Compiler::new().built_in_sources(nouns);
    let mine = compiler.compile_str("mine.fcg", r#"include nouns; word "bok": N;"#).unwrap();
    let warnings: &str = mine.warnings();
    assert!(warnings.contains("Unused"), "{warnings}");

    let error: fcg_compiler::Error =
        compiler.compile_str("mine.fcg", "start X; category N;").unwrap_err();
    assert!(error.to_string().contains("mine.fcg:1:7"), "{error}");
}

#[test]
fn the_built_in_grammars() {
    let sources: &'static [(&'static str, &'static str)] = fcg_grammars::SOURCES;
    let names: Vec<&'static str> = fcg_grammars::names().collect();
    for name in ["swedish", "danish", "german"] {
        assert!(names.contains(&name));
        assert!(sources.iter().any(|(path, _)| *path == format!("{name}/{name}.fcg")));
        let tables: &'static [u8] = fcg_grammars::tables(name).unwrap();
        Grammar::from_bytes(tables).unwrap();
    }
    assert_eq!(fcg_grammars::tables("klingon"), None);
}

#[test]
fn tables_that_do_not_load() {
    let describe = |error: LoadError| match error {
        LoadError::NotCompiled => "not compiled".to_owned(),
        LoadError::Version { found } => format!("version {}", found.to_le_bytes()[0]),
        LoadError::Damaged(_) => "damaged".to_owned(),
        LoadError::Unsupported(section) => section,
        LoadError::TooLarge => "too large".to_owned(),
        _ => "other".to_owned(),
    };
    let failure = |bytes: &[u8]| describe(Grammar::from_bytes(bytes).unwrap_err());

    let mut bytes = std::fs::read(kept("small/small.fcgb")).unwrap();
    assert_eq!(failure(b"category N;"), "not compiled");
    assert_eq!(failure(&bytes[..100]), "damaged");
    bytes[8] = 200;
    assert_eq!(failure(&bytes), "version 200");

    let why: &'static str = "cut";
    assert_eq!(describe(LoadError::Damaged(why)), "damaged");
    assert_eq!(describe(LoadError::Version { found: 9_u32 }), "version 9");
}

#[test]
fn the_checker() {
    let grammar = kept_grammar("small/small.fcgb");
    let mut checker: Checker<'_> = grammar.checker();
    assert_eq!(checker.check(WRONG_CASE), Ok(()));
    assert_eq!(checker.check("(NP").unwrap_err().kind(), RejectionKind::Malformed);

    checker.set_functional(true);
    assert_eq!(checker.check(WRONG_CASE).unwrap_err().kind(), RejectionKind::Ungrammatical);
    checker.set_functional(false);

    assert!(checker.check("(NP (N:n xyz))").is_err());
    checker.set_trust_words(true);
    assert_eq!(checker.check("(NP (N:n xyz))"), Ok(()));

    checker.set_start(&["NP"]).unwrap();
    assert!(checker.check(SLEEPS).is_err());
    let unknown: UnknownCategory = checker.set_start(&["Missing"]).unwrap_err();
    assert!(unknown.to_string().contains("Missing"));
}

#[test]
fn the_parser_and_its_rejections() {
    let grammar = small();
    let words: Vec<&str> = grammar.tokenize("Sover henne?");
    assert_eq!(words, ["Sover", "henne", "?"]);

    let mut parser: Parser<'_> = grammar.parser();
    assert_eq!(parser.accepts(&words), Ok(false));
    assert_eq!(parser.recognize(&["Hon", "sover"]), Ok(()));

    let unknown: Rejection = parser.recognize(&["hon", "ser", "xyz"]).unwrap_err();
    assert_eq!((unknown.kind(), unknown.word()), (RejectionKind::UnknownWord, Some(2_usize)));
    assert!(unknown.clashes().is_empty());
    const { assert!(MAX_WORDS >= 2048_usize) };
    let too_long = parser.accepts(&vec!["hon"; MAX_WORDS + 1]).unwrap_err();
    assert_eq!(too_long.kind(), RejectionKind::Limit);

    parser.set_start(&["NP"]).unwrap();
    assert_eq!(parser.accepts(&["en", "båt"]), Ok(true));
    assert_eq!(grammar.parser().into_basic().accepts(&words), Ok(true));
    assert_eq!(small().into_basic().parser().accepts(&words), Ok(true));
}

#[test]
fn a_clash() {
    let rejection = small().parser().recognize(&["Sover", "henne", "?"]).unwrap_err();
    let Clash { kind, path, within, sides, .. } = rejection.clashes()[0].clone();
    let kinds = [
        ClashKind::Uniqueness,
        ClashKind::Constraint,
        ClashKind::Completeness,
        ClashKind::Coherence,
        ClashKind::Designator,
    ];
    assert!(kinds.is_sorted());
    assert_eq!(kind, ClashKind::Constraint);
    assert_eq!(path, ["SUBJ".to_owned(), "CASE".to_owned()]);
    assert_eq!(within, None::<Quote>);

    let [ClashSide { value, source, rule, message, .. }, _] = sides;
    assert_eq!((value, rule), ("acc".to_owned(), Some("small.fcg:45".to_owned())));
    assert_eq!(message, None::<String>);
    let Quote { words, text, .. } = source.unwrap();
    assert_eq!((words, text), (1_usize..2, "henne".to_owned()));
}

#[test]
fn the_kinds_of_word() {
    struct Own;
    impl Word for Own {
        fn form(&self) -> &str {
            "sover"
        }
    }

    struct Tagged(Vec<Analysis<'static>>);
    impl Word for Tagged {
        fn form(&self) -> &str {
            "ön"
        }

        fn analyses(&self) -> &[Analysis<'_>] {
            &self.0
        }
    }

    let grammar = small();
    let mut parser = grammar.parser();
    let noun = Analysis { lemma: Cow::Borrowed("ö"), tags: vec![Cow::Owned("NOUN".to_owned())] };
    let token = Token { form: Cow::Borrowed("ön"), analyses: vec![noun.clone()] };
    assert_eq!(parser.accepts(&[token, Token::from("sover")]), Ok(true));
    assert_eq!(parser.accepts(&["ön".to_owned(), "sover".to_owned()]), Ok(false));

    let own: [&dyn Word; 2] = [&Tagged(vec![noun]), &Own];
    assert_eq!(parser.accepts(&own), Ok(true));
    assert!(Own.analyses().is_empty());
}

#[test]
fn a_forest() {
    let grammar = small();
    let mut parser = grammar.parser();
    let forest: Forest<'_, '_> = parser.parse(&["hon", "ser", "henne"]).unwrap();
    let count: Count = forest.count().unwrap();
    assert_eq!((count.to_u64(), count.is_infinite()), (Some(1_u64), false));
    assert_eq!(forest.basic().count().unwrap().to_string(), "2");
    assert_eq!(forest.basic().trees().count(), 2);

    let mut ranked: Trees<'_, '_> = forest.ranked();
    assert_eq!(ranked.next().unwrap().to_string(), forest.best().to_string());
    assert!(ranked.next().is_none());
    assert_eq!(ranked.interruption(), None::<&Rejection>);
}

#[test]
fn a_tree_outlives_its_parser() {
    let grammar = small();
    let tree: Tree<'_> = grammar.parser().parse(&["Hon", "sover"]).unwrap().best();
    assert_eq!(tree.to_string(), SLEEPS);
    assert_eq!(tree.score(), 0.5_f64);
    assert_eq!(tree.words().collect::<Vec<&str>>(), ["Hon", "sover"]);
    let categories: Vec<&str> = tree.nodes().filter_map(|node| node.category()).collect();
    assert_eq!(categories, ["Statement", "NP", "Pro", "V"]);

    let root: Node<'_> = tree.root();
    let span: Range<usize> = root.span();
    assert_eq!((span, root.position(), root.word()), (0..2, None, None));
    let positions: Vec<&str> = root.daughters().filter_map(|node| node.position()).collect();
    assert_eq!(positions, ["F", "v"]);

    let head: Node<'_> = root.head().unwrap();
    assert_eq!((head.word(), head.is_guessed()), (Some("sover"), false));
    assert_eq!(head.to_string(), "(V:v sover)");
}

#[test]
fn an_fstructure() {
    let grammar = small();
    let mut parser = grammar.parser();
    let forest = parser.parse(&["Hon", "sover", "inte"]).unwrap();
    let mut all: FStructures<'_> = forest.fstructures(&forest.best());
    let first: Result<FStructure, Rejection> = all.next().unwrap();
    let fstructure = first.unwrap();
    assert!(all.next().is_none());

    let show = |path: &str| match fstructure.get(path).unwrap() {
        Value::Atom(atom) => atom.clone(),
        Value::Form(form) => form.to_string(),
        Value::Matrix(id) => format!("held {} times", fstructure.matrices[*id].references),
    };
    assert_eq!(show("SUBJ CASE"), "nom");
    assert_eq!(show("PRED"), "'sleep<SUBJ>'");
    assert_eq!(show("SUBJ"), "held 2 times");

    let top: MatrixId = fstructure.of_node[0];
    assert_eq!(&fstructure.matrices[top], fstructure.top());
    let Matrix { features, members, nodes, .. } = fstructure.top().clone();
    let (first_feature, _): &(String, Value) = &features[0];
    assert_eq!(first_feature, "PRED");
    assert_eq!((members, nodes), (Vec::<Value>::new(), vec![0_usize, 3]));

    let Some(Value::Form(form)) = fstructure.top().get("PRED") else { panic!("no PRED") };
    let SemanticForm { name, thematic, nonthematic, is_open, .. } = form.clone();
    assert_eq!((name, thematic), ("sleep".to_owned(), vec!["SUBJ".to_owned()]));
    assert_eq!((nonthematic, is_open), (Vec::<String>::new(), false));
}
