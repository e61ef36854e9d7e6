//! Names for the classes of daughters that the automata read.

use std::collections::BTreeMap;

use fcg_runtime::Grammar;
use fcg_runtime::tables::{CategoryId, ClassId, NONE, Rows};
use fcg_syntax::quoted;

/// Visits each word of the lexicon with each category and class that it has; a bare word's category
/// is `NONE`.
pub(crate) fn for_each_word(grammar: &Grammar, mut visit: impl FnMut(&str, CategoryId, ClassId)) {
    let lexicon = &grammar.tables().lexicon;
    grammar.dictionary().for_each_word(|word, row| {
        for found in &lexicon.word_classes[row] {
            visit(word, lexicon.entries[found.entry].category, found.class);
        }
        let bare_class = lexicon.mentions[lexicon.word_class_mentions[row]].bare_class;
        if bare_class != NONE {
            visit(word, NONE, bare_class);
        }
    });
}

/// A category, a bare word, or those words of a category that the rules treat specially and alike.
#[derive(Debug, Clone)]
pub struct Symbol {
    pub name: String,
    pub category: CategoryId,
    pub class: ClassId,
}

#[derive(Debug)]
pub struct Alphabet<'g> {
    grammar: &'g Grammar,
    pub symbols: Vec<Symbol>,
    /// Indices into `symbols`. A class has none if no node can belong to it.
    pub by_class: Rows<u32>,
    /// How many symbols fall under each category.
    sizes: Vec<usize>,
}

impl<'g> Alphabet<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let (phrases, lexicon) = (&grammar.tables().phrases, &grammar.tables().lexicon);
        let mut is_open = vec![false; phrases.categories.len()];
        let open =
            [&lexicon.pattern_categories, &lexicon.mapping_categories].map(Rows::values).concat();
        open.iter().for_each(|&category| is_open[category as usize] = true);

        let mut first_words: BTreeMap<(CategoryId, ClassId), String> = BTreeMap::new();
        for_each_word(grammar, |word, category, class| {
            first_words.entry((category, class)).or_insert_with(|| quoted(word));
        });
        // A pattern or a tag can give any word its category, those that rules name included.
        for special in lexicon.mention_classes.values() {
            if is_open.get(special.category as usize) == Some(&true) {
                first_words.entry((special.category, special.class)).or_insert_with(|| "…".into());
            }
        }

        let mut symbols = Vec::new();
        for (own, category) in
            phrases.categories.iter().zip(0..).filter(|(own, _)| own.class != NONE)
        {
            let name = &phrases.category_names[category];
            let words = first_words.range((category, 0)..=(category, NONE));
            let (plain, special): (Vec<_>, Vec<_>) =
                words.partition(|((_, class), _)| *class == own.class);
            if own.schema != NONE
                || is_open[category as usize]
                || !plain.is_empty()
                || special.is_empty()
            {
                symbols.push(Symbol { name: name.into(), category, class: own.class });
            }
            symbols.extend(special.into_iter().map(|(&(_, class), word)| Symbol {
                name: format!("{name}:{word}"),
                category,
                class,
            }));
        }
        let bare_words = first_words.range((NONE, 0)..);
        symbols.extend(bare_words.map(|(&(category, class), word)| Symbol {
            name: word.clone(),
            category,
            class,
        }));
        let mut names = crate::names::Names::default();
        symbols
            .iter_mut()
            .for_each(|symbol| symbol.name = names.claim(std::mem::take(&mut symbol.name)));

        let by_class = Rows::grouped(
            phrases.classes.len(),
            symbols.iter().map(|symbol| symbol.class).zip(0..),
        );
        let mut alphabet =
            Self { grammar, symbols, by_class, sizes: vec![0; phrases.categories.len()] };
        for (category, size) in alphabet.counts_under(&phrases.classes.ids().collect::<Vec<_>>()) {
            alphabet.sizes[category as usize] = size;
        }
        alphabet
    }

    pub fn symbols_of<'a>(&'a self, classes: &[ClassId]) -> impl Iterator<Item = &'a Symbol> {
        classes
            .iter()
            .flat_map(|&class| &self.by_class[class])
            .map(|&index| &self.symbols[index as usize])
    }

    fn counts_under(&self, classes: &[ClassId]) -> BTreeMap<CategoryId, usize> {
        let mut counts = BTreeMap::new();
        for symbol in self.symbols_of(classes).filter(|symbol| symbol.category != NONE) {
            for ancestor in self.grammar.tables().phrases.ancestors(symbol.category) {
                *counts.entry(ancestor).or_default() += 1;
            }
        }
        counts
    }

    /// One name for some distinct classes, such as `Adv/PP`.
    pub fn label(&self, classes: &[ClassId]) -> String {
        const MOST_NAMES: usize = 3;
        match self.summary(classes) {
            names if names.len() > MOST_NAMES => names[..MOST_NAMES].join("/") + "/etc",
            names => names.join("/"),
        }
    }

    /// The symbols of some distinct classes, with a category standing for all that falls under it.
    pub fn summary(&self, classes: &[ClassId]) -> Vec<&str> {
        let phrases = &self.grammar.tables().phrases;
        let counts = self.counts_under(classes);
        let is_whole = |category: &CategoryId| {
            counts.get(category).is_some_and(|&count| count == self.sizes[*category as usize])
        };
        let highest = counts.keys().filter(|&category| {
            is_whole(category) && !phrases.parents[*category].iter().any(is_whole)
        });
        let others = self
            .symbols_of(classes)
            .filter(|symbol| !is_whole(&symbol.category))
            .map(|symbol| symbol.name.as_str());
        highest.map(|&category| &phrases.category_names[category]).chain(others).collect()
    }
}
