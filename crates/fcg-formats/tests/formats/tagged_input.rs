use fcg_formats::apertium;
use fcg_formats::conllu::{Columns, Sentence};
use fcg_runtime::Token;

fn shown(tokens: &[Token]) -> Vec<String> {
    let token = |token: &Token| {
        let analyses = token
            .analyses
            .iter()
            .map(|analysis| format!("/{}:{}", analysis.lemma, analysis.tags.join(" ")));
        token.form.to_string() + &analyses.collect::<String>()
    };
    tokens.iter().map(token).collect()
}

/// Spaces stand for TABs outside comments, and `~` for a space.
pub fn tabbed(text: &str) -> String {
    let line = |line: &str| {
        if line.starts_with("# ") { line.into() } else { line.replace(' ', "\t").replace('~', " ") }
    };
    text.lines().map(|text| line(text) + "\n").collect()
}

#[test]
fn conllu_gives_a_token_for_each_integer_id() {
    let block = tabbed(
        "# sent_id = s1\n1-2 zum _ _ _ _ _ _ _ _\n1 i~dag idag ADV AB|POS Case=Acc,Nom|Degree=Pos 0 root _ _~\n\
         1.1 x x X _ _ _ _ _ _\n2 # _ _ _ _ 1 dep _ _ \n3 _ _ SYM _ _ 2 dep _ _",
    );
    let sentence = Sentence::parse(&block, &Columns::default()).unwrap();
    assert_eq!(
        shown(&sentence.tokens),
        ["i dag/idag:ADV AB|POS AB POS Case=Acc Case=Nom Degree=Pos", "#", "_/_:SYM"]
    );
    assert_eq!(sentence.heads().unwrap(), [None, Some(0), Some(1)]);
    assert_eq!(sentence.comment("sent_id"), Some("s1"));
}

#[test]
fn conllu_plus_names_its_columns() {
    let block =
        tabbed("# global.columns = FORM OWN:X UPOS\nhon a PRON\n# b SYM").replace("# b ", "#\tb\t");
    let first = Sentence::parse(&block, &Columns::default()).unwrap();
    assert_eq!(shown(&first.tokens), ["hon/:PRON", "#/:SYM"]);
    assert_eq!(
        shown(&Sentence::parse("kom\tc\tVERB", first.columns()).unwrap().tokens),
        ["kom/:VERB"]
    );
}

#[test]
fn conllu_faults_name_their_line() {
    for (second_line, message) in [
        ("2 b", "expected 10 columns, and found 2"),
        ("2 b _ _ _ _ _ _ _ _ more", "expected 10 columns, and found 11"),
        ("2~b~c", "found no TAB"),
        ("1 b _ _ _ _ _ _ _ _", "a blank line must end each sentence"),
        ("3 b _ _ _ _ _ _ _ _", "expected ID 2, and found 3"),
        ("2-x b _ _ _ _ _ _ _ _", "is no ID"),
        ("2  _ _ _ _ _ _ _ _", "FORM column is empty"),
        ("2 b _ _ _ _ 2 _ _ _", "cycle"),
        ("2 b _ _ _ _ 3 _ _ _", "no word of the sentence"),
    ] {
        let block = tabbed(&format!("1 a _ _ _ _ 0 _ _ _\n{second_line}"));
        let error = Sentence::parse(&block, &Columns::default())
            .and_then(|sentence| sentence.heads())
            .unwrap_err();
        assert!(error.line_offset == 1 && error.to_string().contains(message), "{error:?}");
    }
}

#[test]
fn apertium_keeps_every_reading_and_every_word() {
    let line = concat!(
        r#"<p>]^hon/ho<n><def>/hon<prn>$ [<b>^]"^\//\/<sym>$\@ [[t:1]]^qx/*qx$[[/]] "#,
        "^bilväg/bil<n><nt><cmp>+väg<n><ut>$ ^kom ihåg/komma<vblex># ihåg$ ^se/se<vblex>$^./.<sent>$^./.<sent>$[]["
    );
    let expected = [
        "hon/ho:n def/hon:prn",
        "\"",
        "///:sym",
        "@",
        "qx",
        "bilväg/bilväg:n ut",
        "kom ihåg/komma ihåg:vblex",
        "se/se:vblex",
        "./.:sent",
    ];
    assert_eq!(shown(&apertium::parse(line).unwrap()), expected);
    assert_eq!(apertium::parse("]").unwrap(), []);
    for faulty in ["^a/a<n>", "^a ^b/b<n>$", "^a/a<n$", "^$", "^se<vblex>$", "a$", "^a/a<n>$]"] {
        assert!(apertium::parse(faulty).is_err(), "{faulty}");
    }
}
