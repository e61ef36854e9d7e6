//! A t-structure.

use std::fmt;
use std::ops::Range;

use fcg_tables::text::composed;
use fcg_tables::{FieldId, NONE, Texts};

use crate::Grammar;
use crate::base::escape;
use crate::forest::{NodeData, Score};

/// A t-structure. It displays on one line, in the bracket notation that [`Checker`](crate::Checker)
/// reads.
///
/// ```
/// # let compiled = fcg_compiler::Compiler::new().compile_file("example.fcg")?;
/// # let grammar = fcg_runtime::Grammar::from_bytes(compiled.bytes())?;
/// let tree = grammar.parser().parse(&["Eva", "sover"])?.best();
/// let subject = tree.root().daughters().find(|node| node.position() == Some("subj")).unwrap();
/// assert_eq!((subject.category(), subject.span()), (Some("N"), 0..1));
/// assert_eq!(tree.root().head().unwrap().word(), Some("sover"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Tree<'g> {
    grammar: &'g Grammar,
    words: Texts,
    nodes: Vec<NodeData>,
    /// For each node, the index after its last descendant.
    ends: Vec<u32>,
    score: Score,
}

/// A node of a [`Tree`]: a phrase, a lexical node or a bare word. It displays as its subtree.
#[derive(Debug, Clone, Copy)]
pub struct Node<'t> {
    tree: &'t Tree<'t>,
    index: usize,
}

impl<'g> Tree<'g> {
    /// `nodes` are in pre-order, and `score` is in thousandths.
    #[doc(hidden)]
    pub fn new<'w>(
        grammar: &'g Grammar,
        words: impl Iterator<Item = &'w str>,
        nodes: Vec<NodeData>,
        score: Score,
    ) -> Self {
        let mut ends: Vec<u32> = (1..=nodes.len() as u32).collect();
        for (index, node) in nodes.iter().enumerate().rev().filter(|(_, node)| node.mother != NONE)
        {
            ends[node.mother as usize] = ends[node.mother as usize].max(ends[index]);
        }
        Self { grammar, words: words.map(composed).collect(), nodes, ends, score }
    }

    /// The top node.
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: 0 }
    }

    /// Every node, each before its daughters and from left to right.
    pub fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        (0..self.nodes.len()).map(|index| Node { tree: self, index })
    }

    /// The words of the sentence, in NFC and less invisible formatting characters.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.words.iter()
    }

    /// Whether it is no t-structure, but a cover of a rejected sentence by fragments.
    #[doc(hidden)]
    pub fn is_fragments(&self) -> bool {
        self.nodes[0].category == NONE
    }

    /// The sum of the weights that the grammar gives this tree.
    pub fn score(&self) -> f64 {
        f64::from(self.score) / 1000.0
    }

    #[doc(hidden)]
    pub fn grammar(&self) -> &'g Grammar {
        self.grammar
    }

    #[doc(hidden)]
    pub fn data(&self) -> &[NodeData] {
        &self.nodes
    }

    #[doc(hidden)]
    pub fn node(&self, index: usize) -> Node<'_> {
        Node { tree: self, index }
    }
}

impl<'t> Node<'t> {
    /// Its index in [`Tree::data`].
    #[doc(hidden)]
    pub fn index(&self) -> usize {
        self.index
    }

    #[doc(hidden)]
    pub fn data(&self) -> &'t NodeData {
        &self.tree.nodes[self.index]
    }

    /// Its category; `None` for a bare word.
    pub fn category(&self) -> Option<&'t str> {
        // Only the workbench's covers by fragments have the two starred labels.
        match *self.data() {
            NodeData { category: NONE, is_phrase: true, .. } => Some("*FRAGMENTS*"),
            NodeData { category: NONE, position, .. } => (position == NONE).then_some("*WORD*"),
            NodeData { category, .. } => {
                Some(&self.tree.grammar.tables.phrases.category_names[category])
            }
        }
    }

    /// Its position in its mother's schema; `None` for the top node.
    pub fn position(&self) -> Option<&'t str> {
        let position = self.data().position;
        (position != NONE).then(|| &self.tree.grammar.tables.phrases.field_names[position])
    }

    /// The indices of the words that it covers.
    pub fn span(&self) -> Range<usize> {
        self.data().start as usize..self.data().end as usize
    }

    /// Its word; `None` for a phrase.
    pub fn word(&self) -> Option<&'t str> {
        (!self.data().is_phrase).then(|| &self.tree.words[self.data().start])
    }

    /// Whether its category comes from a `guess` rule.
    pub fn is_guessed(&self) -> bool {
        self.data().is_guessed
    }

    /// Its daughters, from left to right.
    pub fn daughters(&self) -> impl Iterator<Item = Node<'t>> + use<'t> {
        let (tree, end) = (self.tree, self.tree.ends[self.index] as usize);
        let within = move |index: usize| (index < end).then_some(Node { tree, index });
        std::iter::successors(within(self.index + 1), move |sister| {
            within(tree.ends[sister.index] as usize)
        })
    }

    /// The first filler of its first filled identifier position, or else its first daughter.
    pub fn head(&self) -> Option<Node<'t>> {
        let phrases = &self.tree.grammar.tables.phrases;
        let schema = phrases
            .categories
            .get(self.data().category as usize)
            .map_or(NONE, |category| category.schema);
        let identifiers = if schema == NONE { &[] } else { &phrases.identifiers[schema] };
        let filler = |&position: &FieldId| {
            self.daughters().find(|daughter| daughter.data().position == position)
        };
        identifiers.iter().find_map(filler).or_else(|| self.daughters().next())
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let ends = &self.tree.ends;
        let mut open_ends = Vec::new();
        for (index, &end) in (self.index..).zip(&ends[self.index..ends[self.index] as usize]) {
            let node = Node { index, ..*self };
            f.write_str(if index == self.index { "(" } else { " (" })?;
            f.write_str(node.category().unwrap_or(""))?;
            if let Some(position) = node.position() {
                f.write_str(":")?;
                f.write_str(position)?;
            }
            if let Some(word) = node.word() {
                f.write_str(" ")?;
                f.write_str(&escape(word))?;
            }
            open_ends.push(end as usize);
            while open_ends.pop_if(|end| *end == index + 1).is_some() {
                f.write_str(")")?;
            }
        }
        Ok(())
    }
}

impl fmt::Display for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.root().fmt(f)
    }
}
