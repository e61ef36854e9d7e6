//! One job for our command and for the release's, and the rows that compare them.

use anyhow::{Result, ensure};

use crate::clock::{Pair, in_turns, median, shown};
use crate::process::{Process, is_accepted};
use crate::report::Report;

const RELEASE: &str = "release 0.1";

pub struct Duel {
    pub ours: Process,
    pub release: Option<Process>,
}

impl Duel {
    /// Runs each side once. They take turns at going first, as the second finds the machine warm.
    pub fn run(&mut self) -> Result<()> {
        let is_odd_round = self.ours.cpu_times.len() % 2 == 1;
        let mut sides = [Some(&mut self.ours), self.release.as_mut()];
        if is_odd_round {
            sides.reverse();
        }
        sides.into_iter().flatten().try_for_each(Process::run)
    }

    /// Runs the sides in turns.
    pub fn timed(mut self) -> Result<Self> {
        in_turns(|| self.run())?;
        Ok(self)
    }

    /// Reports the CPU times, if the verdicts agree.
    pub fn report(&self, report: &mut Report, job: &str) -> Result<()> {
        self.report_times(report, job, &self.differences(job)?, |side| &side.cpu_times);
        Ok(())
    }

    /// Reports the wall times, if the verdicts agree.
    pub fn report_wall_time(&self, report: &mut Report, job: &str) -> Result<()> {
        self.report_times(report, job, &self.differences(job)?, |side| &side.wall_times);
        Ok(())
    }

    /// Reports the CPU times of compilers, whose outputs need not be alike.
    pub fn report_compiling(&self, report: &mut Report, job: &str) {
        self.report_times(report, job, "", |side| &side.cpu_times);
    }

    pub fn report_memory(&self, report: &mut Report, job: &str) {
        if let Some(ours) = self.ours.peak {
            report.size(job, ours, RELEASE, self.release.as_ref().and_then(|side| side.peak));
        }
    }

    pub fn report_output_size(&self, report: &mut Report, job: &str) -> Result<()> {
        let theirs = self.release.as_ref().map(Process::output_size).transpose()?;
        report.size(job, self.ours.output_size()?, RELEASE, theirs);
        Ok(())
    }

    fn report_times(
        &self,
        report: &mut Report,
        job: &str,
        note: &str,
        times: fn(&Process) -> &[f64],
    ) {
        let ours = times(&self.ours);
        match &self.release {
            Some(release) => {
                report.faster_with_note(job, RELEASE, Pair::median(ours, times(release)), note)
            }
            None => report.alone(job, &shown(median(ours))),
        }
    }

    /// A note of how many lines differ, if any do. A reason may be reworded, and
    /// another of several best trees may be chosen, but another verdict is an error.
    fn differences(&self, job: &str) -> Result<String> {
        let Some(release) = &self.release else { return Ok(String::new()) };
        let ours = self.ours.text()?;
        let theirs = release.text()?;
        let files = format!("{} and {}", self.ours.output.display(), release.output.display());
        ensure!(ours.lines().count() == theirs.lines().count(), "{job}: {files} differ in length");

        let mut trees = 0;
        let mut reasons = 0;
        for (number, (ours, theirs)) in (1..).zip(ours.lines().zip(theirs.lines())) {
            ensure!(
                is_accepted(ours) == is_accepted(theirs),
                "{job}: the verdicts differ on line {number} of {files}"
            );
            let count = if is_accepted(ours) { &mut trees } else { &mut reasons };
            *count += usize::from(ours != theirs);
        }

        Ok(match trees + reasons {
            0 => String::new(),
            _ => format!("; {trees} trees and {reasons} reasons differ"),
        })
    }
}
