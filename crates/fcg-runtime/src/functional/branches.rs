//! What it means for a daughter to stand in a position: the `config` rules that it may take, and
//! what it tells the `where` clauses of its sisters.

use fcg_features::{Routing, Routings};
use rustc_hash::FxHashMap;

use super::Numbered;
use super::section::{Licence, Section};
use super::words::Words;
use crate::tables::{CategoryId, ClassId, ColumnId, FieldId, NONE, Phrases};

/// Indexes the contexts of [`Branches`].
pub(super) type ContextId = u32;
/// Indexes the branches of [`Branches`].
pub(super) type BranchId = u32;

/// All that the mother's category and the sentence mean to a daughter.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct Context {
    licences: u32,
    schema: FieldId,
    /// The list of conditions that the choice of some word's reading depends on.
    watched: u32,
}

/// That a constraint of a condition has a filler in its field, and whether the filler matches.
pub(super) type Fact = (u32, u32, bool);

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Branch {
    /// Each description that the daughter may take, with the licence that it uses up. Either may be
    /// `NONE`.
    pub options: Vec<(u32, u32)>,
    /// Its position if rules compete for the daughters there, and else `NONE`.
    pub contested: FieldId,
    pub facts: Vec<Fact>,
    /// Whether the sister to its left may name it.
    pub may_be_named: bool,
    pub routing: Routing,
}

#[derive(Debug, Default)]
pub(super) struct Branches {
    routings: Routings,
    /// By list of licences.
    column_routings: FxHashMap<(u32, ColumnId), Routing>,
    watch_lists: Numbered<Vec<u32>>,
    watched: u32,
    contexts: Numbered<Context>,
    branches: Numbered<Branch>,
    known: FxHashMap<(ContextId, FieldId, ClassId), BranchId>,
    /// By list of licences and schema, the branches that no condition is watched in.
    unwatched: FxHashMap<([u32; 2], FieldId, ClassId), BranchId>,
    /// By condition and schema, what a daughter tells it.
    facts: FxHashMap<([u32; 2], FieldId, ClassId), Vec<Fact>>,
}

impl Branches {
    pub fn new(section: &Section) -> Self {
        Self { routings: Routings::new(&section.program), ..Self::default() }
    }

    pub fn size(&self) -> usize {
        self.known.len() + self.contexts.len() + self.unwatched.len() + self.facts.len()
    }

    /// Starts on a new sentence.
    pub fn watch(&mut self, words: Words) {
        let mut conditions = Vec::new();
        for at in (0..words.sentence.len() as u32).filter(|_| !words.section.conditions.is_empty())
        {
            for reading in words.sentence.readings(at as usize) {
                let condition = words.condition(reading.origin);
                if condition != NONE && words.has_mixed_conditions(at, reading.category) {
                    conditions.push(condition);
                }
            }
        }
        conditions.sort_unstable();
        conditions.dedup();
        self.watched = self.watch_lists.insert_full(conditions).0 as u32;
    }

    pub fn context(&mut self, words: Words, mother: CategoryId) -> ContextId {
        let schema = words.grammar.tables.phrases.categories[mother].schema;
        let context = Context {
            licences: words.section.category_licences[mother],
            schema,
            watched: self.watched,
        };
        self.contexts.insert_full(context).0 as ContextId
    }

    pub fn get(&self, branch: BranchId) -> &Branch {
        &self.branches[branch as usize]
    }

    /// Whether a category's own descriptions send an uncertain path into its phrases.
    pub fn sends_goals(&self, section: &Section, category: CategoryId) -> bool {
        section.category_annotations[category]
            .iter()
            .any(|&id| self.routings.of(section.description_id(id)).enters_mother)
    }

    /// What the rule of any filler of a column may do.
    pub fn column_routing(
        &mut self,
        words: Words,
        context: ContextId,
        column: ColumnId,
    ) -> Routing {
        let list = self.contexts[context as usize].licences;
        *self.column_routings.entry((list, column)).or_insert_with(|| {
            let (section, phrases) = (words.section, &words.grammar.tables.phrases);
            let position = phrases.columns[column].position;
            let is_in_use = |rule: &Licence| {
                rule.position == position
                    && phrases.members[column]
                        .iter()
                        .any(|member| section.matches(rule.daughter, member.class))
            };
            let rules = section.licence_lists[list]
                .iter()
                .map(|&id| section.licences[id])
                .filter(is_in_use);
            rules
                .map(|rule| self.routings.of(section.description_id(rule.annotation)))
                .fold(Routing::default(), Routing::or)
        })
    }

