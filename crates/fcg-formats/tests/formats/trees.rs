use fcg_formats::conllu::{Column, Columns, Sentence};
use fcg_formats::trees::{ClauseSchema, SchemaTable, conllu, html, json};
use fcg_runtime::{Grammar, Token, Tree};
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use crate::tagged_input::tabbed;
use crate::{AWKWARD, SMALL, awkward_grammar, compile};

fn best<'g>(grammar: &'g Grammar, words: &[&str]) -> Tree<'g> {
    grammar.parser().parse(words).unwrap().best()
}

fn as_json(tree: &Tree) -> Value {
    let mut bytes = Vec::new();
    json::write(&mut bytes, tree, &[]).unwrap();
    serde_json::from_slice(&bytes).unwrap()
}

fn as_conllu(block: &str, tree: Option<&Tree>, comments: &[(&str, String)]) -> String {
    let mut bytes = Vec::new();
    let grammar = compile(SMALL);
    let writer = conllu::Writer::new(&grammar, conllu::Scope::Syntax);
    let sentence = Sentence::parse(block, &Columns::default()).unwrap();
    let answer = conllu::Answer { tree, rejection: None, comments };
    writer.write(&mut bytes, "", &sentence, answer).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn the_schema_table_has_fields_over_positions_and_a_row_for_each_clause() {
    let grammar = compile(SMALL);
    let tree = best(&grammar, &["Eva", "hann", "inte", "sova"]);
    let expected = "\
Eva hann inte sova
      │     │ NexF        │
      │ F   │ v    │ nex  │ comp
──────┼─────┼──────┼──────┼───────
MainS │ Eva │ hann │ inte │ [sova]
 InfS │     │ sova │      │
guessed: Eva (N)
";
    assert_eq!(SchemaTable::new(&tree, ClauseSchema::of(&grammar)).to_string(), expected);
    assert!(ClauseSchema::named(&grammar, "NexF").unwrap_err().ends_with("it has `Clause`"));
}

#[test]
fn json_has_the_whole_tree() {
    let grammar = compile(SMALL);
    let found = as_json(&best(&grammar, &["Eva", "hann", "sova"]));
    let leaf = |category, position, at: u32, word| json!({ "category": category, "position": position, "start": at, "end": at + 1, "word": word });
    let infinitive = json!({ "category": "InfS", "position": "comp", "start": 2, "end": 3, "daughters": [leaf("V", "v", 2, "sova")] });
    assert_eq!(
        found["tree"]["daughters"],
        json!([leaf("N", "F", 0, "Eva"), leaf("V", "v", 1, "hann"), infinitive])
    );
    assert_eq!((&found["ok"], &found["guessed"]), (&json!(true), &json!([0])));
}

#[test]
fn conllu_keeps_the_input_and_replaces_its_syntax() {
    let grammar = compile(SMALL);
    let tree = best(&grammar, &["Eva", "hann", "sova"]);
    let input = "# sent_id = 1\n# rejected = once\n1-2 Evahann _ _ _ _ _ _ _ _\n1 Eva Eva PROPN _ _ 3 nsubj 3:nsubj A=1|Fields=comp/F\n\
                 2 hann _ _ _ _ 3 aux _ _\n2.1 x _ _ _ _ _ _ 2:x _\n3 sova _ _ _ _ 0 root _ _";
    let expected = "# sent_id = 1\n# rejected = once\n# rank = 1\n1-2 Evahann _ _ _ _ _ _ _ _\n\
                    1 Eva Eva PROPN _ _ 2 F _ A=1|Category=N|Fields=F|Guessed=Yes\n\
                    2 hann _ _ _ _ 0 root _ Category=V|Fields=NexF.v\n\
                    3 sova _ _ _ _ 2 comp _ Category=V|Fields=comp/NexF.v";
    assert_eq!(
        as_conllu(&tabbed(input), Some(&tree), &[("rank", "1".into())]),
        tabbed(expected) + "\n"
    );

    let plus = as_conllu("# global.columns = ID FORM X:Y HEAD\n1\tjag\tz\t0\n", None, &[]);
    assert_eq!(plus, "# global.columns = ID FORM X:Y HEAD DEPREL MISC\n1\tjag\tz\t_\t_\t_\n\n");
}

#[test]
fn awkward_words_stay_text() {
    let grammar = awkward_grammar();
    let (tree, schema) = (best(&grammar, &AWKWARD), ClauseSchema::of(&grammar));

    let found = as_json(&tree);
    assert_eq!(found["words"], json!(AWKWARD));
    assert_eq!(grammar.checker().check(found["brackets"].as_str().unwrap()), Ok(()));

    let tokens = AWKWARD.map(|word| Token { form: word.into(), analyses: Vec::new() });
    let block = as_conllu(&conllu::block_of(&tokens, None), Some(&tree), &[]);
    let sentence = Sentence::parse(&block, &Columns::default()).unwrap();
    assert!((0..AWKWARD.len()).map(|word| sentence.cell(word, Column::Form)).eq(AWKWARD));

    let text = AWKWARD.join(" ");
    let page = html::head(&text)
        + &html::section(&tree, schema, std::slice::from_ref(&text), "")
        + &html::rejection(&text, &text);
    let escaped = r"&lt;script&gt; &quot; \ ( | = &amp;amp; \N &#39; # _ 漢字";
    assert_eq!((page.matches(escaped).count(), page.matches("<script").count()), (8, 0));
    assert!(page.contains(">&lt;script&gt;</text>"));

    let table = SchemaTable::new(&tree, schema).to_string();
    assert_eq!(table.lines().nth(2).unwrap().width(), table.lines().nth(3).unwrap().width());
}
