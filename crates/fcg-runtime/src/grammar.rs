//! A loaded grammar.

use std::sync::OnceLock;

use fst::Streamer;
use rustc_hash::FxHashMap;

use crate::endings::Endings;
use crate::lookahead::Inverses;
use crate::patterns::Pattern;
use crate::tables::{CategoryId, FieldId, NONE, Rows, Tables, Texts};
use crate::{Checker, LoadError, Parser};
use fcg_tables::TagIndex;

/// A compiled grammar, ready for use. It is immutable, `Send` and `Sync`.
pub struct Grammar {
    pub(crate) tables: Tables,
    pub(crate) words: fst::Map<Vec<u8>>,
    pub(crate) patterns: Vec<Pattern>,
    pub(crate) token_units: Option<Pattern>,
    #[cfg(feature = "functional")]
    pub(crate) functional: Option<crate::functional::Section>,
    // Indexes that only some jobs need are built on first use, to keep loading quick.
    tag_index: OnceLock<TagIndex>,
    names: OnceLock<[FxHashMap<Box<str>, u32>; 2]>,
    phrase_categories: OnceLock<Rows<CategoryId>>,
    inverses: OnceLock<Inverses>,
    endings: OnceLock<Endings>,
}

/// A name that is no category of the grammar.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("the grammar has no category `{0}`")]
pub struct UnknownCategory(pub(crate) String);

impl std::fmt::Debug for Grammar {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Grammar")
            .field("categories", &self.tables.phrases.categories.len())
            .finish_non_exhaustive()
    }
}

impl Grammar {
    /// Loads the contents of a `.fcgb` file, in time linear in their size.
    ///
    /// ```
    /// # let compiled = fcg_compiler::Compiler::new().compile_file("example.fcg")?;
    /// let bytes = compiled.bytes();
    /// assert!(fcg_runtime::Grammar::from_bytes(bytes).is_ok());
    /// assert!(fcg_runtime::Grammar::from_bytes(&bytes[..100]).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the bytes are not compiled tables, are damaged, or need a later release or a feature that
    /// is off.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, LoadError> {
        Self::from_tables(Tables::from_bytes(bytes)?)
    }

    /// Takes tables that the compiler made or the loader validated.
    #[doc(hidden)]
    pub fn from_tables(tables: Tables) -> Result<Self, LoadError> {
        let needed =
            tables.extensions.iter().map(|(tag, _)| tag).filter(|tag| !tag[0].is_ascii_lowercase());
        #[cfg(feature = "functional")]
        let needed = needed.filter(|&tag| *tag != crate::functional::FUNCTIONAL);
        if let Some(tag) = needed.min() {
            return Err(LoadError::Unsupported(tag.escape_ascii().to_string()));
        }
        Ok(Self {
            words: fst::Map::new(tables.words.clone())
                .map_err(|_| LoadError::Damaged("the word list is not valid"))?,
            patterns: tables
                .lexicon
                .pattern_dfas
                .iter()
                .map(Pattern::load)
                .collect::<Result<_, _>>()?,
            token_units: tables.lexicon.token_dfa.as_ref().map(Pattern::load).transpose()?,
            #[cfg(feature = "functional")]
            functional: crate::functional::Section::load(&tables)?,
            tables,
            tag_index: OnceLock::new(),
            names: OnceLock::new(),
            phrase_categories: OnceLock::new(),
            inverses: OnceLock::new(),
            endings: OnceLock::new(),
        })
    }

    /// A checker of t-structures, for one thread.
    pub fn checker(&self) -> Checker<'_> {
        Checker::new(self)
    }

    /// A recognizer and parser of sentences, for one thread.
    pub fn parser(&self) -> Parser<'_> {
        Parser::new(self)
    }

    #[doc(hidden)]
    pub fn tables(&self) -> &Tables {
        &self.tables
    }

    /// Each word with its row in the lexicon's word classes.
    #[doc(hidden)]
    pub fn words(&self) -> &fst::Map<Vec<u8>> {
        &self.words
    }

    /// Visits the words that the lexicon lists, in order, each with its row in the word classes.
    #[doc(hidden)]
    pub fn for_each_word(&self, mut visit: impl FnMut(&str, u32)) {
        let mut words = self.words.stream();
        while let Some((word, row)) = words.next() {
            if let (Ok(word), true) =
                (str::from_utf8(word), row < self.tables.lexicon.word_classes.len() as u64)
            {
                visit(word, row as u32);
            }
        }
    }

    fn names(&self) -> &[FxHashMap<Box<str>, u32>; 2] {
        let index = |names: &Texts| names.iter().map(Box::from).zip(0..).collect();
        self.names.get_or_init(|| {
            [&self.tables.phrases.category_names, &self.tables.phrases.field_names].map(index)
        })
    }

    #[doc(hidden)]
    pub fn category_id(&self, name: &str) -> Option<CategoryId> {
        self.names()[0].get(&*crate::lookup::composed(name)).copied()
    }

    #[doc(hidden)]
    pub fn field_id(&self, name: &str) -> Option<FieldId> {
        self.names()[1].get(&*crate::lookup::composed(name)).copied()
    }

    /// The actual categories under the named ones, in order.
    pub(crate) fn actual_under(&self, names: &[&str]) -> Result<Vec<CategoryId>, UnknownCategory> {
        let named = names
            .iter()
            .map(|&name| self.category_id(name).ok_or_else(|| UnknownCategory(name.into())));
        Ok(self.tables.phrases.actual_under(&named.collect::<Result<Vec<_>, _>>()?))
    }

    pub(crate) fn tag_index(&self) -> &TagIndex {
        self.tag_index.get_or_init(|| TagIndex::new(&self.tables.lexicon))
    }

    /// For each class, the categories whose phrases belong to it.
    #[doc(hidden)]
    pub fn phrase_categories(&self) -> &Rows<CategoryId> {
        self.phrase_categories.get_or_init(|| {
            let phrases = &self.tables.phrases;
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

    pub(crate) fn inverses(&self) -> &Inverses {
        self.inverses.get_or_init(|| Inverses::new(&self.tables.recognizer))
    }

    pub(crate) fn endings(&self) -> &Endings {
        self.endings.get_or_init(|| Endings::new(&self.tables.recognizer))
    }
}
