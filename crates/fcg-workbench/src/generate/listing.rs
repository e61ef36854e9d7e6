//! Listing the strings that have a t-structure, one length after another.
//!
//! A beginning is followed only if the recognizer can finish it with words that stand for any word.
//! So no time goes on dead ends, no string comes twice however ambiguous it is, and memory does not
//! grow.

use std::ops::RangeInclusive;

use fcg_runtime::Parser;
use fcg_runtime::internals::{Reading, Sentence};
use rustc_hash::FxHashMap;

use crate::probe::Probe;
use crate::vocabulary::{Vocabulary, look_up};

/// Words that the automaton cannot tell apart.
struct Group {
    readings: Vec<Reading>,
    words: Vec<u32>,
}

pub(super) struct Listing<'g> {
    probe: Probe<'g>,
    groups: Vec<Group>,
    lengths: RangeInclusive<usize>,
    length: usize,
    /// For each place so far, the groups still to be tried there; the last of them is the current
    /// one.
    untried: Vec<Vec<usize>>,
    /// The next word of each group, when `untried` is as long as the string.
    picks: Option<Vec<usize>>,
    any_word: Vec<Reading>,
}

fn joined(groups: &[Group]) -> Vec<Reading> {
    let mut readings: Vec<Reading> =
        groups.iter().flat_map(|group| &group.readings).copied().collect();
    readings.sort_unstable_by_key(|reading| (reading.category, reading.class));
    readings.dedup_by_key(|reading| (reading.category, reading.class));
    readings
}

impl<'g> Listing<'g> {
    pub fn new(
        parser: &Parser<'g>,
        vocabulary: &Vocabulary,
        lengths: RangeInclusive<usize>,
    ) -> Self {
        let (mut groups, mut numbers, mut sentence) =
            (Vec::new(), FxHashMap::default(), Sentence::default());
        for (word, index) in vocabulary.words.iter().zip(0..) {
            let readings = look_up(parser.grammar(), &mut sentence, word);
            let key: Vec<_> =
                readings.iter().map(|reading| (reading.category, reading.class)).collect();
            let number = *numbers.entry(key).or_insert_with(|| {
                groups.push(Group { readings: readings.into(), words: Vec::new() });
                groups.len() - 1
            });
            groups[number].words.push(index);
        }
        let any_word = joined(&groups);
        Self {
            probe: Probe::like(parser),
            groups,
            lengths,
            length: 0,
            untried: Vec::new(),
            picks: None,
            any_word,
        }
    }

    fn current(&self) -> impl Iterator<Item = &Group> {
        self.untried.iter().flat_map(|untried| untried.last()).map(|&group| &self.groups[group])
    }

    /// The groups that can come next, last first. A run of groups is ruled out at one go.
    fn continuations(&mut self) -> Vec<usize> {
        let before: Vec<Vec<Reading>> =
            self.current().map(|group| group.readings.clone()).collect();
        let (mut found, mut pending) = (Vec::new(), Vec::from_iter(Some(0..self.groups.len())));
        while let Some(run) = pending.pop() {
            let next = joined(&self.groups[run.clone()]);
            let after = std::iter::repeat_n(&self.any_word[..], self.length - before.len() - 1);
            if self.probe.accepts(before.iter().map(Vec::as_slice).chain([&next[..]]).chain(after))
            {
                let middle = run.start.midpoint(run.end);
                if run.len() == 1 {
                    found.push(run.start)
                } else {
                    pending.extend([run.start..middle, middle..run.end])
                }
            }
        }
        found
    }

    /// Moves on to the next string of groups.
    fn advance(&mut self) -> Option<()> {
        self.untried.last_mut().map(Vec::pop);
        loop {
            if self.untried.pop_if(|untried| untried.is_empty()).is_some() {
                self.untried.last_mut().map(Vec::pop);
                continue;
            }
            if self.untried.is_empty() {
                self.length = self.lengths.next()?;
            } else if self.untried.len() == self.length {
                return Some(());
            }
            let continuations = self.continuations();
            self.untried.push(continuations);
        }
    }
}

impl Iterator for Listing<'_> {
    type Item = Vec<u32>;

    fn next(&mut self) -> Option<Vec<u32>> {
        let mut picks = match self.picks.take() {
            Some(picks) => picks,
            None => self.advance().map(|()| vec![0; self.length])?,
        };
        let groups: Vec<&Group> = self.current().collect();
        let words = groups.iter().zip(&picks).map(|(group, &pick)| group.words[pick]).collect();
        if let Some(place) =
            (0..picks.len()).rfind(|&place| picks[place] + 1 < groups[place].words.len())
        {
            picks[place] += 1;
            picks[place + 1..].fill(0);
            self.picks = Some(picks);
        }
        Some(words)
    }
}
