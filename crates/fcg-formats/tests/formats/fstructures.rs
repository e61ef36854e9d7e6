//! Attribute-value matrices, and the descriptions of Ahrenberg's SVE.UCP paper, whose examples
//! these are.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use fcg_compiler::Compiler;
use fcg_features::FStructure;
use fcg_formats::avm::Avm;
use fcg_formats::ucp::Style;
use fcg_runtime::Grammar;
use serde_json::json;

fn fstructure(description: &str) -> FStructure {
    let source = format!("category W; start W; word \"w\": W {{ {description} }};");
    let grammar =
        Grammar::from_bytes(Compiler::new().compile_str("test.fcg", &source).unwrap().bytes())
            .unwrap();
    let mut parser = grammar.parser();
    let forest = parser.parse(&["w"]).unwrap();
    forest.fstructures(&forest.best()).next().unwrap().unwrap()
}

#[test]
fn a_shared_value_has_one_tag_in_every_format() {
    let fstructure =
        fstructure("(^ X S) = (^ S)  (^ S A) = \"<b>\"  (^ X UP) = ^  a $ (^ M)  b $ (^ M)");
    let avm = Avm::new(&fstructure);
    let lines = [
        "#1 ⎡X  ⎡S   #2⎤   ⎤",
        "   ⎢   ⎣UP  #1⎦   ⎥",
        "   ⎢S  #2 [A  <b>]⎥",
        "   ⎢M  ⎧a⎫        ⎥",
        "   ⎣   ⎩b⎭        ⎦",
    ];
    assert_eq!(avm.to_string().lines().collect::<Vec<_>>(), lines);
    let shared = json!({ "$id": 2, "A": "<b>" });
    let holder = json!({ "S": { "$ref": 2 }, "UP": { "$ref": 1 } });
    assert_eq!(
        avm.to_json(),
        json!({ "$id": 1, "X": holder, "S": shared, "M": { "$members": ["a", "b"] } })
    );
    let html = avm.to_html();
    assert_eq!(html.matches("<span class=\"tag\">2</span>").count(), 2);
    assert!(html.contains("&lt;b&gt;"));
}

#[test]
fn deep_matrices_are_continued_below() {
    let fstructure = fstructure(&format!("(^ {}) = end", "F ".repeat(60)));
    let avm = Avm::new(&fstructure);
    assert_eq!(avm.to_string().lines().count(), 3);
    assert_eq!(avm.to_json()["$others"][1]["$id"], 2);
}

static SWEDISH: LazyLock<Grammar> = LazyLock::new(|| {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../grammars/swedish/swedish.fcg");
    Grammar::from_bytes(Compiler::new().compile_file(path).unwrap().bytes()).unwrap()
});

/// A printed description read back by its columns, as paths below SENT with their values.
struct Ucp(BTreeMap<String, String>);

impl Ucp {
    fn of(sentence: &str) -> Self {
        let mut parser = SWEDISH.parser();
        let forest = parser.parse(&SWEDISH.tokenize(sentence)).unwrap();
        let tree = forest.best();
        let fstructure = forest.fstructures(&tree).next().unwrap().unwrap();
        let text = Style::of(&SWEDISH)
            .unwrap()
            .describe(&tree, &fstructure, Some(forest.sentence()))
            .to_string();
        let (mut pairs, mut path) = (BTreeMap::new(), Vec::new());
        for line in text.lines() {
            let mut steps: Vec<&str> =
                line.trim().split(" = ").map(|step| step.trim_start_matches('(')).collect();
            let last = steps.pop().unwrap();
            let value = last.trim_end_matches(')');
            path.extend(steps);
            let key = path.join(" ");
            assert!(
                pairs
                    .insert(
                        key.strip_prefix("* SENT ").unwrap_or(&key).to_owned(),
                        value.to_owned()
                    )
                    .is_none()
            );
            path.truncate(path.len() - 1 - (last.len() - value.len()).min(path.len() - 1));
        }
        Self(pairs)
    }

    #[track_caller]
    fn has(&self, statements: &[&str]) {
        for statement in statements {
            let (path, value) = statement.split_once(" = ").unwrap();
            assert_eq!(
                self.0.get(path).map(String::as_str),
                Some(value),
                "{path} in {:#?}",
                self.0
            );
        }
    }

    /// The lexeme of each of the numbered units under a prefix.
    fn lexemes(&self, prefix: &str) -> Vec<&str> {
        let lexeme = |number: usize| {
            let unit = format!("{prefix}{number} ");
            let own = |path: &String| {
                path.strip_prefix(&unit).is_some_and(|rest| rest.split(' ').skip(1).eq(["LEX"]))
            };
            self.0.iter().find(|(path, _)| own(path)).map(|(_, value)| value.as_str())
        };
        (1..9).filter_map(lexeme).collect()
    }
}

