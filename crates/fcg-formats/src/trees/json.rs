//! A t-structure as JSON.

use std::io::{self, Write};

use fcg_runtime::Tree;
use serde_json::Value;

/// Writes one object on one line. `more` are further keys, which follow `ok`.
pub fn write(out: &mut impl Write, tree: &Tree, more: &[(&str, Value)]) -> io::Result<()> {
    write!(out, r#"{{"ok":{}"#, !tree.is_fragments())?;
    for (key, value) in more {
        write!(out, ",{}:{value}", Value::from(*key))?;
    }
    let guessed: Value =
        tree.nodes().filter(|node| node.is_guessed()).map(|node| node.span().start).collect();
    let (words, brackets) = (tree.words().collect::<Value>(), Value::from(tree.to_string()));
    write!(
        out,
        r#","words":{words},"guessed":{guessed},"score":{},"brackets":{brackets},"tree":"#,
        tree.score()
    )?;
    write_nodes(out, tree)?;
    out.write_all(b"}\n")
}

fn write_nodes(out: &mut impl Write, tree: &Tree) -> io::Result<()> {
    let mut open = Vec::new();
    for node in tree.nodes() {
        let mother = node.data().mother as usize;
        while open.pop_if(|phrase| *phrase != mother).is_some() {
            out.write_all(b"]}")?;
        }
        let comma = if node.index() == 0 || node.index() - 1 == mother { "" } else { "," };
        let (category, position, span) =
            (Value::from(node.category()), Value::from(node.position()), node.span());
        write!(
            out,
            r#"{comma}{{"category":{category},"position":{position},"start":{},"end":{}"#,
            span.start, span.end
        )?;
        match node.word() {
            Some(word) => write!(out, r#","word":{}}}"#, Value::from(word))?,
            None => {
                open.push(node.index());
                out.write_all(br#","daughters":["#)?;
            }
        }
    }
    out.write_all(&b"]}".repeat(open.len()))
}
