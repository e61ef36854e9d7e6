//! A tree with any labels: one of ours, or another parser's.

use std::ops::Range;

use fcg_runtime::internals::{Bracket, Brackets, abridged, unescape};
use fcg_runtime::{Rejection, RejectionKind, Word};

/// The most nodes in a tree.
const MAX_NODES: usize = 10_000;

#[derive(Debug, Clone, Default)]
pub(crate) struct Node {
    pub label: String,
    pub position: String,
    pub mother: Option<usize>,
    pub daughters: Vec<usize>,
    pub span: Range<usize>,
    /// The index after its last descendant.
    pub end: usize,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Leaf {
    pub form: String,
    pub lemma: Option<String>,
    pub tags: Vec<String>,
}

/// A tree to project. Its nodes are numbered in pre-order.
#[derive(Debug, Clone, Default)]
pub struct LabelledTree {
    pub(crate) nodes: Vec<Node>,
    pub(crate) leaves: Vec<Leaf>,
}

fn malformed(message: impl Into<String>) -> Rejection {
    Rejection::new(RejectionKind::Malformed, None, message.into())
}

impl LabelledTree {
    /// Reads Penn brackets. A label may be `Category:position`, or missing, and a word may stand
    /// directly under a phrase.
    pub fn from_brackets(text: &str) -> Result<Self, Rejection> {
        let mut tree = Self::default();
        let mut open = None;
        for event in Brackets::new(text) {
            match (event, open) {
                (Bracket::Open { .. } | Bracket::Word { .. }, None) if !tree.nodes.is_empty() => {
                    return Err(malformed("a second tree follows the first"));
                }
                (Bracket::Open { label }, _) => open = Some(tree.open_labelled(label, open)),
                (Bracket::Word { label, leaf }, _) => tree.add_word(label, leaf, open),
                (Bracket::Stray(leaf), Some(_)) => tree.add_word("", leaf, open),
                (Bracket::Stray(text), None) => {
                    return Err(malformed(format!(
                        "`{}` stands outside the brackets",
                        abridged(text)
                    )));
                }
                (Bracket::Close, Some(node)) if tree.nodes[node].daughters.is_empty() => {
                    let label = abridged(&tree.nodes[node].label);
                    return Err(malformed(format!("`({label})` has no word and no daughter")));
                }
                (Bracket::Close, Some(node)) => open = tree.close(node),
                (Bracket::Close, None) => return Err(malformed("a `)` closes nothing")),
            }
            tree.check_size()?;
        }
        match open {
            Some(node) => {
                Err(malformed(format!("`({}` is never closed", abridged(&tree.nodes[node].label))))
            }
            None if tree.nodes.is_empty() => Err(malformed("there is no tree")),
            None => Ok(tree),
        }
    }

    /// Takes a parsed tree, and the lemmas and tags of the words that it was parsed from.
    pub fn from_parse(parsed: &fcg_runtime::Tree, words: &[impl Word]) -> Result<Self, Rejection> {
        let mut tree = Self::default();
        for node in parsed.nodes() {
            let mother = (node.index() > 0).then(|| node.data().mother as usize);
            let index =
                tree.open(node.category().unwrap_or(""), node.position().unwrap_or(""), mother);
            tree.nodes[index].span = node.span();
        }
        tree.find_ends();
        for (index, form) in parsed.words().enumerate() {
            let analyses = words.get(index).map_or(&[][..], |word| word.analyses());
            tree.leaves.push(Leaf {
                form: form.into(),
                lemma: analyses
                    .iter()
                    .map(|analysis| &*analysis.lemma)
                    .find(|lemma| !lemma.is_empty())
                    .map(Into::into),
                tags: analyses
                    .iter()
                    .flat_map(|analysis| &analysis.tags)
                    .map(|tag| tag.to_string())
                    .collect(),
            });
        }
        tree.check_size().map(|()| tree)
    }

    fn check_size(&self) -> Result<(), Rejection> {
        if self.nodes.len() <= MAX_NODES {
            return Ok(());
        }
        Err(crate::limit(format!("the tree exceeds the limit of {MAX_NODES} nodes")))
    }

    fn open(&mut self, label: &str, position: &str, mother: Option<usize>) -> usize {
        let (index, start) = (self.nodes.len(), self.leaves.len());
        if let Some(mother) = mother {
            self.nodes[mother].daughters.push(index);
        }
        let (label, position) = (label.into(), position.into());
        self.nodes.push(Node { label, position, mother, span: start..start, ..Node::default() });
        index
    }

    fn open_labelled(&mut self, label: &str, mother: Option<usize>) -> usize {
        // The Penn tags `:` and `$:` have no position.
        let parts = label.split_once(':').filter(|(_, position)| !position.is_empty());
        let (label, position) = parts.unwrap_or((label, ""));
        self.open(label, position, mother)
    }

    fn add_word(&mut self, label: &str, leaf: &str, mother: Option<usize>) {
        let node = self.open_labelled(label, mother);
        self.leaves.push(Leaf { form: unescape(leaf).into(), ..Leaf::default() });
        self.close(node);
    }

    /// Returns the mother.
    fn close(&mut self, node: usize) -> Option<usize> {
        (self.nodes[node].span.end, self.nodes[node].end) = (self.leaves.len(), self.nodes.len());
        self.nodes[node].mother
    }

    fn find_ends(&mut self) {
        for index in (0..self.nodes.len()).rev() {
            self.nodes[index].end =
                self.nodes[index].daughters.last().map_or(index + 1, |&last| self.nodes[last].end);
        }
    }

    /// Hands the daughters of each chosen phrase to its mother, with its label as their position.
    /// The phrase keeps its number, but is no longer in the tree.
    pub(crate) fn flatten(&mut self, mut is_chosen: impl FnMut(&Node) -> bool) {
        for index in 1..self.nodes.len() {
            let Some(mother) = self.nodes[index].mother else { continue };
            if self.nodes[index].daughters.is_empty() || !is_chosen(&self.nodes[index]) {
                continue;
            }
            let daughters = std::mem::take(&mut self.nodes[index].daughters);
            for &daughter in &daughters {
                self.nodes[daughter].mother = Some(mother);
                self.nodes[daughter].position = self.nodes[index].label.clone();
            }
            self.nodes[index].mother = None;
            let at = self.nodes[mother].daughters.partition_point(|&sister| sister < index);
            self.nodes[mother].daughters.splice(at..=at, daughters);
        }
    }

    pub(crate) fn contains(&self, node: usize) -> bool {
        node == 0 || self.nodes[node].mother.is_some()
    }

    /// The word of a lexical node.
    pub(crate) fn leaf(&self, node: usize) -> Option<&Leaf> {
        let node = &self.nodes[node];
        self.leaves.get(node.span.start).filter(|_| node.daughters.is_empty())
    }

    /// The words under a node, cut short for a message.
    pub fn excerpt(&self, node: usize) -> String {
        match &self.leaves[self.nodes[node].span.clone()] {
            [first, second, _, _, _, .., last] => {
                format!("{} {} … {}", first.form, second.form, last.form)
            }
            _ => self.text(node),
        }
    }

    /// The words under a node, with spaces between them.
    pub(crate) fn text(&self, node: usize) -> String {
        self.leaves[self.nodes[node].span.clone()]
            .iter()
            .map(|leaf| leaf.form.as_str())
            .collect::<Vec<_>>()
            .join(" ")
    }
}
