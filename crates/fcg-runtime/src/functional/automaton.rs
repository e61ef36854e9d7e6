//! A deterministic tree automaton that is built as it is run, and kept from sentence to sentence.
//!
//! A state stands for all the subtrees that have the same set of residues. Names of predicates and
//! places in the sentence are not part of it, so most steps of a new sentence have been taken
//! before.

use fcg_features::{Atom, Detail, Exhausted, Instance, Residue, Standing};
use rustc_hash::FxHashMap;

use super::branches::{Branch, BranchId, Fact, holds};
use super::operations::{LeftSister, Link, Operation, Operations, Review, Sisters};
use super::section::{AnnotationId, Section};
use super::words::Words;
use super::{Numbered, Work};
use crate::tables::{CategoryId, FieldId, NONE};

/// Indexes the states of an [`Automaton`].
pub(super) type State = u32;

/// The state of subtrees that have no f-structure.
pub(super) const DEAD: State = 0;
/// The state of a phrase before its last daughter, which is attached first.
pub(super) const BEGUN: State = 1;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Accepted,
    Rejected,
    /// It takes more detail to tell.
    Unsure,
}

/// What an unfinished phrase must remember beside its residue.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
struct Notes {
    /// A position in which rules compete, and the licences used up there, in order.
    used: Option<(FieldId, Vec<u32>)>,
    facts: Vec<Fact>,
    /// The conditions of the readings that were taken.
    demands: Vec<u32>,
    sisters: Sisters,
}

const NO_NOTES: u32 = 0;

/// One way to analyse a subtree.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Analysis {
    notes: u32,
    residue: Residue,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Transition {
    /// Indexes the readings.
    Word(u32),
    Attach {
        branch: BranchId,
        rest: State,
        daughter: State,
    },
    Close {
        category: CategoryId,
        rest: State,
    },
    Finish(State),
}

/// A result with the work that it took. That is charged again in each sentence that uses the
/// result, so that whether a sentence passes the limit does not depend on those before it.
#[derive(Debug, Clone, Copy)]
struct Known {
    state: State,
    cost: u64,
    last_charged: u64,
}

/// One reading of a word: its condition, its lemma and form, and its descriptions.
type Reading = (u32, [Atom; 2], Vec<(u32, bool)>);

#[derive(Debug)]
pub(super) struct Automaton<'g> {
    section: &'g Section,
    detail: Detail,
    operations: Operations<'g>,
    states: Numbered<Vec<Analysis>>,
    notes: Numbered<Notes>,
    readings: Numbered<Vec<Reading>>,
    transitions: FxHashMap<(Transition, bool), Known>,
    analysis_count: usize,
    kept: Vec<Analysis>,
    annotations: Vec<(AnnotationId, bool)>,
}

impl<'g> Automaton<'g> {
    pub fn new(section: &'g Section, detail: Detail) -> Self {
        let operations = Operations::new(section, detail);
        let begun = vec![Analysis { notes: NO_NOTES, residue: operations.empty }];
        Self {
            section,
            detail,
            operations,
            states: [Vec::new(), begun].into_iter().collect(),
            notes: [Notes::default()].into_iter().collect(),
            readings: Numbered::default(),
            transitions: FxHashMap::default(),
            analysis_count: 0,
            kept: Vec::new(),
            annotations: Vec::new(),
        }
    }

    /// How many things it remembers, each of some dozens of bytes.
    pub fn size(&self) -> usize {
        self.operations.size()
            + self.transitions.len()
            + self.analysis_count / 2
            + self.readings.len()
    }

    /// Takes a transition, and makes it if it is new. `make` pushes the analyses of its target.
    fn take(
        &mut self,
        transition: Transition,
        expects_goals: bool,
        work: &mut Work,
        make: impl FnOnce(&mut Self, &mut Work, &mut Vec<Analysis>) -> Result<(), Exhausted>,
    ) -> Result<State, Exhausted> {
        self.operations.expects_goals = expects_goals || self.detail > Detail::Least;
        let transition = (transition, self.operations.expects_goals);
        if self.operations.review.is_some() {
            return make(self, work, &mut Vec::new()).map(|()| DEAD);
        }
        if let Some(known) = self.transitions.get_mut(&transition) {
            if std::mem::replace(&mut known.last_charged, work.task) != work.task {
                work.spend(known.cost)?;
            }
            return Ok(known.state);
        }
        let (before, mut analyses) = (work.left, Vec::new());
        make(self, work, &mut analyses)?;
        analyses.sort_unstable();
        analyses.dedup();
        let count = analyses.len();
        let (state, is_new) = self.states.insert_full(analyses);
        self.analysis_count += if is_new { count } else { 0 };
        self.transitions.insert(
            transition,
            Known { state: state as State, cost: before - work.left, last_charged: work.task },
        );
        Ok(state as State)
    }

