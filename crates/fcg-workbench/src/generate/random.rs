//! Drafting sentences by a random walk from the top down.
//!
//! A draft always has room for the shortest way to finish it. The *slack* is what is left of its
//! words beyond that, and no choice may take more, so the walk ends on recursive grammars too.

use fcg_runtime::tables::*;
use fcg_runtime::{Grammar, Parser, Tree};

use super::parse_as_written;
use crate::shortest::Shortest;
use crate::vocabulary::Vocabulary;

/// Each word that a choice adds to the shortest completion multiplies its odds by a factor from
/// this range. Each draft has its own, so that some are short and some are long.
const ODDS_A_WORD: std::ops::Range<f64> = 0.5..1.3;
/// Weights count up to this, so that no rule is too unlikely ever to be seen.
const STRONGEST_WEIGHT: f64 = 3.0;
/// A draft whose clashes outlast this many new words for each of its own is given up.
const REDRAWS_A_WORD: usize = 2;
/// Only a cycle of one-daughter phrases can make a draft this large.
const MOST_NODES: usize = 1_000_000;

/// SplitMix64, written out so that a seed keeps its meaning from release to release.
struct Dice(u64);

impl Dice {
    /// A number from 0 up to 1.
    fn roll(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) >> 11) as f64 / (1u64 << 53) as f64
    }

    fn choose<T: Copy>(&mut self, options: &[(T, f64)]) -> Option<T> {
        let mut left = self.roll() * options.iter().map(|(_, odds)| odds).sum::<f64>();
        let is_hit = |(_, odds): &&(T, f64)| {
            left -= odds;
            left < 0.0
        };
        options.iter().find(is_hit).or(options.last()).map(|&(option, _)| option)
    }
}

fn odds(weight: Weight) -> f64 {
    (f64::from(weight) / 1000.0).clamp(-STRONGEST_WEIGHT, STRONGEST_WEIGHT).exp()
}

#[derive(Debug, Clone, Copy)]
enum Choice {
    Word { kind: u32 },
    Phrase(CategoryId),
}

enum DraftNode {
    Open(ClassId),
    Word { kind: u32 },
    Phrase { daughters: std::ops::Range<usize> },
}

pub(super) struct Drafts<'a> {
    grammar: &'a Grammar,
    start: Vec<CategoryId>,
    vocabulary: &'a Vocabulary,
    shortest: &'a Shortest,
    dice: Dice,
    odds_a_word: f64,
    /// Each kind's share of its category, so that a category split by many conditions is no
    /// likelier for it.
    shares: Vec<f64>,
}

impl<'a> Drafts<'a> {
    pub fn new<'g: 'a>(
        parser: &Parser<'g>,
        vocabulary: &'a Vocabulary,
        shortest: &'a Shortest,
        seed: u64,
    ) -> Self {
        let mut shares = Vec::new();
        for kinds in vocabulary.by_category() {
            let sizes = || {
                vocabulary.kinds[kinds.clone()].iter().map(|kind| (kind.words.len() as f64).sqrt())
            };
            let total: f64 = sizes().sum();
            shares.extend(sizes().map(|size| size / total));
        }
        Self {
            grammar: parser.grammar(),
            start: parser.start().into(),
            vocabulary,
            shortest,
            dice: Dice(seed),
            odds_a_word: 1.0,
            shares,
        }
    }

