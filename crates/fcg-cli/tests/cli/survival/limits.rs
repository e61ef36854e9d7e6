use super::*;

const RECURSIVE: &str = r#"schema P = w (rest); category W; category S uses P; start S; word "a": W;
    config [S, W, w] { ^ = ! }; config [S, S, rest] { (^ NEXT) = ! };"#;

#[test]
fn a_tree_300_000_deep() {
    let folder = Folder::new();
    folder.write("g.fcg", RECURSIVE);
    let deep = |word| {
        format!("(S{} (W:w {word}){}\n", " (W:w a) (S:rest".repeat(299_999), ")".repeat(300_000))
    };
    folder.write(
        "t.txt",
        [deep("a"), deep("b"), "(".repeat(300_000) + "\n", "(S (W:w a))\n".into()].concat(),
    );
    let run = folder.run("fcg check g.fcg t.txt");
    assert_eq!((run.answers(), run.status), (vec!["ok", "bad", "bad", "ok"], Some(1)));
    assert!(run.out.len() < 2000);
    let run = folder.run("fcg check --functional g.fcg t.txt");
    assert!(
        run.answers()[0] == "ok" || run.out.lines().next().unwrap().contains("limit"),
        "{run:?}"
    );
    assert_eq!(run.answers()[1..], ["bad", "bad", "ok"]);
}

#[test]
fn a_line_of_500_000_words() {
    let folder = Folder::new();
    folder.write("g.fcg", RECURSIVE);
    folder.write("s.txt", format!("a\n{}\na a\n", "a ".repeat(500_000)));
    for command in [
        "recognize",
        "parse",
        "parse --count",
        "parse --robust",
        "parse --input tokens",
        "explain --format json",
    ] {
        let run = folder.run(&format!("fcg {command} g.fcg s.txt"));
        let refusals: Vec<bool> = run
            .out
            .lines()
            .map(|line| line.contains("s.txt:2: ") && line.contains("limit"))
            .collect();
        assert_eq!((refusals, run.status), (vec![false, true, false], Some(2)), "{command}");
    }
}

#[test]
fn a_line_of_more_tokens_than_memory_holds() {
    let folder = Folder::new();
    folder.write("g.fcg", RECURSIVE);
    folder.write("s.txt", format!("{}\na\n", ".".repeat(30_000_000)));
    for notation in ["text", "apertium"] {
        let run = folder.run(&format!("fcg recognize g.fcg s.txt --input {notation}"));
        assert_eq!((run.answers(), run.status), (vec!["bad", "ok"], Some(2)), "{notation}");
    }
}

#[test]
fn a_position_with_40_at_most_once_rules() {
    let folder = Folder::new();
    let rule = |n| format!("category C{n}; word \"w{n}\": C{n}; config [S, C{n}, p];\n");
    folder.write(
        "g.fcg",
        format!(
            "schema P = p*; category S uses P; start S;\n{}",
            (0..40).map(rule).collect::<String>()
        ),
    );
    let run = folder.run("fcg recognize g.fcg -e 'w3 w39 w0' -e 'w3 w39 w3'");
    let is_refused = run.status == Some(2)
        && ["limit", "`S`", "g.fcg:"].iter().all(|part| run.err.contains(part));
    assert!(is_refused || run.answers() == ["ok", "bad"], "{run:?}");
}

#[test]
fn deep_nesting_in_a_grammar() {
    let folder = Folder::new();
    let chain = |link: fn(usize) -> String| (0..100_000).map(link).collect::<String>();
    for (what, statements) in [
        ("fields", format!("schema Q = f0; {}", chain(|n| format!("field f{n} = f{};\n", n + 1)))),
        (
            "templates",
            format!(
                "word \"b\": W {{ @T0 }}; template T100000 {{ }}; {}",
                chain(|n| format!("template T{n} {{ @T{} }};\n", n + 1))
            ),
        ),
        (
            "paradigms",
            format!(
                "stem \"b\": p0; paradigm p100000 = \"\": W; {}",
                chain(|n| format!("paradigm p{n} = p{};\n", n + 1))
            ),
        ),
        (
            "categories",
            format!("category C100000; {}", chain(|n| format!("category C{n} is C{};\n", n + 1))),
        ),
        (
            "descriptions",
            format!("word \"b\": W {{ {} (^ A) {} }};", "[".repeat(100_000), "]".repeat(100_000)),
        ),
        ("patterns", format!("pattern /{}a{}/: W;", "(".repeat(100_000), ")".repeat(100_000))),
    ] {
        folder.write("g.fcg", format!("{RECURSIVE}\n{statements}"));
        let run = folder.run("fcg recognize -q g.fcg -e a");
        assert!(
            run.status == Some(0) || run.status == Some(2) && run.err.contains("g.fcg:"),
            "{what}: {run:?}"
        );
    }
}

#[test]
fn items_that_would_take_many_times_their_size() {
    let folder = Folder::new();
    folder.write(
        "s.conllup",
        format!("# global.columns = FORM\n{}\nhon\nsover\n", "a\n".repeat(1_000_000)),
    );
    folder.write("g.fug", "()");
    folder.write("in", format!("({})\n()\n", "a ".repeat(3_000_000)));
    for (command, next) in [("recognize g.fcg s.conllup", "ok"), ("unify g.fug in", "()")] {
        let run = folder.run(&format!("fcg {command}"));
        assert_eq!((run.answers(), run.status), (vec!["bad", next], Some(2)), "{command}");
    }
}

#[test]
fn endless_input_that_is_no_text() {
    for command in
        ["unify /dev/zero", "import cfg /dev/zero", "test g.fcg /dev/zero", "parse g.fcg /dev/zero"]
    {
        let run = Folder::new().run(&format!("fcg {command}"));
        assert!(run.status == Some(2) && run.err.contains("/dev/zero"), "{command}: {run:?}");
    }
}
