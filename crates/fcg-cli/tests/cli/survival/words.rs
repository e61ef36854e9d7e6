//! Words as word processors, spreadsheets and other languages write them.

use super::*;

const WORDS: &str = "schema P = w*; category S uses P; category N; config [S, N, w]*; start S;";

/// The words that a grammar of any words, with these statements, finds in a text.
fn words(statements: &str, text: &str) -> Vec<String> {
    let folder = Folder::new();
    folder.write("g.fcg", format!("{WORDS} guess else /.+/: N; {statements}"));
    folder.write("in", text);
    let run = folder.run("fcg parse g.fcg in --format json");
    let object: serde_json::Value = serde_json::from_str(&run.out).expect(&run.err);
    serde_json::from_value(object["words"].clone()).unwrap()
}

#[test]
fn invisible_characters_count_for_nothing() {
    let folder = Folder::with_inputs();
    let run = folder.run("fcg recognize swedish invisible.txt");
    assert_eq!(run.answers(), ["ok", "bad", "ok", "ok"]);

    let tree = folder.run("fcg parse g.fcg -e 'hon sover'").out;
    for mark in "\u{ad}\u{200b}\u{200c}\u{200d}\u{200e}\u{202b}\u{2060}\u{2066}\u{61c}".chars() {
        let write = |text: &str| folder.write("in", text.replace('~', &mark.to_string()));
        write("~\n~hon~ ~ so~~ver~\n ~\n");
        assert_eq!(folder.run("fcg parse g.fcg in").out, tree, "{mark:?}");
        assert_eq!(folder.run("fcg parse g.fcg in --input tokens").out, tree, "{mark:?}");

        write("~# global.columns = ID FORM\n1\tho~n\n~2\tsover~\n~\n");
        assert_eq!(folder.run("fcg parse g.fcg in").out, tree, "{mark:?}");
        write("^ho~n/hon<x>$~ ^~/*~$ ^sover/sova<x>$\n");
        assert_eq!(folder.run("fcg parse g.fcg in").out, tree, "{mark:?}");
        write("~(NP (N:n b~åt)~)\n");
        assert_eq!(folder.run("fcg check g.fcg in").out, "ok\n", "{mark:?}");
        write("~*sover so~ver\nho~n sover\t1\n");
        assert_eq!(folder.run("fcg test g.fcg in").status, Some(0), "{mark:?}");
    }
}

#[test]
fn units_and_the_grammars_own_words_overlook_them_too() {
    assert_eq!(
        words("token \"i dag\";", "i\u{200b} da\u{ad}g, a\u{ad}\u{30a}"),
        ["i dag", ",", "å"]
    );
    assert_eq!(words("word \"t.e\u{ad}x.\", \"\u{ad}\": N;", "t.ex."), ["t.ex."]);
}

#[test]
fn selectors_count_only_where_they_can_pick_a_shape() {
    for mark in "\u{34f}\u{180e}\u{fe0f}\u{e0020}\u{e0100}".chars() {
        let text = "~hon~ ~ so~~ver".replace('~', &mark.to_string());
        assert_eq!(words("", &text), ["hon", "sover"], "{mark:?}");
    }
    let spelt = ["❤\u{fe0f}", "1\u{fe0f}\u{20e3}", "葛\u{e0100}", "🏴\u{e0067}\u{e007f}"];
    assert_eq!(words("", &spelt.join(" ")), spelt);
}

#[test]
fn scripts_that_spell_with_joiners_keep_them() {
    let spelt = ["می\u{200c}خواهم", "क्\u{200d}ष", "അവന്\u{200d}", "PDF\u{200c}ها"];
    assert_eq!(words("", &spelt.join(" \u{200f}")), spelt);
}

#[test]
fn a_conllu_word_that_is_all_invisible_keeps_its_leaf() {
    let folder = Folder::new();
    folder.write("g.fcg", format!("{WORDS} guess else /.+/: N;"));
    folder.write("in", "# global.columns = ID FORM\n1\ta\n2\t\u{ad}\n");
    assert_eq!(folder.run("fcg parse g.fcg in").out, "(S (N:w a) (N:w \u{ad}))\n");
    assert_eq!(folder.run("fcg parse g.fcg in | fcg check g.fcg").out, "ok\n");
}

