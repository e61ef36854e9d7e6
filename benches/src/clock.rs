//! Timing, in seconds.

use std::hint::black_box;

use rustix::time::{ClockId, clock_gettime};

/// A job is repeated for about this long, and at least `LEAST_ROUNDS` times unless it is slow.
const PATIENCE: f64 = 1.5;
const LEAST_ROUNDS: usize = 3;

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
