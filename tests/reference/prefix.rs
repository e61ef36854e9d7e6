//! How far into a rejected string some sentence of the language agrees with it.

use std::collections::{BTreeSet, HashMap};

use super::Name;
use super::chart::Chart;
use super::grammar::Grammar;
use super::tree::{Daughter, Label};

const MAX_STEPS: usize = 5_000;

/// Searches for ways to finish phrases. Each method gives `None` once the search has grown too
/// long.
struct Search<'g> {
    grammar: &'g Grammar,
    options: HashMap<Name, Vec<Daughter>>,
    /// The phrase categories known to dominate some words.
    productive: BTreeSet<Name>,
    steps: usize,
}

impl<'g> Search<'g> {
    fn new(grammar: &'g Grammar) -> Option<Self> {
        let categories = grammar.phrase_categories();
        let options =
            categories.iter().map(|&mother| (mother, grammar.possible_daughters(mother))).collect();
        let mut search = Self { grammar, options, productive: BTreeSet::new(), steps: 0 };
        loop {
            let before = search.productive.len();
            for &category in &categories {
                if !search.productive.contains(category)
                    && search.can_finish(category, &[], None)?
                {
                    search.productive.insert(category);
                }
            }
            if search.productive.len() == before {
                return Some(search);
            }
        }
    }

    /// No rule asks for a daughter like one that is there already, so the search is finite.
    fn can_finish(
        &mut self,
        mother: Name,
        first: &[Daughter],
        next: Option<Daughter>,
    ) -> Option<bool> {
        self.steps = Some(self.steps + 1).filter(|&steps| steps < MAX_STEPS)?;
        let daughters = [first, next.as_slice()].concat();
        if !self.grammar.may_begin(mother, &daughters) {
            return Some(false);
        }
        if self.grammar.is_phrase(mother, &daughters) {
            return Some(true);
        }
        for option in self.options[mother].clone() {
            let has_words =
                !matches!(option.1, Label::Phrase(category) if !self.productive.contains(category));
            if has_words
                && !daughters.contains(&option)
                && self.can_finish(mother, &daughters, Some(option))?
            {
                return Some(true);
            }
        }
        Some(false)
    }
}

impl Chart<'_> {
    /// The greatest number of leading words that some sentence starts with.
    pub fn viable_prefix(&self) -> Option<usize> {
        let mut search = Search::new(self.grammar)?;
        for end in 1..=self.words.len() {
            if !self.is_viable(end, &mut search)? {
                return Some(end - 1);
            }
        }
        Some(self.words.len())
    }

    fn is_viable(&self, end: usize, search: &mut Search) -> Option<bool> {
        // The phrases that can begin with the words from some start up to `end`.
        let mut open: BTreeSet<(usize, Label)> = BTreeSet::new();
        for start in (0..end).rev() {
            let mut before = None;
            while before.replace(open.len()) != Some(open.len()) {
                for middle in start..=end {
                    for beginning in
                        self.begun[start][middle].keys().map(|&id| &self.beginnings[id])
                    {
                        let options = search.options[beginning.mother].iter().copied();
                        let straddling =
                            options.filter(|&(_, label)| open.contains(&(middle, label))).map(Some);
                        let phrase = (start, Label::Phrase(beginning.mother));
                        for next in
                            straddling.chain((middle == end).then_some(None)).collect::<Vec<_>>()
                        {
                            if !open.contains(&phrase)
                                && search.can_finish(
                                    beginning.mother,
                                    &beginning.daughters,
                                    next,
                                )?
                            {
                                open.insert(phrase);
                            }
                        }
                    }
                }
            }
        }
        let single_words = if end == 1 { self.grammar.readings(self.words[0]) } else { Vec::new() };
        let mut tops = open
            .into_iter()
            .filter(|&(start, _)| start == 0)
            .map(|(_, label)| label)
            .chain(single_words);
        Some(tops.any(|label| self.grammar.is_start(label)))
    }
}
