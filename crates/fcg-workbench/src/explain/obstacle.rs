//! The nearest analysis: the best repair's tree with its first edit undone. That leaves one phrase
//! ill-formed, and the rule that it breaks is the one in the way.

use fcg_runtime::internals::{Daughter, Fault, RuleBook, Sentence, Violation};
use fcg_runtime::tables::*;
use fcg_runtime::{Grammar, Node, Tree};

use super::drafts::Edit;
use super::report::Obstacle;
use super::search::Repair;
use super::source::Source;
use super::wording;
use crate::Islands;
use crate::branches::licensing;

/// A phrase with its daughters as they were written.
#[derive(Debug, Clone)]
pub(super) struct Phrase {
    pub category: CategoryId,
    pub daughters: Vec<Daughter>,
    /// The words of each daughter, by their indices in the sentence as written.
    pub words: Vec<Vec<usize>>,
    /// The daughters that the repair has in place of the wrong or missing ones, in their positions.
    pub wanted: Vec<Daughter>,
}

/// What is wrong with a phrase.
pub(super) enum Flaw {
    Breaks(Violation),
    /// The words of a daughter are not together.
    Scattered(usize),
}

struct Undoing<'a, 'g> {
    grammar: &'g Grammar,
    book: RuleBook<'g>,
    repair: &'a Repair<'g>,
    source: &'a Source<'a>,
}

/// `repairs` have the best first. `basic` is the sentence's best t-structure, if it has one and
/// lacks only an f-structure.
pub(super) fn find<'g>(
    repairs: &[Repair<'g>],
    basic: Option<&Tree>,
    source: &Source,
    islands: &mut Islands<'g>,
) -> Option<Obstacle> {
    let repair = repairs.first()?;
    let grammar = repair.tree.grammar();
    let undoing = Undoing { grammar, book: RuleBook::new(grammar.tables()), repair, source };
    let (phrase, flaw) = match repair.edits.first()? {
        Edit::Move { first, second } => undoing.of_move(first, second),
        // A t-structure has a place for every word and lacks none.
        Edit::Drop(_) | Edit::Add(_) if basic.is_some() => None,
        Edit::Drop(keys) => undoing.of_drop(keys, islands),
        Edit::Add(keys) => undoing.of_addition(keys),
        &Edit::Replace(key) => undoing.of_replacement(key),
    }?;

    // A wrong order often has some far-fetched t-structure, as when a subject before the verb is
    // taken into the adverbial. So that clears the order only if another word would mend it too.
    let replaces = |repair: &Repair| matches!(repair.edits[..], [Edit::Replace(_)]);
    let is_of_order = matches!(repair.edits[0], Edit::Move { .. }) && !repairs.iter().any(replaces);
    let clears = |node: Node| {
        phrase.has_words_of(node)
            && (phrase.is_divided_as(node)
                || !is_of_order && node.data().category == phrase.category)
    };
    let is_cleared = basic.is_some_and(|tree| tree.nodes().any(clears));
    (!is_cleared).then(|| wording::obstacle(grammar, &phrase, &flaw, source))
}

impl Phrase {
    fn has_words_of(&self, node: Node) -> bool {
        let mut words = self.words.concat();
        words.sort_unstable();
        node.word().is_none() && node.span().eq(words)
    }

    fn is_divided_as(&self, node: Node) -> bool {
        let division = node.daughters().map(|daughter| Vec::from_iter(daughter.span()));
        division.eq(self.words.iter().cloned())
    }
}

