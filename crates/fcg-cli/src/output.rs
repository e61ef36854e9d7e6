//! Standard output, shared by threads that write in the order of their input.

use std::io::{self, IsTerminal, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use fcg_jobs::input::Item;
use fcg_runtime::{Rejection, RejectionKind};
use serde_json::json;

use crate::Status;

/// A thread with more output than this waits for its turn, so memory does not grow with the output.
const MOST_BUFFERED_BYTES: usize = 1 << 20;
/// How many batches may be finished ahead of the one whose turn it is.
const MOST_BATCHES_AHEAD: usize = 64;

#[derive(Debug, Default)]
struct Turns {
    current: usize,
    finished: std::collections::BTreeMap<usize, Vec<u8>>,
    has_failed: bool,
}

/// Decides whose turn it is to write.
#[derive(Debug, Default)]
pub struct Sequencer {
    turns: Mutex<Turns>,
    changed: Condvar,
}

impl Sequencer {
    fn wait(&self, is_ready: impl Fn(usize) -> bool) -> MutexGuard<'_, Turns> {
        let turns = self.turns.lock().unwrap_or_else(PoisonError::into_inner);
        let waiting =
            self.changed.wait_while(turns, |turns| !turns.has_failed && !is_ready(turns.current));
        waiting.unwrap_or_else(PoisonError::into_inner)
    }

    /// Stops the other threads from writing or waiting.
    pub fn fail(&self) {
        self.wait(|_| true).has_failed = true;
        self.changed.notify_all();
    }
}

fn write_out(turns: &Turns, bytes: &[u8]) -> io::Result<()> {
    if turns.has_failed {
        return Err(io::ErrorKind::BrokenPipe.into());
    }
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes).and_then(|()| stdout.flush())
}

/// Repeats a fault of the input on standard error, if the answers are not on the screen.
pub fn note_fault(reason: &str) {
    if !io::stdout().is_terminal() {
        crate::note(reason);
    }
}

/// What one thread has found.
#[derive(Debug, Default, Clone, Copy)]
pub struct Totals {
    pub items: usize,
    pub rejected: usize,
    pub status: Status,
}

/// One thread's part of standard output.
pub struct Output<'a> {
    sequencer: &'a Sequencer,
    turn: usize,
    buffer: Vec<u8>,
    pub totals: Totals,
}

impl<'a> Output<'a> {
    pub fn new(sequencer: &'a Sequencer) -> Self {
        Self { sequencer, turn: 0, buffer: Vec::new(), totals: Totals::default() }
    }

    pub fn begin(&mut self, turn: usize) {
        self.turn = turn;
    }

    pub fn finish(&mut self) -> io::Result<()> {
        let mut turns = self.sequencer.wait(|current| self.turn < current + MOST_BATCHES_AHEAD);
        turns.finished.insert(self.turn, std::mem::take(&mut self.buffer));
        let mut ready = Vec::new();
        while let Some(bytes) = {
            let current = turns.current;
            turns.finished.remove(&current)
        } {
            ready.extend(bytes);
            turns.current += 1;
        }
        self.sequencer.changed.notify_all();
        write_out(&turns, &ready)
    }

    /// Counts a rejection, and returns its reason. A fault of the file is located.
    pub fn count_rejection(&mut self, item: &Item, rejection: &Rejection) -> String {
        self.totals.rejected += 1;
        let status = if rejection.kind() == RejectionKind::Limit {
            Status::Incomplete
        } else {
            Status::Rejected
        };
        self.totals.status = self.totals.status.max(status);
        if rejection.is_verdict() {
            return rejection.to_string();
        }
        let reason = format!("{}: {rejection}", item.place());
        note_fault(&reason);
        reason
    }

    /// Counts a rejection and writes its line.
    pub fn reject(&mut self, item: &Item, rejection: &Rejection, as_json: bool) -> io::Result<()> {
        let reason = self.count_rejection(item, rejection);
        if !as_json {
            return writeln!(self, "bad\t{reason}");
        }
        let kind = rejection.kind().name();
        writeln!(
            self,
            "{}",
            json!({ "ok": false, "kind": kind, "reason": reason, "word": rejection.word() })
        )
    }

    /// Writes the line of a command that only says yes or no.
    pub fn verdict(
        &mut self,
        item: &Item,
        verdict: Result<(), Rejection>,
        as_json: bool,
    ) -> io::Result<()> {
        match verdict {
            Ok(()) => self.write_all(if as_json { b"{\"ok\":true}\n" } else { b"ok\n" }),
            Err(rejection) => self.reject(item, &rejection, as_json),
        }
    }
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.buffer.extend_from_slice(bytes);
        if self.buffer.len() > MOST_BUFFERED_BYTES {
            self.flush()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        write_out(&self.sequencer.wait(|current| current == self.turn), &self.buffer)?;
        self.buffer.clear();
        Ok(())
    }
}