#[test]
fn a_unit_parts_from_its_word_at_an_apostrophe() {
    let run = Folder::with_inputs().run("fcg parse elision.fcg -e \"l'homme\"");
    assert_eq!(run.out, "(NP (D:det l') (N:n homme))\n");

    let grammar = r#"fold case; token "l'", /qu['’]/, "d'", "'s", "n't", "-il", /[a-z]+-/;
                     word "d'abord", "do", "-il": N; pattern /l'[0-9]+/: N;"#;
    for (text, cut) in [
        ("L'homme.", "L' homme ."),
        ("qu’l'aujourd'hui", "qu’ l' aujourd'hui"),
        ("qu'd'abord l'12", "qu' d'abord l'12"),
        ("Eva's o'shea", "Eva 's o'shea"),
        ("don't. won't n't", "do n't . won't n't"),
        ("dit-il e-post x-ile", "dit -il e-post x-ile"),
    ] {
        assert_eq!(words(grammar, text).join(" "), cut);
    }
}

#[test]
fn a_spreadsheets_quotes_are_no_part_of_a_full_form() {
    let folder = Folder::with_inputs();
    let run = folder.run("fcg recognize quoted.fcg -e 1,5-åring -e '12\"'");
    assert_eq!((run.answers(), &*run.err), (vec!["ok", "ok"], ""));

    folder.write(
        "quoted.tsv",
        "\"# a, b\"\t\t\n\"\t\"\tN\n\"\"\t\"\"\tN\n\"a\u{ad}b\"\t\"\"\t\"X;N\"\n",
    );
    let run = folder.run("fcg recognize quoted.fcg -e '\"' -e '\"\"' -e ab");
    assert_eq!((run.answers(), &*run.err), (vec!["ok"; 3], ""));
}

#[test]
fn nor_of_a_suite() {
    let folder = Folder::new();
    folder.write("g.fcg", format!(r#"{WORDS} word "a", ",", "\"": N; category X; word "x": X;"#));
    let suite = |tree| {
        [
            r##""# a, b""##,
            r#""a, a"|(S (N:w a) (N:w ,) (N:w a))"#,
            r#""*a, x"||"#,
            &format!(r##""a """|"1"|"{tree}"|"# a, b""##),
            // These quotes are words.
            r#""a"|(S (N:w ") (N:w a) (N:w "))"#,
            r#""a,"|(S (N:w ") (N:w a) (N:w ,) (N:w "))"#,
            r#"\"a,"|1"#,
        ]
        .map(|line| line.replace('|', "\t") + "\n")
        .concat()
    };

    folder.write("g.suite", suite("(S (N:w a))"));
    let run = folder.run("fcg test g.fcg --update");
    assert!(run.out.contains("5 passed, 0 failed, 1 updated"), "{run:?}");
    let updated = std::fs::read_to_string(folder.path("g.suite")).unwrap();
    assert_eq!(updated, suite(r#"(S (N:w a) (N:w ""))"#));
    assert_eq!(folder.run("fcg test g.fcg").status, Some(0));
}

#[test]
fn no_backslash_stands_before_a_bracket() {
    let folder = Folder::with_inputs();
    let tree = folder.run("fcg parse swedish backslash.txt").out;
    assert!(tree.contains(" \\ )") && !tree.contains("\\)"), "{tree}");

    // Release 0.1 wrote no space.
    for tree in [tree.clone(), tree.replace("\\ )", "\\)")] {
        folder.write("tree", &tree);
        assert_eq!(folder.run("fcg check swedish tree").out, "ok\n");
        folder.write("suite", format!("Hon skrev \\\t{tree}"));
        assert_eq!(folder.run("fcg test swedish suite -q").status, Some(0));
    }
}

#[test]
#[ignore = "needs NLTK"]
fn corpus_tools_nltk_reads_a_backslash() {
    let read = "import sys, nltk; print(*nltk.Tree.fromstring(sys.stdin.read()).leaves())";
    let line = format!("fcg parse swedish backslash.txt | python3 -c '{read}'");
    assert_eq!(Folder::with_inputs().run(&line).out, "Hon skrev \\\n");
}
