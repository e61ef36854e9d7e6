//! The vertices of the search: the parts of the forest, each with what its surroundings mean to it.

use fcg_tables::CategoryId;

use super::branches::{Branches, ContextId};
use super::ids::{Numbered, id};
use super::words::Words;
use crate::forest::Part;

id!(
    /// A set of categories that stand above a part in a non-branching chain, and on a cycle.
    ChainId
);

const NO_CHAIN: ChainId = ChainId::nth(0);

/// What tells one vertex from another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub part: Part,
    /// That of the phrase around a rest or a filler.
    pub context: Option<ContextId>,
    chain: ChainId,
    /// For a rest or a filler, whether the sister to its left may name its first daughter.
    pub is_named: bool,
}

impl Key {
    pub const TOP: Self = Self { part: Part::Top, context: None, chain: NO_CHAIN, is_named: false };
}

/// Hands keys down from a vertex to its parts.
#[derive(Debug, Default)]
pub(super) struct Keys {
    chains: Numbered<ChainId, Vec<CategoryId>>,
}

impl Keys {
    pub fn restart(&mut self) {
        self.chains.clear();
        self.chains.number(Vec::new());
    }

    /// As in LFG, a category must not recur in a non-branching chain.
    pub fn would_recur(&self, owner: Key, part: Part) -> bool {
        part.phrase_category().is_some_and(|category| self.chains[owner.chain].contains(&category))
    }

    /// The keys of the parts of one of `owner`'s alternatives.
    pub fn of_parts(
        &mut self,
        words: Words,
        branches: &mut Branches,
        owner: Key,
        [first, second]: [Option<Part>; 2],
    ) -> [Option<Key>; 2] {
        let phrases = &words.tables().phrases;
        let is_cyclic =
            |category: CategoryId| phrases.classes[phrases.categories[category].class].is_cyclic;
        let Some(part) = first else { return [None; 2] };

        match (owner.part, owner.context, part) {
            // A phrase gives its daughters their context.
            (Part::Phrase { category, .. }, ..) => {
                let context = Some(branches.context(words, category));
                let chain = if is_cyclic(category) {
                    self.extended(owner.chain, category)
                } else {
                    NO_CHAIN
                };
                [Some(Key { part, context, chain, is_named: false }), None]
            }
            (_, Some(context), Part::Filler { column, .. }) => {
                let chain = if second.is_none() { owner.chain } else { NO_CHAIN };
                let rest = second.map(|part| {
                    let is_named = branches.may_name_right(words, context, column);
                    Key { part, chain, is_named, ..owner }
                });
                [Some(Key { part, chain, ..owner }), rest]
            }
            (Part::Filler { .. }, _, Part::Phrase { category, .. }) if is_cyclic(category) => {
                [Some(Key { part, chain: owner.chain, ..Key::TOP }), None]
            }
            _ => [Some(Key { part, ..Key::TOP }), None],
        }
    }

    fn extended(&mut self, chain: ChainId, category: CategoryId) -> ChainId {
        let mut categories = self.chains[chain].clone();
        categories.insert(categories.partition_point(|&other| other < category), category);
        self.chains.number(categories)
    }
}
