//! Words that mean something in our output formats stay words.

use super::*;

const WORDS: [&str; 11] =
    ["<script>", "\"", "\\", "(", ")", "|", "=", "&amp;", "-LRB-", "#", "</svg><script>"];

/// Each word is both a lexical node's and a bare one, and its own semantic form.
fn folder() -> Folder {
    let folder = Folder::new();
    let strings = WORDS.map(|word| format!("{word:?}"));
    let grammar = format!(
        "schema Clause = p* q*; category W; category S uses Clause; start S;
         word {}: W {{ (^ PRED) = '%word' }};
         config [S, W, p]* weight 1 {{ ! $ (^ WORDS) }}; config [S, {}, q]*;",
        strings.join(", "),
        strings.join(" | ")
    );
    folder.write("g.fcg", grammar);
    folder.write("s.txt", WORDS.join(" "));
    folder
}

fn parse(options: &str) -> String {
    let run = folder().run(&format!("fcg parse g.fcg s.txt --input tokens {options}"));
    assert_eq!(run.status, Some(0), "{run:?}");
    run.out
}

#[test]
fn in_brackets() {
    assert_eq!(parse("--all | grep . | fcg check g.fcg"), "ok\n".repeat(WORDS.len() + 1));
}

#[test]
fn in_json() {
    let object: serde_json::Value = serde_json::from_str(&parse("--format json")).unwrap();
    assert_eq!(object["words"], serde_json::json!(WORDS));
    for command in ["explain g.fcg s.txt", "recognize g.fcg -e '\"\\x'", "inspect g.fcg S"] {
        let run = folder().run(&format!("fcg {command} --format json"));
        assert!(serde_json::from_str::<serde_json::Value>(&run.out).is_ok(), "{run:?}");
    }
}

#[test]
fn in_conllu() {
    let written = parse("--format conllu");
    let rows = written.lines().filter(|line| line.starts_with(char::is_numeric));
    let rows: Vec<Vec<&str>> = rows.map(|row| row.split('\t').collect()).collect();
    assert!(rows.iter().map(|row| row[1]).eq(WORDS));
    assert!(
        rows.iter()
            .all(|row| row.len() == 10
                && row[9].split('|').all(|pair| pair.matches('=').count() == 1))
    );
    assert_eq!(parse("--format conllu | fcg parse g.fcg --input conllu"), parse(""));
}

#[test]
fn in_html_and_svg() {
    let rejected = folder().run("fcg parse g.fcg --format html --input tokens -e '<script>x'").out;
    for page in
        [parse("--format html"), folder().run("fcg inspect g.fcg --format html").out, rejected]
    {
        assert!(page.contains("&lt;script&gt;") && !page.contains("<script>"), "{page}");
    }
    assert!(parse("--format html").contains(">&amp;amp;</text>"));
}

#[test]
fn in_dot() {
    // Words that no rule tells apart share a label, so each gets a position of its own.
    let (folder, mut slots, mut rules) = (folder(), String::new(), String::new());
    for (index, word) in WORDS.iter().enumerate() {
        slots += &format!(" p{index}");
        rules += &format!("config [S, {word:?}, p{index}];");
    }
    folder.write("g.fcg", format!("schema P ={slots}; category S uses P; start S; {rules}"));
    let dot = folder.run("fcg inspect g.fcg S --format dot").out;
    assert!(dot.contains("<script>") && dot.contains("&amp;amp;"), "{dot}");
    for line in dot.lines() {
        let unescaped = line.replace("\\\\", "").replace("\\\"", "");
        let pieces: Vec<&str> = unescaped.split('"').collect();
        let is_syntax = |piece: &&str| !piece.contains(['<', '|', '\\', '#', '&']);
        assert!(pieces.len() % 2 == 1 && pieces.iter().step_by(2).all(is_syntax), "{line}");
    }
}

#[test]
fn a_control_character_is_named_in_a_reason() {
    let run = folder().run("printf '\\033[1m' | fcg recognize g.fcg");
    assert!(run.out.contains("unknown word \"<U+001B>\""), "{run:?}");
}
