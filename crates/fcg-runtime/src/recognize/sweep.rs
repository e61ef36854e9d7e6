//! CKY over the recognizer's automaton, a word at a time, on bit sets.
//!
//! An edge or a symbol that ends at the current word is kept as one set of the positions where it
//! starts, so a transition is a few ORs. Only what the left context predicts, and the next word can
//! follow, is kept. What a word makes by itself is known from its [`Lookahead`], so only longer
//! symbols are ever waited for. Longer sentences take wider sets through the same code.
//!
//! Which way a test here goes cannot be foreseen, so the inner loops do not branch on their
//! results.

use super::Indexed;
use super::chart::{Chart, Found};
use super::endings::{EndingId, Endings, FRUITLESS, Leap, OutcomeId, OutcomeStore};
use super::list::{List, Writer, with_room};
use super::lookahead::Lookahead;
use super::moves::{
    BY_PHRASE, BY_WORD, Mask, MoveStore, Moves, STRIDE, Start, add_prediction, for_each_edge,
};
use super::waits::Waits;
use crate::base::bits::{Set, contains};
use fcg_tables::{EdgeId, Recognizer, SymbolId};

/// A step that the current word allows, and the index of its edge among those that reach the word.
type Move = [u32; 2];

/// Working memory for sets of `W` machine words. Its sets are all empty between sentences.
#[derive(Debug, Default)]
pub(crate) struct Sweep<const W: usize> {
    front: Front<W>,
    waits: Waits<W>,
    /// For each edge that reaches the current word, its moves and its starts.
    moves: Vec<Moves>,
    source_starts: Vec<Set<W>>,
    /// The moves whose symbol is the word alone, and those whose symbol may go on past it.
    short_moves: List<Move>,
    long_moves: List<Move>,
    prediction: Vec<Mask>,
    /// For each edge, where a longer first daughter may open it.
    predicted: Vec<Set<W>>,
    /// The edges that have been predicted in this sentence, with repeats.
    predicted_edges: List<EdgeId>,
    /// The symbols that have been found at the current word where they were awaited, and those
    /// starts.
    arrivals: List<(SymbolId, Set<W>)>,
}

/// What ends with the current word.
#[derive(Debug, Default)]
struct Front<const W: usize> {
    /// The starts of each edge that the next word lets go on.
    edges: Vec<Set<W>>,
    reached: List<EdgeId>,
    endings: Vec<EndingStarts<W>>,
    /// The endings that have fresh starts.
    agenda: List<EndingId>,
}

#[derive(Debug, Default, Clone, Copy)]
struct EndingStarts<const W: usize> {
    all: Set<W>,
    /// Those that have not been acted on.
    fresh: Set<W>,
}

/// Adds to the edges of a [`Front`].
struct Edges<'a, const W: usize> {
    starts: &'a mut [Set<W>],
    reached: Writer<'a, EdgeId>,
}

/// Adds to all of a [`Front`].
struct Reaching<'a, const W: usize> {
    edges: Edges<'a, W>,
    continues: &'a [u64],
    endings: &'a mut [EndingStarts<W>],
    outcomes: &'a [OutcomeId],
    agenda: Writer<'a, EndingId>,
}

