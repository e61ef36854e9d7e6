//! Nested lists to functional descriptions and declarations.

use crate::expression::{Expression, Kind, Notation, Place, ReadError, Reader};
use crate::fuf::{self, Warning};

/// The most items in one pattern or CSET, as written or as unified.
pub(crate) const MAX_ITEMS: usize = 200;
const MAX_PAIRS: usize = 10_000;

pub(crate) enum Value {
    /// A symbol, or a string with its quotes and escapes.
    Atom(String),
    None,
    Any,
    /// A value must be there already; with a type, that type or one under it.
    Given(Option<String>),
    Path(Path),
    Pairs(Vec<Pair>),
}

pub(crate) enum Pair {
    Feature(String, Value),
    /// A path in place of the attribute.
    Equation(Path, Value),
    /// The same as FUF reads it: a path in the value starts from where the attribute leads.
    At(Path, Value),
    Alt(Vec<Value>),
    Fset(Vec<String>),
    Cset(Vec<Part>),
    /// `None` is `dots`.
    Pattern(Vec<Option<Part>>),
}

#[derive(PartialEq)]
pub(crate) struct Path {
    /// The number of `^`; 0 starts at the top.
    pub ups: usize,
    pub attributes: Vec<String>,
}

/// A constituent, as a CSET or a pattern names it.
#[derive(PartialEq)]
pub(crate) enum Part {
    Name(String),
    Path(Path),
}

/// A description to unify with a grammar.
pub struct Input {
    pub(crate) description: Value,
    /// The line on which it starts, from 1.
    pub line: usize,
    pub warnings: Vec<Warning>,
}

pub(crate) struct Declaration {
    pub place: Place,
    pub name: String,
    pub members: Vec<String>,
}

pub(crate) struct GrammarText {
    pub types: Vec<Declaration>,
    pub constituents: Vec<Declaration>,
    pub description: Value,
    pub warnings: Vec<Warning>,
}

/// Reads the descriptions of one text.
pub(crate) struct Describer {
    pub notation: Notation,
    pub warnings: Vec<Warning>,
}

pub(crate) fn read_grammar(text: &str, notation: Notation) -> Result<GrammarText, ReadError> {
    let mut reader = Reader::new(text, notation);
    let mut describer = Describer::new(notation);
    let (mut types, mut constituents, mut description) = (Vec::new(), Vec::new(), None);
    while let Some(place) = reader.next_place() {
        let expression = reader.expression(0)?;
        let items = expression.list().unwrap_or_default();
        match items.first().and_then(Expression::symbol) {
            Some("define-type") => {
                types.push(declaration(place, items, "(define-type NAME (SUBTYPE …))")?)
            }
            Some("define-feature-type") if notation == Notation::Fuf => {
                types.push(declaration(place, items, "(define-feature-type NAME (SUBTYPE …))")?)
            }
            Some("define-bk-class") if notation == Notation::Fuf => {}
            Some(word @ ("define-feature-type" | "define-bk-class")) => {
                return Err(place.error(format!("`{word}` is FUF's notation, and needs --fuf")));
            }
            Some(lisp @ ("in-package" | "setq" | "setf" | "defun"))
                if notation == Notation::Fuf =>
            {
                return Err(fuf::needs_lisp(place, lisp));
            }
            Some("define-constituent") => {
                constituents.push(declaration(
                    place,
                    items,
                    "(define-constituent NAME (FEATURE …))",
                )?);
            }
            Some(other) if other.starts_with("def") => {
                let message = format!(
                    "`{other}` is no declaration: write `define-type` or `define-constituent`"
                );
                return Err(place.error(message));
            }
            _ if description.is_some() => {
                return Err(place.error(
                    "a grammar holds one description, and this is a second; join them with `alt`",
                ));
            }
            _ => description = Some(describer.top(&expression)?),
        }
    }
    if types.is_empty() && constituents.is_empty() && description.is_none() {
        return Err(
            Place { line: 1, column: 1 }.error("the grammar has no declaration and no description")
        );
    }
    Ok(GrammarText {
        types,
        constituents,
        description: description.unwrap_or(Value::Pairs(Vec::new())),
        warnings: describer.warnings,
    })
}

fn declaration(place: Place, items: &[Expression], form: &str) -> Result<Declaration, ReadError> {
    let [_, declared, members] = items else {
        return Err(place.error(format!("expected `{form}`")));
    };
    Ok(Declaration { place, name: name(declared)?, members: each(members, "names", name)? })
}

pub(crate) fn each<T>(
    list: &Expression,
    what: &str,
    item: impl FnMut(&Expression) -> Result<T, ReadError>,
) -> Result<Vec<T>, ReadError> {
    let items = list
        .list()
        .ok_or_else(|| list.place.error(format!("expected a list of {what} in parentheses")))?;
    items.iter().map(item).collect()
}

pub(crate) fn name(expression: &Expression) -> Result<String, ReadError> {
    match expression.symbol() {
        Some("^") => Err(expression
            .place
            .error("`^` can only stand at the start of a path, as in `{^ number}`")),
        Some(symbol) => Ok(symbol.to_owned()),
        None => Err(expression.place.error("expected a symbol")),
    }
}

