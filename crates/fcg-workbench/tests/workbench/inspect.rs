use fcg_runtime::Grammar;
use fcg_workbench::inspect::Inspector;
use serde_json::Value;

use crate::compile;

const SMALL: &str = r#"
    schema Clause = (F) NexF (comp); field NexF = v nex*;
    identifier v in Clause;
    category V; category N; category SA;
    category S uses Clause where V in v;
    category MainS is S where filled F; category InfS is S where empty F, no N in nex;
    config [S, N, F]; config [S, V, v]; config [S, N, nex];
    config [MainS, SA, nex]*; config [MainS, InfS, comp];
    word "hann", "sova": V; word "inte": SA; word "jag": N;
    guess /.+a/: N;
    start MainS;
"#;

fn states(grammar: &Grammar, category: &str) -> u64 {
    let all: Value = serde_json::from_str(&Inspector::new(grammar, None).unwrap().json()).unwrap();
    let found =
        all["categories"].as_array().unwrap().iter().find(|entry| entry["name"] == category);
    found.unwrap()["states"].as_u64().unwrap()
}

#[test]
fn states_are_those_of_the_minimal_automaton_without_positions_or_the_empty_string() {
    let grammar = compile(
        r#"
        schema Two = p* q*; category A; category B; category C; category X;
        category Erased uses Two; config [Erased, A, p]*; config [Erased, A, q]*;
        category Free uses Two; config [Free, A, p]; config [Free, B, p];
        config [Free, C, p]; config [Free, X, p]*;
        category Never uses Two where A in p, empty p;
        category NoSuchWord uses Two where "b" in p; config [NoSuchWord, A, p];
        word "a": A; word "b": B;
        "#,
    );
    let found =
        ["Erased", "Free", "Never", "NoSuchWord", "A"].map(|category| states(&grammar, category));
    assert_eq!(found, [2, 9, 0, 0, 0]);
}

#[test]
fn text_names_inherited_constraints_and_fillers() {
    let grammar = compile(SMALL);
    let text = Inspector::new(&grammar, Some("InfS")).unwrap().text();
    let lines: Vec<String> =
        text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    for line in
        ["V in v from S test.fcg:5", "NexF = v nex* test.fcg:2", "(F) (always empty)", "v V"]
    {
        assert!(lines.iter().any(|found| found == line), "{text}");
    }
    assert!(
        Inspector::new(&grammar, Some("Infs"))
            .unwrap_err()
            .to_string()
            .ends_with("did you mean `InfS`?")
    );
}

#[test]
fn att_and_dot_give_the_automaton() {
    let grammar = compile(SMALL);
    assert_eq!(Inspector::new(&grammar, Some("InfS")).unwrap().att().unwrap(), "0\t1\tV\tV\n1\n");
    assert!(
        Inspector::new(&grammar, Some("S"))
            .unwrap()
            .att()
            .unwrap_err()
            .to_string()
            .contains("abstract")
    );

    let grammar = compile(r#"schema A = p; category S uses A; config [S, "\\N \"&", p]; start S;"#);
    let inspector = Inspector::new(&grammar, Some("S")).unwrap();
    assert!(inspector.dot().unwrap().contains(r#"0 -> 1 [label="\"\\\\N \\\"&amp;\""];"#));
    assert_eq!(inspector.att().unwrap().split_whitespace().count(), 5);

    let awkward = ["<script>", "\"", "\\", "(", "|", "=", "&amp;", "\\N", "'", "#", "_", "漢字"];
    let words = awkward.map(fcg_syntax::quoted).join(" | ");
    let source = format!("schema Any = p*; category S uses Any; config [S, {words}, p]*; start S;");
    assert_eq!(states(&compile(&source), "S"), 2);
}

#[test]
fn each_word_that_a_rule_names_is_a_symbol() {
    let grammar = compile(
        r#"schema A = p; category W; category S uses A where "a" | "b" in p; config [S, W, p];
        word "a", "A", "b", "c": W; start S; fold case;"#,
    );
    let att = Inspector::new(&grammar, Some("S")).unwrap().att().unwrap();
    assert_eq!(
        Vec::from_iter(att.lines().filter_map(|arc| arc.split('\t').nth(2))),
        ["W:\"a\"", "W:\"b\""]
    );
}
