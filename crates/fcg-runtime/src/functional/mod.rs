//! Functional constraints: which t-structures have an f-structure, and what it is.
//!
//! `automaton` reduces a subtree to what the rest of the sentence can see of its f-structures, and
//! `search` runs it over the packed forest, best first. Only a tree whose f-structures or whose
//! clash are asked for is solved outright, by `fstructures`.

mod automaton;
mod branches;
mod clash;
mod engine;
mod fstructures;
mod judge;
mod listing;
mod operations;
mod run;
mod search;
use fcg_tables::functional as section;
mod words;

pub use clash::{Clash, ClashSide, Quote};
pub(crate) use engine::{Engine, lock};
use fcg_features::{Exhausted, Solver};
pub use fstructures::FStructures;
pub(crate) use judge::Judge;
pub(crate) use listing::Listing;
pub use section::*;
pub(crate) use words::Lemmas;
use words::Words;

use crate::lookup::Sentence;
use crate::tree::NodeData;
use crate::{Forest, Grammar, Rejection};

type Numbered<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;

/// The steps that one answer may take: a verdict with its best tree, a count, or the next tree of a
/// listing.
const MAX_STEPS: u64 = fcg_features::MAX_STEPS;

/// What is left of the steps for one answer.
#[derive(Debug, Default)]
struct Work {
    /// Tells this answer from earlier ones.
    task: u64,
    left: u64,
}

impl Work {
    fn begin(&mut self) {
        *self = Self { task: self.task + 1, left: MAX_STEPS };
    }

    fn spend(&mut self, steps: u64) -> Result<(), Exhausted> {
        self.left = self.left.checked_sub(steps).ok_or(Exhausted)?;
        Ok(())
    }
}

fn too_much_work(_: Exhausted) -> Rejection {
    Rejection::limit(format!(
        "solving the functional constraints passes the limit of {MAX_STEPS} steps"
    ))
}

impl Grammar {
    /// Whether the grammar has functional descriptions, which sentences must meet.
    pub fn is_functional(&self) -> bool {
        self.constraints().is_some()
    }

    /// The Basic FCG: the same grammar without its functional descriptions.
    ///
    /// ```
    /// # let compiled = fcg_compiler::Compiler::new().compile_file("example.fcg")?;
    /// # let grammar = fcg_runtime::Grammar::from_bytes(compiled.bytes())?;
    /// let words = ["Eva", "sover", "böcker", "nätter"];
    /// assert!(!grammar.parser().accepts(&words)?);
    /// assert!(grammar.into_basic().parser().accepts(&words)?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn into_basic(mut self) -> Self {
        use crate::tables::{PRINCIPLES, ucp};
        self.tables
            .extensions
            .retain(|(tag, _)| ![FUNCTIONAL, PRINCIPLES, ucp::SECTION].contains(tag));
        self.functional = None;
        self
    }

    #[doc(hidden)]
    pub fn functional_section(&self) -> Option<&Section> {
        self.functional.as_ref()
    }

    fn constraints(&self) -> Option<&Section> {
        self.functional.as_ref().filter(|section| !section.annotations.is_empty())
    }
}

impl Forest<'_, '_> {
    /// The same forest with all its t-structures, whether or not they have an f-structure.
    #[must_use]
    pub fn basic(self) -> Self {
        Self { engine: None, ..self }
    }

    /// Whether some tree has an f-structure.
    pub(crate) fn solve(&self) -> Result<bool, Rejection> {
        self.engine.map_or(Ok(true), |engine| lock(engine).solve(self))
    }

    /// The forest, if some tree has an f-structure. If none has, the reason is that of the best
    /// one.
    pub(crate) fn solved(self) -> Result<Self, Rejection> {
        match (self.solve()?, self.grammar.constraints()) {
            (false, Some(section)) => {
                let words = Words { grammar: self.grammar, section, sentence: self.sentence };
                Err(clash::rejection(words, self.basic().best().data()))
            }
            _ => Ok(self),
        }
    }
}

/// A solver that has the descriptions of a tree over the sentence, and can take more. `None` if the
/// grammar has no functional section.
pub fn solver<'g>(
    grammar: &'g Grammar,
    sentence: &Sentence,
    nodes: &[NodeData],
) -> Option<Solver<'g>> {
    let section = grammar.functional.as_ref()?;
    let mut solver = Solver::new(&section.program, nodes.len());
    fstructures::describe(Words { grammar, section, sentence }, nodes, &mut solver);
    Some(solver)
}
