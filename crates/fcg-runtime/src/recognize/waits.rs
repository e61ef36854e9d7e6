//! The steps that wait at earlier words for a symbol of two words or more.

use super::endings::Leap;
use super::list::with_room;
use crate::base::bits::{Set, for_each_member};
use fcg_tables::{NONE, SymbolId};

/// The steps that wait at one position are chained in this many buckets, by symbol.
const BUCKETS: usize = 64;

#[derive(Debug, Default, Clone, Copy)]
struct Waiting<const W: usize> {
    leap: Leap,
    /// The next one in the same bucket.
    next: u32,
    /// Those of the edges that have the step.
    starts: Set<W>,
}

#[derive(Debug, Default)]
pub(crate) struct Waits<const W: usize> {
    /// For each symbol, where a step waits for it.
    pub awaited: Vec<Set<W>>,
    entries: Vec<Waiting<W>>,
    count: usize,
    buckets: Vec<[u32; BUCKETS]>,
    /// Each step, with the serial number of its latest entry.
    steps: Vec<(Leap, u32)>,
    /// The serial number of this sentence's first entry.
    first_serial: u32,
}

impl<const W: usize> Waits<W> {
    pub fn new(symbols: usize, leaps: &[Leap]) -> Self {
        let steps = leaps.iter().map(|&leap| (leap, 0)).collect();
        Self { awaited: vec![Set::EMPTY; symbols], steps, first_serial: 1, ..Self::default() }
    }

    pub fn clear(&mut self) {
        self.entries[..self.count]
            .iter()
            .for_each(|wait| self.awaited[wait.leap.symbol as usize] = Set::EMPTY);
        self.buckets.clear();
        self.first_serial += std::mem::take(&mut self.count) as u32;
        if self.first_serial > u32::MAX / 2 {
            self.steps.iter_mut().for_each(|(_, serial)| *serial = 0);
            self.first_serial = 1;
        }
    }

    /// Makes some steps wait at the next position, each with an index into `starts`. Like steps
    /// wait as one.
    #[inline(never)]
    pub fn add(&mut self, moves: &[[u32; 2]], starts: &[Set<W>]) {
        let here = Set::single(self.buckets.len());
        self.buckets.push([NONE; BUCKETS]);
        let Some(buckets) = self.buckets.last_mut() else { return };
        let (steps, awaited) = (&mut self.steps[..], &mut self.awaited[..]);
        let entries = with_room(&mut self.entries, self.count + moves.len());
        let (mut count, first_serial) = (self.count, self.first_serial);
        let oldest = first_serial + count as u32;
        for &[step, source] in moves {
            let (leap, serial) = &mut steps[step as usize];
            let (leap, starts) = (*leap, &starts[source as usize]);
            if *serial >= oldest {
                entries[(*serial - first_serial) as usize].starts |= starts;
            } else {
                let next =
                    std::mem::replace(&mut buckets[leap.symbol as usize % BUCKETS], count as u32);
                entries[count] = Waiting { leap, next, starts: *starts };
                awaited[leap.symbol as usize] |= &here;
                *serial = first_serial + count as u32;
                count += 1;
            }
        }
        self.count = count;
    }

    /// Visits the steps that wait for a symbol at any of some positions, with their starts.
    #[inline(always)]
    pub fn for_each(
        &self,
        symbol: SymbolId,
        positions: &Set<W>,
        mut visit: impl FnMut(Leap, &Set<W>),
    ) {
        let (entries, buckets) = (&self.entries[..], &self.buckets[..]);
        for_each_member(&positions.0, |position| {
            let mut next = buckets[position][symbol as usize % BUCKETS];
            while let Some(wait) = entries.get(next as usize) {
                if wait.leap.symbol == symbol {
                    visit(wait.leap, &wait.starts);
                }
                next = wait.next;
            }
        });
    }
}
