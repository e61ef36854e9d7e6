//! What a t-structure says of each word: its head by the identifier positions, and its fields.

use fcg_runtime::Tree;
use rustc_hash::FxHashMap;

use crate::trees::{position_paths, schema_of};

/// What the tree says of one word. What it leaves unsaid is empty.
#[derive(Debug, Clone, Default)]
pub struct Annotation {
    pub head: String,
    pub relation: String,
    pub attributes: Vec<String>,
}

pub fn annotations(tree: &Tree) -> Vec<Annotation> {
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
