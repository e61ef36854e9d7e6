//! Counting the trees of a forest without listing them.

use num_bigint::BigUint;

use super::{Alternative, Packed, Part};
use crate::base::Rejection;

/// The most work that one count may take, in alternatives looked at and machine words multiplied.
const MAX_WORK: u64 = 4_000_000_000;
/// What looking at an alternative costs, in multiplications.
const ALTERNATIVE_WORK: u64 = 40;

/// The exact number of a sentence's t-structures. It displays in decimal, or as `inf`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Count(Option<BigUint>);

impl Count {
    /// `None` is infinity.
    #[doc(hidden)]
    pub fn new(number: Option<BigUint>) -> Self {
        Self(number)
    }

    /// Whether a cycle of one-daughter phrases makes the trees endless.
    pub fn is_infinite(&self) -> bool {
        self.0.is_none()
    }

    /// The count, if it is finite and fits.
    pub fn to_u64(&self) -> Option<u64> {
        self.0.as_ref()?.try_into().ok()
    }
}

impl std::fmt::Display for Count {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match &self.0 {
            Some(number) => number.fmt(f),
            None => f.pad("inf"),
        }
    }
}

const UNSEEN: u32 = 0;
const OPEN: u32 = u32::MAX;

/// A part being counted: its alternatives are `pending[first..]`, and those before `next` are in
/// `sum`.
struct Frame {
    part: Part,
    first: usize,
    next: usize,
    sum: BigUint,
}

impl Packed<'_> {
    /// The inside algorithm over whole numbers, depth first, in time linear in the forest.
    pub(crate) fn count(&self) -> Result<Count, Rejection> {
        // For each cell, its index in `numbers`. Words share the entry for one.
        let mut entries = vec![UNSEEN; self.cell_count()];
        let mut numbers = vec![BigUint::ZERO, BigUint::from(1u8)];
        let mut pending: Vec<Alternative> = Vec::new();
        let mut work = 0;
        let open = |part, pending: &mut Vec<Alternative>| {
            let first = pending.len();
            self.alternatives(part, &mut |alternative| pending.push(alternative));
            Frame { part, first, next: first, sum: BigUint::ZERO }
        };
        let mut frame = open(Part::Top, &mut pending);
        let mut callers = Vec::new();
        'frames: loop {
            while let Some(alternative) = pending.get(frame.next) {
                let mut factors = [1; 2];
                for (factor, part) in
                    factors.iter_mut().zip(alternative.parts().map(|part| self.daughters(part)))
                {
                    let Some(cell) = self.cell(part) else { continue };
                    match entries[cell] {
                        // Every part here is in some tree, so a cycle can be gone round any number
                        // of times.
                        OPEN => return Ok(Count(None)),
                        UNSEEN => {
                            entries[cell] = OPEN;
                            callers.push(std::mem::replace(&mut frame, open(part, &mut pending)));
                            continue 'frames;
                        }
                        entry => *factor = entry as usize,
                    }
                }
                let [left, right] = factors.map(|entry| &numbers[entry]);
                match factors {
                    [_, 1] => frame.sum += left,
                    [1, _] => frame.sum += right,
                    _ => frame.sum += left * right,
                }
                frame.next += 1;
                work += ALTERNATIVE_WORK + left.bits().div_ceil(64) * right.bits().div_ceil(64);
                if work > MAX_WORK {
                    return Err(Rejection::limit(format!(
                        "counting the trees exceeds the limit of {MAX_WORK} steps"
                    )));
                }
            }
            pending.truncate(frame.first);
            let (Some(cell), Some(caller)) = (self.cell(frame.part), callers.pop()) else {
                return Ok(Count(Some(frame.sum)));
            };
            entries[cell] = numbers.len() as u32;
            numbers.push(std::mem::replace(&mut frame, caller).sum);
        }
    }

    /// For a phrase, the rest that holds all its daughters. Any other part stays as it is.
    pub fn daughters(&self, part: Part) -> Part {
        match part {
            Part::Phrase { category, start, end } => Part::Rest {
                state: self.dictionary.tables.phrases.categories[category].start_state,
                start,
                end,
            },
            _ => part,
        }
    }
}
