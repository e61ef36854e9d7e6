//! Asking the recognizer about strings in which a word may stand for many.

use fcg_runtime::internals::Reading;
use fcg_runtime::{Forest, Parser, Tree, Word};

/// A word that is known only by its readings.
pub(crate) struct Blank<'r>(pub &'r [Reading]);

impl Word for Blank<'_> {
    fn form(&self) -> &str {
        ""
    }

    fn readings(&self) -> Option<&[Reading]> {
        Some(self.0)
    }
}

/// A recognizer of t-structures alone. What it refuses, the whole grammar refuses.
#[derive(Debug)]
pub(crate) struct Probe<'g>(Parser<'g>);

impl<'g> Probe<'g> {
    /// It has the grammar and the start categories of `model`.
    pub fn like(model: &Parser<'g>) -> Self {
        let mut parser = model.grammar().parser().into_basic();
        parser.set_actual_start(model.start());
        Self(parser)
    }

    pub fn accepts<'r>(&mut self, words: impl IntoIterator<Item = &'r [Reading]>) -> bool {
        self.0.accepts(&Vec::from_iter(words.into_iter().map(Blank))).unwrap_or(false)
    }

    /// The t-structures, if there are any. With several classes of one category in a word, only
    /// scores are sound.
    pub fn forest<'r>(
        &mut self,
        words: impl IntoIterator<Item = &'r [Reading]>,
    ) -> Option<Forest<'_, 'g>> {
        let words = Vec::from_iter(words.into_iter().map(Blank));
        // Most strings are refused, and `parse` would look for a reason.
        self.0.accepts(&words).ok().filter(|&is_accepted| is_accepted)?;
        self.0.parse(&words).ok()
    }

    /// The best t-structure of a sentence as it was written.
    pub fn best(&mut self, words: &[impl Word]) -> Option<Tree<'g>> {
        self.0.accepts(words).ok().filter(|&is_accepted| is_accepted)?;
        Some(self.0.parse(words).ok()?.best())
    }

    /// The first word at which no analysis can go on; `None` if there is a t-structure.
    pub fn dead_end<'r>(
        &mut self,
        words: impl IntoIterator<Item = &'r [Reading]>,
    ) -> Option<usize> {
        let verdict = self.0.recognize(&Vec::from_iter(words.into_iter().map(Blank)));
        verdict.err().map(|rejection| rejection.word().unwrap_or(0))
    }
}
