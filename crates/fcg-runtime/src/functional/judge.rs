//! Judging the f-structure of a tree in brackets.

use super::diagnosis::{rejection, repeated_phrase};
use super::engine::Engine;
use super::words::Words;
use super::work::too_much_work;
use crate::base::Rejection;
use crate::forest::read_tree;
use crate::lexicon::{Dictionary, Sentence};

/// The working memory of a checker for functional constraints.
#[derive(Debug)]
pub(crate) struct Judge<'g> {
    dictionary: Dictionary<'g>,
    engine: Engine<'g>,
    sentence: Sentence,
}

impl<'g> Judge<'g> {
    pub fn new(dictionary: Dictionary<'g>, engine: Engine<'g>) -> Self {
        Self { dictionary, engine, sentence: Sentence::default() }
    }

    /// The tree's t-structure must have been found well-formed.
    pub fn judge(&mut self, tree: &str) -> Result<(), Rejection> {
        let nodes = read_tree(self.dictionary, tree, &mut self.sentence);
        let words = Words {
            dictionary: self.dictionary,
            section: self.engine.section,
            sentence: &self.sentence,
        };

        self.engine.begin(words);
        let is_well_formed = repeated_phrase(&nodes).is_none()
            && self.engine.is_well_formed(words, &nodes).map_err(too_much_work)?;
        if is_well_formed { Ok(()) } else { Err(rejection(words, &nodes)) }
    }
}
