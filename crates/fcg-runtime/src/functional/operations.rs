//! The steps from residues to residues that a tree is built with. Each is solved once.

use std::ops::Range;

use fcg_features::program::{ConditionId, DescriptionId};
use fcg_features::{Detail, Exhausted, Instance, Residue, Residues, Step};
use fcg_tables::functional::Section;
use fcg_tables::{CategoryId, NONE};
use rustc_hash::FxHashMap;

use super::work::{Work, table_size};

/// What a daughter's description assumed of the sister to its left.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) enum LeftSister {
    #[default]
    Unnamed,
    /// She is the residue's last root.
    Present,
    Missing,
}

/// The roots of an unfinished phrase's residue, after the phrase's own.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Sisters {
    /// Whether the leftmost daughter so far is one.
    pub has_right: bool,
    pub left: LeftSister,
}

/// How a daughter is attached: its description or `NONE`, and the phrase's roots before and after.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Link {
    pub description: DescriptionId,
    pub before: Sisters,
    pub after: Sisters,
}

impl Link {
    fn names_sisters(self) -> bool {
        [self.before, self.after] != [Sisters::default(); 2]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Attach {
        mother: Residue,
        daughter: Residue,
        link: Link,
    },
    /// Unifies two residues of one phrase.
    Merge {
        mother: Residue,
        share: Residue,
        /// Whether the mother has a sister as its second root. Nothing names her now.
        has_right: bool,
    },
    Close {
        mother: Residue,
        category: CategoryId,
    },
    Finish(Residue),
}

/// What leads to some wanted residues in one transition.
#[derive(Debug, Default)]
pub(super) struct Review {
    /// In order.
    wanted: Vec<Residue>,
    pub mothers: Vec<Residue>,
    pub daughters: Vec<Residue>,
    pub conditions: Vec<ConditionId>,
}

impl Review {
    pub fn wanting(mut wanted: Vec<Residue>) -> Self {
        wanted.sort_unstable();
        wanted.dedup();
        Self { wanted, ..Self::default() }
    }

    fn note_inputs(&mut self, operation: Operation) {
        match operation {
            Operation::Attach { mother, daughter, .. }
            | Operation::Merge { mother, share: daughter, .. } => {
                self.mothers.push(mother);
                self.daughters.push(daughter);
            }
            Operation::Close { mother, .. } | Operation::Finish(mother) => {
                self.mothers.push(mother)
            }
        }
    }
}

/// An operation that has been performed.
#[derive(Debug, Clone)]
struct Performed {
    /// Indexes [`Operations::results`].
    results: Range<u32>,
    cost: u32,
}

#[derive(Debug)]
pub(super) struct Operations<'g> {
    section: &'g Section,
    pub residues: Residues<'g>,
    /// That of a phrase with no daughters yet.
    pub empty: Residue,
    known: FxHashMap<Operation, Performed>,
    results: Vec<Residue>,
    /// While it is present, operations are traced and give no results.
    pub review: Option<Review>,
}

impl<'g> Operations<'g> {
    pub fn new(section: &'g Section, detail: Detail) -> Self {
        let mut residues = Residues::new(&section.program, detail);
        let mut results = Vec::new();
        let made = residues.step(
            Step { new_nodes: 1, roots: &[0], ..Step::default() },
            u64::MAX,
            &mut results,
        );
        let empty =
            made.ok().and(results.pop()).expect("a step with no conditions has one solution");
        Self { section, residues, empty, known: FxHashMap::default(), results, review: None }
    }

    /// About how many bytes they take.
    pub fn size(&self) -> usize {
        self.residues.size() + table_size(&self.known) + size_of_val(&self.results[..])
    }

    pub fn word(
        &mut self,
        instances: &[Instance],
        work: &mut Work,
        found: &mut impl FnMut(Residue),
    ) -> Result<(), Exhausted> {
        let start = self.results.len();
        work.spend(
            self.step(Step { new_nodes: 1, instances, roots: &[0], ..Step::default() }, work.left)?,
        )?;
        self.results.drain(start..).for_each(found);
        Ok(())
    }

