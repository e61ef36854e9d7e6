//! The one builder of trees, for all that derive, cover or read one.

use std::ops::Range;

use fcg_tables::{CategoryId, FieldId, NONE};

use super::{Part, Score};
use crate::base::{Bracket, Brackets, unescape};
use crate::lexicon::{Dictionary, Sentence};

/// A node of a tree in pre-order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct NodeData {
    /// `NONE` for a bare word.
    pub category: CategoryId,
    /// `NONE` for the top node.
    pub position: FieldId,
    pub start: u32,
    pub end: u32,
    /// The index of the node above, or `NONE`.
    pub mother: u32,
    pub is_phrase: bool,
    pub is_guessed: bool,
}

/// The nodes of a tree in pre-order, and the sum of its weights.
#[derive(Debug, Clone, Default)]
pub(crate) struct Scored {
    pub nodes: Vec<NodeData>,
    pub score: Score,
}

/// Where a node is to stand.
#[derive(Debug, Clone, Copy)]
pub struct Place {
    /// The index of the node above.
    pub mother: u32,
    pub position: FieldId,
}

impl Place {
    pub const TOP: Self = Self { mother: NONE, position: NONE };

    #[must_use]
    pub fn at(self, position: FieldId) -> Self {
        Self { position, ..self }
    }
}

/// Takes the nodes of a tree over a sentence, in pre-order.
#[derive(Debug)]
pub struct TreeBuilder<'a> {
    dictionary: Dictionary<'a>,
    sentence: &'a Sentence,
    nodes: Vec<NodeData>,
}

impl<'a> TreeBuilder<'a> {
    pub fn new(dictionary: Dictionary<'a>, sentence: &'a Sentence) -> Self {
        Self { dictionary, sentence, nodes: Vec::with_capacity(2 * sentence.len()) }
    }

    /// Adds a phrase, and gives the place of its daughters, which have no position yet.
    pub fn phrase(&mut self, category: CategoryId, span: Range<u32>, place: Place) -> Place {
        self.nodes.push(NodeData {
            category,
            position: place.position,
            start: span.start,
            end: span.end,
            mother: place.mother,
            is_phrase: true,
            is_guessed: false,
        });
        Place { mother: self.nodes.len() as u32 - 1, position: NONE }
    }

    /// Adds a lexical node or, with the category `NONE`, a bare word.
    pub fn word(&mut self, category: CategoryId, at: u32, place: Place) {
        let reading = self.sentence.best_reading(at as usize, category);
        self.nodes.push(NodeData {
            category,
            position: place.position,
            start: at,
            end: at + 1,
            mother: place.mother,
            is_phrase: false,
            is_guessed: reading.is_some_and(|reading| self.dictionary.is_guess(reading.origin)),
        });
    }

    /// Adds the node that a part of a forest is, if it is one, and gives the place of its parts.
    pub(crate) fn part(&mut self, part: Part, place: Place) -> Place {
        match part {
            Part::Phrase { category, start, end } => self.phrase(category, start..end, place),
            Part::Word { category, at } => {
                self.word(category, at, place);
                place
            }
            Part::Filler { column, .. } => {
                place.at(self.dictionary.tables.phrases.columns[column].position)
            }
            Part::Top | Part::Rest { .. } => place,
        }
    }

    pub fn nodes(&self) -> &[NodeData] {
        &self.nodes
    }

    pub fn finish(self) -> Vec<NodeData> {
        self.nodes
    }
}

/// The nodes of a tree that a checker has accepted. `sentence` gets its words.
pub fn read_tree(dictionary: Dictionary, tree: &str, sentence: &mut Sentence) -> Vec<NodeData> {
    sentence.clear();
    for event in Brackets::new(tree) {
        if let Bracket::Word { leaf, .. } = event {
            sentence.push(dictionary, &unescape(leaf), &[]);
        }
    }

    let ids = |label: &str| {
        let (category, position) = label.split_once(':').unwrap_or((label, ""));
        let category = dictionary.tables.category_id(category).unwrap_or(NONE);
        (category, dictionary.tables.field_id(position).unwrap_or(NONE))
    };
    let mut builder = TreeBuilder::new(dictionary, sentence);
    let mut place = Place::TOP;
    let mut at = 0;
    for event in Brackets::new(tree) {
        match event {
            // The outer brackets of a treebank are no node.
            Bracket::Open { label: "" } | Bracket::Stray(_) => {}
            Bracket::Open { label } => {
                let (category, position) = ids(label);
                place = builder.phrase(category, at..at, place.at(position));
            }
            Bracket::Word { label, .. } => {
                let (category, position) = ids(label);
                builder.word(category, at, place.at(position));
                at += 1;
            }
            Bracket::Close => {
                if let Some(phrase) = builder.nodes.get_mut(place.mother as usize) {
                    phrase.end = at;
                    place.mother = phrase.mother;
                }
            }
        }
    }
    builder.finish()
}