    pub fn find(
        &mut self,
        words: Words,
        context: ContextId,
        position: FieldId,
        class: ClassId,
    ) -> BranchId {
        if let Some(&known) = self.known.get(&(context, position, class)) {
            return known;
        }
        let Context { licences, schema, watched } = self.contexts[context as usize];
        let (mut id, mut told) =
            (self.find_unwatched(words, [licences, schema], position, class), Vec::new());
        for &condition in &self.watch_lists[watched as usize] {
            let of_condition = || facts(words, condition, schema, (position, class)).collect();
            told.extend_from_slice(
                self.facts
                    .entry(([condition, schema], position, class))
                    .or_insert_with(of_condition),
            );
        }
        if !told.is_empty() {
            id = self.branches.insert_full(Branch { facts: told, ..self.get(id).clone() }).0
                as BranchId;
        }
        self.known.insert((context, position, class), id);
        id
    }

    fn find_unwatched(
        &mut self,
        words: Words,
        [licences, schema]: [u32; 2],
        position: FieldId,
        class: ClassId,
    ) -> BranchId {
        *self.unwatched.entry(([licences, schema], position, class)).or_insert_with(|| {
            let (section, phrases) = (words.section, &words.grammar.tables.phrases);
            let is_contested = is_contested(section, phrases, (licences, schema), position);
            let mut options = Vec::new();
            for id in section.licences_of(licences, position, class) {
                let licence = section.licences[id];
                let used = if is_contested && licence.max != NONE { id } else { NONE };
                let option = (section.description_id(licence.annotation), used);
                if !options.contains(&option) {
                    options.push(option);
                }
            }
            let annotations =
                section.licence_lists[licences].iter().map(|&id| section.licences[id].annotation);
            let may_be_named =
                annotations.filter_map(|id| section.description(id)).any(|found| found.names_right);
            let contested = if is_contested { position } else { NONE };
            let routing = options
                .iter()
                .map(|option| self.routings.of(option.0))
                .fold(Routing::default(), Routing::or);
            let branch = Branch { options, contested, facts: Vec::new(), may_be_named, routing };
            self.branches.insert_full(branch).0 as BranchId
        })
    }
}

/// Whether the position can have several fillers, and one of them a choice of rules. If not, the
/// phrase's automaton has seen to the rules' indices.
fn is_contested(
    section: &Section,
    phrases: &Phrases,
    (list, schema): (u32, FieldId),
    position: FieldId,
) -> bool {
    let rules = section.licence_lists[list]
        .iter()
        .map(|&id| section.licences[id])
        .filter(|rule| rule.position == position);
    let mut classes: Vec<ClassId> =
        rules.flat_map(|rule| section.choice_classes[rule.daughter].iter().copied()).collect();
    classes.sort_unstable();
    classes.windows(2).any(|pair| pair[0] == pair[1])
        && schema != NONE
        && phrases.positions(schema).iter().any(|slot| slot.field == position && slot.max > 1)
}

fn is_within(phrases: &Phrases, inner: FieldId, outer: FieldId) -> bool {
    inner == outer
        || outer != NONE
            && phrases.fields[outer].iter().any(|slot| is_within(phrases, inner, slot.field))
}

/// What a daughter tells a condition.
pub(super) fn facts(
    words: Words,
    condition: u32,
    schema: FieldId,
    (position, class): (FieldId, ClassId),
) -> impl Iterator<Item = Fact> {
    let (section, phrases) = (words.section, &words.grammar.tables.phrases);
    section.conditions[condition].iter().zip(0..).filter_map(move |(constraint, index)| {
        let is_filler = is_within(phrases, constraint.field, schema)
            && is_within(phrases, position, constraint.field);
        is_filler.then(|| (condition, index, section.matches(constraint.choice, class)))
    })
}

/// Whether a condition holds of the phrase whose daughters gave these facts.
pub(super) fn holds(section: &Section, condition: u32, facts: &[Fact]) -> bool {
    let has = |index, is_matching| facts.contains(&(condition, index, is_matching));
    section.conditions[condition]
        .iter()
        .zip(0..)
        .all(|(constraint, index)| constraint.kind.holds(has(index, true), has(index, false)))
}
