//! Joins the categories' automata into one graph, in which states with the same future are one.
//!
//! This is the minimization of an automaton with many start states, by the partition refinement of
//! [`refine`]. Each recipe has letters of its own, so the arcs first get labels that all share.
//!
//! | word | meaning |
//! | --- | --- |
//! | bundle | the letters of one position that lead from one state to one same state |
//! | column | what a bundle stands for in a category: a position, and classes with their weights |

use fcg_automata::{Dfa, Graph, refine};
use fcg_tables::{Arc, Column, ColumnId, FieldId, Member, NONE, Phrases, Rows, State, StateId};
use index_vec::{IndexVec, index_vec};
use indexmap::Equivalent;

use crate::proof::automata::Automata;
use crate::proof::recipe::{Letter, Letters, RecipeId, Recipes};
use crate::row_set::{Numbered, RowSet, sort_distinct};

index_vec::define_index_type! {
    /// Counts the distinct bundles of one recipe's automaton.
    struct BundleId = u32;
}

/// Fills in the states, the arcs and the columns of `phrases`, and each category's start state.
pub(crate) fn share(phrases: &mut Phrases, recipes: &Recipes, automata: &Automata) {
    let mut bundled: IndexVec<RecipeId, Option<Bundled>> = automata.iter().map(|_| None).collect();
    let mut joined = Joined::default();
    for instance in &recipes.instances {
        let automaton = &automata[instance.recipe];
        let bundled = bundled[instance.recipe]
            .get_or_insert_with(|| Bundled::new(automaton, &instance.letters));
        phrases.categories[instance.category].start_state =
            joined.add(automaton, bundled, &instance.letters);
    }

    let by_finality = joined.is_final.iter().map(|&is_final| u32::from(is_final)).collect();
    let (blocks, first_members) = refine(&joined, by_finality);
    let merged = |state: StateId| blocks[state as usize];

    for state in first_members {
        phrases.states.push(State { is_final: joined.is_final[state as usize], is_viable: false });
        let arcs = joined.arcs[state].iter();
        phrases.arcs.push(arcs.map(|&arc| Arc { target: merged(arc.target), ..arc }));
    }
    for category in phrases.categories.iter_mut().filter(|category| category.start_state != NONE) {
        category.start_state = merged(category.start_state);
    }
    for ColumnContent { position, members } in joined.columns {
        phrases.columns.push(Column { position, symbol: NONE });
        phrases.members.push(members);
    }
}

/// A recipe's automaton with one arc for each bundle.
struct Bundled {
    bundles: RowSet<Letter>,
    arcs: Rows<BundleArc>,
}

#[derive(Clone, Copy)]
struct BundleArc {
    bundle: BundleId,
    target: StateId,
}

impl Bundled {
    /// `letters` may be those of any instance of the recipe.
    fn new(automaton: &Dfa, letters: &Letters) -> Self {
        // Each letter alone is the bundle of its own number, which spares most arcs a lookup.
        let mut bundles = RowSet::default();
        for letter in letters.all().iter() {
            bundles.number(&[letter]);
        }
        let alone = |letter: Letter| BundleId::from_raw(letter.raw());
        let first_letter = |arc: &BundleArc| Letter::from_raw(arc.bundle.raw());

        let mut arcs = Rows::default();
        let mut row: Vec<BundleArc> = Vec::new();
        // For each target, where the latest arc to it is in `row`. That may be stale.
        let mut latest = vec![0; automaton.state_count()];
        // The letters that are not the first of their bundle, each with where its arc is in `row`.
        let mut later_letters: Vec<(u32, Letter)> = Vec::new();
        let mut bundle = Vec::new();

        for state in automaton.states() {
            for &fcg_automata::Arc { symbol, target } in automaton.arcs(state) {
                let letter = Letter::from_raw(symbol);
                let is_parallel = |earlier: &BundleArc| {
                    earlier.target == target
                        && letters.position(first_letter(earlier)) == letters.position(letter)
                };
                let index = &mut latest[target as usize];
                if row.get(*index as usize).is_some_and(is_parallel) {
                    later_letters.push((*index, letter));
                } else {
                    *index = row.len() as u32;
                    row.push(BundleArc { bundle: alone(letter), target });
                }
            }

            later_letters.sort_unstable();
            for parallel in later_letters.chunk_by(|(a, _), (b, _)| a == b) {
                let (index, _) = parallel[0];
                let arc = &mut row[index as usize];
                bundle.clear();
                bundle.push(first_letter(arc));
                bundle.extend(parallel.iter().map(|&(_, letter)| letter));
                arc.bundle = BundleId::from_raw(bundles.number(&bundle));
            }
            later_letters.clear();
            arcs.push(row.drain(..));
        }
        Self { bundles, arcs }
    }
}

/// What makes two columns the same. One with borrowed members finds one that owns them.
#[derive(PartialEq, Eq, Hash)]
struct ColumnContent<Members> {
    position: FieldId,
    members: Members,
}

impl Equivalent<ColumnContent<Box<[Member]>>> for ColumnContent<&[Member]> {
    fn equivalent(&self, other: &ColumnContent<Box<[Member]>>) -> bool {
        self.position == other.position && *self.members == *other.members
    }
}

/// The automata of the categories side by side, over shared columns.
#[derive(Default)]
struct Joined {
    arcs: Rows<Arc>,
    is_final: Vec<bool>,
    columns: Numbered<ColumnContent<Box<[Member]>>>,
}

impl Joined {
    /// Adds a copy of one category's automaton. Returns its start state, or `NONE` if it has none.
    fn add(&mut self, automaton: &Dfa, bundled: &Bundled, letters: &Letters) -> StateId {
        let mut members = Vec::new();
        let mut number_column = |bundle: &[Letter]| {
            members.clear();
            members.extend(bundle.iter().flat_map(|&letter| letters.members(letter)));
            sort_distinct(&mut members);

            let position = letters.position(bundle[0]);
            let known = self.columns.get_index_of(&ColumnContent { position, members: &*members });
            known.unwrap_or_else(|| {
                let content = ColumnContent { position, members: members[..].into() };
                self.columns.insert_full(content).0
            }) as ColumnId
        };

        let base = self.arcs.len() as StateId;
        let mut columns: IndexVec<BundleId, ColumnId> = index_vec![NONE; bundled.bundles.len()];
        for arcs in bundled.arcs.iter() {
            self.arcs.push(arcs.iter().map(|&BundleArc { bundle, target }| {
                if columns[bundle] == NONE {
                    columns[bundle] = number_column(&bundled.bundles[bundle.raw()]);
                }
                Arc { column: columns[bundle], target: base + target }
            }));
        }
        self.is_final.extend(automaton.states().map(|state| automaton.is_final(state)));

        automaton.start().map_or(NONE, |start| base + start)
    }
}

impl Graph for Joined {
    fn signature(&self, state: StateId, blocks: &[u32], signature: &mut Vec<u64>) {
        let word = |arc: &Arc| u64::from(arc.column) << 32 | u64::from(blocks[arc.target as usize]);
        let first = signature.len();
        signature.extend(self.arcs[state].iter().map(word));
        // Categories may list the same arcs in different orders.
        signature[first..].sort_unstable();
    }

    fn neighbours(&self, state: StateId, visit: impl FnMut(u32)) {
        self.arcs[state].iter().map(|arc| arc.target).for_each(visit);
    }
}
