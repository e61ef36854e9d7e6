//! A sentence with some edits made to it, and what they cost.

use std::ops::Range;
use std::rc::Rc;

use fcg_runtime::internals::{Reading, Score};
use fcg_runtime::{Node, Token, Tree};

use super::source::is_punctuation;

// Costs are in thousandths, like the scores of the trees that they are taken from.
const MOVE: Score = 500.0;
/// For each word that is moved, after the first.
const MOVED_WORD: Score = 700.0;
/// Times the logarithm of the number of words passed.
const PASSED_WORDS: Score = 900.0;
/// For each constituent that is moved or passed, after the first two.
const FURTHER_CONSTITUENT: Score = 1500.0;
/// The order of a phrase is reckoned from its head, so most mistakes are on the wrong side of that.
const NO_HEAD: Score = 1300.0;
/// Writers seldom misplace their first word, or a word next to punctuation.
const NEW_BEGINNING: Score = 3500.0;
const MOVED_PUNCTUATION: Score = 1500.0;
pub(super) const OTHER_FORM: Score = 4000.0;
/// For a word that gives one of two values that do not unify.
pub(super) const AGREEING_FORM: Score = 1500.0;
pub(super) const OTHER_WORD: Score = 8000.0;
const ADD: Score = 4000.0;
const DROP: Score = 6000.0;
/// For each word added or dropped after the first.
const FURTHER_WORD: Score = 2000.0;

#[derive(Debug)]
pub(super) enum Content<'t> {
    Word(Token<'t>),
    /// Any word of these kinds of the vocabulary.
    Hole(Range<usize>),
}

/// A place in a draft.
#[derive(Debug)]
pub(super) struct Piece<'t> {
    /// Its index in the sentence as written; greater than any such if it has been added.
    pub key: usize,
    pub content: Content<'t>,
    pub readings: Vec<Reading>,
}

/// Words are given by their keys.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Edit {
    /// Two neighbouring runs of words change places.
    Move {
        first: Vec<usize>,
        second: Vec<usize>,
    },
    Drop(Vec<usize>),
    Add(Vec<usize>),
    Replace(usize),
}

#[derive(Debug, Clone)]
pub(super) struct Draft<'t> {
    pub pieces: Vec<Rc<Piece<'t>>>,
    pub edits: Vec<Edit>,
    pub cost: Score,
}

impl<'t> Draft<'t> {
    pub fn len(&self) -> usize {
        self.pieces.len()
    }

    pub fn readings(&self) -> impl Iterator<Item = &[Reading]> {
        self.pieces.iter().map(|piece| &piece.readings[..])
    }

    pub fn has_hole(&self) -> bool {
        self.pieces.iter().any(|piece| matches!(piece.content, Content::Hole(_)))
    }

    /// `None` if it has a hole.
    pub fn tokens(&self) -> Option<Vec<Token<'t>>> {
        let token = |piece: &Rc<Piece<'t>>| match &piece.content {
            Content::Word(token) => Some(token.clone()),
            Content::Hole(_) => None,
        };
        self.pieces.iter().map(token).collect()
    }

    pub fn keys(&self, range: Range<usize>) -> Vec<usize> {
        self.pieces[range].iter().map(|piece| piece.key).collect()
    }

    /// Whether no edit has brought in any of these pieces.
    pub fn is_as_written(&self, range: Range<usize>) -> bool {
        let is_new = |key: &usize| {
            self.edits.iter().any(|edit| match edit {
                Edit::Add(keys) => keys.contains(key),
                Edit::Replace(replaced) => replaced == key,
                Edit::Move { .. } | Edit::Drop(_) => false,
            })
        };
        !self.pieces[range].iter().any(|piece| is_new(&piece.key))
    }

    fn edited(
        &self,
        edit: Edit,
        cost: Score,
        change: impl FnOnce(&mut Vec<Rc<Piece<'t>>>),
    ) -> Self {
        let mut draft = self.clone();
        change(&mut draft.pieces);
        draft.edits.push(edit);
        draft.cost += cost;
        draft
    }

    /// The words from `start` to `middle` change places with those from there to `end`.
    pub fn moved(&self, start: usize, middle: usize, end: usize) -> Self {
        let (first, second) = (self.keys(start..middle), self.keys(middle..end));
        let (moved, passed) = (first.len().min(second.len()), first.len().max(second.len()));
        let is_mark = |at: usize| match &self.pieces[at].content {
            Content::Word(word) => is_punctuation(&word.form),
            _ => false,
        };
        let extras = [
            (MOVED_WORD, moved - 1),
            (NEW_BEGINNING, usize::from(start == 0)),
            (
                MOVED_PUNCTUATION,
                usize::from([start, middle - 1, middle, end - 1].into_iter().any(is_mark)),
            ),
        ];
        let cost = MOVE
            + (PASSED_WORDS * (passed as Score).ln()).round()
            + extras.iter().map(|&(cost, count)| cost * count as Score).sum::<Score>();
        self.edited(Edit::Move { first, second }, cost, |pieces| {
            pieces[start..end].rotate_left(middle - start)
        })
    }

    pub fn dropped(&self, range: Range<usize>) -> Self {
        let cost = DROP + FURTHER_WORD * (range.len() - 1) as Score;
        self.edited(Edit::Drop(self.keys(range.clone())), cost, |pieces| drop(pieces.drain(range)))
    }

    pub fn added(&self, at: usize, new: Vec<Piece<'t>>) -> Self {
        let (keys, cost) = (
            new.iter().map(|piece| piece.key).collect(),
            ADD + FURTHER_WORD * (new.len() - 1) as Score,
        );
        self.edited(Edit::Add(keys), cost, |pieces| {
            drop(pieces.splice(at..at, new.into_iter().map(Rc::new)))
        })
    }

    pub fn replaced(&self, at: usize, new: Piece<'t>, cost: Score) -> Self {
        self.edited(Edit::Replace(new.key), cost, |pieces| pieces[at] = Rc::new(new))
    }

    /// What the edits cost, now that the tree shows which constituents they have moved.
    pub fn cost_in(&self, tree: &Tree) -> Score {
        let is_within = |node: &Node, keys: &[usize]| {
            self.pieces[node.span()].iter().all(|piece| keys.contains(&piece.key))
        };
        let mother =
            |node: &Node| (node.index() > 0).then(|| tree.node(node.data().mother as usize));
        let constituents = |keys: &[usize]| {
            let is_highest = |node: &Node| {
                is_within(node, keys)
                    && !mother(node).is_some_and(|mother| is_within(&mother, keys))
            };
            Vec::from_iter(tree.nodes().filter(is_highest))
        };
        let of_move = |edit: &Edit| {
            let Edit::Move { first, second } = edit else { return 0.0 };
            let nodes = [constituents(first), constituents(second)].concat();
            let heads_all = |node: &Node| {
                let covers = |mother: &Node| {
                    nodes.iter().all(|other| mother.span().contains(&other.span().start))
                };
                mother(node)
                    .filter(covers)
                    .and_then(|mother| mother.head())
                    .is_some_and(|head| head.index() == node.index())
            };
            let of_head = if nodes.iter().any(heads_all) { 0.0 } else { NO_HEAD };
            of_head + FURTHER_CONSTITUENT * nodes.len().saturating_sub(2) as Score
        };
        self.cost + self.edits.iter().map(of_move).sum::<Score>()
    }

    /// The same edits, with a hole narrowed or filled.
    pub fn refined(&self, at: usize, new: Piece<'t>) -> Self {
        let mut draft = self.clone();
        draft.pieces[at] = Rc::new(new);
        draft
    }
}
