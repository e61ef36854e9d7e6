//! Parenthesized text to nested lists.

use std::fmt;

/// How deep lists may nest in a grammar or an input.
const MAX_NESTING: usize = 400;
/// The most lists and atoms in a grammar or an input.
const MAX_EXPRESSIONS: usize = 2_000_000;

/// Which words are keywords.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Notation {
    /// Those of Elhadad (1990).
    #[default]
    Paper,
    /// Those of his program FUF too.
    Fuf,
}

/// A line and a column, both from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Place {
    pub line: usize,
    pub column: usize,
}

/// A fault in the text of a grammar or an input.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadError {
    pub place: Place,
    pub message: String,
    /// The text may be sound, but exceeds a stated limit.
    pub is_limit: bool,
}

impl Place {
    pub(crate) fn error(self, message: impl Into<String>) -> ReadError {
        ReadError { place: self, message: message.into(), is_limit: false }
    }

    pub(crate) fn limit(self, message: String) -> ReadError {
        ReadError { place: self, message, is_limit: true }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.place.line, self.place.column, self.message)
    }
}

impl std::error::Error for ReadError {}

pub(crate) struct Expression {
    pub place: Place,
    pub kind: Kind,
}

pub(crate) enum Kind {
    /// In lower case.
    Symbol(String),
    String(String),
    List(Vec<Expression>),
    Path(Vec<Expression>),
    /// FUF's `#(…)`.
    Vector(Vec<Expression>),
}

impl Expression {
    pub fn symbol(&self) -> Option<&str> {
        match &self.kind {
            Kind::Symbol(symbol) => Some(symbol),
            _ => None,
        }
    }

    pub fn list(&self) -> Option<&[Expression]> {
        match &self.kind {
            Kind::List(items) => Some(items),
            Kind::Symbol(symbol) if symbol == "nil" => Some(&[]),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Reader<'a> {
    pub rest: &'a str,
    pub place: Place,
    /// Whether the text ended inside a list.
    pub has_run_out: bool,
    expressions: usize,
    notation: Notation,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, notation: Notation) -> Self {
        let place = Place { line: 1, column: 1 };
        Self { rest: text, place, has_run_out: false, expressions: 0, notation }
    }

    fn is_at_fuf(&self, start: &str) -> bool {
        self.notation == Notation::Fuf && self.rest.starts_with(start)
    }

    fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    fn advance(&mut self) -> Option<char> {
        let next = self.peek()?;
        self.rest = &self.rest[next.len_utf8()..];
        self.place.column += 1;
        if next == '\n' {
            self.place = Place { line: self.place.line + 1, column: 1 };
        }
        Some(next)
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let start = self.rest;
        while self.peek().is_some_and(&wanted) {
            self.advance();
        }
        &start[..start.len() - self.rest.len()]
    }

    /// Passes white space and comments, and tells where the next expression starts.
    pub fn next_place(&mut self) -> Option<Place> {
        loop {
            self.take_while(char::is_whitespace);
            if self.is_at_fuf("#|") {
                // One that is not closed is left for `expression` to report.
                let Some(length) = self.rest[2..].find("|#") else { return Some(self.place) };
                self.rest[..length + 4].chars().for_each(|_| _ = self.advance());
            } else if self.peek()? == ';' {
                self.take_while(|c| c != '\n');
            } else {
                return Some(self.place);
            }
        }
    }

    /// Whether a closing bracket comes next on this line.
    pub fn is_at_closer(&mut self) -> bool {
        self.take_while(|c| c.is_whitespace() && c != '\n');
        matches!(self.peek(), Some(')' | '}'))
    }

    pub fn is_at_line_with_opener(&self) -> bool {
        self.place.column == 1 && self.peek() == Some('(')
    }

    /// Moves to the next line that begins with `(`.
    pub fn recover(&mut self) {
        while self.advance().is_some() && !self.is_at_line_with_opener() {}
    }

    /// Reads the expression at [`Self::next_place`].
    pub fn expression(&mut self, depth: usize) -> Result<Expression, ReadError> {
        let place = self.place;
        self.expressions += 1;

        // Lisp's quote changes nothing here.
        let is_vector = self.is_at_fuf("#(");
        if is_vector || self.is_at_fuf("'(") {
            self.advance();
        }
        let kind = match self.peek() {
            _ if self.expressions > MAX_EXPRESSIONS => {
                return Err(place.limit(format!(
                    "the text exceeds the limit of {MAX_EXPRESSIONS} lists and atoms"
                )));
            }
            Some('(' | '{') if depth == MAX_NESTING => {
                return Err(
                    place.limit(format!("lists nest deeper than the limit of {MAX_NESTING}"))
                );
            }
            Some('(') if is_vector => Kind::Vector(self.items('(', ')', depth)?),
            Some('#') if self.is_at_fuf("#|") => {
                self.has_run_out = true;
                return Err(place.error("this `#|` is never closed"));
            }
            Some('(') => Kind::List(self.items('(', ')', depth)?),
            Some('{') => Kind::Path(self.items('{', '}', depth)?),
            Some(closer @ (')' | '}')) => {
                return Err(place.error(format!("this `{closer}` closes nothing")));
            }
            Some('"') => Kind::String(self.string()?),
            Some('^') => {
                self.advance();
                let takes_number = self.notation == Notation::Fuf;
                Kind::Symbol(format!(
                    "^{}",
                    self.take_while(|c| takes_number && c.is_ascii_digit())
                ))
            }
            _ => Kind::Symbol(
                self.take_while(|c| !c.is_whitespace() && !"(){}\";".contains(c)).to_lowercase(),
            ),
        };
        Ok(Expression { place, kind })
    }

    fn items(
        &mut self,
        opener: char,
        closer: char,
        depth: usize,
    ) -> Result<Vec<Expression>, ReadError> {
        let start = self.place;
        self.advance();
        let mut items = Vec::new();
        while let Some(place) = self.next_place() {
            match self.peek() {
                Some(next) if next == closer => {
                    self.advance();
                    return Ok(items);
                }
                Some(other @ (')' | '}')) => {
                    return Err(place.error(format!("expected `{closer}`, found `{other}`")));
                }
                _ => items.push(self.expression(depth + 1)?),
            }
        }
        self.has_run_out = true;
        Err(start.error(format!("this `{opener}` is never closed")))
    }

    fn string(&mut self) -> Result<String, ReadError> {
        let start = self.place;
        self.advance();
        let mut text = String::new();
        loop {
            let next = match self.advance() {
                Some('"') => return Ok(text),
                Some('\\') => self.advance(),
                next => next,
            };
            match next {
                None if self.notation == Notation::Fuf => {
                    self.has_run_out = true;
                    return Err(start.error("this string has no closing `\"`"));
                }
                Some('\n' | '\t') if self.notation == Notation::Fuf => {
                    self.take_while(char::is_whitespace);
                    text.truncate(text.trim_end().len());
                    text.push(' ');
                }
                None | Some('\n') => {
                    return Err(start.error(
                        "this string has no closing `\"` on its line; with --fuf it may span lines",
                    ));
                }
                // Output is one line an item, with TABs between its fields.
                Some(c) if c.is_control() => {
                    return Err(start.error(format!(
                        "a string cannot hold the control character U+{:04X}",
                        c as u32
                    )));
                }
                Some(c) => text.push(c),
            }
        }
    }
}
