//! Workers that are kept from one call to the next, and batches run on them without the GIL.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use fcg_jobs::{Setting, Worker};
use pyo3::prelude::*;

/// As much as a main thread has.
pub const STACK_BYTES: usize = 8 << 20;
/// How often a batch takes the GIL to look for Ctrl-C.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(200);

self_cell::self_cell!(
    /// A worker together with the setting that it borrows.
    struct KeptWorker {
        owner: Arc<Setting>,
        #[not_covariant]
        dependent: Worker,
    }
);

pub struct Pool {
    pub setting: Arc<Setting>,
    idle: Mutex<Vec<KeptWorker>>,
}

/// A worker that goes back to its pool when it is dropped.
pub struct Lease {
    pool: Arc<Pool>,
    worker: Option<KeptWorker>,
}

impl Lease {
    pub fn with<'a, T>(&'a mut self, work: impl for<'g> FnOnce(&'a mut Worker<'g>) -> T) -> T {
        self.worker
            .as_mut()
            .expect("a lease has its worker until it ends")
            .with_dependent_mut(|_, worker| work(worker))
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.pool.idle().extend(self.worker.take().filter(|_| !std::thread::panicking()));
    }
}

impl Pool {
    pub fn new(setting: Setting) -> Arc<Self> {
        Arc::new(Self { setting: Arc::new(setting), idle: Mutex::default() })
    }

    fn idle(&self) -> MutexGuard<'_, Vec<KeptWorker>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn lease(self: &Arc<Self>) -> Lease {
        let idle = self.idle().pop();
        let worker = idle.unwrap_or_else(|| {
            KeptWorker::new(self.setting.clone(), |setting| Worker::new(setting))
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
        answer: impl Fn(&mut Worker, &I) -> T + Sync,
    ) -> PyResult<Vec<T>> {
        let next = AtomicUsize::new(0);
        let work = |sees_signals: bool| -> PyResult<Vec<(usize, T)>> {
            let mut lease = self.lease();
            let mut answers = Vec::new();
            let mut looked = Instant::now();
            loop {
                let index = next.fetch_add(1, Relaxed);
                let Some(item) = items.get(index) else { return Ok(answers) };
                answers.push((index, lease.with(|worker| answer(worker, item))));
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
