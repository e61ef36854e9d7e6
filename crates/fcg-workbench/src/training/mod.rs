//! Estimates weights from a treebank, for a stochastic topological parser (Frank 2003, section
//! 3.2).
//!
//! The model is conditional and log-linear. Training moves probability from all the parses of a
//! sentence to those that agree best with its annotation.

mod agreement;
mod features;
mod graph;
mod model;
mod relations;

use fcg_runtime::tables::CategoryId;
use fcg_runtime::{Checker, Grammar, Parser, Rejection, RejectionKind, Token, Word};

pub use agreement::Dependency;
use agreement::{Annotation, Dependencies, GivenTree, Unannotated};
use features::Branches;
use graph::Graph;
use model::Model;

/// Sentences are learnt from in batches whose forests have this many steps, which bounds the
/// memory.
const BATCH_STEPS: usize = 40_000_000;
/// A sentence is passed over if its closest parse has more than one disagreement for this many
/// words.
const WORDS_A_DISAGREEMENT: usize = 4;

/// A sentence's parses, and those of them that agree best with its annotation.
#[derive(Debug)]
struct Example {
    all: Graph,
    agreeing: Graph,
}

/// Learns from sentences one at a time. The same sentences in the same order give the same weights.
#[derive(Debug)]
pub struct Trainer<'g> {
    parser: Parser<'g>,
    checker: Checker<'g>,
    start: Vec<CategoryId>,
    branches: Branches<'g>,
    model: Model,
    batch: Vec<Example>,
    batch_steps: usize,
    epochs: usize,
}

impl<'g> Trainer<'g> {
    /// Trains with the grammar and the start categories of `parser`, in `epochs` passes over the
    /// sentences. Functional constraints are left out.
    pub fn new(parser: Parser<'g>, epochs: usize) -> Self {
        let (grammar, start) = (parser.grammar(), parser.start().to_vec());
        let mut checker = grammar.checker();
        checker.set_trust_words(true);
        let (branches, model) = (Branches::new(grammar), Model::default());
        Self {
            parser: parser.into_basic(),
            checker,
            start,
            branches,
            model,
            batch: Vec::new(),
            batch_steps: 0,
            epochs,
        }
    }

    fn grammar(&self) -> &'g Grammar {
        self.parser.grammar()
    }

    /// Learns from a t-structure in brackets. Its top category need not be a start category.
    ///
    /// # Errors
    ///
    /// If the tree cannot be used, and is passed over.
    pub fn add_tree(&mut self, text: &str) -> Result<(), Rejection> {
        self.checker.check(text)?;
        let (tree, words) = GivenTree::read(self.grammar(), text);
        let mut start = self.start.clone();
        if let Err(at) = start.binary_search(&tree.top()) {
            start.insert(at, tree.top());
        }
        self.parser.set_actual_start(&start);
        self.add(&words, &tree)
    }

    /// Learns from the parses that agree best with a dependency tree, given as one dependency a
    /// token. The sentence is parsed both from its tags and as plain text, where the tags tell the
    /// right readings from the wrong, so that the weights serve either input.
    ///
    /// # Errors
    ///
    /// If the sentence cannot be used, and is passed over.
    pub fn add_dependencies(
        &mut self,
        tokens: &[Token],
        dependencies: &[Dependency],
    ) -> Result<(), Rejection> {
        let annotation = Dependencies::new(self.grammar(), tokens, dependencies)?;
        self.parser.set_actual_start(&self.start);
        let as_text = self.add(&tokens.iter().map(Word::form).collect::<Vec<_>>(), &annotation);
        if self.grammar().tables().lexicon.mappings.is_empty() {
            return as_text;
        }
        self.add(tokens, &annotation).or_else(|rejection| as_text.map_err(|_| rejection))
    }

    fn add(&mut self, words: &[impl Word], annotation: &impl Annotation) -> Result<(), Rejection> {
        let forest = self.parser.parse(words)?;
        let (all, _) = Graph::closest(&forest, &Unannotated, &mut self.branches)?;
        let (agreeing, disagreements) = Graph::closest(&forest, annotation, &mut self.branches)?;
        if disagreements as usize * WORDS_A_DISAGREEMENT > words.len() {
            return Err(Rejection::new(
                RejectionKind::Ungrammatical,
                None,
                "no parse comes close to the annotation",
            ));
        }
        self.batch_steps += all.step_count() + agreeing.step_count();
        self.batch.push(Example { all, agreeing });
        if self.batch_steps > BATCH_STEPS {
            self.learn_batch();
        }
        Ok(())
    }

    fn learn_batch(&mut self) {
        let examples = std::mem::take(&mut self.batch);
        let fits = relations::fits(&examples, &self.branches);
        self.model.learn(&examples, &self.branches, &fits, self.epochs);
        self.batch_steps = 0;
    }

    /// `weight` statements, one a line, which add to the weights that the grammar already has.
    pub fn finish(mut self) -> String {
        self.learn_batch();
        self.branches.statements(self.model.weights())
    }
}
