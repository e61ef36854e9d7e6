//! A deterministic bottom-up tree automaton that is built as it is run, and kept from sentence to
//! sentence.
//!
//! This is the lazy subset construction, as in a lazy DFA: a state is the set of a subtree's
//! variants. Names of predicates and places in the sentence are not part of it, so most transitions
//! of a new sentence have been taken before. A new one costs an operation for each pair of
//! variants.

use fcg_features::program::DescriptionId;
use fcg_features::{Atom, Detail, Exhausted, Instance, Residue, Standing};
use fcg_tables::functional::Section;
use fcg_tables::{CategoryId, FieldId, NONE};
use rustc_hash::FxHashMap;

use super::branches::{Branch, BranchId, Branches, Fact, WhereId, holds};
use super::ids::{Numbered, id};
use super::operations::{LeftSister, Link, Operation, Operations, Review, Sisters};
use super::words::{WordAnnotation, Words};
use super::work::Work;

id!(State);
id!(NotesId);
id!(SensesId);

/// The state of subtrees that have no f-structure.
pub(super) const DEAD: State = State::nth(0);
/// The state of a phrase before its last daughter, which is attached first.
pub(super) const BEGUN: State = State::nth(1);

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
    /// A position in which rules compete.
    contested: Option<FieldId>,
    /// The licences used up there, in order.
    used: Vec<u32>,
    facts: Vec<Fact>,
    /// The `where` clauses of the readings that were taken.
    demands: Vec<WhereId>,
    sisters: Sisters,
}

const NO_NOTES: NotesId = NotesId::nth(0);

/// One way to analyse a subtree.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Variant {
    notes: NotesId,
    residue: Residue,
}

/// A daughter, and the sisters that she is put before.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Attachment {
    pub branch: BranchId,
    pub daughter: State,
    pub rest: State,
    /// Whether the sister to her left may name her. Only then does she stay a root of the residue.
    pub is_named: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Transition {
    Word(SensesId),
    Attach(Attachment),
    Close { category: CategoryId, rest: State },
    Finish(State),
}

/// A result with the work that it took. That is charged again in each sentence that uses the
/// result, so that whether a sentence exceeds the limit does not depend on those before it.
#[derive(Debug, Clone, Copy)]
struct Known {
    state: State,
    cost: u64,
    last_charged: u64,
}

/// All that one reading of a word means to its f-structure.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
struct Sense {
    /// Its `where` clause, unless the phrase's automaton has seen to that.
    demand: Option<WhereId>,
    /// Its lemma and its form.
    word: [Atom; 2],
    /// Each with whether it yields its semantic form to a more specific one.
    descriptions: Vec<(DescriptionId, bool)>,
}

#[derive(Debug)]
pub(super) struct Automaton<'g> {
    section: &'g Section,
    detail: Detail,
    operations: Operations<'g>,
    states: Numbered<State, Vec<Variant>>,
    notes: Numbered<NotesId, Notes>,
    senses: Numbered<SensesId, Vec<Sense>>,
    /// By transition, and whether goals are expected.
    transitions: FxHashMap<(Transition, bool), Known>,
    variant_count: usize,
    kept: Vec<Variant>,
    annotations: Vec<WordAnnotation>,
}

impl<'g> Automaton<'g> {
    pub fn new(section: &'g Section, detail: Detail) -> Self {
        let operations = Operations::new(section, detail);
        let begun = vec![Variant { notes: NO_NOTES, residue: operations.empty }];
        Self {
            section,
            detail,
            operations,
            states: [Vec::new(), begun].into_iter().collect(),
            notes: [Notes::default()].into_iter().collect(),
            senses: Numbered::default(),
            transitions: FxHashMap::default(),
            variant_count: 0,
            kept: Vec::new(),
            annotations: Vec::new(),
        }
    }

    /// How many things it remembers, each of some dozens of bytes.
    pub fn size(&self) -> usize {
        self.operations.size() + self.transitions.len() + self.variant_count / 2 + self.senses.len()
    }

