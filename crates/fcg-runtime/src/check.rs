//! Checking t-structures in one streaming pass.

use crate::brackets::{Bracket, Brackets, unescape};
use crate::lookup::Sentence;
use crate::memo::{Key, Memo};
use crate::rejection::abridged;
use crate::tables::{CategoryId, ClassId, FieldId, NONE, StateId};
use crate::violation::{Daughter, RuleBook};
use crate::{Grammar, Rejection, RejectionKind, UnknownCategory};

/// Checks trees against a grammar. Make one with [`Grammar::checker`], and reuse it.
#[derive(Debug)]
pub struct Checker<'g> {
    grammar: &'g Grammar,
    trust_words: bool,
    start: Option<Vec<CategoryId>>,
    open_phrases: Vec<OpenPhrase>,
    labels: Memo<Label>,
    word_classes: Memo<ClassId>,
    transitions: Memo<StateId>,
    lookup: Sentence,
    #[cfg(feature = "functional")]
    judge: Option<Box<crate::functional::Judge<'g>>>,
}

/// A label's category and position, each `NONE` if it is not written or `UNKNOWN` if it is wrong.
#[derive(Debug, Default, Clone, Copy)]
struct Label {
    category: CategoryId,
    position: FieldId,
}

const UNKNOWN: u32 = NONE - 1;

#[derive(Debug, Clone, Copy)]
struct OpenPhrase {
    label: Label,
    state: StateId,
    /// Where its label starts in the text.
    offset: usize,
}

/// A fault, at the node whose label starts at an offset. Only then are words spent on it.
#[derive(Debug, Clone, Copy)]
enum Failure {
    Syntax(&'static str, usize),
    Label(usize),
    Word(usize),
    Phrase(usize),
    Start(usize),
}

impl<'g> Checker<'g> {
    pub(crate) fn new(grammar: &'g Grammar) -> Self {
        Self {
            grammar,
            trust_words: false,
            start: None,
            open_phrases: Vec::new(),
            labels: Memo::default(),
            word_classes: Memo::default(),
            transitions: Memo::default(),
            lookup: Sentence::default(),
            #[cfg(feature = "functional")]
            judge: None,
        }
    }

    /// Takes the category of a lexical node as given when the lexicon does not give it to the word.
    ///
    /// ```
    /// # let compiled = fcg_compiler::Compiler::new().compile_file("example.fcg")?;
    /// # let grammar = fcg_runtime::Grammar::from_bytes(compiled.bytes())?;
    /// let mut checker = grammar.checker();
    /// assert!(checker.check("(S (N:subj Ada) (V:v skriver))").is_err());
    /// checker.set_trust_words(true);
    /// checker.check("(S (N:subj Ada) (V:v skriver))")?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn set_trust_words(&mut self, trust: bool) {
        self.trust_words = trust;
        self.word_classes = Memo::default();
    }

    /// Requires each tree to have an f-structure too. By default only t-structures are judged.
    ///
    /// ```
    /// # let compiled = fcg_compiler::Compiler::new().compile_file("example.fcg")?;
    /// # let grammar = fcg_runtime::Grammar::from_bytes(compiled.bytes())?;
    /// let tree = grammar.parser().into_basic().parse(&["Eva", "sover", "böcker", "nätter"])?.best().to_string();
    /// let mut checker = grammar.checker();
    /// checker.check(&tree)?;
    /// checker.set_functional(true);
    /// assert!(!checker.check(&tree).unwrap_err().clashes().is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[cfg(feature = "functional")]
    pub fn set_functional(&mut self, is_functional: bool) {
        self.judge = is_functional
            .then(|| crate::functional::Judge::new(self.grammar))
            .flatten()
            .map(Box::new);
    }

    /// Requires the top category to fall under one of `categories`. By default it may be any.
    ///
    /// ```
    /// # let compiled = fcg_compiler::Compiler::new().compile_file("example.fcg")?;
    /// # let grammar = fcg_runtime::Grammar::from_bytes(compiled.bytes())?;
    /// let mut checker = grammar.checker();
    /// checker.check("(N Eva)")?;
    /// checker.set_start(&["S"])?;
    /// assert!(checker.check("(N Eva)").is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the grammar lacks one of them.
    pub fn set_start(&mut self, categories: &[&str]) -> Result<(), UnknownCategory> {
        self.start = Some(self.grammar.actual_under(categories)?);
        Ok(())
    }

