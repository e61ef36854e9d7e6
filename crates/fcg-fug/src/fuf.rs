//! What the program FUF adds to the paper's notation.
//!
//! In [`Notation::Fuf`] each construct is either read or refused by name. In the paper's notation
//! its keywords are plain symbols, and get a warning.

use std::fmt;

use crate::description::{Describer, Pair, Value, name, string};
use crate::expression::{Expression, Kind, Notation, Place, ReadError};

/// A word that may not do what its writer thinks. A text gets one for each such word.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    pub place: Place,
    pub message: String,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.place.line, self.place.column, self.message)
    }
}

pub(crate) fn needs_lisp(place: Place, word: &str) -> ReadError {
    place.error(format!("`{word}` needs Lisp, which `fcg unify` does not run"))
}

fn unsupported(place: Place, what: &str) -> ReadError {
    place.error(format!("FUF's {what} is not supported"))
}

/// How far up a step leads, if it is `^` or such as `^3`.
pub(crate) fn levels_up(step: &Expression) -> Option<usize> {
    match step.symbol()?.strip_prefix('^')? {
        "" => Some(1),
        number => number.parse::<u8>().ok().filter(|&levels| levels > 0).map(usize::from),
    }
}

/// The symbol that a list starts with.
fn head(list: &Expression) -> Option<&str> {
    list.list()?.first()?.symbol()
}

fn looks_like_flag(item: &Expression) -> bool {
    item.symbol().is_some_and(|symbol| symbol.starts_with('%'))
}

impl Describer {
    fn is_fuf(&self) -> bool {
        self.notation == Notation::Fuf
    }

    fn warn(&mut self, place: Place, message: String) {
        if self.warnings.iter().all(|earlier| earlier.message != message) {
            self.warnings.push(Warning { place, message });
        }
    }

    fn warn_of_keyword(&mut self, place: Place, word: &str) {
        self.warn(place, format!("`{word}` is a plain symbol here; --fuf reads it as FUF does"));
    }

