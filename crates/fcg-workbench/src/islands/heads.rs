//! The phrase automaton as seen from its heads.

use fcg_runtime::Grammar;
use fcg_runtime::internals::Score;
use fcg_runtime::tables::*;

/// The part of the automaton that lies to the left of an identifier position, indexed for reading
/// backwards.
///
/// Its states are called *leading*, and are numbered apart. In a schema with no identifier
/// position, the first daughter is the head, and only the start state leads.
#[derive(Debug)]
pub(super) struct Heads {
    /// Each state's number among the leading ones, or `NONE`.
    pub numbers: Vec<u32>,
    pub leading: Vec<StateId>,
    /// For each class, the columns of leading states that take it.
    pub columns: Rows<(ColumnId, Score)>,
    /// For each column, its arcs from leading states: the source's number, and the target.
    pub arcs: Rows<(u32, StateId)>,
    /// For each leading state, the categories that start there.
    pub categories: Rows<CategoryId>,
    /// For each class, the phrases that can have it as their only daughter.
    pub sole_daughter_of: Rows<Projection>,
}

#[derive(Debug, Default, Clone, Copy)]
pub(super) struct Projection {
    pub category: CategoryId,
    pub position: FieldId,
    /// That of the branch and the category together.
    pub weight: Score,
}

impl Heads {
    pub fn new(grammar: &Grammar) -> Self {
        let phrases = &grammar.tables().phrases;
        let with_phrases = || {
            phrases.categories.iter().zip(0..).filter(|(category, _)| category.start_state != NONE)
        };
        let (mut numbers, mut leading) = (vec![NONE; phrases.states.len()], Vec::new());
        let mut projections = Vec::new();
        for (category, id) in with_phrases() {
            let identifiers = &phrases.identifiers[category.schema];
            let is_before_head = |arc: &&Arc| {
                !identifiers.is_empty()
                    && !identifiers.contains(&phrases.columns[arc.column].position)
            };
            let mut pending = vec![category.start_state];
            while let Some(state) = pending.pop() {
                if numbers[state as usize] == NONE {
                    numbers[state as usize] = leading.len() as u32;
                    leading.push(state);
                    pending.extend(
                        phrases.arcs[state].iter().filter(is_before_head).map(|arc| arc.target),
                    );
                }
            }
            for arc in phrases.arcs[category.start_state]
                .iter()
                .filter(|arc| phrases.states[arc.target].is_final)
            {
                let position = phrases.columns[arc.column].position;
                projections.extend(phrases.members[arc.column].iter().map(|member| {
                    let weight = member.weight as Score + category.weight as Score;
                    (member.class, Projection { category: id, position, weight })
                }));
            }
        }
        let leading_arcs = (leading.iter().zip(0..)).flat_map(|(&state, number)| {
            phrases.arcs[state].iter().map(move |arc| (arc.column, (number, arc.target)))
        });
        let arcs = Rows::grouped(phrases.columns.len(), leading_arcs);
        let memberships =
            phrases.columns.ids().filter(|&column| !arcs[column].is_empty()).flat_map(|column| {
                phrases.members[column]
                    .iter()
                    .map(move |member| (member.class, (column, member.weight as Score)))
            });
        let starts =
            with_phrases().map(|(category, id)| (numbers[category.start_state as usize], id));
        Self {
            columns: Rows::grouped(phrases.classes.len(), memberships),
            categories: Rows::grouped(leading.len(), starts),
            sole_daughter_of: Rows::grouped(phrases.classes.len(), projections.iter().copied()),
            numbers,
            leading,
            arcs,
        }
    }
}