pub(crate) fn string(text: &str) -> Value {
    Value::Atom(format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")))
}

impl Describer {
    pub fn new(notation: Notation) -> Self {
        Self { notation, warnings: Vec::new() }
    }

    /// A whole description. The paper's figure 5 gives a lone pair as one.
    pub fn top(&mut self, expression: &Expression) -> Result<Value, ReadError> {
        let read = match expression.list() {
            Some([first, ..]) if first.symbol().is_some() && !self.is_tracing_flag(first) => {
                self.pair(expression).map(|pair| Value::Pairs(vec![pair]))
            }
            Some(_) => self.value(expression),
            None => Err(expression
                .place
                .error("expected a description in parentheses, such as `((cat noun))`")),
        };
        read.map_err(|error| self.with_warning(error))
    }

    pub fn value(&mut self, expression: &Expression) -> Result<Value, ReadError> {
        if let Some(value) = self.fuf_value(expression)? {
            return Ok(value);
        }
        Ok(match &expression.kind {
            Kind::Symbol(symbol) if symbol == "none" => Value::None,
            Kind::Symbol(symbol) if symbol == "any" => Value::Any,
            Kind::Symbol(symbol) if symbol != "nil" => Value::Atom(name(expression)?),
            Kind::String(text) => string(text),
            Kind::Path(steps) => Value::Path(self.path(steps)?),
            Kind::List(pairs) if pairs.len() > MAX_PAIRS => {
                let message = format!("this description exceeds the limit of {MAX_PAIRS} pairs");
                return Err(expression.place.limit(message));
            }
            _ => Value::Pairs(self.each_unflagged(expression, "pairs", Self::pair)?),
        })
    }

    fn each_unflagged<T>(
        &mut self,
        list: &Expression,
        what: &str,
        read: fn(&mut Self, &Expression) -> Result<T, ReadError>,
    ) -> Result<Vec<T>, ReadError> {
        let item = |item: &Expression| {
            if self.is_tracing_flag(item) { Ok(None) } else { read(self, item).map(Some) }
        };
        Ok(each(list, what, item)?.into_iter().flatten().collect())
    }

    pub fn path(&mut self, steps: &[Expression]) -> Result<Path, ReadError> {
        let levels: Vec<usize> = steps.iter().map_while(fuf::levels_up).collect();
        self.check_path(steps)?;

        let attribute = |step: &Expression| match name(step)? {
            special if matches!(special.as_str(), "alt" | "fset" | "cset" | "pattern") => {
                let message = format!("a path cannot lead to `{special}`, which is no feature");
                Err(step.place.error(message))
            }
            attribute => Ok(attribute),
        };
        let attributes = steps[levels.len()..].iter().map(attribute).collect::<Result<_, _>>()?;
        Ok(Path { ups: levels.iter().sum(), attributes })
    }

    pub fn pair(&mut self, expression: &Expression) -> Result<Pair, ReadError> {
        let Some(items) = expression.list() else {
            let message =
                "expected a pair in its own parentheses, as in `(verb ((lex \"shine\")))`";
            return Err(expression.place.error([message, self.advice(expression)].concat()));
        };
        if let Some(pair) = self.fuf_pair(items)? {
            return Ok(pair);
        }

        let (attribute, content) = match items {
            [attribute, content] => (attribute, content),
            [alt, label, branches] if alt.symbol() == Some("alt") && label.symbol().is_some() => {
                (alt, branches)
            }
            _ => {
                return Err(expression.place.error(format!(
                    "a pair is `(attribute value)`, but this list's length is {}{}",
                    items.len(),
                    self.advice(expression)
                )));
            }
        };
        Ok(match (&attribute.kind, attribute.symbol()) {
            (Kind::Path(steps), _) => Pair::Equation(self.path(steps)?, self.value(content)?),
            (_, Some("alt")) => self.alt(content)?,
            (_, Some("fset")) => Pair::Fset(each(content, "features", name)?),
            (_, Some("cset")) => self.cset(content)?,
            (_, Some("pattern")) => Pair::Pattern(self.parts(content)?),
            (_, Some(_)) => Pair::Feature(name(attribute)?, self.value(content)?),
            (_, None) => {
                return Err(attribute.place.error("expected an attribute: a symbol or a path"));
            }
        })
    }

    pub fn alt(&mut self, branches: &Expression) -> Result<Pair, ReadError> {
        match self.each_unflagged(branches, "alternatives", Self::value)? {
            values if values.is_empty() => Err(branches.place.error("`alt` needs an alternative")),
            values => Ok(Pair::Alt(values)),
        }
    }

    pub fn cset(&mut self, list: &Expression) -> Result<Pair, ReadError> {
        Ok(Pair::Cset(self.parts(list)?.into_iter().flatten().collect()))
    }

    fn parts(&mut self, list: &Expression) -> Result<Vec<Option<Part>>, ReadError> {
        let parts = each(list, "constituents", |item| {
            self.check_part(item)?;
            match (&item.kind, item.symbol()) {
                (Kind::Path(steps), _) => Ok(Some(Part::Path(self.path(steps)?))),
                (_, Some("dots" | "...")) => Ok(None),
                _ => Ok(Some(Part::Name(name(item)?))),
            }
        })?;
        if parts.len() > MAX_ITEMS {
            return Err(list
                .place
                .limit(format!("this list is longer than the limit of {MAX_ITEMS} items")));
        }
        match (0..parts.len()).find(|&at| parts[at].is_some() && parts[..at].contains(&parts[at])) {
            Some(at) => Err(list.list().unwrap_or_default()[at]
                .place
                .error("this constituent is named twice")),
            None => Ok(parts),
        }
    }
}