impl<const W: usize> Sweep<W> {
    /// Fills an empty chart that has its lookaheads.
    pub fn fill(&mut self, chart: &mut Chart, grammar: &Indexed, start: &[SymbolId]) {
        let (recognizer, endings) = (&grammar.tables.recognizer, grammar.endings());
        if self.front.endings.is_empty() {
            self.front.edges = vec![Set::EMPTY; recognizer.edge_count()];
            self.front.endings = vec![EndingStarts::default(); endings.count()];
            self.waits = Waits::new(recognizer.symbol_count(), &endings.leaps);
            self.predicted = self.front.edges.clone();
        }
        let Chart {
            moves,
            move_bytes,
            outcomes,
            lookaheads,
            word_lookaheads,
            found,
            found_starts,
            width,
            ..
        } = chart;
        *width = W;
        let mut here = lookaheads.get(word_lookaheads[0]);
        let start = Start { symbols: start, end: word_lookaheads[word_lookaheads.len() - 1] };
        for (word, &next) in word_lookaheads[1..].iter().enumerate() {
            let next = lookaheads.get(next);
            let moves = &mut moves[here.id as usize];
            let known = moves.bytes();
            self.find_moves(recognizer, moves, &here, (word == 0).then_some(start));
            *move_bytes += moves.bytes() - known;
            let may_go_on = self.predict(&moves.first_edges, word, &next);
            let long_moves = self.long_moves.take();
            self.waits.add(if may_go_on { long_moves } else { &[] }, &self.source_starts);
            let ids = outcomes.ids.row_mut(next.id);
            self.scan(&endings.leaps, &next, ids);
            let first = found.len();
            while !self.front.agenda.values().is_empty() {
                let acted = self.arrivals.values().len();
                self.end_phrases(
                    (recognizer, endings),
                    (ids, &mut outcomes.store),
                    &next,
                    |ending, outcome, starts| {
                        found.push(Found { ending, outcome, end: word as u32 + 1 });
                        found_starts.extend_from_slice(&starts.0);
                    },
                );
                self.complete(acted, &next, ids);
            }
            self.arrivals
                .take()
                .iter()
                .for_each(|(symbol, starts)| self.waits.awaited[*symbol as usize] |= starts);
            found[first..]
                .iter()
                .for_each(|done| self.front.endings[done.ending as usize].all = Set::EMPTY);
            here = next;
            if self.front.reached.values().is_empty() {
                break;
            }
        }
        self.waits.clear();
        self.predicted_edges
            .take()
            .iter()
            .for_each(|&edge| self.predicted[edge as usize] = Set::EMPTY);
        self.front
            .reached
            .take()
            .iter()
            .for_each(|&edge| self.front.edges[edge as usize] = Set::EMPTY);
    }

    /// Takes the edges that reach a word off the front, and gathers their moves and their
    /// predictions.
    #[inline(never)]
    fn find_moves(
        &mut self,
        recognizer: &Recognizer,
        store: &mut MoveStore,
        here: &Lookahead,
        start: Option<Start>,
    ) {
        let (reached, edges) = (self.front.reached.take(), &mut self.front.edges[..]);
        let all_moves = &mut with_room(&mut self.moves, reached.len())[..reached.len()];
        for ((&edge, moves), starts) in reached
            .iter()
            .zip(&mut *all_moves)
            .zip(with_room(&mut self.source_starts, reached.len()))
        {
            *starts = std::mem::take(&mut edges[edge as usize]);
            *moves = store.find(recognizer, here, edge);
        }
        self.prediction.clear();
        self.prediction
            .extend(start.map_or(&[][..], |start| store.start_prediction(recognizer, here, start)));
        self.prediction.resize(store.width(), Mask::default());
        let most = recognizer.exits.values().len() + STRIDE;
        let (mut short_moves, mut long_moves) =
            (self.short_moves.writer(most), self.long_moves.writer(most));
        for (moves, source) in all_moves.iter().zip(0..) {
            let ((prediction, steps), [short, long]) =
                (store.get(moves), moves.counts.map(|count| count as usize));
            add_prediction(&mut self.prediction, prediction);
            copy_moves(&mut short_moves, steps, short, source);
            copy_moves(&mut long_moves, &steps[short..], long, source);
        }
    }

    /// Opens the edges that the word is predicted to open, and notes those that a phrase from it
    /// may. Says whether any phrase that starts at the word can take in the next.
    #[inline(never)]
    fn predict(&mut self, first_edges: &[Vec<EdgeId>; 2], word: usize, next: &Lookahead) -> bool {
        let (start, mut edges) = (Set::single(word), self.front.edges());
        for_each_edge(&self.prediction, BY_WORD, &first_edges[BY_WORD], |edge| {
            edges.extend(edge, &start, contains(next.continues, edge as usize));
        });
        drop(edges);
        if self.front.reached.values().is_empty() {
            return false;
        }
        let (predicted, mut log) =
            (&mut self.predicted[..], self.predicted_edges.writer(first_edges[BY_PHRASE].len()));
        for_each_edge(&self.prediction, BY_PHRASE, &first_edges[BY_PHRASE], |edge| {
            predicted[edge as usize] |= &start;
            log.push_if(true, edge);
        });
        true
    }

    /// Makes the short moves.
    #[inline(never)]
    fn scan(&mut self, leaps: &[Leap], next: &Lookahead, outcomes: &[OutcomeId]) {
        let (mut front, starts) = (self.front.reaching(next, outcomes), &self.source_starts[..]);
        self.short_moves.take().iter().for_each(|&[step, source]| {
            front.reach(leaps[step as usize], &starts[source as usize])
        });
    }

