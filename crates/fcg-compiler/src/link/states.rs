//! Joins the categories' automata into one graph, in which states with the same future are one.

use fcg_automata::{Dfa, Graph, Symbol as Letter, refine};
use fcg_runtime::tables::*;

use crate::proof::recipe::Recipes;
use crate::row_set::{RowSet, sort_distinct};

/// An automaton whose arcs are bundled: one for all the letters of a position that lead to one
/// state.
struct Bundled {
    bundles: RowSet<Letter>,
    arcs: Rows<Arc>,
}

fn bundled(automaton: &Dfa, positions: &[FieldId]) -> Bundled {
    let (mut bundles, mut rows) = (RowSet::default(), Rows::default());
    // Each letter alone is the bundle of its own number, which spares most arcs a lookup.
    (0..positions.len() as Letter).for_each(|letter| _ = bundles.number(&[letter]));
    let (mut row, mut later_letters, mut letters) = (Vec::<Arc>::new(), Vec::new(), Vec::new());
    // For each target, where the latest arc to it is in `row`. That may be stale.
    let mut latest = vec![0; automaton.state_count()];
    for state in automaton.states() {
        for &fcg_automata::Arc { symbol: letter, target } in automaton.arcs(state) {
            let index = &mut latest[target as usize];
            let is_parallel = |first: &Arc| {
                first.target == target
                    && positions[first.column as usize] == positions[letter as usize]
            };
            if row.get(*index as usize).is_some_and(is_parallel) {
                later_letters.push((*index, letter));
            } else {
                *index = row.len() as u32;
                row.push(Arc { column: letter, target });
            }
        }
        later_letters.sort_unstable();
        for parallel in later_letters.chunk_by(|a, b| a.0 == b.0) {
            let first = &mut row[parallel[0].0 as usize];
            letters.clear();
            letters.extend(
                [first.column].into_iter().chain(parallel.iter().map(|&(_, letter)| letter)),
            );
            first.column = bundles.number(&letters);
        }
        later_letters.clear();
        rows.push(row.drain(..));
    }
    Bundled { bundles, arcs: rows }
}

struct Joined {
    arcs: Rows<Arc>,
}

impl Graph for Joined {
    fn signature(&self, state: StateId, blocks: &[u32], signature: &mut Vec<u64>) {
        let first = signature.len();
        signature.extend(
            self.arcs[state]
                .iter()
                .map(|arc| u64::from(arc.column) << 32 | u64::from(blocks[arc.target as usize])),
        );
        signature[first..].sort_unstable();
    }

    fn neighbours(&self, state: StateId, visit: impl FnMut(u32)) {
        self.arcs[state].iter().map(|arc| arc.target).for_each(visit);
    }
}

pub(crate) fn share(phrases: &mut Phrases, recipes: &Recipes, automata: &[Dfa]) {
    let mut shapes: Vec<Option<Bundled>> = automata.iter().map(|_| None).collect();
    // A column is its members, followed by its position in the guise of one more.
    let mut columns = RowSet::default();
    let (mut joined, mut finals) = (Joined { arcs: Rows::default() }, Vec::new());
    let (mut bundle_columns, mut members) = (Vec::new(), Vec::new());
    for instance in &recipes.instances {
        let automaton = &automata[instance.recipe];
        let shape = shapes[instance.recipe]
            .get_or_insert_with(|| bundled(automaton, &instance.letter_positions));
        let base = joined.arcs.len() as StateId;
        phrases.categories[instance.category].start_state =
            automaton.start().map_or(NONE, |start| base + start);
        bundle_columns.clear();
        bundle_columns.resize(shape.bundles.len(), NONE);
        for arcs in shape.arcs.iter() {
            joined.arcs.push(arcs.iter().map(|arc| {
                let column = &mut bundle_columns[arc.column as usize];
                if *column == NONE {
                    let letters = &shape.bundles[arc.column];
                    members.clear();
                    members.extend(letters.iter().flat_map(|&letter| &instance.letters[letter]));
                    sort_distinct(&mut members);
                    members.push(Member {
                        class: instance.letter_positions[letters[0] as usize],
                        weight: 0,
                    });
                    *column = columns.number(&members);
                }
                Arc { column: *column, target: base + arc.target }
            }));
        }
        finals.extend(automaton.states().map(|state| u32::from(automaton.is_final(state))));
    }
    let (blocks, kept) = refine(&joined, finals.clone());
    for state in kept {
        phrases.states.push(State { is_final: finals[state as usize] == 1, is_viable: false });
        phrases.arcs.push(
            joined.arcs[state]
                .iter()
                .map(|&arc| Arc { target: blocks[arc.target as usize], ..arc }),
        );
    }
    for category in phrases.categories.iter_mut().filter(|category| category.start_state != NONE) {
        category.start_state = blocks[category.start_state as usize];
    }
    for (position, members) in columns.iter().filter_map(<[Member]>::split_last) {
        phrases.columns.push(Column { position: position.class, symbol: NONE });
        phrases.members.push(members.iter().copied());
    }
}
