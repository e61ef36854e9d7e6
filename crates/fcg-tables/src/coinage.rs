//! What gives words the readings that the list lacks: `compound` and `guess … beside` statements.

use super::container::section;
use super::packed::record;
use super::*;

/// The most `compound` statements of a grammar.
pub const MAX_COMPOUNDS: usize = 32;
/// The most links of one of them.
pub const MAX_LINKS: usize = 32;

record!(Compound { weight: Weight, rule: LexicalRuleId });

record!(
    /// Letters that stand in place of others. Both index [`Coinage::letters`].
    Link { dropped: u32, added: u32 }
);

record!(
    /// The class of a compound. It has the `where` of its last part, but does not match the rules
    /// that name that word.
    CompoundClass {
        /// That of the whole compound.
        mention: MentionId,
        category: CategoryId,
        last_part: ClassId,
        class: ClassId,
    }
);

section!(
    /// All is empty in a grammar that has neither statement. Categories are actual ones.
    Coinage {
        /// For each pattern, the categories after `beside`.
        beside: Rows<CategoryId>,
        compounds: Table<Compound>,
        first_categories: Rows<CategoryId>,
        /// For each statement, a DFA like a pattern's, of the first parts that need no entry.
        first_dfas: Vec<Blob>,
        links: Rows<Link>,
        /// One row: for each capital that starts a part, its small letter and itself. Unicode's
        /// table of capitals would be a twentieth of the runtime.
        capitals: Rows<Link>,
        letters: Texts,
        last_categories: Rows<CategoryId>,
        /// In order.
        classes: Table<CompoundClass>,
    }
);

impl Coinage {
    pub fn is_empty(&self) -> bool {
        self.beside.is_empty() && self.compounds.is_empty()
    }

    /// A word in lower case with a capital, if any part is listed with that one.
    pub fn capitalized(&self, word: &str) -> Option<String> {
        self.capitals.values().iter().find_map(|capital| {
            let rest = word.strip_prefix(&self.letters[capital.dropped])?;
            Some([&self.letters[capital.added], rest].concat())
        })
    }

    pub(super) fn validate(&self, phrases: &Phrases, lexicon: &Lexicon) -> Validity {
        let count = self.compounds.len();
        let letters = self.letters.len();
        let is_spelt = |link: &Link| below(link.dropped, letters) && below(link.added, letters);
        let has_beside = |id| lexicon.patterns[id].tier != BESIDE || below(id, self.beside.len());
        require(
            lexicon.patterns.ids().all(has_beside)
                && [&self.beside, &self.first_categories, &self.last_categories]
                    .iter()
                    .all(|rows| all_below(rows.values(), phrases.categories.len()))
                && count <= MAX_COMPOUNDS
                && self.first_categories.len() == count
                && self.first_dfas.len() == count
                && self.links.len() == count
                && self.last_categories.len() == count
                && self.compounds.iter().all(|compound| compound.rule < lexicon.rule_count)
                && self.links.iter().all(|links| links.len() <= MAX_LINKS)
                && [&self.links, &self.capitals]
                    .iter()
                    .all(|rows| rows.values().iter().all(is_spelt))
                && self.classes.iter().all(|known| {
                    phrases.is_actual(known.category) && below(known.class, phrases.classes.len())
                }),
            "a compound or a guess is out of range",
        )
    }
}
