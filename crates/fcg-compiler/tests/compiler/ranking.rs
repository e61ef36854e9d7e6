use crate::grammar;

#[test]
fn every_kind_of_weight_adds_to_the_score() {
    let grammar = grammar(
        r#"schema S = (a) (b); category X; category N is X; category V is X;
        category C uses S; start C; identifier b in S;
        config [C, X, a] weight 1; config [C, N, a] weight 2; config [C, N, b];
        weight [C, N, b] 0.25; weight X -0.5;
        word "w": N weight 4; word "w": V; weight "w": V 8; weight C 0.001;"#,
    );
    let mut parser = grammar.parser();
    let ranked: Vec<_> = parser
        .parse(&["w"])
        .unwrap()
        .ranked()
        .map(|tree| format!("{tree} {}", tree.score()))
        .collect();
    assert_eq!(ranked, ["(C (V:a w)) 8.501", "(C (N:a w)) 5.501", "(C (N:b w)) 3.751"]);
    let best = parser.parse(&["w", "w"]).unwrap().best();
    assert_eq!(best.root().head().unwrap().span(), 1..2);
}

#[test]
fn a_count_beyond_machine_words_is_exact_and_its_trees_come_lazily() {
    let grammar = grammar(
        r#"schema S = l r; category A uses S; config [A, A, l]; config [A, A, r];
        word "a": A; start A;"#,
    );
    let mut parser = grammar.parser();
    let forest = parser.parse(&["a"; 51]).unwrap();
    // The 50th Catalan number.
    assert_eq!(forest.count().unwrap().to_string(), "1978261657756160653623774456");
    let trees: std::collections::HashSet<String> =
        forest.trees().take(200).map(|tree| tree.to_string()).collect();
    assert_eq!(trees.len(), 200);
}