#[test]
fn example_1() {
    Ucp::of("Eva läser det.").has(&[
        "* SENT.CAT = SENT",
        "* SENT.FEAT CPLX = SIMPLE",
        "PHR.CAT = CL",
        "CL.FEAT TYPE = MAIN",
        "CL.FEAT MODE = DECL",
        "CL.FEAT TENSE = PRES",
        "FUND PHR.CAT = NP",
        "FUND NP.FEAT PROPR = +",
        "FUND NP.FEAT NUMB = SING",
        "FUND NP.FEAT GENDER = UTR",
        "FUND NP.FEAT CASE = NIL",
        "FUND NP.FEAT LEX = !EVA",
        "FUND NAME1 WORD.CAT = NOUN",
        "FUND NAME1 STEM CHARS 2 = V",
        "FUND NAME1 STEM MORPH.CAT = NOUNSTEM",
        "PRED VP.FEAT FIN = +",
        "PRED VP.FEAT LEX = !LÄSA",
        "PRED VFIN WORD.CAT = VERB",
        "PRED VFIN STEM CHARS 3 = S",
        "PRED VFIN STEM CONJ = -ER",
        "PRED VFIN FLEX CHARS 1 = E",
        "PRED VFIN FLEX MORPH.CAT = VERB.FLEX",
        "PRED OBJ NP.FEAT GENDER = NEUTR",
        "PRED OBJ NP.FEAT PERS = 3",
        "PRED OBJ NP.FEAT LEX = !DEN",
        "PRED OBJ HEAD WORD.CAT = PRO",
        "PRED OBJ HEAD CHARS 3 = T",
        "SUBJ = <* SENT FUND>",
        "ORDER = <FUND PRED>",
        "PRED ORDER = <VFIN OBJ>",
        "PRED VFIN ORDER = <STEM FLEX>",
    ]);
}

#[test]
fn example_26_has_eva_as_its_subject() {
    Ucp::of("Det läser Eva.").has(&["SUBJ NP.FEAT LEX = !EVA", "PRED OBJ = <* SENT FUND>"]);
}

#[test]
fn examples_7_to_11_number_like_units_in_order() {
    let goods = Ucp::of("Man säljer ägg, potatis, grönsaker, blommor och mycket annat där.");
    assert_eq!(goods.lexemes("PRED OBJ ")[..4], ["!ÄGG", "!POTATIS", "!GRÖNSAK", "!BLOMMA"]);
    goods.has(&["PRED OBJ NP.FEAT COORD = +", "PRED OBJ ORDER = <1 2 3 4 CONJ 5>"]);
    assert_eq!(
        Ucp::of("Han har en fin, billig, liten lägenhet.").lexemes("PRED OBJ MOD "),
        ["!FIN", "!BILLIG", "!LITEN"]
    );
    let adverbs = Ucp::of("De har nog tyvärr antagligen redan glömt det.");
    assert_eq!(adverbs.lexemes("ADV.SENT "), ["!NOG", "!TYVÄRR", "!ANTAGLIGEN", "!REDAN"]);
    Ucp::of("Tager du, Karl Teodor Erik Jakob Olsson, denna Eva Margareta?").has(&[
        "SUBJ ADJUNCTS 1 ORDER = <NAME1 NAME2 NAME3 NAME4 NAME5>",
        "PRED OBJ ORDER = <DET NAME1 NAME2>",
    ]);
    let dinner = Ucp::of("Igår åt jag middag med Svante på Wermlandskällaren.");
    dinner.has(&["ADV 1 = <* SENT FUND>"]);
    assert_eq!(dinner.lexemes("ADV "), ["!MED", "!PÅ"]);
}

#[test]
fn example_18_refers_to_the_foundation_from_afar() {
    Ucp::of("Glasögonen brukar hon glömma var hon har lagt.")
        .has(&["PRED XCOMP PRED COMP PRED XCOMP PRED OBJ = <* SENT FUND>"]);
}

#[test]
fn example_19_orders_a_discontinuous_predicate_with_variables() {
    Ucp::of("Då gav han äntligen upp.")
        .has(&["ORDER = <# FUND C SUBJ ADV.SENT X>", "PRED ORDER = <# C VFIN X PRT>"]);
}

#[test]
fn example_25_has_a_controlled_subject() {
    Ucp::of("Pelle lovade komma.")
        .has(&["SUBJ = <* SENT FUND>", "PRED XCOMP SUBJ = <* SENT FUND>"]);
}