    /// Checks one tree in bracket notation, in time linear in its length and without recursion.
    ///
    /// ```
    /// # let compiled = fcg_compiler::Compiler::new().compile_file("example.fcg")?;
    /// # let grammar = fcg_runtime::Grammar::from_bytes(compiled.bytes())?;
    /// let mut checker = grammar.checker();
    /// checker.check("(S (N:subj Eva) (V:v sover))")?;
    /// assert!(checker.check("(S (V:v sover) (N:subj Eva))").is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the tree is malformed or breaks a rule. The rejection names the node and the rule.
    pub fn check(&mut self, tree: &str) -> Result<(), Rejection> {
        self.run(tree).map_err(|failure| self.describe(tree, failure))?;
        #[cfg(feature = "functional")]
        if let Some(judge) = &mut self.judge {
            judge.judge(tree)?;
        }
        Ok(())
    }

    fn run(&mut self, tree: &str) -> Result<(), Failure> {
        let phrases = &self.grammar.tables.phrases;
        let mut tokens = Brackets::new(tree);
        let syntax = |what, tokens: &Brackets| Failure::Syntax(what, tokens.offset());
        if tokens.next() != Some(Bracket::Open) {
            return Err(Failure::Syntax("a tree must start with `(`", 0));
        }
        // Treebanks wrap each tree in one more pair of brackets.
        let is_wrapped = tokens.clone().next() == Some(Bracket::Open);
        if is_wrapped {
            tokens.next();
        }
        self.open_phrases.clear();
        let (top, top_offset) = 'node: loop {
            let Some(Bracket::Text(text)) = tokens.next() else {
                return Err(syntax("a label must follow `(`", &tokens));
            };
            let mut offset = tokens.offset() - text.len();
            let mut label = self.label(text);
            if label.category == UNKNOWN || label.position == UNKNOWN {
                return Err(Failure::Label(offset));
            }
            let mut class = match tokens.next() {
                Some(Bracket::Text(leaf)) if tokens.next() == Some(Bracket::Close) => {
                    self.word_class(label.category, leaf)
                }
                Some(Bracket::Text(_)) => return Err(syntax("`)` must follow a word", &tokens)),
                Some(Bracket::Open) if label.category == NONE => {
                    return Err(syntax("a phrase needs a category", &tokens));
                }
                Some(Bracket::Open) => {
                    let state = phrases.categories[label.category].start_state;
                    if state == NONE {
                        return Err(Failure::Phrase(offset));
                    }
                    self.open_phrases.push(OpenPhrase { label, state, offset });
                    continue;
                }
                _ => return Err(syntax("a word or a daughter must follow a label", &tokens)),
            };
            if class == NONE {
                return Err(Failure::Word(offset));
            }
            // Hands the finished node to its mother, for as long as that finishes the mother too.
            while let Some(mother) = self.open_phrases.last_mut() {
                let key = Key::numbers(mother.state, class, label.position);
                let next = || phrases.next(mother.state, label.position, class).unwrap_or(NONE);
                mother.state = self.transitions.get(Some(key), next);
                match tokens.next() {
                    _ if mother.state == NONE => return Err(Failure::Phrase(mother.offset)),
                    Some(Bracket::Open) => continue 'node,
                    Some(Bracket::Close) if phrases.states[mother.state].is_final => {}
                    Some(Bracket::Close) => return Err(Failure::Phrase(mother.offset)),
                    Some(Bracket::Text(_)) => {
                        return Err(syntax("a word must have a node of its own", &tokens));
                    }
                    None => return Err(syntax("a `)` is missing", &tokens)),
                }
                (label, offset) = (mother.label, mother.offset);
                class = phrases.categories[label.category].class;
                self.open_phrases.pop();
            }
            break (label, offset);
        };
        if is_wrapped && tokens.next() != Some(Bracket::Close) {
            return Err(syntax("the outer brackets must hold exactly one tree", &tokens));
        }
        if tokens.next().is_some() {
            return Err(syntax("text follows the end of the tree", &tokens));
        }
        let may_start =
            self.start.as_ref().is_none_or(|start| start.binary_search(&top.category).is_ok());
        if top.category == NONE || top.position != NONE || !may_start {
            return Err(Failure::Start(top_offset));
        }
        Ok(())
    }

    #[inline]
    fn label(&mut self, text: &str) -> Label {
        let grammar = self.grammar;
        self.labels.get(Key::text(text.as_bytes(), 0), || {
            let phrases = &grammar.tables.phrases;
            let (category, position) =
                text.split_once(':').map_or((text, None), |(left, right)| (left, Some(right)));
            let actual =
                || grammar.category_id(category).filter(|&category| phrases.is_actual(category));
            Label {
                category: if category.is_empty() { NONE } else { actual().unwrap_or(UNKNOWN) },
                position: position.map_or(NONE, |name| grammar.field_id(name).unwrap_or(UNKNOWN)),
            }
        })
    }

    /// The class of a lexical node or a bare word, or `NONE` if the grammar does not allow it.
    #[inline]
    fn word_class(&mut self, category: CategoryId, leaf: &str) -> ClassId {
        let Self { grammar, trust_words, lookup, word_classes, .. } = self;
        word_classes.get(Key::text(leaf.as_bytes(), category), || {
            let (tables, word) = (&grammar.tables, unescape(leaf));
            lookup.clear();
            lookup.push(grammar, &word, &[]);
            match lookup.readings(0).iter().find(|reading| reading.category == category) {
                // A tagger may have given the category with another `where` than a pattern does.
                Some(reading) if !*trust_words || reading.origin.pattern == NONE => reading.class,
                _ if *trust_words
                    && category != NONE
                    && tables.phrases.categories[category].is_lexical =>
                {
                    let mention = grammar
                        .word_class(&word)
                        .map_or(0, |(row, _)| tables.lexicon.word_class_mentions[row]);
                    tables.lexicon.plain_class(&tables.phrases, category, mention)
                }
                _ => NONE,
            }
        })
    }

    #[cold]
    fn describe(&mut self, tree: &str, failure: Failure) -> Rejection {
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
        let first = leaves(&tree[offset - 1..]).next().map(unescape).unwrap_or_default();
        let message = format!("{fault}, at word {} \"{}\"", word + 1, abridged(&first));
        Rejection::new(RejectionKind::Ungrammatical, Some(word), message)
    }

    fn label_fault(&mut self, node: &str) -> String {
        let text = label_text(node);
        let (category, position) = text.split_once(':').unwrap_or((text, ""));
        match self.grammar.category_id(category) {
            _ if self.label(text).category != UNKNOWN => {
                format!("the grammar has no position `{}`", abridged(position))
            }
            Some(_) => format!("{category} is an abstract category, which cannot label a node"),
            None => format!("the grammar has no category `{}`", abridged(category)),
        }
    }

    fn word_fault(&mut self, node: &str) -> String {
        let names = &self.grammar.tables.phrases.category_names;
        let category = self.label(label_text(node)).category;
        if category == NONE {
            return "no `config` rule names this bare word".into();
        }
        self.lookup.clear();
        self.lookup.push(self.grammar, &leaves(node).next().map(unescape).unwrap_or_default(), &[]);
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
        match self.label(label_text(node)) {
            Label { category: NONE, .. } => "the top node cannot be a bare word".into(),
            Label { position: NONE, .. } => {
                format!("{} is not under the start category", label_text(node))
            }
            _ => format!("the top node {} cannot have a position", label_text(node)),
        }
    }

    /// Reads a phrase's daughters again, and asks the rules which of them is broken.
    fn phrase_fault(&mut self, tree: &str, offset: usize) -> Result<String, Failure> {
        let mut tokens = Brackets::new(&tree[offset..]);
        let mother = self.label(label_text(&tree[offset..])).category;
        let (mut daughters, mut depth) = (Vec::new(), 0usize);
        while let Some(token) = tokens.next() {
            match token {
                Bracket::Close if depth == 0 => break,
                Bracket::Close => depth -= 1,
                Bracket::Open => depth += 1,
                Bracket::Text(_) => {}
            }
            if token == Bracket::Open && depth == 1 {
                daughters.push(self.daughter(tree, offset + tokens.offset())?);
            }
        }
        Ok(RuleBook::new(self.grammar).first_fault(mother, &daughters))
    }

    /// The daughter whose `(` ends at `after_open`.
    fn daughter(&mut self, tree: &str, after_open: usize) -> Result<Daughter, Failure> {
        let mut tokens = Brackets::new(&tree[after_open..]);
        let Some(Bracket::Text(text)) = tokens.next() else {
            return Err(Failure::Syntax("a label must follow `(`", after_open));
        };
        let offset = after_open + tokens.offset() - text.len();
        let Label { category, position } = self.label(text);
        let (class, word) = match tokens.next() {
            _ if category == UNKNOWN || position == UNKNOWN => return Err(Failure::Label(offset)),
            Some(Bracket::Text(leaf)) => {
                (self.word_class(category, leaf), Some(unescape(leaf).into_owned()))
            }
            _ if category == NONE => {
                return Err(Failure::Syntax("a phrase needs a category", offset));
            }
            _ => (self.grammar.tables.phrases.categories[category].class, None),
        };
        if class == NONE {
            Err(Failure::Word(offset))
        } else {
            Ok(Daughter { position, category, class, word })
        }
    }
}

fn label_text(node: &str) -> &str {
    match Brackets::new(node).next() {
        Some(Bracket::Text(text)) => text,
        _ => "",
    }
}

/// The texts that stand just before a `)` and after another text.
fn leaves(text: &str) -> impl Iterator<Item = &str> {
    let pairs = Brackets::new(text).zip(Brackets::new(text).skip(1));
    pairs.filter_map(|pair| match pair {
        (Bracket::Text(_), Bracket::Text(leaf)) => Some(leaf),
        _ => None,
    })
}
