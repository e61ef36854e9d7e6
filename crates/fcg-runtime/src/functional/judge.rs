//! Judging the f-structure of a tree in brackets.

use super::clash::{rejection, repeated_phrase};
use super::engine::Engine;
use super::too_much_work;
use super::words::Words;
use crate::brackets::{Bracket, Brackets, unescape};
use crate::lookup::Sentence;
use crate::tables::NONE;
use crate::tree::NodeData;
use crate::{Grammar, Rejection};

/// The working memory of a checker for functional constraints.
#[derive(Debug)]
pub(crate) struct Judge<'g> {
    grammar: &'g Grammar,
    engine: Engine<'g>,
    sentence: Sentence,
    nodes: Vec<NodeData>,
}

impl<'g> Judge<'g> {
    /// `None` if the grammar has no functional constraints.
    pub fn new(grammar: &'g Grammar) -> Option<Self> {
        Some(Self {
            grammar,
            engine: Engine::new(grammar)?,
            sentence: Sentence::default(),
            nodes: Vec::new(),
        })
    }

    /// The tree's t-structure must have been found well-formed.
    pub fn judge(&mut self, tree: &str) -> Result<(), Rejection> {
        self.read(tree);
        let words =
            Words { grammar: self.grammar, section: self.engine.section, sentence: &self.sentence };
        self.engine.begin(words);
        match repeated_phrase(&self.nodes).is_none()
            && self.engine.is_well_formed(words, &self.nodes).map_err(too_much_work)?
        {
            true => Ok(()),
            false => Err(rejection(words, &self.nodes)),
        }
    }

    fn read(&mut self, tree: &str) {
        let Self { grammar, sentence, nodes, .. } = self;
        sentence.clear();
        nodes.clear();
        let (mut open, mut previous) = (NONE, Bracket::Close);
        for token in Brackets::new(tree) {
            let at = sentence.len() as u32;
            match (std::mem::replace(&mut previous, token), token, nodes.get_mut(open as usize)) {
                (Bracket::Open, Bracket::Text(label), _) => {
                    let (category, position) = label.split_once(':').unwrap_or((label, ""));
                    let (category, position) =
                        (grammar.category_id(category), grammar.field_id(position));
                    let (category, position) = (category.unwrap_or(NONE), position.unwrap_or(NONE));
                    nodes.push(NodeData {
                        category,
                        position,
                        start: at,
                        end: at,
                        mother: open,
                        is_phrase: true,
                        is_guessed: false,
                    });
                    open = nodes.len() as u32 - 1;
                }
                (_, Bracket::Text(leaf), Some(node)) => {
                    node.is_phrase = false;
                    sentence.push(grammar, &unescape(leaf), &[]);
                }
                (_, Bracket::Close, Some(node)) => (node.end, open) = (at, node.mother),
                _ => {}
            }
        }
    }
}
