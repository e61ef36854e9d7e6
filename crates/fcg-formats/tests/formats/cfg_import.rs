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

#[test]
fn probabilities_are_on_every_rule_or_on_none() {
    let line = |text| import(text).unwrap_err()[0].line_offset + 1;
    assert_eq!(line("S -> A [1.0]\nA -> 'a' [1.0] |"), 2);
    assert_eq!(line("S -> A [1.0]\nA -> # B [1.0]"), 2);
    assert_eq!(line("S -> 'a' [0.5] 'b' [0.5]"), 1);
    let warnings = import("S -> A [1.0]\nA -> 'a' [0.5]").unwrap().warnings;
    assert_eq!(warnings, ["line 2: the probabilities of `A` do not sum to 1"]);
}

#[test]
fn comments_stay_comments() {
    let plain = import("S -> 'a' | 'b'").unwrap();
    assert_eq!(import("# -> is the arrow\n#S -> 'c'\nS -> 'a' # first \\\n | 'b'").unwrap(), plain);
}

#[test]
fn a_terminal_is_no_token_unit_if_its_parts_are_terminals() {
    let imported = import("S -> 'a' 'b'\nS -> 'c' 'a b'").unwrap();
    assert!(!imported.text.contains("token") && imported.warnings[0].starts_with("line 2: "));
}

#[test]
fn a_listed_terminal_is_one_token_unless_its_parts_are_listed() {
    let warning = |text| import(text).unwrap().warnings.remove(0);
    assert!(warning("S -> 'a b' | 'b' | 'a' 'c'").contains("is one token"));
    assert!(warning("S -> 'a b' | 'b' | 'a'").contains("matches nothing"));
}

#[test]
fn a_comment_that_looks_like_daughters_gets_a_warning() {
    for rule in ["Q -> # CD", "Q -> CD # CD | Q", "Q -> CD #", "Q -> CD#1"] {
        let warnings = import(&format!("S -> Q\n{rule}\nCD -> '5'")).unwrap().warnings;
        assert!(warnings[0].starts_with("line 2: `#` starts a comment"), "{rule}: {warnings:?}");
    }
}