    /// Traces the transition that `take` takes, which must have been taken before.
    pub fn review(
        &mut self,
        wanted: Vec<Residue>,
        take: impl FnOnce(&mut Self) -> Result<State, Exhausted>,
    ) -> Result<Review, Exhausted> {
        self.operations.review = Some(Review::wanting(wanted));
        let taken = take(self);
        let review = self.operations.review.take().unwrap_or_default();
        taken.map(|_| review)
    }

    /// The state less the analyses that `is_new` turns down.
    pub fn narrowed(&mut self, state: State, mut is_new: impl FnMut(Analysis) -> bool) -> State {
        let all = &self.states[state as usize];
        self.kept.clear();
        self.kept.extend(all.iter().copied().filter(|&analysis| is_new(analysis)));
        if self.kept.len() == all.len() {
            return state;
        }
        self.states.get_index_of(&self.kept).unwrap_or_else(|| {
            self.analysis_count += self.kept.len();
            self.states.insert_full(self.kept.clone()).0
        }) as State
    }

    fn number(&mut self, notes: Notes) -> u32 {
        self.notes.insert_full(notes).0 as u32
    }

    pub fn word(
        &mut self,
        words: Words,
        at: u32,
        category: CategoryId,
        work: &mut Work,
    ) -> Result<State, Exhausted> {
        let section = self.section;
        let is_mixed = words.has_mixed_conditions(at, category);
        let mut readings: Vec<Reading> = Vec::new();
        for origin in words.origins(at, category) {
            words.annotations(at, category, origin, &mut self.annotations);
            let spells_word = self
                .annotations
                .iter()
                .any(|&(id, _)| section.description(id).is_some_and(|found| found.spells_word));
            let atoms = match spells_word {
                true => {
                    words.spellings(at, origin).map(|text| self.operations.residues.atom(&text))
                }
                false if self.operations.residues.compares_forms() => words
                    .spellings(at, origin)
                    .map(|text| self.operations.residues.form_name(&text)),
                false => [Atom::NAMELESS; 2],
            };
            let descriptions = self
                .annotations
                .iter()
                .map(|&(id, yields_form)| (section.description_id(id), yields_form));
            readings.push((
                if is_mixed { words.condition(origin) } else { NONE },
                atoms,
                descriptions.collect(),
            ));
        }
        let readings = self.readings.insert_full(readings).0;
        self.take(Transition::Word(readings as u32), true, work, |this, work, found| {
            for (condition, word, descriptions) in this.readings[readings].clone() {
                let instance = |(description, yields_form)| Instance {
                    word,
                    yields_form,
                    ..Instance::new(description, vec![Some(0)], 0)
                };
                let instances: Vec<Instance> = descriptions.into_iter().map(instance).collect();
                let demands = Vec::from_iter((condition != NONE).then_some(condition));
                let notes = this.number(Notes { demands, ..Notes::default() });
                this.operations.word(&instances, work, &mut gather(notes, found))?;
            }
            Ok(())
        })
    }

    /// Puts a daughter before those that `rest` stands for.
    pub fn attach(
        &mut self,
        (id, branch): (BranchId, &Branch),
        rest: State,
        daughter: State,
        expects_goals: bool,
        work: &mut Work,
    ) -> Result<State, Exhausted> {
        self.take(
            Transition::Attach { branch: id, rest, daughter },
            expects_goals,
            work,
            |this, work, found| {
                let [mothers, daughters] =
                    [rest, daughter].map(|state| this.states[state as usize].clone());
                let alike = |a: &Analysis, b: &Analysis| a.notes == b.notes;
                for (mothers, daughters) in
                    pairs(mothers.chunk_by(alike), || daughters.chunk_by(alike))
                {
                    let before = this.notes[mothers[0].notes as usize].sisters;
                    for (description, notes) in
                        this.options(branch, mothers[0].notes, daughters[0].notes)
                    {
                        let after = this.notes[notes as usize].sisters;
                        let [mothers, daughters] = [mothers, daughters]
                            .map(|some| some.iter().map(|analysis| analysis.residue));
                        let link = Link { description, before, after };
                        this.operations.attach(
                            link,
                            mothers,
                            daughters,
                            work,
                            &mut gather(notes, found),
                        )?;
                    }
                    work.spend(1)?;
                }
                Ok(())
            },
        )
    }

