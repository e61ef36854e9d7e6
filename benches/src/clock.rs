//! Timing, in seconds.
//!
//! A shared machine changes speed from second to second, so times that are taken apart do not
//! compare. The sides of a row take turns, and the round with the median ratio counts.

use std::hint::black_box;
use std::time::{Duration, Instant};

use anyhow::Result;
use nix::time::{ClockId, clock_gettime};

use crate::inputs::scale;

/// Rounds go on for about this long, and there are at least `LEAST_ROUNDS` of them.
const PATIENCE: f64 = 1.0;
const LEAST_ROUNDS: usize = 3;

fn cpu_time() -> f64 {
    let time = clock_gettime(ClockId::CLOCK_THREAD_CPUTIME_ID).expect("a thread has a clock");
    Duration::from(time).as_secs_f64()
}

/// The CPU time of one call, and its result.
pub fn once<T>(job: impl FnOnce() -> T) -> (f64, T) {
    let start = cpu_time();
    let result = black_box(job());
    (cpu_time() - start, result)
}

/// Repeats a round, in which each side runs once and notes its time.
pub fn in_turns(mut round: impl FnMut() -> Result<()>) -> Result<()> {
    let start = Instant::now();
    let mut rounds = 0;
    while rounds < LEAST_ROUNDS || start.elapsed().as_secs_f64() < PATIENCE * scale() {
        round()?;
        rounds += 1;
    }
    Ok(())
}

pub fn median(times: &[f64]) -> f64 {
    let mut times = times.to_vec();
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

/// The times of two sides.
#[derive(Clone, Copy)]
pub struct Pair {
    pub ours: f64,
    pub theirs: f64,
}

impl Pair {
    /// The round with the median ratio.
    pub fn median(ours: &[f64], theirs: &[f64]) -> Self {
        let mut rounds: Vec<Self> =
            ours.iter().zip(theirs).map(|(&ours, &theirs)| Self { ours, theirs }).collect();
        rounds.sort_by(|one, other| one.speedup().total_cmp(&other.speedup()));
        rounds[(rounds.len() - 1) / 2]
    }

    pub fn speedup(self) -> f64 {
        self.theirs / self.ours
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
