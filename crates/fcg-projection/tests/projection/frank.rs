//! The results of Frank (2003).

use std::collections::BTreeSet;
use std::sync::LazyLock;

use super::*;

static GERMAN: LazyLock<Grammar> = LazyLock::new(|| shipped("german/german.fcg"));
static OF_GERMAN: LazyLock<Principles> = LazyLock::new(|| principles_of(&GERMAN));
static OF_PAPER: LazyLock<Principles> =
    LazyLock::new(|| principles_of(&shipped("frank/principles.fcg")));

fn from_words(sentence: &str, options: Options) -> Result<Readings<'static>, Rejection> {
    let words = GERMAN.tokenize(sentence);
    let tree = GERMAN.parser().parse(&words).unwrap().best();
    OF_GERMAN.projector(options).project(LabelledTree::from_parse(&tree, &words)?)
}

/// The paper's sentence as another parser gives it, with these chunks after the object.
fn penn(chunks: &str) -> String {
    format!(
        "(CL-V2 (VF (NP (ART Das) (NN Gericht))) (LB-VFIN (VAFIN wird))
           (MF (NP (ART den) (NN Antrag)) {chunks}) (RB-VINF (VVINF ablehnen)))"
    )
}

fn genitives(count: usize) -> String {
    penn(&(1..=count).map(|n| format!("(NP (ART des) (NN G{n}))")).collect::<String>())
}

/// Each adjunct with its host.
fn attachments(reading: &FStructure) -> BTreeSet<(String, String)> {
    let name = |id: usize| match reading.matrices[id].get("PRED") {
        Some(Value::Form(form)) => form.name.clone(),
        other => panic!("{other:?} is no semantic form"),
    };
    let mut pairs = BTreeSet::new();
    for (host, matrix) in reading.matrices.iter().enumerate() {
        let Some(&Value::Matrix(set)) = matrix.get("ADJ") else { continue };
        for member in &reading.matrices[set].members {
            let &Value::Matrix(adjunct) = member else { panic!("an adjunct is an f-structure") };
            pairs.insert((name(adjunct), name(host)));
        }
    }
    pairs
}

fn hosts_of(readings: &[FStructure], adjunct: &str) -> Vec<String> {
    readings
        .iter()
        .flat_map(attachments)
        .filter(|pair| pair.0 == adjunct)
        .map(|pair| pair.1)
        .collect()
}

#[test]
fn the_example_has_a_strict_and_a_parallel_reading() {
    let tree = penn("(NP (ART des) (NN Chefs)) (NP (ART der) (NE Erba-AG))");
    let sentence = "Das Gericht wird den Antrag des Chefs der Erba-AG ablehnen";
    for readings in [
        from_words(sentence, Options::default()),
        project(&OF_GERMAN, &tree),
        project(&OF_PAPER, &tree),
    ] {
        let readings = listed(readings.unwrap());
        assert_eq!(hosts_of(&readings, "Chefs"), ["Antrag", "Antrag"]);
        assert_eq!(hosts_of(&readings, "Erba-AG"), ["Chefs", "Antrag"]);
        for reading in &readings {
            let found =
                ["PRED", "TENSE", "SUBJ PRED", "OBJ PRED"].map(|path| at(reading, path).unwrap());
            assert_eq!(found, ["ablehnen", "future", "Gericht", "Antrag"]);
        }
    }
}

#[test]
fn uniqueness_and_then_valency_narrow_the_contexts() {
    let tree = LabelledTree::from_brackets(&penn("(NP (ART der) (NE Erba-AG))")).unwrap();
    let project = |ignores_valency| {
        OF_PAPER.projector(Options { ignores_valency, is_robust: false }).project(tree.clone())
    };
    let chart = project(true).unwrap().chart().unwrap();
    assert_eq!(at(&chart.certain, "SUBJ PRED"), Some("Gericht"));
    assert!(
        chart
            .disjunctions
            .iter()
            .all(|disjunction| tree.excerpt(disjunction.node) == "der Erba-AG")
    );
    let functions = ["OBJ-TH PRED", "OBL-TH PRED", "OBJ ADJ 1 PRED"];
    let readings = listed(project(true).unwrap());
    assert_eq!(readings.len(), 3);
    assert!(
        readings.iter().zip(functions).all(|(reading, path)| at(reading, path) == Some("Erba-AG"))
    );

    let chart = project(false).unwrap().chart().unwrap();
    assert!(chart.disjunctions.is_empty());
    assert_eq!(at(&chart.certain, "OBJ ADJ 1 PRED"), Some("Erba-AG"));
}

#[test]
fn a_later_chunk_attaches_to_the_second_of_two_adjuncts_and_never_to_the_first() {
    let mut readings = listed(project(&OF_PAPER, &genitives(3)).unwrap());
    readings.retain(|reading| attachments(reading).contains(&("G2".into(), "Antrag".into())));
    assert_eq!(hosts_of(&readings, "G3"), ["G2", "Antrag"]);
}

