//! Reads Apertium's stream format, as `lt-proc` and `apertium-tagger` write it.

use std::borrow::Cow;

use crate::{Analysis, Error, Token, excerpt};

/// The full stop that Apertium's deformatters add to each paragraph, and mark with an empty
/// superblank.
const ADDED_STOP: (&str, &str) = (".", "[]");

/// The tokens of one line, each with all its readings. A line of formatting alone has none.
///
/// Unknown words, and the characters that the analyser left between its units, have no analyses.
/// Reading stops once there are more tokens than a parser takes.
pub fn parse(line: &str) -> Result<Vec<Token<'_>>, Error> {
    tokens(line).map_err(|message| Error::new(0, message))
}

fn tokens(line: &str) -> Result<Vec<Token<'_>>, String> {
    let mut tokens = Vec::new();
    let mut rest = line;
    // A superblank that holds a line end is closed on a later line.
    if let (_, Some(b']'), after) = cut(line, b"[]^") {
        rest = after;
    }
    loop {
        let (blank, mark, after) = cut(rest, b"^$[]");
        push_unanalysed(&unescaped(blank), &mut tokens);
        rest = match mark {
            None => return Ok(tokens),
            _ if is_full(&tokens) => return Ok(tokens),
            Some(b'^') => {
                let (unit, Some(b'$'), after) = cut(after, b"^$") else {
                    return Err(format!("no `$` closes `^{}`", excerpt(cut(after, b"^").0)));
                };
                tokens.push(token(unit)?);
                after
            }
            Some(b'[') => {
                let is_marked = rest[blank.len()..].starts_with(ADDED_STOP.1);
                tokens.pop_if(|last| is_marked && last.form == ADDED_STOP.0);
                after_superblank(after)
            }
            Some(mark) => {
                return Err(format!(
                    "`{}` closes nothing; as text it needs a `\\`",
                    char::from(mark)
                ));
            }
        };
    }
}

/// The last token may yet be dropped, as a full stop that the analyser added.
fn is_full(tokens: &[Token]) -> bool {
    tokens.len() > fcg_runtime::MAX_WORDS + 1
}

/// Divides `text` at the first of `marks` that has no backslash before it.
fn cut<'a>(text: &'a str, marks: &[u8]) -> (&'a str, Option<u8>, &'a str) {
    let mut is_escaped = false;
    for (at, byte) in text.bytes().enumerate() {
        if !is_escaped && marks.contains(&byte) {
            return (&text[..at], Some(byte), &text[at + 1..]);
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    (text, None, "")
}

fn after_superblank(mut rest: &str) -> &str {
    let mut depth = 1;
    while depth > 0 && !rest.is_empty() {
        let (_, mark, after) = cut(rest, b"[]");
        depth += if mark == Some(b'[') { 1 } else { -1 };
        rest = after;
    }
    rest
}

fn unescaped(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return text.into();
    }
    let mut characters = text.chars();
    std::iter::from_fn(|| {
        characters.next().map(|c| if c == '\\' { characters.next().unwrap_or(c) } else { c })
    })
    .collect()
}

/// Runs of letters and digits, and single other characters.
fn push_unanalysed(text: &str, tokens: &mut Vec<Token>) {
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next().filter(|_| !is_full(tokens)) {
        let run = rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(rest.len());
        let (form, after) = rest.split_at(run.max(first.len_utf8()));
        tokens.push(Token { form: form.to_owned().into(), analyses: Vec::new() });
        rest = after.trim_start();
    }
}

fn token(unit: &str) -> Result<Token<'_>, String> {
    let (surface, mut mark, mut rest) = cut(unit, b"/");
    let mut token = Token { form: unescaped(surface), analyses: Vec::new() };
    if mark.is_none() {
        // The tagger leaves out the surface form unless it is asked for it.
        match surface.strip_prefix('*').filter(|unknown| !unknown.is_empty()) {
            Some(unknown) => token.form = unescaped(unknown),
            None => token.analyses.push(analysis(surface)?),
        }
        token.form = token.analyses.first().map_or(token.form, |only| only.lemma.clone());
    }
    while mark.is_some() {
        let reading;
        (reading, mark, rest) = cut(rest, b"/");
        token.analyses.push(analysis(reading)?);
    }
    token.analyses.retain(|analysis| !analysis.tags.is_empty());
    if token.form.trim().is_empty() {
        Err(format!("`^{}$` has no word", excerpt(unit)))
    } else {
        Ok(token)
    }
}

/// Of parts joined by `+`, the lemmas are joined. A compound's earlier parts, which are tagged
/// `cmp`, do not inflect it, so their tags are left out. `#` starts the invariant end of a
/// multiword's lemma.
fn analysis(reading: &str) -> Result<Analysis<'_>, String> {
    let (lemma, mut mark, mut rest) = cut(reading, b"<");
    let mut analysis = Analysis { lemma: unescaped(lemma), tags: Vec::new() };
    while mark.is_some() {
        let (tag, Some(b'>'), after) = cut(rest, b"<>") else {
            return Err(format!("a tag has no `>` in `{}`", excerpt(reading)));
        };
        analysis.tags.push(unescaped(tag));
        let more;
        (more, mark, rest) = cut(after, b"<");
        if more.starts_with('+') && analysis.tags.iter().any(|tag| tag == "cmp") {
            analysis.tags.clear();
        }
        if !more.is_empty() {
            analysis.lemma += unescaped(more.strip_prefix(['+', '#']).unwrap_or(more));
        }
    }
    Ok(analysis)
}
