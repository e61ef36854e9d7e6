//! A command that is timed as a whole process.

use std::fs::File;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;

use crate::inputs::scratch;

const BETWEEN_LOOKS_AT_MEMORY: Duration = Duration::from_millis(3);

pub struct Process {
    command: Command,
    /// The file with the standard output of the last run.
    pub output: PathBuf,
    /// User and system time of each run.
    pub cpu_times: Vec<f64>,
    pub wall_times: Vec<f64>,
    /// The highest resident size in any run, in bytes, where the system shows it.
    pub peak: Option<u64>,
}

impl Process {
    pub fn new(command: Command) -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let output = scratch().join(format!("output-{}", COUNT.fetch_add(1, Ordering::Relaxed)));
        Self { command, output, cpu_times: Vec::new(), wall_times: Vec::new(), peak: None }
    }

    pub fn run(&mut self) -> Result<()> {
        let errors = self.output.with_extension("errors");
        let command = &mut self.command;
        command.stdin(Stdio::null());
        command.stdout(File::create(&self.output)?);
        command.stderr(File::create(&errors)?);

        let cpu_before = cpu_time_of_children()?;
        let start = Instant::now();
        let mut child = command.spawn().with_context(|| format!("cannot start {command:?}"))?;
        let status = loop {
            std::thread::sleep(BETWEEN_LOOKS_AT_MEMORY);
            if let Some(status) = child.try_wait()? {
                break status;
            }
            self.peak = self.peak.max(peak_so_far(child.id()));
        };
        self.wall_times.push(start.elapsed().as_secs_f64());
        self.cpu_times.push(cpu_time_of_children()? - cpu_before);

        // 1 only says that something was rejected.
        ensure!(
            matches!(status.code(), Some(0 | 1)),
            "{command:?} ended with {status}\n{}",
            std::fs::read_to_string(errors)?
        );
        Ok(())
    }

    pub fn text(&self) -> Result<String> {
        Ok(std::fs::read_to_string(&self.output)?)
    }

    pub fn output_size(&self) -> Result<u64> {
        Ok(std::fs::metadata(&self.output)?.len())
    }

    /// For each line of fcg's output, whether the item was accepted.
    pub fn verdicts(&self) -> Result<Vec<bool>> {
        Ok(self.text()?.lines().map(is_accepted).collect())
    }
}

pub fn is_accepted(line: &str) -> bool {
    line.split('\t').next() != Some("bad")
}

fn cpu_time_of_children() -> Result<f64> {
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    Ok((usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6)
}

/// Linux's high-water mark. That of `getrusage` would count the benchmark's own memory, which a
/// child has until it starts its program.
fn peak_so_far(id: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{id}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    let kibibytes: u64 = line.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024)
}
