//! The jobs of a loaded grammar. Each takes a batch; a single call is a batch of one.

use std::sync::{Arc, Mutex, PoisonError};

use fcg_projection::{LabelledTree, Options, Principles};
use fcg_runtime::fstructure::FStructure;
use fcg_runtime::{Grammar, Rejection, RejectionKind, Token};
use fcg_workbench::{Explainer, Islands};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use self_cell::MutBorrow;

use crate::LoadError;
use crate::answers::{Answer, PlainFStructure};
use crate::sentence::Sentence;
use crate::tree::TreeData;
use crate::workers::{Lease, Pool, Setting, Tools};

type Answers<T> = PyResult<Vec<Answer<T>>>;

#[pyclass(frozen, module = "fcg._native")]
pub struct Engine {
    pub pool: Arc<Pool>,
}

#[derive(IntoPyObject)]
struct PlainExplanation {
    text: String,
    json: String,
}

impl Engine {
    fn map<T: Send>(
        &self,
        py: Python,
        sentences: &[Sentence],
        jobs: usize,
        answer: impl Fn(&mut Tools, Vec<Token<'static>>) -> Result<T, Rejection> + Sync,
    ) -> Answers<T> {
        let grammar = &self.pool.setting.grammar;
        self.pool.map(py, sentences, jobs, |tools, sentence| {
            answer(tools, sentence.tokens(grammar)).into()
        })
    }
}

#[pymethods]
impl Engine {
    #[new]
    fn new(tables: &[u8], start: Option<Vec<String>>, basic: bool) -> PyResult<Self> {
        let refused = |error: fcg_runtime::LoadError| LoadError::new_err(error.to_string());
        let grammar = Grammar::from_bytes(tables).map_err(refused)?;
        let grammar = if basic { grammar.into_basic() } else { grammar };
        let principles = Principles::of(&grammar).map_err(refused)?;
        let pool = Pool::new(Setting { grammar, principles, start });
        let pool = pool.map_err(|error| PyValueError::new_err(error.to_string()))?;
        Ok(Self { pool })
    }

    fn tokenize(&self, text: &str) -> Vec<String> {
        self.pool
            .setting
            .grammar
            .tokenize(&fcg_text::normalize(text))
            .into_iter()
            .map(Into::into)
            .collect()
    }

    fn check(
        &self,
        py: Python,
        trees: Vec<String>,
        jobs: usize,
        trust_words: bool,
        functional: bool,
    ) -> Answers<bool> {
        self.pool.map(py, &trees, jobs, |tools, tree| {
            let checker = &mut tools.checkers[usize::from(trust_words)][usize::from(functional)];
            let checker =
                checker.get_or_insert_with(|| tools.setting.checker(trust_words, functional));
            checker.check(&fcg_text::normalize(tree)).map(|()| true).into()
        })
    }

    fn recognize(&self, py: Python, sentences: Vec<Sentence>, jobs: usize) -> Answers<bool> {
        self.map(py, &sentences, jobs, |tools, tokens| {
            tools.parser.recognize(&tokens).map(|()| true)
        })
    }

    fn parse(
        &self,
        py: Python,
        sentences: Vec<Sentence>,
        jobs: usize,
        robust: bool,
    ) -> Answers<TreeData> {
        self.map(py, &sentences, jobs, |tools, tokens| {
            let tree = match tools.parser.parse(&tokens) {
                Err(rejection) if robust && rejection.kind() != RejectionKind::Limit => tools
                    .islands
                    .get_or_insert_with(|| Islands::new(&tools.setting.grammar))
                    .cover(&tokens)?,
                forest => forest?.best(),
            };
            Ok(TreeData::of(&self.pool.setting, tokens.into(), &tree))
        })
    }

    /// Each count is in decimal, or `inf`.
    fn count(&self, py: Python, sentences: Vec<Sentence>, jobs: usize) -> Answers<String> {
        self.map(py, &sentences, jobs, |tools, tokens| match tools.parser.parse(&tokens) {
            Err(rejection) if rejection.kind() != RejectionKind::Limit => Ok("0".into()),
            forest => Ok(forest?.count()?.to_string()),
        })
    }

