//! Putting a failure of the scan into words. Only here is any time spent on it.

use fcg_tables::NONE;

use super::scan::{Label, Scan, UNKNOWN};
use super::{Daughter, RuleBook};
use crate::base::{Bracket, Brackets, Rejection, RejectionKind, abridged, unescape};

/// A fault with its offset in the text: that of its node's `(`, unless it is one of syntax.
#[derive(Debug, Clone, Copy)]
pub(super) enum Failure {
    Syntax(&'static str, usize),
    Label(usize),
    Word(usize),
    Phrase(usize),
    Start(usize),
}

impl Failure {
    /// A fault of syntax that shows some tokens after an offset.
    #[cold]
    pub fn after(what: &'static str, tree: &str, offset: usize, tokens: usize) -> Self {
        Self::Syntax(what, Brackets::starting_at(tree, offset).offset_after(tokens))
    }
}

impl Scan<'_> {
    #[cold]
    pub(super) fn describe(&mut self, tree: &str, failure: Failure) -> Rejection {
        // Unbalanced brackets explain more than whatever they first led to.
        let count = |bracket| tree.bytes().filter(|&byte| byte == bracket).count();
        let failure = match (failure, count(b'(').cmp(&count(b')'))) {
            (Failure::Syntax(..), _) | (_, std::cmp::Ordering::Equal) => failure,
            (_, std::cmp::Ordering::Greater) => {
                Failure::Syntax("a `)` is missing", tree.trim_end().len())
            }
            (_, std::cmp::Ordering::Less) => {
                Failure::Syntax("there is a `)` too many", tree.trim_end().len())
            }
        };
        let (offset, fault) = match failure {
            Failure::Syntax(what, offset) => {
                let character = tree[..offset].chars().count().max(1);
                return Rejection::new(
                    RejectionKind::Malformed,
                    None,
                    format!("{what} (character {character})"),
                );
            }
            Failure::Label(offset) => (offset, self.label_fault(&tree[offset..])),
            Failure::Word(offset) => (offset, self.word_fault(&tree[offset..])),
            Failure::Start(offset) => (offset, self.start_fault(&tree[offset..])),
            Failure::Phrase(offset) => match self.phrase_fault(tree, offset) {
                Ok(fault) => (offset, fault),
                Err(failure) => return self.describe(tree, failure),
            },
        };
        let word = leaves(&tree[..offset]).count();
        let first = leaves(&tree[offset..]).next().map(unescape).unwrap_or_default();
        let message = format!("{fault}, at word {} \"{}\"", word + 1, abridged(&first));
        Rejection::new(RejectionKind::Ungrammatical, Some(word), message)
    }

    fn label_fault(&mut self, node: &str) -> String {
        let text = label_text(node);
        let (category, position) = text.split_once(':').unwrap_or((text, ""));
        match self.dictionary.tables.category_id(category) {
            _ if self.label(node, text).category != UNKNOWN => {
                format!("the grammar has no position `{}`", abridged(position))
            }
            Some(_) => format!("{category} is an abstract category, which cannot label a node"),
            None => format!("the grammar has no category `{}`", abridged(category)),
        }
    }

    fn word_fault(&mut self, node: &str) -> String {
        let names = &self.dictionary.tables.phrases.category_names;
        let category = self.label(node, label_text(node)).category;
        if category == NONE {
            return "no `config` rule names this bare word".into();
        }
        self.lookup.clear();
        self.lookup.push(
            self.dictionary,
            &leaves(node).next().map(unescape).unwrap_or_default(),
            &[],
        );
        let readings = self.lookup.readings(0).iter().filter(|reading| reading.category != NONE);
        let mut given: Vec<&str> = readings.map(|reading| &names[reading.category]).collect();
        given.sort_unstable();
        given.dedup();
        match &given[..] {
            _ if self.trust_words => {
                format!("{} is a category of phrases, not of words", &names[category])
            }
            [] => format!("an unknown word stands as {}", &names[category]),
            _ => format!(
                "the lexicon gives this word {}, not {}",
                given.join(" or "),
                &names[category]
            ),
        }
    }

    fn start_fault(&mut self, node: &str) -> String {
        match self.label(node, label_text(node)) {
            Label { category: NONE, .. } => "the top node cannot be a bare word".into(),
            Label { position: NONE, .. } => {
                format!("{} is not under the start category", label_text(node))
            }
            _ => format!("the top node {} cannot have a position", label_text(node)),
        }
    }

    /// Reads a phrase's daughters again, and asks the rules which of them is broken.
    fn phrase_fault(&mut self, tree: &str, offset: usize) -> Result<String, Failure> {
        let mother = self.label(tree, label_text(&tree[offset..])).category;
        let mut brackets = Brackets::starting_at(tree, offset);
        let mut daughters = Vec::new();
        let mut depth = 0usize;
        while let Some(event) = brackets.next() {
            match event {
                Bracket::Word { label, leaf } if depth == 1 => {
                    daughters.push(self.daughter(label, Some(leaf), brackets.start())?);
                }
                Bracket::Open { label } => {
                    if depth == 1 {
                        daughters.push(self.daughter(label, None, brackets.start())?);
                    }
                    depth += 1;
                }
                Bracket::Close if depth <= 1 => break,
                Bracket::Close => depth -= 1,
                Bracket::Word { .. } | Bracket::Stray(_) => {}
            }
        }
        Ok(RuleBook::new(self.dictionary.tables).first_fault(mother, &daughters))
    }

    fn daughter(
        &mut self,
        label: &str,
        leaf: Option<&str>,
        offset: usize,
    ) -> Result<Daughter, Failure> {
        if label.is_empty() {
            return Err(Failure::Syntax("a label must follow `(`", offset + 1));
        }
        let Label { category, position } = self.known_label(label, label, offset)?;
        let class = match leaf {
            Some(leaf) => self.word_class(category, leaf),
            None if category == NONE => {
                return Err(Failure::Syntax("a phrase needs a category", offset + 1));
            }
            None => self.dictionary.tables.phrases.categories[category].class,
        };
        if class == NONE {
            return Err(Failure::Word(offset));
        }
        Ok(Daughter { position, category, class, word: leaf.map(|leaf| unescape(leaf).into()) })
    }
}

fn label_text(node: &str) -> &str {
    match Brackets::new(node).next() {
        Some(Bracket::Open { label } | Bracket::Word { label, .. }) => label,
        _ => "",
    }
}

fn leaves(text: &str) -> impl Iterator<Item = &str> {
    Brackets::new(text).filter_map(|event| match event {
        Bracket::Word { leaf, .. } | Bracket::Stray(leaf) => Some(leaf),
        _ => None,
    })
}