    pub fn apply(
        &mut self,
        operation: Operation,
        work: &mut Work,
        found: &mut impl FnMut(Residue),
    ) -> Result<(), Exhausted> {
        if let Some(result) = self.unchanged(operation) {
            match &mut self.review {
                None => found(result),
                Some(review) if review.wanted.binary_search(&result).is_ok() => {
                    review.note_inputs(operation);
                    if let Operation::Attach { link, .. } = operation {
                        review
                            .conditions
                            .push(self.section.program.description(link.description).condition);
                    }
                }
                Some(_) => {}
            }
            return work.spend(1);
        }
        if let Operation::Merge { mother, share, .. } = operation
            && self.residues.must_clash(mother, share)
        {
            return work.spend(1);
        }

        let Performed { results, cost } = match self.known.get(&operation) {
            Some(known) => known.clone(),
            None if self.review.is_some() => return Ok(()),
            None => {
                let start = self.results.len() as u32;
                let cost = self.perform(operation, work.left)?.try_into().or(Err(Exhausted))?;
                let performed = Performed { results: start..self.results.len() as u32, cost };
                self.known.entry(operation).or_insert(performed).clone()
            }
        };

        let results = &self.results[results.start as usize..results.end as usize];
        let Some(review) = &mut self.review else {
            results.iter().copied().for_each(found);
            return work.spend(cost.into());
        };
        if !results.iter().any(|result| review.wanted.binary_search(result).is_ok()) {
            return work.spend(1);
        }
        review.note_inputs(operation);
        work.spend(self.perform(operation, work.left)?)
    }

    /// The result of an operation that adds nothing to one of its inputs.
    fn unchanged(&self, operation: Operation) -> Option<Residue> {
        match operation {
            Operation::Merge { mother, share, has_right: false } if share == self.empty => {
                Some(mother)
            }
            Operation::Merge { mother, share, .. } if mother == self.empty => Some(share),
            Operation::Attach { mother, daughter, link } => (mother == self.empty
                && link.description != NONE
                && !link.names_sisters()
                && self.section.program.is_plain_head(link.description))
            .then_some(daughter),
            Operation::Close { mother, category } => (self.section.category_annotations[category]
                .is_empty()
                && !self.residues.has_several_roots(mother))
            .then_some(mother),
            _ => None,
        }
    }

    fn perform(&mut self, operation: Operation, most: u64) -> Result<u64, Exhausted> {
        let section = self.section;
        match operation {
            Operation::Attach { mother, daughter, link: Link { description, before, after } } => {
                // The step's nodes are the phrase, her right sister if she is kept, the stand-in
                // for the daughter if that sister has named her, the daughter, and the stand-in for
                // her own left sister.
                let is_awaited = before.left == LeftSister::Present;
                let own = 1 + usize::from(before.has_right) + usize::from(is_awaited);
                let left = (after.left == LeftSister::Present).then_some(own + 1);
                let nodes = [Some(0), Some(own), left, before.has_right.then_some(1)];
                let instance = (description != NONE).then(|| Instance::new(description, nodes, 0));

                let roots: Vec<usize> =
                    [Some(0), after.has_right.then_some(own), left].into_iter().flatten().collect();
                let step = Step {
                    inputs: &[mother, daughter],
                    new_nodes: usize::from(left.is_some()),
                    equal: is_awaited.then_some((own - 1, own)),
                    instances: instance.as_slice(),
                    roots: &roots,
                };
                self.step(step, most)
            }
            Operation::Merge { mother, share, has_right } => self.step(
                Step {
                    inputs: &[mother, share],
                    equal: Some((0, 1 + usize::from(has_right))),
                    roots: &[0],
                    ..Step::default()
                },
                most,
            ),
            Operation::Close { mother, category } => {
                let instance =
                    |&annotation| Instance::new(section.description_id(annotation), [Some(0)], 0);
                let instances: Vec<Instance> =
                    section.category_annotations[category].iter().map(instance).collect();
                self.step(
                    Step {
                        inputs: &[mother],
                        instances: &instances,
                        roots: &[0],
                        ..Step::default()
                    },
                    most,
                )
            }
            Operation::Finish(top) => self.step(Step { inputs: &[top], ..Step::default() }, most),
        }
    }

    /// Adds the step's residues to `results`, or traces it.
    fn step(&mut self, step: Step, most: u64) -> Result<u64, Exhausted> {
        match &mut self.review {
            Some(review) => self.residues.trace(step, most, &review.wanted, &mut review.conditions),
            None => self.residues.step(step, most, &mut self.results),
        }
    }
}
