//! The words that a parser takes: plain text, or tokens with a tagger's analyses.

use std::borrow::Cow;

use super::Reading;

/// A token with the analyses that a tagger gave it, for the grammar's tag mappings.
///
/// ```
/// # let compiled = fcg_compiler::Compiler::new().compile_file("example.fcg")?;
/// # let grammar = fcg_runtime::Grammar::from_bytes(compiled.bytes())?;
/// use fcg_runtime::{Analysis, Token};
///
/// let name = Analysis { lemma: "Ada".into(), tags: vec!["PROPN".into()] };
/// let tagged = Token { form: "Ada".into(), analyses: vec![name] };
/// assert!(grammar.parser().accepts(&[tagged, Token::from("sover")])?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Token<'a> {
    /// The word as it stands in the sentence.
    pub form: Cow<'a, str>,
    /// Its alternative analyses. With none, the form is looked up as plain text.
    pub analyses: Vec<Analysis<'a>>,
}

/// A token with no analyses.
impl<'a> From<&'a str> for Token<'a> {
    fn from(form: &'a str) -> Self {
        Self { form: form.into(), analyses: Vec::new() }
    }
}

/// One analysis of a [`Token`].
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Analysis<'a> {
    /// The dictionary form, or nothing if it is not known.
    pub lemma: Cow<'a, str>,
    /// Such as `NOUN` and `Number=Sing`, in any order.
    pub tags: Vec<Cow<'a, str>>,
}

/// A word of a sentence: a string or a [`Token`].
pub trait Word {
    /// The word as it stands in the sentence.
    fn form(&self) -> &str;

    /// What a tagger says of it.
    fn analyses(&self) -> &[Analysis<'_>] {
        &[]
    }

    /// Readings to take in place of the lexicon's. Several classes of one category suit recognition
    /// only.
    #[doc(hidden)]
    fn readings(&self) -> Option<&[Reading]> {
        None
    }
}

impl Word for str {
    fn form(&self) -> &str {
        self
    }
}

impl Word for String {
    fn form(&self) -> &str {
        self
    }
}

impl Word for Token<'_> {
    fn form(&self) -> &str {
        &self.form
    }

    fn analyses(&self) -> &[Analysis<'_>] {
        &self.analyses
    }
}

impl<W: Word + ?Sized> Word for &W {
    fn form(&self) -> &str {
        (**self).form()
    }

    fn analyses(&self) -> &[Analysis<'_>] {
        (**self).analyses()
    }

    fn readings(&self) -> Option<&[Reading]> {
        (**self).readings()
    }
}
