//! Sentences as Python gives them.

use std::borrow::Cow;

use fcg_runtime::{Analysis, Grammar, Token};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyString;

/// A form, and the lemma and tags of each analysis.
pub type PlainToken = (String, Vec<(String, Vec<String>)>);

pub enum Sentence {
    Text(String),
    Tokens(Vec<PlainToken>),
}

impl FromPyObject<'_, '_> for Sentence {
    type Error = PyErr;

    fn extract(sentence: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if sentence.is_instance_of::<PyString>() {
            return sentence.extract().map(Self::Text);
        }
        let wrong =
            |_| PyTypeError::new_err("a sentence is a str, or a sequence of str or fcg.Token");
        let token = |word: Bound<PyAny>| match word.is_instance_of::<PyString>() {
            true => Ok((word.extract()?, Vec::new())),
            false => word.extract().map_err(wrong),
        };
        sentence
            .try_iter()
            .map_err(wrong)?
            .map(|word| token(word?))
            .collect::<PyResult<_>>()
            .map(Self::Tokens)
    }
}

fn clean(text: &str) -> Cow<'static, str> {
    fcg_text::normalize(text).into_owned().into()
}

impl Sentence {
    pub fn tokens(&self, grammar: &Grammar) -> Vec<Token<'static>> {
        let analysis = |(lemma, tags): &(String, Vec<String>)| Analysis {
            lemma: clean(lemma),
            tags: tags.iter().map(|tag| clean(tag)).collect(),
        };
        let token = |(form, analyses): &PlainToken| Token {
            form: clean(form),
            analyses: analyses.iter().map(analysis).collect(),
        };
        let untagged = |form: &str| Token { form: form.to_owned().into(), analyses: Vec::new() };
        match self {
            Self::Text(text) => grammar
                .tokenize_up_to_limit(&fcg_text::normalize(text))
                .into_iter()
                .map(untagged)
                .collect(),
            Self::Tokens(tokens) => tokens.iter().map(token).collect(),
        }
    }
}

pub fn plain(token: &Token) -> PlainToken {
    let analysis = |analysis: &Analysis| {
        (analysis.lemma.to_string(), analysis.tags.iter().map(Cow::to_string).collect())
    };
    (token.form.to_string(), token.analyses.iter().map(analysis).collect())
}
