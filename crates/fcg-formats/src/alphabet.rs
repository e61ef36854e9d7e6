//! Names for the classes of daughters that the automata read.

use std::collections::BTreeMap;

use fcg_runtime::Grammar;
use fcg_runtime::tables::text::lower_case;
use fcg_runtime::tables::{CategoryId, ClassId, NONE, Rows};
use fcg_syntax::quoted;
use rustc_hash::FxHashSet;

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

/// The words that get a symbol in each category and class: all of them if rules name them all, and
/// else the first, which stands for the rest.
fn shown_words(grammar: &Grammar) -> BTreeMap<(CategoryId, ClassId), Vec<String>> {
    let lexicon = &grammar.tables().lexicon;
    let mut named = FxHashSet::default();
    grammar.dictionary().for_each_word(|word, row| {
        if lexicon.word_class_mentions[row] != 0 {
            named.insert(word.to_owned());
        }
    });

    let mut found: BTreeMap<_, (Vec<String>, bool)> = BTreeMap::new();
    for_each_word(grammar, |word, category, class| {
        let (words, all_are_named) = found.entry((category, class)).or_insert((Vec::new(), true));
        *all_are_named &= named.contains(word);
        if words.last().is_none_or(|last| *all_are_named && last != word) {
            words.push(word.into());
        }
    });

    let shown = |(words, all_are_named): (Vec<String>, bool)| {
        // The words are in order. One that folds to another says no more than that.
        let is_folded = |word: &String| {
            let lower = lower_case(word);
            lexicon.fold_case && *lower != **word && words.binary_search(&lower.to_string()).is_ok()
        };
        match all_are_named {
            true => words.iter().filter(|word| !is_folded(word)).map(|word| quoted(word)).collect(),
            false => vec![quoted(&words[0])],
        }
    };
    found.into_iter().map(|(key, words)| (key, shown(words))).collect()
}

/// A category, a bare word, or a word of a category that the rules treat specially.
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

        let mut shown = shown_words(grammar);
        // A pattern or a tag can give any word its category, those that rules name included.
        for special in lexicon.mention_classes.values() {
            if is_open.get(special.category as usize) == Some(&true) {
                shown.entry((special.category, special.class)).or_insert_with(|| vec!["…".into()]);
            }
        }
        for compound in lexicon.coinage.classes.iter() {
            shown.entry((compound.category, compound.class)).or_insert_with(|| vec!["…".into()]);
        }

        let mut symbols = Vec::new();
        for (own, category) in
            phrases.categories.iter().zip(0..).filter(|(own, _)| own.class != NONE)
        {
            let name = &phrases.category_names[category];
            let words = shown.range((category, 0)..=(category, NONE));
            let (plain, special): (Vec<_>, Vec<_>) =
                words.partition(|((_, class), _)| *class == own.class);
            if own.schema != NONE
                || is_open[category as usize]
                || !plain.is_empty()
                || special.is_empty()
            {
                symbols.push(Symbol { name: name.into(), category, class: own.class });
            }
            for (&(_, class), words) in special {
                let symbol = |word| Symbol { name: format!("{name}:{word}"), category, class };
                symbols.extend(words.iter().map(symbol));
            }
        }
        for (&(category, class), words) in shown.range((NONE, 0)..) {
            symbols.extend(words.iter().map(|word| Symbol { name: word.clone(), category, class }));
        }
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

    /// One name for some distinct classes, such as `Adv/PP`. Of like words it has the first.
    pub fn label(&self, classes: &[ClassId]) -> String {
        const MOST_NAMES: usize = 3;
        let mut symbols: Vec<&Symbol> = self.symbols_of(classes).collect();
        symbols.dedup_by_key(|symbol| (symbol.category, symbol.class));
        match self.summary_with(classes, symbols.into_iter()) {
            names if names.len() > MOST_NAMES => names[..MOST_NAMES].join("/") + "/etc",
            names => names.join("/"),
        }
    }

    /// The symbols of some distinct classes, with a category standing for all that falls under it.
    pub fn summary(&self, classes: &[ClassId]) -> Vec<&str> {
        self.summary_with(classes, self.symbols_of(classes))
    }

    fn summary_with<'a>(
        &'a self,
        classes: &[ClassId],
        symbols: impl Iterator<Item = &'a Symbol>,
    ) -> Vec<&'a str> {
        let phrases = &self.grammar.tables().phrases;
        let counts = self.counts_under(classes);
        let is_whole = |category: &CategoryId| {
            counts.get(category).is_some_and(|&count| count == self.sizes[*category as usize])
        };
        let highest = counts.keys().filter(|&category| {
            is_whole(category) && !phrases.parents[*category].iter().any(is_whole)
        });
        let others =
            symbols.filter(|symbol| !is_whole(&symbol.category)).map(|symbol| symbol.name.as_str());
        highest.map(|&category| &phrases.category_names[category]).chain(others).collect()
    }
}