    /// The descriptions that a daughter can take, each with the phrase's notes after it.
    fn options(&mut self, branch: &Branch, mother: u32, daughter: u32) -> Vec<(u32, u32)> {
        let mut base = self.notes[mother as usize].clone();
        if base.sisters.left == LeftSister::Missing {
            return Vec::new();
        }
        merge(&mut base.facts, &branch.facts);
        merge(&mut base.demands, &self.notes[daughter as usize].demands);
        base.used.take_if(|(position, _)| *position != branch.contested);
        let mut options = Vec::new();
        for &(description, licence) in &branch.options {
            let mut notes = base.clone();
            if licence != NONE {
                let (_, used) = notes.used.get_or_insert((branch.contested, Vec::new()));
                if used.iter().filter(|&&other| other == licence).count()
                    >= self.section.licences[licence].max as usize
                {
                    continue;
                }
                used.insert(used.partition_point(|&other| other < licence), licence);
            }
            let names_left =
                description != NONE && self.section.program.description(description).names_left;
            for &left in if names_left {
                &[LeftSister::Present, LeftSister::Missing][..]
            } else {
                &[LeftSister::Unnamed]
            } {
                notes.sisters = Sisters { has_right: branch.may_be_named, left };
                options.push((description, self.number(notes.clone())));
            }
        }
        options
    }

    /// Ends a phrase that has all its daughters.
    pub fn close(
        &mut self,
        category: CategoryId,
        rest: State,
        expects_goals: bool,
        work: &mut Work,
    ) -> Result<State, Exhausted> {
        self.take(Transition::Close { category, rest }, expects_goals, work, |this, work, found| {
            for Analysis { notes, residue } in this.states[rest as usize].clone() {
                let Notes { facts, demands, sisters, .. } = &this.notes[notes as usize];
                if sisters.left != LeftSister::Present
                    && demands.iter().all(|&demand| holds(this.section, demand, facts))
                {
                    this.operations.apply(
                        Operation::Close { mother: residue, category },
                        work,
                        &mut gather(NO_NOTES, found),
                    )?;
                }
            }
            Ok(())
        })
    }

    fn end(&mut self, top: State, work: &mut Work) -> Result<State, Exhausted> {
        self.take(Transition::Finish(top), true, work, |this, work, found| {
            let analyses = this.states[top as usize].clone();
            analyses.into_iter().try_for_each(|top| {
                this.operations.apply(
                    Operation::Finish(top.residue),
                    work,
                    &mut gather(NO_NOTES, found),
                )
            })
        })
    }

    /// The residues of a whole tree that are solutions; `None` if that is unsure of any.
    pub fn accepted(
        &mut self,
        top: State,
        work: &mut Work,
    ) -> Result<Option<Vec<Residue>>, Exhausted> {
        let end = self.end(top, work)?;
        let ends: Vec<Residue> =
            self.states[end as usize].iter().map(|analysis| analysis.residue).collect();
        if ends.iter().any(|end| end.standing != Standing::Sound) {
            return Ok(None);
        }
        Ok(Some(self.review(ends, |this| this.end(top, work))?.mothers))
    }

    /// Judges a whole tree.
    pub fn finish(&mut self, top: State, work: &mut Work) -> Result<Verdict, Exhausted> {
        let end = self.end(top, work)?;
        let has = |standing| {
            self.states[end as usize].iter().any(|analysis| analysis.residue.standing == standing)
        };
        Ok(match () {
            () if has(Standing::Sound) => Verdict::Accepted,
            () if has(Standing::Unsure) => Verdict::Unsure,
            () => Verdict::Rejected,
        })
    }
}

fn gather(notes: u32, found: &mut Vec<Analysis>) -> impl FnMut(Residue) {
    move |residue| found.push(Analysis { notes, residue })
}

fn pairs<A: Copy, B: Iterator>(
    firsts: impl Iterator<Item = A>,
    seconds: impl Fn() -> B,
) -> impl Iterator<Item = (A, B::Item)> {
    firsts.flat_map(move |first| seconds().map(move |second| (first, second)))
}

fn merge<T: Copy + Ord>(set: &mut Vec<T>, more: &[T]) {
    set.extend(more);
    set.sort_unstable();
    set.dedup();
}
