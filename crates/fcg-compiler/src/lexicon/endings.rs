//! The weights of guessed readings by their endings: `weight guess "ade": V 1;`.
//!
//! A guess is divided into one pattern for each weight that its words can get. So the tables hold
//! nothing but patterns, and the runtime need not know of endings.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::take;

use fcg_syntax::{Diagnostic, Span, ast};
use fcg_tables::{Blob, CategoryId, Pattern, Weight};
use regex_automata::dfa::{Automaton, sparse};
use regex_automata::nfa::thompson::{self, NFA, Transition};
use regex_automata::util::primitives::StateID;
use regex_automata::{Anchored, util::start};

use super::patterns::determinized;
use crate::resolve::Resolved;
use crate::row_set::Numbered;

/// The most letters in an ending.
const MAX_LETTERS: usize = 100;
/// The most different weights that endings may give the words of one guess, in one category.
const MAX_WEIGHTS: usize = 256;
/// The most states of the automaton that weighs them.
const MAX_STATES: usize = 20_000;

/// Names the limit that is exceeded.
type Limit = String;

/// One `weight guess` statement.
struct Statement {
    /// Its bytes from the last to the first, as patterns read them.
    backwards: Vec<u8>,
    category: CategoryId,
    weight: Weight,
    span: Span,
    applies: bool,
}

/// Some of the words and categories of a pattern, and what they add to its weight.
struct Piece {
    words: Blob,
    categories: Vec<CategoryId>,
    weight: Weight,
}

impl Resolved<'_> {
    /// Replaces each guess with its pieces.
    pub fn add_ending_weights(&mut self) {
        let mut statements = self.ending_statements();
        if statements.is_empty() || self.report.stop_on_errors().is_err() {
            return;
        }

        let patterns = take(&mut self.lexicon.patterns);
        let categories = take(&mut self.lexicon.pattern_categories);
        let automata = take(&mut self.lexicon.pattern_dfas);
        let beside = take(&mut self.lexicon.coinage.beside);
        for (words, id) in automata.into_iter().zip(patterns.ids()) {
            let written = &self.loaded.syntax.patterns[id as usize];
            let whole = Piece { words, categories: categories[id].to_vec(), weight: 0 };
            let pieces = match written.kind {
                ast::PatternKind::Always => Ok(vec![whole]),
                _ => self.pieces(whole, &mut statements),
            };
            let pieces = pieces.unwrap_or_else(|limit| {
                let message = format!("the endings of this guess exceed the limit of {limit}");
                self.report.error(Diagnostic::error(message).at(written.regex.span));
                Vec::new()
            });

            for piece in pieces {
                let weight = patterns[id].weight.saturating_add(piece.weight);
                self.lexicon.patterns.push(Pattern { weight, ..patterns[id] });
                self.lexicon.pattern_categories.push(piece.categories);
                self.lexicon.pattern_dfas.push(piece.words);
                if !beside.is_empty() {
                    self.lexicon.coinage.beside.push(beside[id].iter().copied());
                }
            }
        }

        for statement in statements.iter().filter(|statement| !statement.applies) {
            let message = "this weight never applies: no guess gives that category to such a word";
            let warning = || Diagnostic::warning(message).at(statement.span);
            self.report.warn("weights that never apply", warning);
        }
    }

    fn ending_statements(&mut self) -> Vec<Statement> {
        let mut statements = Vec::new();
        for (weighted, weight) in &self.loaded.syntax.weights {
            if let ast::Weighted::Guess(ending, name) = weighted {
                if ending.value.chars().count() > MAX_LETTERS {
                    let message = format!("the ending exceeds the limit of {MAX_LETTERS} letters");
                    self.report.error(Diagnostic::error(message).at(ending.span));
                }
                statements.push(Statement {
                    backwards: ending.value.bytes().rev().collect(),
                    category: self.category(*name),
                    weight: *weight,
                    span: ending.span,
                    applies: false,
                });
            }
        }
        statements
    }

    /// A piece for each weight of each category. The categories that no statement is about stay
    /// together.
    fn pieces(&self, mut whole: Piece, statements: &mut [Statement]) -> Result<Vec<Piece>, Limit> {
        let too_large = || "its automaton's size".to_owned();
        let (guess, _) = sparse::DFA::from_bytes(&whole.words.0).map_err(|_| too_large())?;

        let mut pieces = Vec::new();
        for category in take(&mut whole.categories) {
            let ancestors = &self.ancestors[category as usize];
            let is_relevant = |statement: &&mut Statement| ancestors.contains(&statement.category);
            let mut relevant: Vec<_> = statements.iter_mut().filter(is_relevant).collect();
            if relevant.is_empty() {
                whole.categories.push(category);
                continue;
            }

            let weighted = WeightedWords::new(&guess, &mut relevant)?;
            let weights = weighted.weights();
            if weights.len() > MAX_WEIGHTS {
                return Err(format!("{MAX_WEIGHTS} different weights"));
            }
            for &weight in &weights {
                let words = match weights.len() {
                    1 => Some(whole.words.clone()),
                    _ => weighted.words_of(weight).as_ref().and_then(determinized),
                };
                let words = words.ok_or_else(too_large)?;
                pieces.push(Piece { words, categories: vec![category], weight });
            }
        }
        if !whole.categories.is_empty() {
            pieces.push(whole);
        }
        Ok(pieces)
    }
}