    /// What to add to the error in a pair that FUF would read.
    pub(crate) fn advice(&self, pair: &Expression) -> &'static str {
        let second = pair.list().and_then(|items| items.get(1)?.symbol());
        let fuf_reads_it = looks_like_flag(pair)
            || matches!(pair.symbol().or(head(pair)), Some("alt" | "ralt" | "opt"))
            || matches!(head(pair), Some("control" | "test"))
            || matches!(second, Some("===" | "#"));
        if fuf_reads_it && !self.is_fuf() { "; FUF's notation needs --fuf" } else { "" }
    }

    /// An error takes the place of the warnings, so it must tell of FUF's keywords before it.
    pub(crate) fn with_warning(&self, mut error: ReadError) -> ReadError {
        let is_untold = !self.is_fuf() && !error.is_limit && !error.message.contains("--fuf");
        if let Some(warning) = self.warnings.last().filter(|_| is_untold) {
            error.message += &format!("; at {warning}");
        }
        error
    }

    /// Such as `%trace-off%`, which only steers FUF's debugger.
    pub(crate) fn is_tracing_flag(&self, item: &Expression) -> bool {
        self.is_fuf() && looks_like_flag(item)
    }

    /// The value, unless it is as in the paper.
    pub(crate) fn fuf_value(&mut self, value: &Expression) -> Result<Option<Value>, ReadError> {
        let place = value.place;
        Ok(Some(match (&value.kind, value.symbol()) {
            (_, Some(word @ ("given" | "external"))) if !self.is_fuf() => {
                self.warn_of_keyword(place, word);
                return Ok(None);
            }
            _ if !self.is_fuf() => return Ok(None),
            (_, Some("given")) => Value::Given(None),
            (_, Some("external")) => return Err(needs_lisp(place, "external")),
            (Kind::Vector(items), _) => {
                match (items.first().and_then(Expression::symbol), &items[..]) {
                    (Some("under"), [_, nil]) if nil.symbol() == Some("nil") => {
                        Value::Pairs(Vec::new())
                    }
                    (Some("under"), [_, above]) => Value::Given(Some(name(above)?)),
                    (Some("external"), _) => return Err(needs_lisp(place, "external")),
                    _ => return Err(place.error("expected `#(under TYPE)`")),
                }
            }
            _ if matches!(head(value), Some("alt" | "ralt" | "opt")) => {
                Value::Pairs(vec![self.pair(value)?])
            }
            _ => return Ok(None),
        }))
    }

    /// The pair, unless it is as in the paper.
    pub(crate) fn fuf_pair(&mut self, items: &[Expression]) -> Result<Option<Pair>, ReadError> {
        let [attribute, between @ .., last] = items else { return Ok(None) };
        let place = attribute.place;
        let second = between.first().and_then(Expression::symbol);

        Ok(Some(match attribute.symbol() {
            Some(word @ ("opt" | "ralt" | "control" | "test")) if !self.is_fuf() => {
                self.warn_of_keyword(place, word);
                return Ok(None);
            }
            _ if !self.is_fuf() => return Ok(None),
            Some(word @ ("control" | "control-demo" | "test")) => {
                return Err(needs_lisp(place, word));
            }
            Some(word @ (":!" | ":&")) => return Err(unsupported(place, &format!("`{word}`"))),
            Some("alt" | "ralt") => {
                self.check_annotations(between)?;
                self.alt(last)?
            }
            Some("opt") => {
                self.check_annotations(between)?;
                Pair::Alt(vec![self.value(last)?, Value::Pairs(Vec::new())])
            }
            Some("cset") if items[1..].iter().any(is_incremental) => {
                return Err(unsupported(place, "`cset` with `=`, `==`, `+` or `-`"));
            }
            Some(word @ ("pattern" | "cset")) if matches!(last.symbol(), Some("given" | "any")) => {
                return Err(unsupported(place, &format!("test for a `{word}`")));
            }
            _ if second == Some("~") => return Err(unsupported(place, "list notation `~`")),
            _ if second == Some("===") && between.len() == 1 => {
                let lex = match &last.kind {
                    Kind::Symbol(text) | Kind::String(text) => string(text),
                    _ => return Err(last.place.error("expected a word after `===`")),
                };
                self.located(attribute, Value::Pairs(vec![Pair::Feature("lex".into(), lex)]))?
            }
            None if between.is_empty() && matches!(attribute.kind, Kind::Path(_)) => {
                let value = self.value(last)?;
                self.located(attribute, value)?
            }
            _ => return Ok(None),
        }))
    }

    fn located(&mut self, attribute: &Expression, value: Value) -> Result<Pair, ReadError> {
        let Kind::Path(steps) = &attribute.kind else {
            return Ok(Pair::Feature(name(attribute)?, value));
        };
        // In the place of an attribute, FUF's first `^` already leaves the description.
        let mut path = self.path(steps)?;
        path.ups += usize::from(path.ups > 0);
        Ok(Pair::At(path, value))
    }

    /// A name and most annotations only speed up or trace FUF's search.
    fn check_annotations(&mut self, annotations: &[Expression]) -> Result<(), ReadError> {
        for annotation in annotations {
            let place = annotation.place;
            let is_name = matches!(annotation.kind, Kind::Symbol(_) | Kind::String(_));
            match head(annotation).map(|word| word.trim_start_matches(':')) {
                _ if is_name => {}
                Some("trace" | "index" | "demo" | "demo-message" | "bk-class" | "order") => {}
                Some("wait") => {
                    self.warn(place, "`:wait` is ignored: an `alt` is tried where it stands".into())
                }
                Some(word @ ("ignore" | "ignore-when" | "ignore-unless")) => {
                    return Err(unsupported(place, &format!("`:{word}`")));
                }
                _ => return Err(place.error("expected an annotation, such as `(:index cat)`")),
            }
        }
        Ok(())
    }

    pub(crate) fn check_path(&mut self, steps: &[Expression]) -> Result<(), ReadError> {
        let is_number = |step: &Expression| step.symbol().is_some_and(|s| s.parse::<u8>().is_ok());
        for (index, step) in steps.iter().enumerate() {
            let symbol = step.symbol().unwrap_or_default();
            let is_inner = index > 0 && levels_up(&steps[index - 1]).is_none();
            let touches = |next: &&Expression| next.place.column == step.place.column + 1;
            if !self.is_fuf() {
                if symbol == "^" && steps.get(index + 1).filter(touches).is_some_and(is_number) {
                    let message = "a number after `^` is a feature here; --fuf reads it as levels";
                    self.warn(step.place, message.into());
                }
            } else if symbol.starts_with('~') {
                return Err(unsupported(step.place, "list notation `~`"));
            } else if symbol.starts_with('^') && (is_inner || levels_up(step).is_none()) {
                return Err(step.place.error("`^`, or `^1` to `^255`, can only start a path"));
            }
        }
        Ok(())
    }

    /// Checks an item of a pattern.
    pub(crate) fn check_part(&mut self, item: &Expression) -> Result<(), ReadError> {
        match (item.symbol(), head(item)) {
            (Some("pound"), _) if !self.is_fuf() => self.warn_of_keyword(item.place, "pound"),
            (Some("pound"), _) => return Err(unsupported(item.place, "`pound`")),
            (_, Some("*")) => return Err(unsupported(item.place, "mergeable constituent `(* …)`")),
            _ => {}
        }
        Ok(())
    }
}

/// Whether this is `(+ a)` or `((+ a) …)`.
fn is_incremental(cset: &Expression) -> bool {
    let is_marked = |list: &Expression| matches!(head(list), Some("=" | "==" | "+" | "-"));
    is_marked(cset) || cset.list().is_some_and(|items| items.iter().any(is_marked))
}
