//! Nested lists to functional descriptions and declarations.

use crate::expression::{Expression, Kind, Place, ReadError, Reader};

/// The most items in one pattern or CSET, as written or as unified.
pub(crate) const MAX_ITEMS: usize = 200;
const MAX_PAIRS: usize = 10_000;

pub(crate) enum Value {
    /// A symbol, or a string with its quotes and escapes.
    Atom(String),
    None,
    Any,
    Path(Path),
    Pairs(Vec<Pair>),
}

pub(crate) enum Pair {
    Feature(String, Value),
    /// A path in place of the attribute.
    Equation(Path, Value),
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
}

pub(crate) fn read_grammar(text: &str) -> Result<GrammarText, ReadError> {
    let mut reader = Reader::new(text);
    let (mut types, mut constituents, mut description) = (Vec::new(), Vec::new(), None);
    while let Some(place) = reader.next_place() {
        let expression = reader.expression(0)?;
        let items = expression.list().unwrap_or_default();
        match items.first().and_then(Expression::symbol) {
            Some("define-type") => {
                types.push(declaration(place, items, "(define-type NAME (SUBTYPE …))")?)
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
            _ => description = Some(top_description(&expression)?),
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
    })
}

fn declaration(place: Place, items: &[Expression], form: &str) -> Result<Declaration, ReadError> {
    let [_, declared, members] = items else {
        return Err(place.error(format!("expected `{form}`")));
    };
    Ok(Declaration { place, name: name(declared)?, members: each(members, "names", name)? })
}

/// A whole description. The paper's figure 5 gives a lone pair as one.
pub(crate) fn top_description(expression: &Expression) -> Result<Value, ReadError> {
    match expression.list() {
        Some([first, ..]) if first.symbol().is_some() => Ok(Value::Pairs(vec![pair(expression)?])),
        Some(_) => value(expression),
        None => Err(expression
            .place
            .error("expected a description in parentheses, such as `((cat noun))`")),
    }
}

fn each<T>(
    list: &Expression,
    what: &str,
    item: impl Fn(&Expression) -> Result<T, ReadError>,
) -> Result<Vec<T>, ReadError> {
    let items = list
        .list()
        .ok_or_else(|| list.place.error(format!("expected a list of {what} in parentheses")))?;
    items.iter().map(item).collect()
}

fn name(expression: &Expression) -> Result<String, ReadError> {
    match expression.symbol() {
        Some("^") => Err(expression
            .place
            .error("`^` can only stand at the start of a path, as in `{^ number}`")),
        Some(symbol) => Ok(symbol.to_owned()),
        None => Err(expression.place.error("expected a symbol")),
    }
}

fn value(expression: &Expression) -> Result<Value, ReadError> {
    Ok(match &expression.kind {
        Kind::Symbol(symbol) if symbol == "none" => Value::None,
        Kind::Symbol(symbol) if symbol == "any" => Value::Any,
        Kind::Symbol(symbol) if symbol != "nil" => Value::Atom(name(expression)?),
        Kind::String(text) => {
            Value::Atom(format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")))
        }
        Kind::Path(steps) => Value::Path(path(steps)?),
        Kind::List(pairs) if pairs.len() > MAX_PAIRS => {
            return Err(expression
                .place
                .limit(format!("this description has more than the limit of {MAX_PAIRS} pairs")));
        }
        _ => Value::Pairs(each(expression, "pairs", pair)?),
    })
}

fn path(steps: &[Expression]) -> Result<Path, ReadError> {
    let ups = steps.iter().take_while(|step| step.symbol() == Some("^")).count();
    let attribute = |step: &Expression| match name(step)? {
        special if matches!(special.as_str(), "alt" | "fset" | "cset" | "pattern") => {
            Err(step.place.error(format!("a path cannot lead to `{special}`, which is no feature")))
        }
        attribute => Ok(attribute),
    };
    Ok(Path { ups, attributes: steps[ups..].iter().map(attribute).collect::<Result<_, _>>()? })
}

fn pair(expression: &Expression) -> Result<Pair, ReadError> {
    let (attribute, content) = match expression.list() {
        Some([attribute, content]) => (attribute, content),
        Some([alt, label, branches]) if alt.symbol() == Some("alt") && label.symbol().is_some() => {
            (alt, branches)
        }
        Some(items) => {
            let message =
                format!("a pair is `(attribute value)`, but this list's length is {}", items.len());
            return Err(expression.place.error(message));
        }
        None => {
            let message =
                "expected a pair in its own parentheses, as in `(verb ((lex \"shine\")))`";
            return Err(expression.place.error(message));
        }
    };
    Ok(match (&attribute.kind, attribute.symbol()) {
        (Kind::Path(steps), _) => Pair::Equation(path(steps)?, value(content)?),
        (_, Some("alt")) => match each(content, "alternatives", value)? {
            branches if branches.is_empty() => {
                return Err(content.place.error("`alt` needs an alternative"));
            }
            branches => Pair::Alt(branches),
        },
        (_, Some("fset")) => Pair::Fset(each(content, "features", name)?),
        (_, Some("cset")) => Pair::Cset(parts(content)?.into_iter().flatten().collect()),
        (_, Some("pattern")) => Pair::Pattern(parts(content)?),
        (_, Some(_)) => Pair::Feature(name(attribute)?, value(content)?),
        (_, None) => {
            return Err(attribute.place.error("expected an attribute: a symbol or a path"));
        }
    })
}

fn parts(list: &Expression) -> Result<Vec<Option<Part>>, ReadError> {
    let parts = each(list, "constituents", |item| match (&item.kind, item.symbol()) {
        (Kind::Path(steps), _) => Ok(Some(Part::Path(path(steps)?))),
        (_, Some("dots" | "...")) => Ok(None),
        _ => Ok(Some(Part::Name(name(item)?))),
    })?;
    if parts.len() > MAX_ITEMS {
        return Err(list
            .place
            .limit(format!("this list is longer than the limit of {MAX_ITEMS} items")));
    }
    match (0..parts.len()).find(|&at| parts[at].is_some() && parts[..at].contains(&parts[at])) {
        Some(at) => {
            Err(list.list().unwrap_or_default()[at].place.error("this constituent is named twice"))
        }
        None => Ok(parts),
    }
}