    /// Drafts a sentence, and gives its best tree if the parser accepts it. A word that clashes is
    /// drawn again.
    pub fn attempt<'g>(&mut self, max_words: u32, parser: &mut Parser<'g>) -> Option<Tree<'g>> {
        self.odds_a_word =
            ODDS_A_WORD.start + self.dice.roll() * (ODDS_A_WORD.end - ODDS_A_WORD.start);
        let kinds = self.kinds(max_words)?;
        let mut words: Vec<u32> = kinds.iter().map(|&kind| self.word(kind)).collect();
        for _ in 0..REDRAWS_A_WORD * words.len() {
            let rejection = match parse_as_written(parser, self.vocabulary, &words) {
                Ok(tree) => return tree,
                Err(rejection) => rejection,
            };
            let sources = rejection
                .clashes()
                .iter()
                .flat_map(|clash| &clash.sides)
                .filter_map(|side| side.source.as_ref());
            let blamed = sources.flat_map(|source| {
                source.words.clone().map(|word| (word, 1.0 / source.words.len() as f64))
            });
            let has_others = |&(word, _): &(usize, f64)| {
                self.vocabulary.kinds[kinds[word] as usize].words.len() > 1
            };
            let word = self.dice.choose(&Vec::from_iter(blamed.filter(has_others)))?;
            words[word] = self.word(kinds[word]);
        }
        None
    }

    fn word(&mut self, kind: u32) -> u32 {
        let words = &self.vocabulary.kinds[kind as usize].words;
        loop {
            let (word, weight) = words[(self.dice.roll() * words.len() as f64) as usize];
            if self.dice.roll() < odds(weight.saturating_sub(words[0].1)) {
                return word;
            }
        }
    }

    /// The kinds of the words of a random t-structure.
    fn kinds(&mut self, max_words: u32) -> Option<Vec<u32>> {
        let is_start = |&kind: &u32| {
            self.start.contains(&self.vocabulary.kinds[kind as usize].reading.category)
        };
        let kinds: Vec<u32> = (0..self.vocabulary.kinds.len() as u32).filter(is_start).collect();
        let mut slack = max_words;
        let (mut nodes, mut open) = (vec![DraftNode::Open(NONE)], vec![0]);
        // Nodes are opened in random order, or the first constituent would use up the slack.
        while !open.is_empty() && nodes.len() < MOST_NODES {
            let node = open.swap_remove((self.dice.roll() * open.len() as f64) as usize);
            let options = match nodes[node] {
                DraftNode::Open(class) if node > 0 => {
                    slack += self.shortest.classes[class as usize].words;
                    self.options(
                        &self.vocabulary.by_class[class],
                        &self.grammar.phrase_categories()[class],
                        slack,
                    )
                }
                _ => self.options(&kinds, &self.start, slack),
            };
            nodes[node] = match self.dice.choose(&options)? {
                Choice::Word { kind } => {
                    slack -= 1;
                    DraftNode::Word { kind }
                }
                Choice::Phrase(category) => {
                    let first = nodes.len();
                    nodes.extend(
                        self.daughters(category, &mut slack)?.into_iter().map(DraftNode::Open),
                    );
                    open.extend(first..nodes.len());
                    DraftNode::Phrase { daughters: first..nodes.len() }
                }
            };
        }
        let (mut kinds, mut pending) = (Vec::new(), vec![0]);
        while let Some(node) = pending.pop() {
            match &nodes[node] {
                DraftNode::Open(_) => return None,
                DraftNode::Word { kind } => kinds.push(*kind),
                DraftNode::Phrase { daughters } => pending.extend(daughters.clone().rev()),
            }
        }
        Some(kinds)
    }

    /// The words and phrases that fit in `room` words.
    fn options(&self, kinds: &[u32], categories: &[CategoryId], room: u32) -> Vec<(Choice, f64)> {
        let word = |&kind: &u32| {
            let weight = self.vocabulary.kinds[kind as usize].reading.weight;
            (Choice::Word { kind }, self.shares[kind as usize] * odds(weight))
        };
        let phrase = |&category: &CategoryId| {
            let words = Some(self.shortest.phrases[category as usize].words)
                .filter(|&words| words <= room)?;
            Some((
                Choice::Phrase(category),
                odds(self.grammar.tables().phrases.categories[category].weight)
                    * self.growth(words - 1),
            ))
        };
        kinds.iter().map(word).chain(categories.iter().filter_map(phrase)).collect()
    }

    /// The classes of a phrase's daughters. Their least lengths are taken from `room`.
    fn daughters(&mut self, category: CategoryId, room: &mut u32) -> Option<Vec<ClassId>> {
        let (phrases, shortest) = (&self.grammar.tables().phrases, self.shortest);
        let (mut state, mut classes) = (phrases.categories[category].start_state, Vec::new());
        loop {
            let least = shortest.states[state as usize].words;
            // A position is chosen first, so that one is no likelier for taking many categories.
            let mut positions: Vec<(FieldId, f64)> = Vec::new();
            let mut steps = Vec::new();
            for arc in &phrases.arcs[state] {
                let position = phrases.columns[arc.column].position;
                for member in &phrases.members[arc.column] {
                    let own = shortest.classes[member.class as usize].words;
                    let words = own.saturating_add(shortest.states[arc.target as usize].words);
                    if words <= *room {
                        let odds = odds(member.weight) * self.growth(words - least);
                        steps.push((position, (member.class, arc.target), odds, own));
                        match positions.iter_mut().rfind(|(known, _)| *known == position) {
                            Some((_, best)) => *best = best.max(odds),
                            None => positions.push((position, odds)),
                        }
                    }
                }
            }
            positions.extend(
                (phrases.states[state].is_final && !classes.is_empty()).then_some((NONE, 1.0)),
            );
            let position = self.dice.choose(&positions)?;
            if position == NONE {
                return Some(classes);
            }
            let there = steps.iter().filter(|step| step.0 == position);
            let weighed: Vec<_> =
                there.map(|&(_, step, odds, own)| (step, odds * self.share(step.0, own))).collect();
            let (class, target) = self.dice.choose(&weighed)?;
            *room -= shortest.classes[class as usize].words;
            classes.push(class);
            state = target;
        }
    }

    fn growth(&self, extra_words: u32) -> f64 {
        self.odds_a_word.powi(extra_words as i32)
    }

    /// How likely a class is in itself, apart from its length.
    fn share(&self, class: ClassId, words: u32) -> f64 {
        let options = self.options(
            &self.vocabulary.by_class[class],
            &self.grammar.phrase_categories()[class],
            words,
        );
        options.iter().map(|(_, odds)| odds).sum::<f64>() / self.growth(words - 1)
    }
}
