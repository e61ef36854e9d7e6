use fcg_formats::cfg::import;

#[test]
fn faults_name_their_lines() {
    let errors = import("S -> 'a\n\nS NP\n%begin S\nS -> NP[NUM=sg]\nS -> “a”\nS -> A [2]\n| B")
        .unwrap_err();
    assert_eq!(
        errors.iter().map(|error| error.line_offset).collect::<Vec<_>>(),
        [0, 2, 3, 4, 5, 6, 7]
    );
    assert!(
        errors[3].to_string().contains("feature grammars")
            && errors[4].to_string().contains("typographic")
    );
    assert!(import("# nothing\n").is_err() && import("%start T\nS -> 'a'").is_err());
}