#[test]
fn a_pp_may_attach_to_the_clause_and_a_genitive_may_not() {
    let tree = penn("(NP (ART des) (NN Chefs)) (PP (APPR auf) (NN Befreiung))");
    for principles in [&*OF_PAPER, &*OF_GERMAN] {
        let readings = listed(project(principles, &tree).unwrap());
        assert_eq!(hosts_of(&readings, "Befreiung"), ["Chefs", "Antrag", "ablehnen"]);
        assert_eq!(hosts_of(&readings, "Chefs"), ["Antrag"; 3]);
    }
}

#[test]
fn genitives_give_the_catalan_numbers() {
    for (count, catalan) in (1..).zip([1, 2, 5, 14, 42, 132, 429, 1430]) {
        let sentence =
            format!("Das Gericht wird den Antrag {}ablehnen", "des Chefs ".repeat(count));
        for readings in
            [project(&OF_PAPER, &genitives(count)), from_words(&sentence, Options::default())]
        {
            let mut readings = readings.unwrap();
            assert_eq!(readings.count().unwrap().to_string(), catalan.to_string());
            let readings = listed(readings);
            assert_eq!(readings.len(), catalan);
            assert_eq!(readings.iter().collect::<std::collections::HashSet<_>>().len(), catalan);
        }
    }
}

#[test]
fn fifteen_genitives_stay_packed() {
    let sentence = format!("Das Gericht wird den Antrag {}ablehnen", "des Chefs ".repeat(15));
    for readings in [project(&OF_PAPER, &genitives(15)), from_words(&sentence, Options::default())]
    {
        let mut readings = readings.unwrap();
        assert!(readings.first().get(&format!("OBJ{}", " ADJ 1".repeat(15))).is_some());
        assert_eq!(readings.count().unwrap().to_string(), "9694845");
        let hosts: Vec<usize> =
            readings.chart().unwrap().disjunctions.iter().map(|d| d.contexts.len()).collect();
        assert_eq!(hosts, (2..=15).collect::<Vec<_>>());
    }
}

#[test]
fn a_missing_argument_is_named_and_robustness_forgives_it() {
    let sentence = format!("Der Richter {}wird ablehnen", "des Chefs ".repeat(15));
    let reason = from_words(&sentence, Options::default()).err().unwrap().to_string();
    assert!(reason.contains("OBJ") || reason.contains("COMP"), "{reason}");
    assert!(from_words(&sentence, Options { is_robust: true, ..Options::default() }).is_ok());
}

#[test]
fn german_clauses_get_their_functions() {
    let cases: [(&str, &[(&str, &str)]); 6] = [
        (
            "Den Hund sieht der Mann.",
            &[("SUBJ PRED", "Mann"), ("OBJ PRED", "Hund"), ("PRED", "sehen")],
        ),
        ("Er lehnt den Antrag ab.", &[("PRED", "ablehnen"), ("OBJ CASE", "acc")]),
        ("Der Antrag wird abgelehnt.", &[("VOICE", "passive"), ("SUBJ PRED", "Antrag")]),
        (
            "Sie hat dem Kind einen Ball gegeben.",
            &[("ASPECT", "perfect"), ("OBJ-TH PRED", "Kind"), ("OBJ PRED", "Ball")],
        ),
        (
            "Ich weiß, dass er den Antrag ablehnen wird.",
            &[("COMP TENSE", "future"), ("COMP OBJ PRED", "Antrag")],
        ),
        (
            "Der Antrag des Chefs ist wichtig.",
            &[("SUBJ ADJ 1 PRED", "Chefs"), ("PREDLINK PRED", "wichtig")],
        ),
    ];
    for (sentence, expected) in cases {
        let readings = from_words(sentence, Options::default())
            .unwrap_or_else(|why| panic!("{sentence} {why}"));
        expected.iter().for_each(|(path, value)| {
            assert_eq!(at(readings.first(), path), Some(*value), "{sentence} {path}")
        });
    }
}

#[test]
fn warlpiri_case_puts_the_rock_in_the_subject() {
    let grammar = shipped("warlpiri/warlpiri.fcg");
    let mut parser = grammar.parser();
    let forest =
        parser.parse(&grammar.tokenize("Japanangka-rlu luwa-rnu marlu pirli-ngka-rlu")).unwrap();
    let readings: Vec<_> =
        forest.trees().flat_map(|tree| forest.fstructures(&tree)).map(Result::unwrap).collect();
    let [reading] = &readings[..] else { panic!("there are {} readings", readings.len()) };
    let found =
        ["SUBJ PRED", "SUBJ OBL-LOC PRED", "OBJ PRED"].map(|path| at(reading, path).unwrap());
    assert_eq!(found, ["Japanangka", "rock", "kangaroo"]);
}