    /// Takes a transition, and makes it if it is new. `make` pushes the variants of its target.
    fn take(
        &mut self,
        transition: Transition,
        expects_goals: bool,
        work: &mut Work,
        make: impl FnOnce(&mut Self, &mut Work, &mut Vec<Variant>) -> Result<(), Exhausted>,
    ) -> Result<State, Exhausted> {
        self.operations.expects_goals = expects_goals || self.detail > Detail::Least;
        let key = (transition, self.operations.expects_goals);
        if self.operations.review.is_some() {
            return make(self, work, &mut Vec::new()).map(|()| DEAD);
        }
        if let Some(known) = self.transitions.get_mut(&key) {
            if std::mem::replace(&mut known.last_charged, work.task) != work.task {
                work.spend(known.cost)?;
            }
            return Ok(known.state);
        }

        let left_before = work.left;
        let mut variants = Vec::new();
        make(self, work, &mut variants)?;
        variants.sort_unstable();
        variants.dedup();

        let state = self.states.find(&variants).unwrap_or_else(|| {
            self.variant_count += variants.len();
            self.states.number(variants)
        });
        self.transitions
            .insert(key, Known { state, cost: left_before - work.left, last_charged: work.task });
        Ok(state)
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

    /// The state less the variants that `is_new` turns down.
    pub fn narrowed(&mut self, state: State, mut is_new: impl FnMut(Variant) -> bool) -> State {
        let all = &self.states[state];
        self.kept.clear();
        self.kept.extend(all.iter().copied().filter(|&variant| is_new(variant)));
        if self.kept.len() == all.len() {
            return state;
        }
        self.states.find(&self.kept).unwrap_or_else(|| {
            self.variant_count += self.kept.len();
            self.states.number(self.kept.clone())
        })
    }

    /// The state of a lexical node: a variant or more for each of its readings.
    pub fn word(
        &mut self,
        words: Words,
        at: u32,
        category: CategoryId,
        work: &mut Work,
    ) -> Result<State, Exhausted> {
        let senses = self.senses_of(words, at, category);
        self.take(Transition::Word(senses), true, work, |this, work, found| {
            for Sense { demand, word, descriptions } in this.senses[senses].clone() {
                let instance = |(description, yields_form)| Instance {
                    word,
                    yields_form,
                    ..Instance::new(description, vec![Some(0)], 0)
                };
                let instances: Vec<Instance> = descriptions.into_iter().map(instance).collect();
                let notes = this
                    .notes
                    .number(Notes { demands: Vec::from_iter(demand), ..Notes::default() });
                this.operations.word(&instances, work, &mut gather(notes, found))?;
            }
            Ok(())
        })
    }

    fn senses_of(&mut self, words: Words, at: u32, category: CategoryId) -> SensesId {
        let section = self.section;
        let residues = &mut self.operations.residues;
        let is_mixed = words.has_mixed_conditions(at, category);
        let mut senses = Vec::new();
        for origin in words.origins(at, category) {
            words.annotations(at, category, origin, &mut self.annotations);

            // The spelling is left out where nothing can tell, so that like words share a state.
            let mut descriptions =
                self.annotations.iter().filter_map(|used| section.description(used.id));
            let word = if descriptions.any(|description| description.spells_word) {
                words.spellings(at, origin).map(|text| residues.atom(&text))
            } else if residues.compares_forms() {
                words.spellings(at, origin).map(|text| residues.form_name(&text))
            } else {
                [Atom::NAMELESS; 2]
            };

            let demand = Some(words.condition(origin)).filter(|&clause| is_mixed && clause != NONE);
            let descriptions = self
                .annotations
                .iter()
                .map(|used| (section.description_id(used.id), used.yields_form));
            senses.push(Sense { demand, word, descriptions: descriptions.collect() });
        }
        self.senses.number(senses)
    }

    /// Puts a daughter before those that `rest` stands for.
    pub fn attach(
        &mut self,
        branches: &Branches,
        attachment: Attachment,
        expects_goals: bool,
        work: &mut Work,
    ) -> Result<State, Exhausted> {
        let Attachment { branch, daughter, rest, is_named } = attachment;
        self.take(Transition::Attach(attachment), expects_goals, work, |this, work, found| {
            let all_mothers = this.states[rest].clone();
            let all_daughters = this.states[daughter].clone();
            let share_notes = |a: &Variant, b: &Variant| a.notes == b.notes;
            for mothers in all_mothers.chunk_by(share_notes) {
                for daughters in all_daughters.chunk_by(share_notes) {
                    this.attach_alike(
                        branches.get(branch),
                        is_named,
                        mothers,
                        daughters,
                        work,
                        found,
                    )?;
                }
            }
            Ok(())
        })
    }

    /// Attaches daughters that all have the same notes to mothers that all have the same notes.
    fn attach_alike(
        &mut self,
        branch: &Branch,
        is_named: bool,
        mothers: &[Variant],
        daughters: &[Variant],
        work: &mut Work,
        found: &mut Vec<Variant>,
    ) -> Result<(), Exhausted> {
        let before = self.notes[mothers[0].notes].sisters;
        for (description, notes) in
            self.options(branch, is_named, mothers[0].notes, daughters[0].notes)
        {
            let link = Link { description, before, after: self.notes[notes].sisters };
            let [mothers, daughters] =
                [mothers, daughters].map(|some| some.iter().map(|variant| variant.residue));
            self.operations.attach(link, mothers, daughters, work, &mut gather(notes, found))?;
        }
        work.spend(1)
    }

    /// The descriptions that a daughter can take, each with the phrase's notes after it.
    fn options(
        &mut self,
        branch: &Branch,
        is_named: bool,
        mother: NotesId,
        daughter: NotesId,
    ) -> Vec<(DescriptionId, NotesId)> {
        let mut base = self.notes[mother].clone();
        if base.sisters.left == LeftSister::Missing {
            return Vec::new();
        }
        merge(&mut base.facts, &branch.facts);
        merge(&mut base.demands, &self.notes[daughter].demands);
        if base.contested != branch.contested {
            base.contested = None;
            base.used.clear();
        }

        let mut options = Vec::new();
        for licensing in &branch.licensings {
            let mut notes = base.clone();
            if let Some(licence) = licensing.counted {
                let uses = notes.used.iter().filter(|&&other| other == licence).count();
                if uses >= self.section.licences[licence].max as usize {
                    continue;
                }
                notes.contested = branch.contested;
                notes.used.insert(notes.used.partition_point(|&other| other < licence), licence);
            }

            // Whether there is a sister to the left is not known yet, so both are tried.
            let description = licensing.description;
            let names_left =
                description != NONE && self.section.program.description(description).names_left;
            let guesses: &[_] = if names_left {
                &[LeftSister::Present, LeftSister::Missing]
            } else {
                &[LeftSister::Unnamed]
            };
            for &left in guesses {
                notes.sisters = Sisters { has_right: is_named, left };
                options.push((description, self.notes.number(notes.clone())));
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
            for Variant { notes, residue } in this.states[rest].clone() {
                let Notes { facts, demands, sisters, .. } = &this.notes[notes];
                let is_satisfied = sisters.left != LeftSister::Present
                    && demands.iter().all(|&demand| holds(this.section, demand, facts));
                if is_satisfied {
                    let close = Operation::Close { mother: residue, category };
                    this.operations.apply(close, work, &mut gather(NO_NOTES, found))?;
                }
            }
            Ok(())
        })
    }

    /// The state of a whole tree, to which nothing more will be added.
    fn end(&mut self, top: State, work: &mut Work) -> Result<State, Exhausted> {
        self.take(Transition::Finish(top), true, work, |this, work, found| {
            for Variant { residue, .. } in this.states[top].clone() {
                this.operations.apply(
                    Operation::Finish(residue),
                    work,
                    &mut gather(NO_NOTES, found),
                )?;
            }
            Ok(())
        })
    }

    /// The residues of a whole tree that are solutions; `None` if that is unsure of any.
    pub fn accepted(
        &mut self,
        top: State,
        work: &mut Work,
    ) -> Result<Option<Vec<Residue>>, Exhausted> {
        let end = self.end(top, work)?;
        let ends: Vec<Residue> = self.states[end].iter().map(|variant| variant.residue).collect();
        if ends.iter().any(|end| end.standing != Standing::Sound) {
            return Ok(None);
        }
        Ok(Some(self.review(ends, |this| this.end(top, work))?.mothers))
    }

    /// Judges a whole tree.
    pub fn finish(&mut self, top: State, work: &mut Work) -> Result<Verdict, Exhausted> {
        let end = self.end(top, work)?;
        let has =
            |standing| self.states[end].iter().any(|variant| variant.residue.standing == standing);
        Ok(if has(Standing::Sound) {
            Verdict::Accepted
        } else if has(Standing::Unsure) {
            Verdict::Unsure
        } else {
            Verdict::Rejected
        })
    }
}

fn gather(notes: NotesId, found: &mut Vec<Variant>) -> impl FnMut(Residue) {
    move |residue| found.push(Variant { notes, residue })
}

fn merge<T: Copy + Ord>(set: &mut Vec<T>, more: &[T]) {
    set.extend(more);
    set.sort_unstable();
    set.dedup();
}
