//! The streaming pass over a tree: a pushdown automaton with one state for each open phrase.

use fcg_tables::{CategoryId, ClassId, FieldId, NONE, StateId};

use super::failure::Failure;
use crate::base::memo::{Memo, TextKey};
use crate::base::{Bracket, Brackets, Rejection, unescape};
use crate::lexicon::{Dictionary, Sentence};

/// The settings and the working memory of one checker.
#[derive(Debug)]
pub(crate) struct Scan<'g> {
    pub(super) dictionary: Dictionary<'g>,
    pub(super) trust_words: bool,
    /// The actual categories that the top node may have, in order; any, if there is no list.
    pub start: Option<Vec<CategoryId>>,
    open_phrases: Vec<OpenPhrase>,
    labels: Memo<TextKey, Label>,
    /// By the text of a lexical node, its label and its class.
    words: Memo<TextKey, (Label, ClassId)>,
    transitions: Memo<[u32; 3], StateId>,
    pub(super) lookup: Sentence,
}

/// A label's category and position, each `NONE` if it is not written or `UNKNOWN` if it is wrong.
#[derive(Debug, Default, Clone, Copy)]
pub(super) struct Label {
    pub category: CategoryId,
    pub position: FieldId,
}

pub(super) const UNKNOWN: u32 = NONE - 1;

#[derive(Debug, Clone, Copy)]
struct OpenPhrase {
    label: Label,
    state: StateId,
    /// Where its `(` is in the text.
    offset: usize,
}

impl<'g> Scan<'g> {
    pub fn new(dictionary: Dictionary<'g>) -> Self {
        Self {
            dictionary,
            trust_words: false,
            start: None,
            open_phrases: Vec::new(),
            labels: Memo::default(),
            words: Memo::default(),
            transitions: Memo::default(),
            lookup: Sentence::default(),
        }
    }

    pub fn set_trust_words(&mut self, trust: bool) {
        self.trust_words = trust;
        self.words = Memo::default();
    }

    pub fn check(&mut self, tree: &str) -> Result<(), Rejection> {
        self.check_text(tree).map_err(|failure| self.describe(tree, failure))
    }

    /// Checks that the text is one well-formed tree, and no more.
    fn check_text(&mut self, tree: &str) -> Result<(), Failure> {
        let mut brackets = Brackets::new(tree);
        // Treebanks wrap each tree in one more pair of brackets.
        let is_wrapped = match brackets.next() {
            Some(Bracket::Open { label }) => label.is_empty() && brackets.is_at_node(),
            Some(Bracket::Word { .. }) => false,
            _ => return Err(Failure::Syntax("a tree must start with `(`", 0)),
        };
        if !is_wrapped {
            brackets = Brackets::new(tree);
        }

        let (top, offset) = self.check_node(tree, &mut brackets)?;
        if is_wrapped && brackets.next() != Some(Bracket::Close) {
            let what = "the outer brackets must hold exactly one tree";
            return Err(Failure::after(what, tree, brackets.start(), 1));
        }
        if brackets.next().is_some() {
            return Err(Failure::after(
                "text follows the end of the tree",
                tree,
                brackets.start(),
                1,
            ));
        }

        let may_start =
            self.start.as_ref().is_none_or(|start| start.binary_search(&top.category).is_ok());
        if top.category == NONE || top.position != NONE || !may_start {
            return Err(Failure::Start(offset));
        }
        Ok(())
    }

