//! Reads Apertium's stream format, as `lt-proc` and `apertium-tagger` write it.

use std::borrow::Cow;

use fcg_runtime::tables::text::{is_blank, visible};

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
        push_unanalysed(&visible(&unescaped(blank)), &mut tokens);
        rest = match mark {
            None => return Ok(tokens),
            _ if is_full(&tokens) => return Ok(tokens),
            Some(b'^') => {
                let (unit, Some(b'$'), after) = cut(after, b"^$") else {
                    return Err(format!("no `$` closes `^{}`", excerpt(cut(after, b"^").0)));
                };
                tokens.push(token(unit)?);
                tokens.pop_if(|last| last.form.chars().all(is_blank));
                after
            }
            Some(b'[') => {
                let is_marked = rest[blank.len()..].starts_with(ADDED_STOP.1);
                tokens.pop_if(|last| is_marked && last.form == ADDED_STOP.0);
                skip_superblank(after, &mut 1)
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

/// Follows a stream from line to line, since a superblank may hold any number of line ends.
#[derive(Debug, Default)]
pub struct Superblanks {
    /// How many brackets are open.
    depth: usize,
}

impl Superblanks {
    /// Whether the next line starts inside a superblank.
    pub fn is_open(&self) -> bool {
        self.depth > 0
    }

    /// Takes the next line, and returns the part of it that follows the superblank in which it
    /// starts. That is `None` if the superblank goes on past the line.
    pub fn pass<'a>(&mut self, line: &'a str) -> Option<&'a str> {
        let own = skip_superblank(line, &mut self.depth);
        if self.is_open() {
            return None;
        }
        if own.contains('[') {
            self.visit(own, |_| {}, |_| {});
        }
        Some(own)
    }

    /// Takes the next line, and says what it shows of the stream.
    pub fn evidence(&mut self, line: &str) -> Evidence {
        let own = skip_superblank(line, &mut self.depth);
        let mut has_letters = false;
        let mut has_analysis = false;
        self.visit(
            own,
            |blank| has_letters |= blank.contains(|c: char| c.is_ascii_alphabetic()),
            |unit| has_analysis |= has_tag(unit) || unit.starts_with('*') || unit.contains("/*"),
        );

        match (has_letters, has_analysis) {
            (true, _) => Evidence::Prose,
            (false, true) => Evidence::Stream,
            (false, false) => Evidence::None,
        }
    }

    /// Goes through the blanks and the lexical units of a line.
    fn visit(&mut self, mut rest: &str, mut blank: impl FnMut(&str), mut unit: impl FnMut(&str)) {
        while !rest.is_empty() {
            let (before, mark, after) = cut(rest, b"^[");
            blank(before);
            rest = match mark {
                Some(b'[') => {
                    self.depth = 1;
                    skip_superblank(after, &mut self.depth)
                }
                _ => match cut(after, b"^$") {
                    (inside, Some(b'$'), after) => {
                        unit(inside);
                        after
                    }
                    _ => after,
                },
            };
        }
    }
}

/// What a line of an unknown file shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Evidence {
    /// It has an analysed word, and no letters between its units.
    Stream,
    /// It has letters that an analyser would not have left alone.
    Prose,
    None,
}

/// Whether a text is a lemma with a tag after it.
fn has_tag(text: &str) -> bool {
    let (lemma, _, rest) = cut(text, b"<");
    !lemma.is_empty() && cut(rest, b">").1.is_some()
}

/// The last token may yet be dropped, as a full stop that the analyser added.
fn is_full(tokens: &[Token]) -> bool {
    tokens.len() > fcg_runtime::MAX_WORDS + 1
}

/// Divides `text` at the first of `marks` that has no backslash before it.
#[inline]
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

/// Goes on until `depth` brackets are closed, or the text ends.
fn skip_superblank<'a>(mut rest: &'a str, depth: &mut usize) -> &'a str {
    while *depth > 0 && !rest.is_empty() {
        let (_, mark, after) = cut(rest, b"[]");
        match mark {
            Some(b'[') => *depth += 1,
            Some(_) => *depth -= 1,
            None => {}
        }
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
    if has_tag(surface) {
        return Err(format!(
            "`^{}$` has a lemma and not the word as it was written; `apertium-tagger -p` keeps it",
            excerpt(unit)
        ));
    }

    // `apertium-tagger -m` marks each word whose reading it chose.
    let chosen = surface.strip_prefix('=').filter(|word| word.starts_with(char::is_alphanumeric));
    let surface = chosen.unwrap_or(surface);

    // An unknown word is its own lemma, so the tagger has lost nothing.
    let unknown = surface.strip_prefix('*').filter(|word| mark.is_none() && !word.is_empty());
    let mut token = Token { form: unescaped(unknown.unwrap_or(surface)), analyses: Vec::new() };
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
