//! Timing, in seconds.

use std::hint::black_box;

use rustix::time::{ClockId, clock_gettime};

/// A job is repeated for about this long, and at least `LEAST_ROUNDS` times unless it is slow.
const PATIENCE: f64 = 1.5;
const LEAST_ROUNDS: usize = 3;
const LEAST_TURNS: usize = 7;
const SHORTEST_TURN: f64 = 0.05;

fn cpu_time() -> f64 {
    let time = clock_gettime(ClockId::ThreadCPUTime);
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

/// The CPU time of one call, and its result.
pub fn once<T>(job: impl FnOnce() -> T) -> (f64, T) {
    let start = cpu_time();
    let result = black_box(job());
    (cpu_time() - start, result)
}

/// The least CPU time of repeated calls. Whatever else the machine does can only add to a time.
pub fn best<T>(mut job: impl FnMut() -> T) -> f64 {
    let (mut best, mut total, mut rounds) = (f64::INFINITY, 0.0, 0);
    while total < PATIENCE || rounds < LEAST_ROUNDS && total < 4.0 * PATIENCE {
        let (time, _) = once(&mut job);
        (best, total, rounds) = (best.min(time), total + time, rounds + 1);
    }
    best
}

/// The mean CPU time of calls that go on for at least `stretch` seconds.
fn mean<T>(job: &mut impl FnMut() -> T, stretch: f64) -> f64 {
    let (start, mut calls) = (cpu_time(), 0.0);
    while calls == 0.0 || cpu_time() - start < stretch {
        black_box(job());
        calls += 1.0;
    }
    (cpu_time() - start) / calls
}

/// The times of two jobs that take turns, from the round with the median ratio.
///
/// A shared machine changes speed from second to second, so times that are taken apart do not
/// compare.
pub fn in_turns<A, B>(mut ours: impl FnMut() -> A, mut theirs: impl FnMut() -> B) -> Pair {
    let (start, mut rounds) = (cpu_time(), Vec::new());
    while rounds.len() < LEAST_TURNS || cpu_time() - start < 2.0 * PATIENCE {
        let theirs = mean(&mut theirs, SHORTEST_TURN);
        rounds.push(Pair { ours: mean(&mut ours, (theirs / 4.0).max(SHORTEST_TURN)), theirs });
    }
    rounds.sort_by(Pair::by_ratio);
    rounds[rounds.len() / 2]
}

#[derive(Clone, Copy)]
pub struct Pair {
    pub ours: f64,
    pub theirs: f64,
}

impl Pair {
    /// Puts first the pair that favours us least.
    pub fn by_ratio(&self, other: &Self) -> std::cmp::Ordering {
        (self.theirs / self.ours).total_cmp(&(other.theirs / other.ours))
    }
}

pub fn shown(seconds: f64) -> String {
    let (value, unit) = match seconds {
        ..1e-3 => (seconds * 1e6, "µs"),
        ..1.0 => (seconds * 1e3, "ms"),
        _ => (seconds, "s"),
    };
    format!("{} {unit}", three_digits(value))
}

pub fn three_digits(value: f64) -> String {
    format!("{value:.*}", usize::from(value < 100.0) + usize::from(value < 10.0))
}
