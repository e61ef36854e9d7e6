//! Projects f-structures from flat trees by annotation principles, after Frank (2003), *Projecting
//! LFG F-Structures from Chunks*. docs/projection.md describes the principles.
//!
//! This crate serves the other `fcg` crates, and its interface may change in any release.

mod annotation;
mod matching;
mod readings;
pub use fcg_tables::principles as tables;
mod tree;

use fcg_runtime::tables::{PRINCIPLES, decode};
use fcg_runtime::{Grammar, LoadError, Rejection, RejectionKind};
use regex_automata::nfa::thompson::pikevm::PikeVM;

use matching::Tester;
pub use readings::Readings;
use tables::Tables;
pub use tree::LabelledTree;

/// The annotation principles and the valency lexicon of a grammar. They can be shared among
/// threads.
pub struct Principles {
    tables: Tables,
    /// For each test, its patterns.
    matchers: Vec<Vec<PikeVM>>,
}

/// How to project.
#[derive(Debug, Clone, Copy, Default)]
pub struct Options {
    /// Leaves out the valency lexicon.
    pub ignores_valency: bool,
    /// Tries a tree with no reading again without valency, and then with the condition `robust`
    /// true.
    pub is_robust: bool,
}

/// Projects trees on one thread.
pub struct Projector<'p> {
    tables: &'p Tables,
    tester: Tester<'p>,
    options: Options,
}

impl Principles {
    /// The principles that a grammar carries, if any.
    pub fn of(grammar: &Grammar) -> Result<Option<Self>, LoadError> {
        let Some(bytes) = grammar.tables().extension(PRINCIPLES) else { return Ok(None) };
        let tables: Tables = decode(bytes)?;
        tables.program.validate().and_then(|()| tables.validate()).map_err(LoadError::Damaged)?;
        let matchers = tables
            .tests
            .iter()
            .map(|test| test.patterns.iter().map(|pattern| tables::matcher(pattern)).collect());
        let matchers = matchers
            .collect::<Result<_, _>>()
            .map_err(|_| LoadError::Damaged("a principle's pattern is not valid"))?;
        Ok(Some(Self { tables, matchers }))
    }

    pub fn tables(&self) -> &Tables {
        &self.tables
    }

    pub fn projector(&self, options: Options) -> Projector<'_> {
        Projector {
            tables: &self.tables,
            tester: Tester::new(&self.tables.tests, &self.matchers),
            options,
        }
    }
}

impl<'p> Projector<'p> {
    /// The readings of a tree, or why it has none.
    pub fn project(&mut self, mut tree: LabelledTree) -> Result<Readings<'p>, Rejection> {
        tree.flatten(|node| self.tester.passes_label(self.tables.flattened, &node.label));
        let asked = Options { is_robust: false, ..self.options };
        let mut readings = self.attempt(&tree, asked);
        for is_robust in [false, true] {
            if self.options.is_robust
                && readings.as_ref().is_err_and(|why| why.kind() != RejectionKind::Limit)
            {
                readings = self.attempt(&tree, Options { ignores_valency: true, is_robust });
            }
        }
        readings
    }

    fn attempt(
        &mut self,
        tree: &LabelledTree,
        options: Options,
    ) -> Result<Readings<'p>, Rejection> {
        let (packing, principles) =
            annotation::annotate(self.tables, &mut self.tester, tree, options)?;
        Readings::new(packing, tree, &principles)
    }
}

fn limit(message: String) -> Rejection {
    Rejection::new(RejectionKind::Limit, None, message)
}
