//! Why a tree or a sentence was not accepted.

/// The most words that a sentence may have.
pub const MAX_WORDS: usize = 2048;

/// The reason that an item was not accepted. It displays as one line for people to read.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Rejection {
    kind: RejectionKind,
    word: Option<usize>,
    message: String,
    #[cfg(feature = "functional")]
    clashes: Vec<super::Clash>,
}

/// The kinds of [`Rejection`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum RejectionKind {
    /// The item breaks the grammar's rules.
    Ungrammatical,
    /// The sentence holds a word that the grammar gives no reading.
    UnknownWord,
    /// The item is not well written: its brackets do not balance, say.
    Malformed,
    /// The item exceeds a limit, so it was not judged.
    Limit,
}

impl RejectionKind {
    /// As the command's JSON and the Python package spell it.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Ungrammatical => "ungrammatical",
            Self::UnknownWord => "unknown-word",
            Self::Malformed => "malformed",
            Self::Limit => "limit",
        }
    }
}

impl Rejection {
    #[doc(hidden)]
    pub fn new(kind: RejectionKind, word: Option<usize>, message: impl Into<String>) -> Self {
        let mut message: String = message.into();
        if message.contains(char::is_control) {
            let shown = |character: char| match character {
                _ if !character.is_control() => character.to_string(),
                _ if character.is_whitespace() => " ".into(),
                _ => format!("<U+{:04X}>", u32::from(character)),
            };
            message = message.chars().map(shown).collect();
        }
        Self {
            kind,
            word,
            message,
            #[cfg(feature = "functional")]
            clashes: Vec::new(),
        }
    }

    pub(crate) fn limit(message: String) -> Self {
        Self::new(RejectionKind::Limit, None, message)
    }

    /// Refuses a sentence of too many words.
    #[doc(hidden)]
    pub fn check_length(words: usize) -> Result<(), Self> {
        match words {
            ..=MAX_WORDS => Ok(()),
            _ => Err(Self::limit(format!("the sentence exceeds the limit of {} words", MAX_WORDS))),
        }
    }

    /// Whether it is the grammar's verdict, and not a fault of the item's form or size.
    #[doc(hidden)]
    pub fn is_verdict(&self) -> bool {
        matches!(self.kind, RejectionKind::Ungrammatical | RejectionKind::UnknownWord)
    }

    /// What kind of fault this is.
    pub fn kind(&self) -> RejectionKind {
        self.kind
    }

    /// The index, from 0, of the word at which a sentence fails: its length if it ends too early.
    pub fn word(&self) -> Option<usize> {
        self.word
    }
}

#[cfg(feature = "functional")]
impl Rejection {
    pub(crate) fn with_clashes(self, clashes: Vec<super::Clash>) -> Self {
        Self { clashes, ..self }
    }

    /// For an item whose t-structures have no f-structure, the clash at which the best of them got
    /// furthest, and then any that shut off another analysis of the same words. Empty for any other
    /// item.
    pub fn clashes(&self) -> &[super::Clash] {
        &self.clashes
    }
}

/// The start of a text that may be too long for a message.
pub fn abridged(text: &str) -> std::borrow::Cow<'_, str> {
    match text.char_indices().nth(100) {
        Some((cut, _)) => format!("{}…", &text[..cut]).into(),
        None => text.into(),
    }
}
