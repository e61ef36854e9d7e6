//! A t-structure as CoNLL-U: dependencies from the identifier positions, and fields in MISC.

use std::io::{self, Write};

use fcg_runtime::{Token, Tree};
use rustc_hash::FxHashMap;

use super::{position_paths, schema_of};
use crate::conllu::{COLUMN_NAMES, Column, Columns, Sentence};

/// The comments and MISC attributes that are written here. Those of an earlier run are replaced.
const OWN_COMMENTS: [&str; 4] = ["rejected", "rank", "score", "fragments"];
const OWN_ATTRIBUTES: [&str; 3] = ["Category=", "Fields=", "Guessed="];

/// What the tree says of one word.
#[derive(Debug, Clone, Default)]
struct Annotation {
    head: String,
    relation: String,
    attributes: Vec<String>,
}

/// A CoNLL-U block for tokens that came in some other form. `text` is the line that they were cut
/// from.
pub fn block_of(tokens: &[Token], text: Option<&str>) -> String {
    let plain = |text: &str| text.replace(char::is_control, " ");
    let joined = tokens.iter().map(|token| &*token.form).collect::<Vec<_>>().join(" ");
    let mut rest = text.unwrap_or(&joined).trim();
    let mut block = format!("# text = {}\n", plain(rest));
    for (token, id) in tokens.iter().zip(1..) {
        rest = rest.trim_start().strip_prefix(&*token.form).unwrap_or("");
        let misc =
            if rest.starts_with(|c: char| !c.is_whitespace()) { "SpaceAfter=No" } else { "_" };
        block += &format!("{id}\t{}{}\t{misc}\n", plain(&token.form), "\t_".repeat(7));
    }
    block
}

/// Writes `input` with the tree's dependencies in place of its own, or with none if there is no
/// tree, and then a blank line. `comments` follow those that it has.
pub fn write(
    out: &mut impl Write,
    input: &Sentence,
    tree: Option<&Tree>,
    comments: &[(&str, String)],
) -> io::Result<()> {
    let columns = input.columns();
    let missing: Vec<Column> = [Column::Head, Column::Deprel, Column::Misc]
        .into_iter()
        .filter(|&column| !columns.has(column))
        .collect();
    let blank = Annotation { head: "_".into(), relation: "_".into(), attributes: Vec::new() };
    let annotations = tree.map_or_else(|| vec![blank; input.tokens.len()], annotations);
    let mut words = input.lines.iter().zip(&annotations).peekable();
    let mut comments = comments.iter();
    for (offset, line) in
        input.block.lines().enumerate().filter(|(_, line)| !line.trim().is_empty())
    {
        if columns.is_comment(line) {
            let key = line[1..].split('=').next().unwrap_or("").trim();
            let added = missing.iter().filter(|_| Columns::declared(line).is_some());
            if !OWN_COMMENTS.contains(&key) {
                writeln!(
                    out,
                    "{}{}",
                    line.trim_end(),
                    added
                        .map(|&column| format!(" {}", COLUMN_NAMES[column as usize]))
                        .collect::<String>()
                )?;
            }
            continue;
        }
        comments.try_for_each(|(key, value)| writeln!(out, "# {key} = {value}"))?;
        let annotation =
            words.next_if(|((at, _), _)| *at == offset).map(|(_, annotation)| annotation);
        let own = columns.roles.iter().copied().zip(line.split('\t').map(str::trim_ascii));
        let cells = own.chain(missing.iter().map(|&column| (Some(column as usize), "_")));
        writeln!(
            out,
            "{}",
            cells
                .map(|(role, cell)| rewritten(role, cell, annotation))
                .collect::<Vec<_>>()
                .join("\t")
        )?;
    }
    writeln!(out)
}

fn rewritten(role: Option<usize>, cell: &str, annotation: Option<&Annotation>) -> String {
    let is = |column: Column| role == Some(column as usize);
    let cell = match annotation {
        _ if is(Column::Deps) => String::new(),
        Some(word) if is(Column::Head) => word.head.clone(),
        Some(word) if is(Column::Deprel) => word.relation.clone(),
        Some(word) if is(Column::Misc) => {
            let is_kept = |old: &&str| {
                !matches!(*old, "" | "_") && !OWN_ATTRIBUTES.iter().any(|own| old.starts_with(own))
            };
            cell.split('|')
                .filter(is_kept)
                .chain(word.attributes.iter().map(String::as_str))
                .collect::<Vec<_>>()
                .join("|")
        }
        _ => cell.into(),
    };
    if cell.is_empty() { "_".into() } else { cell }
}

fn annotations(tree: &Tree) -> Vec<Annotation> {
    let nodes = tree.data();
    let mut head_words = vec![0; nodes.len()];
    for index in (0..nodes.len()).rev() {
        head_words[index] = tree
            .node(index)
            .head()
            .map_or(nodes[index].start as usize, |head| head_words[head.index()]);
    }
    let mut words = vec![Annotation::default(); tree.words().count()];
    for (node, fields) in tree.nodes().zip(field_paths(tree)) {
        let word = &mut words[head_words[node.index()]];
        match head_words.get(node.data().mother as usize) {
            None => (word.head, word.relation) = ("0".into(), "root".into()),
            Some(&head) if head != head_words[node.index()] => {
                (word.head, word.relation) =
                    ((head + 1).to_string(), node.position().unwrap_or("dep").into());
            }
            Some(_) => {}
        }
        if node.word().is_some() {
            word.attributes.extend(node.category().map(|category| format!("Category={category}")));
            word.attributes.extend((!fields.is_empty()).then(|| format!("Fields={fields}")));
            word.attributes.extend(node.is_guessed().then(|| "Guessed=Yes".into()));
        }
    }
    words
}

/// For each word's node, the fields from the top down: `.` leads into a field, and `/` into a
/// filler.
fn field_paths<'t>(tree: &'t Tree) -> impl Iterator<Item = String> + 't {
    let phrases = &tree.grammar().tables().phrases;
    let mut paths = FxHashMap::default();
    let mut above: Vec<(usize, String)> = Vec::new();
    tree.nodes().map(move |node| {
        let mother = node.data().mother as usize;
        while above.pop_if(|(index, _)| *index != mother).is_some() {}
        let step = schema_of(tree, mother).and_then(|schema| {
            let paths = paths.entry(schema).or_insert_with(|| position_paths(phrases, schema));
            let path = paths.iter().find(|path| path.last() == Some(&node.data().position))?;
            Some(
                path.iter().map(|&field| &phrases.field_names[field]).collect::<Vec<_>>().join("."),
            )
        });
        above.push((node.index(), step.unwrap_or_default()));
        let steps = above.iter().map(|(_, step)| step.as_str()).filter(|step| !step.is_empty());
        if node.word().is_some() { steps.collect::<Vec<_>>().join("/") } else { String::new() }
    })
}
