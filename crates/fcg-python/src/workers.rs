//! Parsers that are kept from one call to the next, and batches run on them without the GIL.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use fcg_runtime::{Checker, Grammar, Parser, UnknownCategory};
use fcg_workbench::{Explainer, Islands};
use pyo3::prelude::*;

/// As much as a main thread has.
pub const STACK_BYTES: usize = 8 << 20;
/// How often a batch takes the GIL to look for Ctrl-C.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(200);

/// A grammar with the start categories that its user chose.
pub struct Setting {
    pub grammar: Grammar,
    pub principles: Option<fcg_projection::Principles>,
    pub start: Option<Vec<String>>,
}

impl Setting {
    fn start(&self) -> Option<Vec<&str>> {
        self.start.as_ref().map(|names| names.iter().map(String::as_str).collect())
    }

    fn try_parser(&self) -> Result<Parser<'_>, UnknownCategory> {
        let mut parser = self.grammar.parser();
        self.start().map(|names| parser.set_start(&names)).transpose()?;
        Ok(parser)
    }

    pub fn parser(&self) -> Parser<'_> {
        self.try_parser().expect("the pool checked the start categories")
    }

    pub fn checker(&self, trust_words: bool, functional: bool) -> Checker<'_> {
        let mut checker = self.grammar.checker();
        checker.set_trust_words(trust_words);
        checker.set_functional(functional);
        self.start()
            .map(|names| checker.set_start(&names))
            .transpose()
            .expect("the pool checked the start categories");
        checker
    }
}

/// What one thread works with. These learn as they go, so they are worth keeping.
pub struct Tools<'g> {
    pub setting: &'g Setting,
    pub parser: Parser<'g>,
    pub islands: Option<Islands<'g>>,
    pub explainer: Option<Explainer<'g>>,
    /// By whether they trust words, and whether they are functional.
    pub checkers: [[Option<Checker<'g>>; 2]; 2],
}

self_cell::self_cell!(
    struct Worker {
        owner: Arc<Setting>,
        #[not_covariant]
        dependent: Tools,
    }
);

pub struct Pool {
    pub setting: Arc<Setting>,
    idle: Mutex<Vec<Worker>>,
}

/// A worker that goes back to its pool when it is dropped.
pub struct Lease {
    pool: Arc<Pool>,
    worker: Option<Worker>,
}

impl Lease {
    pub fn with<'a, T>(&'a mut self, work: impl for<'g> FnOnce(&'a mut Tools<'g>) -> T) -> T {
        self.worker
            .as_mut()
            .expect("a lease has its worker until it ends")
            .with_dependent_mut(|_, tools| work(tools))
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.pool.idle().extend(self.worker.take().filter(|_| !std::thread::panicking()));
    }
}

impl Pool {
    pub fn new(setting: Setting) -> Result<Arc<Self>, UnknownCategory> {
        setting.try_parser()?;
        Ok(Arc::new(Self { setting: Arc::new(setting), idle: Mutex::default() }))
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Worker>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn lease(self: &Arc<Self>) -> Lease {
        let idle = self.idle().pop();
        let worker = idle.unwrap_or_else(|| {
            Worker::new(self.setting.clone(), |setting| Tools {
                setting,
                parser: setting.parser(),
                islands: None,
                explainer: None,
                checkers: Default::default(),
            })
        });
        Lease { pool: self.clone(), worker: Some(worker) }
    }

    /// Answers the items in order, on this thread and `jobs - 1` others, which end before it
    /// returns.
    pub fn map<I: Sync, T: Send>(
        self: &Arc<Self>,
        py: Python,
        items: &[I],
        jobs: usize,
        answer: impl Fn(&mut Tools, &I) -> T + Sync,
    ) -> PyResult<Vec<T>> {
        let next = AtomicUsize::new(0);
        let work = |sees_signals: bool| -> PyResult<Vec<(usize, T)>> {
            let (mut lease, mut answers, mut looked) = (self.lease(), Vec::new(), Instant::now());
            loop {
                let index = next.fetch_add(1, Relaxed);
                let Some(item) = items.get(index) else { return Ok(answers) };
                answers.push((index, lease.with(|tools| answer(tools, item))));
                if sees_signals && looked.elapsed() > SIGNAL_INTERVAL {
                    Python::attach(|py| py.check_signals())
                        .inspect_err(|_| next.store(items.len(), Relaxed))?;
                    looked = Instant::now();
                }
            }
        };
        py.detach(|| {
            std::thread::scope(|scope| {
                // If the system has no more threads to give, fewer do the work.
                let spawn = |_| {
                    std::thread::Builder::new()
                        .stack_size(STACK_BYTES)
                        .spawn_scoped(scope, || work(false))
                        .ok()
                };
                let others: Vec<_> = (1..jobs.min(items.len())).map_while(spawn).collect();
                let mut answers = work(true)?;
                for other in others {
                    answers.extend(
                        other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?,
                    );
                }
                answers.sort_by_key(|&(index, _)| index);
                Ok(answers.into_iter().map(|(_, answer)| answer).collect())
            })
        })
    }
}