impl<'a> Undoing<'a, '_> {
    fn keys(&self, node: Node) -> &'a [usize] {
        &self.repair.keys[node.span()]
    }

    fn phrase(&self, node: Node) -> Phrase {
        let written = |node| {
            self.keys(node).iter().copied().filter(|&key| key < self.source.tokens.len()).collect()
        };
        Phrase {
            category: node.data().category,
            daughters: node
                .daughters()
                .map(|daughter| self.repair.nodes[daughter.index()].clone())
                .collect(),
            words: node.daughters().map(written).collect(),
            wanted: Vec::new(),
        }
    }

    /// The phrases that hold all these words, from the lowest up.
    fn phrases_over(&self, keys: &[usize]) -> impl Iterator<Item = Node<'a>> + use<'a> {
        let places: Vec<usize> = keys
            .iter()
            .filter_map(|key| self.repair.keys.iter().position(|at| at == key))
            .collect();
        let holds =
            |node: &Node| node.word().is_none() && places.iter().all(|at| node.span().contains(at));
        Vec::from_iter(self.repair.tree.nodes().filter(holds)).into_iter().rev()
    }

    fn judged(&self, phrase: Phrase) -> Option<(usize, (Phrase, Flaw))> {
        let violations = self.book.violations(phrase.category, &phrase.daughters);
        Some((violations.len(), (phrase, Flaw::Breaks(violations.into_iter().next()?))))
    }

    /// The phrase with one daughter in each position that fits between its neighbours and has a
    /// rule for it.
    ///
    /// For a position that is full, the rule of a sister category will do: the phrase may have been
    /// meant as that.
    fn placements(&self, phrase: &Phrase, at: usize) -> Vec<Phrase> {
        let Tables { phrases, rules: Some(rules), .. } = self.grammar.tables() else {
            return Vec::new();
        };
        let schema = phrases.categories[phrase.category].schema;
        let (slots, own_configs) =
            (phrases.positions(schema), self.book.configs_of(phrase.category));
        let mut sisters = phrases.actual_under(&phrases.parents[phrase.category]);
        sisters.retain(|&sister| phrases.categories[sister].schema == schema);
        let index = |at: usize| {
            slots
                .iter()
                .position(|slot| Some(slot.field) == phrase.daughters.get(at).map(|d| d.position))
        };
        let between = at.checked_sub(1).and_then(index).unwrap_or(0)
            ..index(at + 1).map_or(slots.len(), |last| last + 1);
        let placed = |slot: &Slot| {
            let mut phrase = phrase.clone();
            phrase.daughters[at].position = slot.field;
            let is_licensed =
                |configs: &[u32]| !licensing(rules, configs, &phrase.daughters[at]).is_empty();
            let is_full =
                phrase.daughters.iter().filter(|daughter| daughter.position == slot.field).count()
                    > slot.max as usize;
            let fits = is_licensed(&own_configs)
                || is_full
                    && sisters.iter().any(|&sister| is_licensed(&self.book.configs_of(sister)));
            fits.then_some(phrase)
        };
        slots.get(between).into_iter().flatten().filter_map(placed).collect()
    }

    fn of_move(&self, first: &[usize], second: &[usize]) -> Option<(Phrase, Flaw)> {
        let repaired = self.phrase(self.phrases_over(&[first, second].concat()).next()?);
        let mut order: Vec<usize> =
            (0..repaired.words.len()).filter(|&at| !repaired.words[at].is_empty()).collect();
        order.sort_by_key(|&at| repaired.words[at].iter().min());
        let mut phrase = Phrase {
            daughters: order.iter().map(|&at| repaired.daughters[at].clone()).collect(),
            words: order.iter().map(|&at| repaired.words[at].clone()).collect(),
            ..repaired
        };
        let is_moved = |words: &[usize]| {
            words.iter().any(|word| first.contains(word) || second.contains(word))
        };
        let moved: Vec<usize> =
            (0..order.len()).filter(|&at| is_moved(&phrase.words[at])).collect();
        phrase.wanted = moved.iter().map(|&at| phrase.daughters[at].clone()).collect();
        let in_own_positions = self.judged(phrase.clone()).map(|(_, found)| found);
        if let Some((_, Flaw::Breaks(Violation { fault: Fault::Order { .. }, .. }))) =
            in_own_positions
        {
            return in_own_positions;
        }
        // A constituent that could fill the position where it stands is taken to be there.
        let whole =
            moved.iter().filter(|&&at| phrase.words[at] == first || phrase.words[at] == second);
        let taken_there = (whole.flat_map(|&at| self.placements(&phrase, at)))
            .filter_map(|phrase| self.judged(phrase))
            .filter(|(_, (_, flaw))| {
                !matches!(flaw, Flaw::Breaks(Violation { fault: Fault::Condition { .. }, .. }))
            })
            .min_by_key(|(violations, _)| *violations);
        let is_scattered = |&&at: &&usize| {
            let words = &phrase.words[at];
            words
                .iter()
                .max()
                .zip(words.iter().min())
                .is_some_and(|(last, first)| last - first >= words.len())
        };
        let scattered =
            || moved.iter().find(is_scattered).map(|&at| (phrase.clone(), Flaw::Scattered(at)));
        taken_there.map(|(_, found)| found).or(in_own_positions).or_else(scattered)
    }

    /// What the words as written can be: the readings of one, or the best phrase over several.
    fn as_daughters(&self, keys: &[usize], islands: Option<&mut Islands>) -> Vec<Daughter> {
        let tokens: Vec<_> = keys.iter().map(|&key| &self.source.tokens[key]).collect();
        let mut daughters = Vec::new();
        if let [token] = tokens[..] {
            let mut sentence = Sentence::default();
            sentence.push_word(self.grammar.dictionary(), token);
            let mut readings = sentence.readings(0).to_vec();
            readings.sort_by_key(|reading| std::cmp::Reverse(reading.weight));
            let word = Some(token.form.to_string());
            daughters.extend(readings.iter().map(|reading| Daughter {
                position: NONE,
                category: reading.category,
                class: reading.class,
                word: word.clone(),
            }));
        }
        if let Some(cover) = islands.and_then(|islands| islands.cover(&tokens).ok()) {
            let whole = cover
                .nodes()
                .skip(1)
                .filter(|node| node.word().is_none() && node.span().len() == keys.len());
            daughters.extend(whole.map(|node| {
                let category = node.data().category;
                Daughter {
                    position: NONE,
                    category,
                    class: self.grammar.tables().phrases.categories[category].class,
                    word: None,
                }
            }));
        }
        daughters
    }

    fn of_drop(&self, keys: &[usize], islands: &mut Islands) -> Option<(Phrase, Flaw)> {
        let extras = self.as_daughters(keys, Some(islands));
        let before =
            (0..keys[0]).rev().find_map(|key| self.repair.keys.iter().position(|&at| at == key));
        let gap = before.map_or(0, |before| before + 1);
        let mut candidates = Vec::new();
        for node in self.repair.tree.nodes().filter(|node| node.word().is_none()) {
            let mut edges =
                node.daughters().map(|daughter| daughter.span().start).chain([node.span().end]);
            let Some(at) = edges.position(|edge| edge == gap) else { continue };
            for extra in &extras {
                let mut phrase = self.phrase(node);
                phrase.daughters.insert(at, extra.clone());
                phrase.words.insert(at, keys.into());
                candidates.push((at, phrase));
            }
        }
        let placed = candidates.iter().rev().flat_map(|(at, phrase)| self.placements(phrase, *at));
        // If the words break no rule in some place, the fault is not in this t-structure.
        let judged: Vec<_> = placed.map(|phrase| self.judged(phrase)).collect::<Option<_>>()?;
        let least_wrong = judged.into_iter().min_by_key(|(violations, _)| *violations);
        least_wrong.map(|(_, found)| found).or_else(|| {
            let is_inside =
                |(at, phrase): &&(usize, Phrase)| (1..phrase.daughters.len() - 1).contains(at);
            let (daughter, phrase) =
                candidates.iter().find(is_inside).or(candidates.first())?.clone();
            let violation = Violation { fault: Fault::Unlicensed { daughter }, place: NONE };
            self.grammar.tables().rules.is_some().then_some((phrase, Flaw::Breaks(violation)))
        })
    }

    fn of_addition(&self, keys: &[usize]) -> Option<(Phrase, Flaw)> {
        let has_written_words =
            |phrase: &Phrase| phrase.words.iter().any(|words| !words.is_empty());
        let mut phrase =
            self.phrases_over(&keys[..1]).map(|node| self.phrase(node)).find(has_written_words)?;
        while let Some(at) = phrase.words.iter().position(Vec::is_empty) {
            phrase.words.remove(at);
            phrase.wanted.push(phrase.daughters.remove(at));
        }
        Some(self.judged(phrase)?.1)
    }

    fn of_replacement(&self, key: usize) -> Option<(Phrase, Flaw)> {
        let repaired = self.phrase(self.phrases_over(&[key]).next()?);
        let at = repaired.words.iter().position(|words| words == &[key])?;
        let with = |written: Daughter| {
            let mut phrase = repaired.clone();
            let position = phrase.daughters[at].position;
            phrase.wanted = vec![std::mem::replace(
                &mut phrase.daughters[at],
                Daughter { position, ..written },
            )];
            self.judged(phrase)
        };
        // If some reading breaks no rule here, the fault is not in the t-structure.
        let judged: Vec<_> =
            self.as_daughters(&[key], None).into_iter().map(with).collect::<Option<_>>()?;
        Some(judged.into_iter().min_by_key(|(violations, _)| *violations)?.1)
    }
}
