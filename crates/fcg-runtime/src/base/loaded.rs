//! The tables in memory, with the indexes that all parts of the runtime share.

use std::ops::Deref;
use std::sync::OnceLock;

use fcg_tables::text::composed;
use fcg_tables::{CategoryId, FieldId, NONE, Rows, SymbolId, Tables, Texts};
use rustc_hash::FxHashMap;

type NameIndex = FxHashMap<Box<str>, u32>;

/// A symbol that can stand first in a category.
#[derive(Debug, Default, Clone, Copy)]
pub(crate) struct Beginning {
    pub symbol: SymbolId,
    pub category: CategoryId,
}

/// Validated tables. Only some jobs need each index, so it is built on first use.
#[derive(Debug)]
pub struct Loaded {
    pub(crate) tables: Tables,
    category_ids: OnceLock<NameIndex>,
    field_ids: OnceLock<NameIndex>,
    phrase_categories: OnceLock<Rows<CategoryId>>,
    beginnings: OnceLock<Rows<Beginning>>,
}

impl Deref for Loaded {
    type Target = Tables;

    #[inline]
    fn deref(&self) -> &Tables {
        &self.tables
    }
}

fn find(index: &OnceLock<NameIndex>, names: &Texts, name: &str) -> Option<u32> {
    let index = index.get_or_init(|| names.iter().map(Box::from).zip(0..).collect());
    index.get(&*composed(name)).copied()
}

impl Loaded {
    pub(crate) fn new(tables: Tables) -> Self {
        Self {
            tables,
            category_ids: OnceLock::new(),
            field_ids: OnceLock::new(),
            phrase_categories: OnceLock::new(),
            beginnings: OnceLock::new(),
        }
    }

    pub fn category_id(&self, name: &str) -> Option<CategoryId> {
        find(&self.category_ids, &self.phrases.category_names, name)
    }

    pub fn field_id(&self, name: &str) -> Option<FieldId> {
        find(&self.field_ids, &self.phrases.field_names, name)
    }

    /// For each class, the beginnings of its categories, a category at a time.
    #[inline]
    pub(crate) fn beginnings(&self) -> &Rows<Beginning> {
        let phrases = &self.phrases;
        let of_category = |&category: &CategoryId| {
            let arcs = phrases.arcs[phrases.categories[category].start_state].iter();
            arcs.map(move |arc| Beginning { symbol: phrases.columns[arc.column].symbol, category })
        };
        self.beginnings.get_or_init(|| {
            self.phrase_categories()
                .iter()
                .map(|class| class.iter().flat_map(of_category))
                .collect()
        })
    }

    /// For each class, the categories whose phrases belong to it.
    pub fn phrase_categories(&self) -> &Rows<CategoryId> {
        self.phrase_categories.get_or_init(|| {
            let phrases = &self.phrases;
            let with_phrases = phrases
                .categories
                .iter()
                .zip(0..)
                .filter(|(category, _)| category.start_state != NONE);
            Rows::grouped(
                phrases.classes.len(),
                with_phrases.map(|(category, id)| (category.class, id)),
            )
        })
    }
}
