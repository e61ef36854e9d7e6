use std::fmt;

use super::Name;

/// All that a mother's rules can see of a node.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Label {
    Phrase(Name),
    Lexical(Name, Name),
    Bare(Name),
}

/// A position and what fills it.
pub type Daughter = (Name, Label);

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Tree {
    pub label: Label,
    pub daughters: Vec<(Name, Tree)>,
}

impl Label {
    pub fn category(self) -> Option<Name> {
        match self {
            Self::Phrase(category) | Self::Lexical(category, _) => Some(category),
            Self::Bare(_) => None,
        }
    }

    pub fn word(self) -> Option<Name> {
        match self {
            Self::Lexical(_, word) | Self::Bare(word) => Some(word),
            Self::Phrase(_) => None,
        }
    }
}

impl Tree {
    pub fn leaf(label: Label) -> Self {
        Self { label, daughters: Vec::new() }
    }

    pub fn words(&self) -> Vec<Name> {
        self.label
            .word()
            .into_iter()
            .chain(self.daughters.iter().flat_map(|(_, tree)| tree.words()))
            .collect()
    }

    pub fn labels_below(&self) -> Vec<Daughter> {
        self.daughters.iter().map(|(position, tree)| (*position, tree.label)).collect()
    }

    /// Whether some phrase category recurs in a non-branching chain.
    pub fn repeats_in_a_chain(&self) -> bool {
        let only_daughter = |tree: &'_ Tree| tree.daughters.len() == 1;
        let chain = std::iter::successors(Some(self), |tree| {
            only_daughter(tree).then(|| &tree.daughters[0].1)
        });
        chain.skip(1).any(|below| below.label == self.label)
            || self.daughters.iter().any(|(_, tree)| tree.repeats_in_a_chain())
    }

    fn write(&self, position: Option<Name>, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "({}", self.label.category().unwrap_or(""))?;
        position.iter().try_for_each(|position| write!(f, ":{position}"))?;
        self.label.word().iter().try_for_each(|word| write!(f, " {word}"))?;
        for (position, tree) in &self.daughters {
            f.write_str(" ")?;
            tree.write(Some(position), f)?;
        }
        f.write_str(")")
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.write(None, f)
    }
}

impl From<fcg_runtime::Node<'_>> for Tree {
    fn from(node: fcg_runtime::Node) -> Self {
        let name = |text: &str| {
            super::random_grammar::all_names().find(|&name| name == text).expect("a known name")
        };
        let label = match (node.category().map(name), node.word().map(name)) {
            (Some(category), None) => Label::Phrase(category),
            (Some(category), Some(word)) => Label::Lexical(category, word),
            (None, word) => Label::Bare(word.expect("a bare word has a word")),
        };
        let below = node
            .daughters()
            .map(|daughter| (name(daughter.position().expect("a position")), daughter.into()));
        Self { label, daughters: below.collect() }
    }
}