    /// Acts on the agenda: finds the symbols that were awaited, and opens the edges that were
    /// predicted.
    #[inline(never)]
    fn end_phrases(
        &mut self,
        grammar: (&Recognizer, &Endings),
        (ids, outcomes): (&mut [OutcomeId], &mut OutcomeStore),
        next: &Lookahead,
        mut note: impl FnMut(EndingId, OutcomeId, &Set<W>),
    ) {
        let Front { edges, reached, endings, agenda } = &mut self.front;
        let mut edges = Edges { reached: reached.writer(edges.len()), starts: edges };
        for &ending in agenda.take() {
            let (id, starts) =
                (&mut ids[ending as usize], std::mem::take(&mut endings[ending as usize].fresh));
            outcomes.settle(id, grammar, ending, next);
            note(ending, *id, &starts);
            let outcome = outcomes.get(*id);
            let (mut arrivals, awaited) =
                (self.arrivals.writer(outcome.read.len()), &mut self.waits.awaited[..]);
            // A start is taken off the awaited ones until the next word, so that it arrives only
            // once.
            for &symbol in outcome.read {
                let awaited = &mut awaited[symbol as usize];
                let met = awaited.and(&starts);
                *awaited = awaited.without(&starts);
                arrivals.push_if(!met.is_empty(), (symbol, met));
            }
            for &edge in outcome.opened {
                let predicted = starts.and(&self.predicted[edge as usize]);
                edges.extend(edge, &predicted, !predicted.is_empty());
            }
        }
    }

    /// Takes the steps that wait for the arrivals from `first` on.
    #[inline(never)]
    fn complete(&mut self, first: usize, next: &Lookahead, outcomes: &[OutcomeId]) {
        let mut front = self.front.reaching(next, outcomes);
        for (symbol, positions) in &self.arrivals.values()[first..] {
            self.waits.for_each(*symbol, positions, |leap, starts| front.reach(leap, starts));
        }
    }
}

/// Copies whole strides, since one is nearly always enough.
#[inline(always)]
fn copy_moves(moves: &mut Writer<Move>, mut steps: &[u32], mut count: usize, source: u32) {
    while let Some((stride, rest)) = steps.split_first_chunk::<STRIDE>() {
        moves.push_some(count.min(STRIDE), stride.map(|step| [step, source]));
        if count <= STRIDE {
            break;
        }
        (steps, count) = (rest, count - STRIDE);
    }
}

impl<const W: usize> Front<W> {
    #[inline(always)]
    fn edges(&mut self) -> Edges<'_, W> {
        Edges { reached: self.reached.writer(self.edges.len()), starts: &mut self.edges }
    }

    #[inline(always)]
    fn reaching<'a>(
        &'a mut self,
        next: &Lookahead<'a>,
        outcomes: &'a [OutcomeId],
    ) -> Reaching<'a, W> {
        Reaching {
            edges: Edges {
                reached: self.reached.writer(self.edges.len()),
                starts: &mut self.edges,
            },
            continues: next.continues,
            agenda: self.agenda.writer(outcomes.len()),
            endings: &mut self.endings[..outcomes.len()],
            outcomes,
        }
    }
}

/// Whether work whose result will be masked should be done. For narrow sets that costs less than a
/// branch.
#[inline(always)]
fn is_worth_doing<const W: usize>(is_kept: bool) -> bool {
    W <= 2 || is_kept
}

impl<const W: usize> Edges<'_, W> {
    /// Gives an edge some more starts, if the condition holds.
    #[inline(always)]
    fn extend(&mut self, edge: EdgeId, starts: &Set<W>, condition: bool) {
        if is_worth_doing::<W>(condition) {
            let known = &mut self.starts[edge as usize];
            self.reached.push_if(condition & known.is_empty(), edge);
            *known |= &starts.only_if(condition);
        }
    }
}

impl<const W: usize> Reaching<'_, W> {
    #[inline(always)]
    fn reach(&mut self, Leap { target, ending, .. }: Leap, starts: &Set<W>) {
        self.edges.extend(target, starts, contains(self.continues, target as usize));
        let (known, is_fruitful) =
            (&mut self.endings[ending as usize], self.outcomes[ending as usize] != FRUITLESS);
        let new = starts.only_if(is_fruitful).without(&known.all);
        if is_worth_doing::<W>(!new.is_empty()) {
            self.agenda.push_if(known.fresh.is_empty() & !new.is_empty(), ending);
            known.all |= &new;
            known.fresh |= &new;
        }
    }
}
