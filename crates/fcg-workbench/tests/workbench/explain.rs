use fcg_compiler::Compiler;
use fcg_runtime::{Grammar, RejectionKind};
use fcg_workbench::Explainer;
use serde_json::{Value, json};

use crate::{PAPER, compile, compile_file, compile_with, grammars_folder};

const ENGLISH: &str = r#"schema Clause = subj adv* v (obj) (stop);
    schema Phrase = (det) mod* n;
    identifier v in Clause; identifier n in Phrase;
    category S uses Clause where filled stop message "End with a full stop.";
    category NP uses Phrase;
    category V; category Ving; category N; category D; category Adv; category Size; category Colour;
    config [S, NP, subj]; config [S, NP, obj]; config [S, ".", stop];
    config [S, V, v] message "The verb must be finite.";
    config [S, Adv, adv]* message "An adverb precedes the verb.";
    config [NP, D, det]; config [NP, N, n]; config [NP, Size | Colour, mod]*;
    order Size < Colour message "Size comes before colour.";
    paradigm verb = "s": V | "ing": Ving;
    stem "see": verb; stem "sleep": verb where empty obj;
    word "Åsa", "cat", "dog": N; word "the": D; word "often": Adv; word "big": Size; word "red": Colour;
    start S; fold case;"#;

fn explained(grammar: &Grammar, sentence: &str) -> Value {
    serde_json::from_str(&Explainer::new(grammar.parser()).explain(sentence).unwrap().json())
        .unwrap()
}

/// The first repair, the obstacle, and its message.
fn gist(sentence: &str) -> [String; 3] {
    let json = explained(&compile(ENGLISH), sentence);
    [&json["repairs"][0]["text"], &json["obstacle"]["description"], &json["obstacle"]["message"]]
        .map(|value| value.as_str().unwrap_or_default().to_owned())
}

#[test]
fn the_swedish_verb_comes_second() {
    let grammar = compile_file(&grammars_folder().join("swedish/swedish.fcg"));
    let json = explained(&grammar, "Igår hon hade inte köpt någon cykel.");
    assert_eq!(json["repairs"][0]["text"], "Igår hade hon inte köpt någon cykel.");
    assert_eq!(
        json["obstacle"]["description"],
        "F takes one constituent and has two: \"Igår\", \"hon\""
    );
    assert!(json["obstacle"]["schema"].as_str().unwrap().contains("[Igår] [hon]"));
    assert!(json["obstacle"]["message"].is_string());
}

#[test]
fn each_kind_of_rule_is_named_with_its_message() {
    let order = "in mod, the Size \"big\" must precede the Colour \"red\"";
    assert_eq!(
        gist("The red big cat sleeps."),
        ["The big red cat sleeps.", order, "Size comes before colour."]
    );
    let position = "adv comes before v, so the Adv \"often\" must precede the V \"sleeps\"";
    assert_eq!(
        gist("Åsa sleeps often."),
        ["Åsa often sleeps.", position, "An adverb precedes the verb."]
    );
    assert_eq!(
        gist("Åsa sleeps"),
        ["Åsa sleeps .", "stop must be filled, and is empty", "End with a full stop."]
    );
    let config = "no config rule lets the Ving \"sleeping\" stand in v";
    assert_eq!(gist("Åsa sleeping."), ["Åsa sleeps.", config, "The verb must be finite."]);
    assert_eq!(
        gist("The the cat sleeps.")[1],
        "det takes one constituent and has two: \"The\", \"the\""
    );
    assert_eq!(gist("Åsa sleeps dog.")[1], "with \"sleeps\", obj must be empty, and has \"dog\"");
}

#[test]
fn a_full_position_is_blamed_even_if_only_a_sister_category_takes_the_intruder() {
    let grammar = compile(
        "schema Clause = F v nex*; category S uses Clause; category Straight is S; category Inverted is S;
        category V; category N; category Adv; config [S, V, v]; config [Straight, N, F]; config [Inverted, Adv, F];
        config [Inverted, N, nex]; word \"idag\": Adv; word \"hon\": N; word \"sover\": V; start S;",
    );
    let description = &explained(&grammar, "idag hon sover")["obstacle"]["description"];
    assert_eq!(description, "F takes one constituent and has two: \"idag\", \"hon\"");
}

#[test]
fn the_capital_stays_at_the_beginning_unless_it_belongs_to_the_word() {
    assert_eq!(gist("Often the cat sleeps.")[0], "The cat often sleeps.");
    assert_eq!(gist("Åsa the sleeps.")[0], "The Åsa sleeps.");
}

#[test]
fn several_mistakes_are_mended_together() {
    assert_eq!(
        gist("The red big cat sees the red big dog.")[0],
        "The big red cat sees the big red dog."
    );
    assert_eq!(gist("The catt sees the dgo.")[0], "The cat sees the dog.");
}

#[test]
fn offsets_count_characters_of_the_text_as_given() {
    let json = explained(&compile(ENGLISH), "  Åsa  sleeps often.");
    assert_eq!(json["words"][1], json!({"start": 7, "end": 13, "text": "sleeps"}));
    let edit = &json["repairs"][0]["edits"][0];
    assert_eq!(
        [&edit["kind"], &edit["start"], &edit["end"], &edit["to"]],
        [&json!("move"), &json!(14), &json!(19), &json!(7)]
    );
    assert_eq!(
        json["obstacle"]["rules"][0],
        json!({"text": "schema Clause = subj adv* v (obj) (stop)", "place": "test.fcg:1"})
    );
}

#[test]
fn an_accepted_sentence_shows_its_rules_and_where_readings_part() {
    let json = explained(&compile(PAPER), "Det läser Eva");
    assert_eq!(json["count"], "2");
    assert_eq!(
        json["branches"][1]["rules"],
        json!([{"text": "config [S, NP, F]", "place": "test.fcg:30"}])
    );
    let readings = ["best", "other"].map(|key| json["forks"][0][key].as_str().unwrap()).join(" ");
    assert!(readings.contains("(PNP:nex Eva)") && readings.contains("(PNP:obj Eva)"), "{readings}");
}

#[test]
fn stripped_tables_still_repair_and_say_what_they_lack() {
    let grammar = compile_with(Compiler::new().strip(true), ENGLISH);
    let explanation = Explainer::new(grammar.parser()).explain("Åsa sleeps often.").unwrap();
    assert_eq!(explanation.repairs().next(), Some("Åsa often sleeps."));
    assert!(explanation.to_string().contains("without --strip"));
}

#[test]
fn long_sentences_end_the_search_or_are_refused() {
    let grammar = compile(PAPER);
    assert_eq!(explained(&grammar, &"inte ".repeat(2048))["search_cut_short"], true);
    let mut explainer = Explainer::new(grammar.parser());
    assert_eq!(explainer.explain(&"inte ".repeat(2049)).unwrap_err().kind(), RejectionKind::Limit);
    assert_eq!(explainer.explain(" ").unwrap_err().to_string(), "there are no words");
}