    /// Checks the node that comes next and all under it, and gives its label and its offset.
    fn check_node(
        &mut self,
        tree: &str,
        brackets: &mut Brackets,
    ) -> Result<(Label, usize), Failure> {
        let phrases = &self.dictionary.tables.phrases;
        self.open_phrases.clear();
        loop {
            let event = brackets.next();
            let offset = brackets.start();
            let (label, class, offset) = match event {
                Some(Bracket::Open { label }) => {
                    self.open(tree, label, brackets)?;
                    continue;
                }
                Some(Bracket::Word { label, leaf }) => {
                    let key = TextKey::within(tree, brackets.inside());
                    let (label, class) = match key.and_then(|key| self.words.find(&key)) {
                        Some(known) => known,
                        None => self.new_word(key, label, leaf, offset)?,
                    };
                    (label, class, offset)
                }
                Some(Bracket::Close) => match self.open_phrases.pop() {
                    Some(OpenPhrase { label, state, offset }) if phrases.states[state].is_final => {
                        (label, phrases.categories[label.category].class, offset)
                    }
                    phrase => {
                        return Err(Failure::Phrase(phrase.map_or(offset, |open| open.offset)));
                    }
                },
                Some(Bracket::Stray(_)) => {
                    return Err(Failure::after(
                        "a word must have a node of its own",
                        tree,
                        offset,
                        1,
                    ));
                }
                None => return Err(Failure::Syntax("a `)` is missing", offset)),
            };

            // The finished node is one transition of its mother's automaton.
            let Some(mother) = self.open_phrases.last_mut() else { return Ok((label, offset)) };
            let key = [mother.state, class, label.position];
            let next = || phrases.next(mother.state, label.position, class).unwrap_or(NONE);
            mother.state = self.transitions.get(Some(key), next);
            if mother.state == NONE {
                return Err(Failure::Phrase(mother.offset));
            }
        }
    }

    /// Starts on a phrase whose label has just been read.
    #[inline(always)]
    fn open(&mut self, tree: &str, label: &str, brackets: &Brackets) -> Result<(), Failure> {
        let offset = brackets.start();
        if label.is_empty() {
            return Err(Failure::after("a label must follow `(`", tree, offset, 2));
        }
        let label = self.known_label(tree, label, offset)?;
        if !brackets.is_at_node() {
            return Err(match brackets.clone().next() {
                Some(Bracket::Stray(_)) => {
                    Failure::after("`)` must follow a word", tree, offset, 4)
                }
                _ => Failure::after("a word or a daughter must follow a label", tree, offset, 3),
            });
        }
        if label.category == NONE {
            return Err(Failure::after("a phrase needs a category", tree, offset, 3));
        }

        let state = self.dictionary.tables.phrases.categories[label.category].start_state;
        if state == NONE {
            return Err(Failure::Phrase(offset));
        }
        self.open_phrases.push(OpenPhrase { label, state, offset });
        Ok(())
    }

    #[inline(always)]
    pub(super) fn known_label(
        &mut self,
        tree: &str,
        text: &str,
        offset: usize,
    ) -> Result<Label, Failure> {
        let label = self.label(tree, text);
        let is_known = label.category != UNKNOWN && label.position != UNKNOWN;
        if is_known { Ok(label) } else { Err(Failure::Label(offset)) }
    }

    #[inline(always)]
    pub(super) fn label(&mut self, tree: &str, text: &str) -> Label {
        let tables = self.dictionary.tables;
        self.labels.get(TextKey::within(tree, text), || {
            let phrases = &tables.phrases;
            let (category, position) =
                text.split_once(':').map_or((text, None), |(left, right)| (left, Some(right)));
            let actual =
                || tables.category_id(category).filter(|&category| phrases.is_actual(category));
            Label {
                category: if category.is_empty() { NONE } else { actual().unwrap_or(UNKNOWN) },
                position: position.map_or(NONE, |name| tables.field_id(name).unwrap_or(UNKNOWN)),
            }
        })
    }

    #[inline(never)]
    fn new_word(
        &mut self,
        key: Option<TextKey>,
        label: &str,
        leaf: &str,
        offset: usize,
    ) -> Result<(Label, ClassId), Failure> {
        let label = self.known_label(label, label, offset)?;
        let class = self.word_class(label.category, leaf);
        if class == NONE {
            return Err(Failure::Word(offset));
        }
        key.inspect(|&key| self.words.insert(key, (label, class)));
        Ok((label, class))
    }

    /// The class of a lexical node or a bare word, or `NONE` if the grammar does not allow it.
    pub(super) fn word_class(&mut self, category: CategoryId, leaf: &str) -> ClassId {
        let word = unescape(leaf);
        self.lookup.clear();
        self.lookup.push(self.dictionary, &word, &[]);
        let is_trusted = |category: CategoryId| {
            category != NONE && self.dictionary.tables.phrases.categories[category].is_lexical
        };
        match self.lookup.readings(0).iter().find(|reading| reading.category == category) {
            // A tagger may have given the category with another `where` than the word's shape does.
            Some(reading) if !self.trust_words || !reading.origin.is_by_shape() => reading.class,
            _ if self.trust_words && is_trusted(category) => {
                self.dictionary.trusted_class(&word, category)
            }
            _ => NONE,
        }
    }
}
