//! A sentence set out in its clause schema, as in the paper's figure 1.

use fcg_runtime::tables::{FieldId, NONE};
use fcg_runtime::{Grammar, Node, Tree};

use super::{guess_note, position_paths, schema_of, sentence_text};

/// An embedded clause with more words than this is shortened in its mother's row.
const LONGEST_QUOTED_CLAUSE: usize = 5;

/// The schema whose phrases get a row each.
#[derive(Debug, Clone, Copy)]
pub struct ClauseSchema(Option<FieldId>);

impl ClauseSchema {
    /// The schema named `Clause`, or else that of the start categories with the most positions.
    pub fn of(grammar: &Grammar) -> Self {
        let phrases = &grammar.tables().phrases;
        let of_start =
            phrases.start_categories.iter().map(|&category| phrases.categories[category].schema);
        let widest = || {
            of_start
                .filter(|&schema| schema != NONE)
                .max_by_key(|&schema| phrases.positions(schema).len())
        };
        Self::named(grammar, "Clause").unwrap_or_else(|_| Self(widest()))
    }

    /// Fails with a message if no category uses a schema of that name.
    pub fn named(grammar: &Grammar, name: &str) -> Result<Self, String> {
        let phrases = &grammar.tables().phrases;
        let used = phrases
            .categories
            .iter()
            .map(|category| category.schema)
            .filter(|&schema| schema != NONE);
        let schemas: std::collections::BTreeSet<FieldId> = used.collect();
        grammar
            .field_id(name)
            .filter(|schema| schemas.contains(schema))
            .map(|schema| Self(Some(schema)))
            .ok_or_else(|| {
                let names: Vec<&str> =
                    schemas.iter().map(|&schema| &phrases.field_names[schema]).collect();
                format!("the grammar has no schema `{name}`; it has {}", crate::some_of(&names))
            })
    }
}

/// A name over a run of columns. The name is empty where no field is that deep.
#[derive(Debug, Clone)]
pub(super) struct Heading<'t> {
    pub name: &'t str,
    pub columns: usize,
}

#[derive(Debug, Clone)]
pub(super) struct Row<'t> {
    pub category: &'t str,
    /// How many clauses it is embedded in.
    pub depth: usize,
    pub cells: Vec<String>,
}

/// A table with the fields above their positions and a row for each clause. It displays as aligned
/// text.
#[derive(Debug, Clone)]
pub struct SchemaTable<'t> {
    pub(super) caption: String,
    /// The outermost fields come first, and the positions last.
    pub(super) headings: Vec<Vec<Heading<'t>>>,
    pub(super) rows: Vec<Row<'t>>,
    pub(super) note: Option<String>,
}

impl<'t> SchemaTable<'t> {
    /// A tree with no clause is set out in the schema of its main phrase.
    pub fn new(tree: &'t Tree, schema: ClauseSchema) -> Self {
        let schemas: Vec<_> = (0..tree.data().len()).map(|node| schema_of(tree, node)).collect();
        let schema = schema
            .0
            .filter(|&schema| schemas.contains(&Some(schema)))
            .or_else(|| fallback_schema(tree));
        let mut table = Self {
            caption: sentence_text(tree),
            headings: Vec::new(),
            rows: Vec::new(),
            note: guess_note(tree),
        };
        let Some(schema) = schema else {
            table.headings.push(vec![Heading { name: "", columns: 1 }]);
            let words =
                tree.nodes().filter_map(|node| Some((node.category().unwrap_or(""), node.word()?)));
            table.rows.extend(words.map(|(category, word)| Row {
                category,
                depth: 0,
                cells: vec![word.into()],
            }));
            return table;
        };
        let paths = position_paths(&tree.grammar().tables().phrases, schema);
        table.headings = headings(tree.grammar(), &paths);
        let is_clause = |node: usize| schemas.get(node) == Some(&Some(schema));
        let words: Vec<&str> = tree.words().collect();
        let mut depths = Vec::new();
        for node in tree.nodes() {
            let mother = node.data().mother as usize;
            let depth =
                depths.get(mother).map_or(0, |depth| depth + usize::from(is_clause(mother)));
            depths.push(depth);
            if is_clause(node.index()) {
                let cell = |path: &Vec<FieldId>| {
                    let fillers = node
                        .daughters()
                        .filter(|daughter| Some(&daughter.data().position) == path.last());
                    cell_text(fillers.collect(), &words, is_clause)
                };
                table.rows.push(Row {
                    category: node.category().unwrap_or(""),
                    depth,
                    cells: paths.iter().map(cell).collect(),
                });
            }
        }
        table
    }
}

/// Passes over phrases that only wrap their head in single words, such as punctuation around a
/// heading.
fn fallback_schema(tree: &Tree) -> Option<FieldId> {
    let top = tree.nodes().find(|node| schema_of(tree, node.index()).is_some())?;
    let wraps = |head: &Node| {
        head.word().is_none() && top.daughters().filter(|node| node.word().is_none()).count() == 1
    };
    schema_of(tree, top.head().filter(wraps).unwrap_or(top).index())
}

fn headings<'t>(grammar: &'t Grammar, paths: &[Vec<FieldId>]) -> Vec<Vec<Heading<'t>>> {
    let names = &grammar.tables().phrases.field_names;
    let levels = paths.iter().map(Vec::len).max().unwrap_or(1);
    let level = |level: usize| {
        // A position stands on the last level, however few fields are above it.
        let key = |path: &Vec<FieldId>| path[..path.len().min(level + 1)].to_vec();
        let heading = |run: &[Vec<FieldId>]| {
            let named = if level + 1 == levels {
                run[0].last()
            } else {
                run[0][..run[0].len() - 1].get(level)
            };
            Heading { name: named.map_or("", |&field| &names[field]), columns: run.len() }
        };
        paths.chunk_by(|a, b| key(a) == key(b)).map(heading).collect()
    };
    (0..levels).map(level).collect()
}

/// The words of some fillers, with brackets around those that have a row of their own.
fn cell_text(mut pending: Vec<Node>, words: &[&str], is_clause: impl Fn(usize) -> bool) -> String {
    let mut parts: Vec<String> = Vec::new();
    while let Some(node) = pending.pop() {
        match (node.word(), &words[node.span()]) {
            (Some(word), _) => parts.push(word.into()),
            _ if !is_clause(node.index()) => pending.extend(node.daughters()),
            (_, all @ [first, second, .., last]) if all.len() > LONGEST_QUOTED_CLAUSE => {
                parts.push(format!("[{first} {second} … {last}]"));
            }
            (_, all) => parts.push(format!("[{}]", all.join(" "))),
        }
    }
    parts.reverse();
    parts.join(" ")
}