struct State {
    steps: Vec<(u8, usize)>,
    /// That of a word which has been read to its start here, if the guess takes it.
    weight: Option<Weight>,
}

/// An automaton that reads a word backwards, and gives the sum of the weights of its endings.
struct WeightedWords(Vec<State>);

impl WeightedWords {
    /// Also marks the statements that apply to some word of the guess.
    fn new(guess: &impl Automaton, statements: &mut [&mut Statement]) -> Result<Self, Limit> {
        // Whatever can be read of an ending has a key, with the statements that are complete there.
        let mut trie: BTreeMap<Vec<u8>, Vec<usize>> = BTreeMap::new();
        for (index, statement) in statements.iter().enumerate() {
            for length in 0..statement.backwards.len() {
                trie.entry(statement.backwards[..length].to_vec()).or_default();
            }
            trie.entry(statement.backwards.clone()).or_default().push(index);
        }

        // A place is a state of the guess, what has been read if it is a key, and the weight of the
        // shorter endings.
        let start = guess.start_state(&start::Config::new().anchored(Anchored::Yes));
        let mut places: Numbered<(StateID, Option<&Vec<u8>>, Weight)> = Numbered::default();
        places.extend(start.map(|start| (start, trie.keys().next(), 0)));

        let mut states = Vec::new();
        while let Some(&(state, read, mut weight)) = places.get_index(states.len()) {
            if places.len() > MAX_STATES {
                return Err(format!("{MAX_STATES} states"));
            }
            for &index in read.into_iter().flat_map(|read| &trie[read]) {
                weight = weight.saturating_add(statements[index].weight);
                statements[index].applies = true;
            }

            let mut steps = Vec::new();
            for byte in 0..=u8::MAX {
                let next = guess.next_state(state, byte);
                if !guess.is_dead_state(next) {
                    let longer = read.map(|read| [read, &[byte][..]].concat());
                    let key = longer.and_then(|longer| Some(trie.get_key_value(&longer)?.0));
                    steps.push((byte, places.insert_full((next, key, weight)).0));
                }
            }
            let is_final = guess.is_match_state(guess.next_eoi_state(state));
            states.push(State { steps, weight: is_final.then_some(weight) });
        }
        Ok(Self(states))
    }

    fn weights(&self) -> BTreeSet<Weight> {
        self.0.iter().filter_map(|state| state.weight).collect()
    }

    /// The states from which a word can still get `weight`.
    fn leading_to(&self, weight: Weight) -> Vec<bool> {
        let mut leads: Vec<bool> =
            self.0.iter().map(|state| state.weight == Some(weight)).collect();
        loop {
            let mut has_grown = false;
            for (index, state) in self.0.iter().enumerate().rev() {
                if !leads[index] && state.steps.iter().any(|&(_, next)| leads[next]) {
                    leads[index] = true;
                    has_grown = true;
                }
            }
            if !has_grown {
                return leads;
            }
        }
    }

    /// The automaton of the words that get `weight`.
    fn words_of(&self, weight: Weight) -> Option<NFA> {
        let leads = self.leading_to(weight);
        let mut builder = thompson::Builder::new();
        builder.set_reverse(true);
        builder.start_pattern().ok()?;

        let ids = self.0.iter().map(|_| builder.add_union(Vec::new()).ok());
        let ids: Vec<StateID> = ids.collect::<Option<_>>()?;
        let accept = builder.add_match().ok()?;
        for (state, &id) in self.0.iter().zip(&ids) {
            let mut ranges: Vec<Transition> = Vec::new();
            for &(byte, next) in state.steps.iter().filter(|&&(_, next)| leads[next]) {
                match ranges.last_mut() {
                    Some(last) if last.next == ids[next] && last.end + 1 == byte => last.end = byte,
                    _ => ranges.push(Transition { start: byte, end: byte, next: ids[next] }),
                }
            }
            if !ranges.is_empty() {
                let onward = builder.add_sparse(ranges).ok()?;
                builder.patch(id, onward).ok()?;
            }
            if state.weight == Some(weight) {
                builder.patch(id, accept).ok()?;
            }
        }

        builder.finish_pattern(ids[0]).ok()?;
        builder.build(ids[0], ids[0]).ok()
    }
}