    fn explain(
        &self,
        py: Python,
        sentences: Vec<Sentence>,
        jobs: usize,
    ) -> Answers<PlainExplanation> {
        self.pool.map(py, &sentences, jobs, |tools, sentence| {
            let explainer =
                tools.explainer.get_or_insert_with(|| Explainer::new(tools.setting.parser()));
            let explanation = match sentence {
                Sentence::Text(text) => explainer.explain(&fcg_text::normalize(text)),
                Sentence::Tokens(_) => {
                    explainer.explain_tokens(&sentence.tokens(&tools.setting.grammar), None)
                }
            };
            explanation
                .map(|found| PlainExplanation { text: found.to_string(), json: found.json() })
                .into()
        })
    }

    fn trees(&self, py: Python, sentence: Sentence, ranked: bool) -> Listing {
        let setting = self.pool.setting.clone();
        let tokens: Arc<[Token]> = sentence.tokens(&setting.grammar).into();
        Listing::new(py, &self.pool, |tools| match tools.parser.parse(&tokens) {
            Err(rejection) if rejection.kind() == RejectionKind::Limit => {
                Box::new([Err(rejection)].into_iter())
            }
            Err(_) => Box::new(std::iter::empty()),
            Ok(forest) => {
                let mut trees = if ranked { forest.ranked() } else { forest.trees() };
                Box::new(std::iter::from_fn(move || match trees.next() {
                    Some(tree) => {
                        Some(Ok(Listed::Tree(TreeData::of(&setting, tokens.clone(), &tree))))
                    }
                    None => trees.interruption().cloned().map(Err),
                }))
            }
        })
    }

    /// Those that the grammar's principles project, or else those of its descriptions.
    fn fstructures(&self, py: Python, data: &TreeData) -> Listing {
        let listed = |found: Result<FStructure, Rejection>| Ok(Listed::FStructure(found?.into()));
        Listing::new(py, &self.pool, |tools| {
            let tree = data.tree();
            let items = match &tools.setting.principles {
                Some(principles) => {
                    let options = Options { is_robust: tree.is_fragments(), ..Options::default() };
                    LabelledTree::from_parse(&tree, &data.tokens)
                        .and_then(|tree| principles.projector(options).project(tree))
                        .map(|readings| Box::new(readings.list().map(listed)) as Items)
                }
                None if tree.is_fragments() => Ok(Box::new(std::iter::empty()) as Items),
                None => tools
                    .parser
                    .parse(&data.tokens)
                    .map(|forest| Box::new(forest.fstructures(&tree).map(listed)) as Items),
            };
            items.unwrap_or_else(|rejection| Box::new([Err(rejection)].into_iter()))
        })
    }
}

#[derive(IntoPyObject)]
enum Listed {
    Tree(TreeData),
    FStructure(PlainFStructure),
}

type Items<'a> = Box<dyn Iterator<Item = Result<Listed, Rejection>> + Send + 'a>;

self_cell::self_cell!(
    struct LeasedItems {
        owner: MutBorrow<Lease>,
        #[covariant]
        dependent: Items,
    }
);

/// Makes trees or f-structures one at a time, and keeps a worker for as long as it lives.
#[pyclass(frozen, module = "fcg._native")]
pub struct Listing(Mutex<LeasedItems>);

impl Listing {
    fn new(
        py: Python,
        pool: &Arc<Pool>,
        list: impl for<'a, 'g> FnOnce(&'a mut Tools<'g>) -> Items<'a> + Send,
    ) -> Self {
        let items = py.detach(|| {
            LeasedItems::new(MutBorrow::new(pool.lease()), |lease| lease.borrow_mut().with(list))
        });
        Self(Mutex::new(items))
    }
}

#[pymethods]
impl Listing {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&self, py: Python) -> Option<Answer<Listed>> {
        py.detach(|| {
            let mut items = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            items.with_dependent_mut(|_, items| items.next()).map(Into::into)
        })
    }
}
