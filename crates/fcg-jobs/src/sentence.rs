//! A sentence on its way to tokens.

use std::borrow::Cow;

use fcg_runtime::{Analysis, Grammar, MAX_WORDS, Rejection, Token};
use fcg_tables::text::{composed, is_invisible};
use fcg_text::normalize;

/// A sentence in *clean* text: in NFC, with no byte-order marks or no-break spaces. The items of
/// [`input`](crate::input) are clean already, and the constructors here clean what a caller gives.
#[derive(Debug)]
pub enum Sentence<'a> {
    /// For the grammar's tokenizer.
    Text(Cow<'a, str>),
    /// To be cut at white space only.
    Spaced(&'a str),
    /// Cut already, and perhaps tagged.
    Tokens(Vec<Token<'a>>),
}

impl<'a> Sentence<'a> {
    /// Cleans a text.
    pub fn of_text(text: &'a str) -> Self {
        Self::Text(normalize(text))
    }

    /// Cleans the forms, lemmas and tags of tokens.
    pub fn of_tokens(mut tokens: Vec<Token<'a>>) -> Self {
        for token in &mut tokens {
            clean(&mut token.form);
            for analysis in &mut token.analyses {
                clean(&mut analysis.lemma);
                analysis.tags.iter_mut().for_each(clean);
            }
        }
        Self::Tokens(tokens)
    }

    /// Cuts it. It is rejected if it has too many words.
    pub fn into_tokens(self, grammar: &Grammar) -> Result<Vec<Token<'a>>, Rejection> {
        let tokens: Vec<Token> = match self {
            Self::Text(Cow::Borrowed(text)) => {
                grammar.tokenize_up_to_limit(text).into_iter().map(Token::from).collect()
            }
            Self::Text(Cow::Owned(text)) => {
                let words = grammar.tokenize_up_to_limit(&text);
                words.into_iter().map(|word| owned_token(word.into())).collect()
            }
            Self::Spaced(text) => {
                let words = text.split_whitespace().filter(|word| !word.chars().all(is_invisible));
                words.take(MAX_WORDS + 1).map(Token::from).collect()
            }
            Self::Tokens(tokens) => tokens,
        };
        Rejection::check_length(tokens.len())?;
        Ok(tokens)
    }

    /// As [`into_tokens`](Self::into_tokens), for tokens that are kept beyond the call.
    pub fn into_owned_tokens(self, grammar: &Grammar) -> Result<Vec<Token<'static>>, Rejection> {
        Ok(self.into_tokens(grammar)?.into_iter().map(owned_token).collect())
    }
}

/// The words of a caller's text, however many they are.
pub fn tokenize(grammar: &Grammar, text: &str) -> Vec<String> {
    grammar.tokenize(&normalize(text)).into_iter().map(|word| composed(word).into()).collect()
}

fn clean(text: &mut Cow<str>) {
    if let Cow::Owned(cleaned) = normalize(text) {
        *text = cleaned.into();
    }
}

fn owned_token(token: Token) -> Token<'static> {
    let owned = |text: Cow<str>| Cow::Owned(text.into_owned());
    let owned_analysis = |analysis: Analysis| Analysis {
        lemma: owned(analysis.lemma),
        tags: analysis.tags.into_iter().map(owned).collect(),
    };
    Token {
        form: owned(token.form),
        analyses: token.analyses.into_iter().map(owned_analysis).collect(),
    }
}
