//! Sentences as Python gives them.

use std::borrow::Cow;

use fcg_runtime::{Analysis, Token};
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

impl Sentence {
    /// As the jobs take it.
    pub fn clean(&self) -> fcg_jobs::Sentence<'_> {
        match self {
            Self::Text(text) => fcg_jobs::Sentence::of_text(text),
            Self::Tokens(tokens) => {
                fcg_jobs::Sentence::of_tokens(tokens.iter().map(token).collect())
            }
        }
    }
}

fn token((form, analyses): &PlainToken) -> Token<'_> {
    let analyses = analyses.iter().map(|(lemma, tags)| Analysis {
        lemma: lemma.into(),
        tags: tags.iter().map(Into::into).collect(),
    });
    Token { form: form.into(), analyses: analyses.collect() }
}

pub fn plain(token: &Token) -> PlainToken {
    let analysis = |analysis: &Analysis| {
        (analysis.lemma.to_string(), analysis.tags.iter().map(Cow::to_string).collect())
    };
    (token.form.to_string(), token.analyses.iter().map(analysis).collect())
}
