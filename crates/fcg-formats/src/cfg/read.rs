//! Reads what NLTK's `CFG.fromstring` and `PCFG.fromstring` read.

use rustc_hash::FxHashMap;

use super::model::{Cfg, Rule, Symbol};
use crate::{Error, excerpt};

const MAX_ERRORS: usize = 20;

#[derive(Default)]
struct Reader<'a> {
    cfg: Cfg<'a>,
    indices: FxHashMap<&'a str, usize>,
    declared_start: Option<(usize, usize)>,
    first_mother: Option<usize>,
}

/// The lines that hold rules or directives, with those that end in `\` joined to the next, and the
/// offset of each.
pub(super) fn statements(text: &str) -> Vec<(usize, String)> {
    let mut statements: Vec<(usize, String)> = Vec::new();
    let mut goes_on = false;
    for (offset, line) in text.lines().map(str::trim).enumerate() {
        let content = line.strip_suffix('\\').unwrap_or(line);
        match statements.last_mut() {
            _ if line.starts_with('#') => continue,
            Some((_, statement)) if goes_on => statement.extend([" ", content]),
            _ if line.is_empty() => {}
            _ => statements.push((offset, content.into())),
        }
        goes_on = content.len() < line.len();
    }
    statements
}

pub(super) fn read(statements: &[(usize, String)]) -> Result<Cfg<'_>, Vec<Error>> {
    let mut reader = Reader::default();
    let faults = statements.iter().filter_map(|(offset, statement)| {
        let outcome = match statement.strip_prefix('%') {
            Some(directive) => reader.directive(*offset, directive),
            None => reader.rules(statement.trim_start()),
        };
        outcome.err().map(|message| Error::new(*offset, message))
    });
    let errors: Vec<Error> = faults.take(MAX_ERRORS).collect();
    match (reader.first_mother, reader.declared_start) {
        _ if !errors.is_empty() => Err(errors),
        (None, _) => Err(vec![Error::new(0, "the file has no rules")]),
        (_, Some((offset, start))) if reader.cfg.rules[start].is_empty() => Err(vec![Error::new(
            offset,
            format!("the start symbol `{}` has no rules", reader.cfg.nonterminals[start]),
        )]),
        (Some(first), declared) => {
            Ok(Cfg { start: declared.map_or(first, |(_, start)| start), ..reader.cfg })
        }
    }
}

/// Divides `text` after its leading nonterminal. Beyond NLTK's reader, this takes the tags of
/// treebanks, such as `PRP$` and `,`, which NLTK itself prints.
fn split_name(text: &str) -> (&str, &str) {
    let ends_name =
        |c: char| c.is_whitespace() || c.is_control() || "\"'|[](){}#;*+?=\\“”‘’".contains(c);
    let (name, rest) = text.split_at(text.find(ends_name).unwrap_or(text.len()));
    (name, rest.trim_start())
}

fn is_end(rest: &str) -> bool {
    rest.is_empty() || rest.starts_with('#')
}

fn unexpected(rest: &str) -> String {
    let advice = match rest.chars().next() {
        Some('[') => "; brackets hold a probability, and feature grammars cannot be imported",
        Some('“' | '”' | '‘' | '’') => {
            "; a terminal needs straight quotes, not typographic ones"
        }
        Some('-') => "; a line holds the rules of one nonterminal",
        _ => "",
    };
    format!(
        "expected a nonterminal, a terminal in quotes or `|`, and found `{}`{advice}",
        excerpt(rest)
    )
}

impl<'a> Reader<'a> {
    fn nonterminal(&mut self, name: &'a str) -> usize {
        *self.indices.entry(name).or_insert_with(|| self.cfg.add_nonterminal(name))
    }

    fn directive(&mut self, offset: usize, directive: &'a str) -> Result<(), String> {
        let (keyword, rest) = split_name(directive.trim_start());
        let (name, rest) = split_name(rest);
        if keyword != "start" {
            return Err(format!(
                "unknown directive `%{}`; the only one is `%start`",
                excerpt(keyword)
            ));
        }
        if name.is_empty() || !is_end(rest) {
            return Err("`%start` takes one nonterminal".into());
        }
        self.declared_start = Some((offset, self.nonterminal(name)));
        Ok(())
    }

    fn rules(&mut self, line: &'a str) -> Result<(), String> {
        let (name, rest) = split_name(line);
        let (name, mut rest) = match (rest.strip_prefix("->"), name.find("->")) {
            (Some(rest), _) => (name, rest),
            (None, Some(arrow)) => (&line[..arrow], &line[arrow + 2..]),
            _ if rest.starts_with('[') => return Err("feature grammars cannot be imported".into()),
            _ if line.starts_with('|') => {
                return Err("to go on with a rule, end the line before with `\\`".into());
            }
            _ => ("", ""),
        };
        if name.is_empty() {
            return Err(format!("expected a nonterminal and `->`, and found `{}`", excerpt(line)));
        }
        let mother = self.nonterminal(name);
        self.first_mother.get_or_insert(mother);
        loop {
            let rule = self.alternative(&mut rest)?;
            self.cfg.rules[mother].push(rule);
            match rest.strip_prefix('|') {
                Some(after) => rest = after,
                None => return Ok(()),
            }
        }
    }

    /// Reads up to the next `|` or the end.
    fn alternative(&mut self, rest: &mut &'a str) -> Result<Rule<'a>, String> {
        let mut rule = Rule { daughters: Vec::new(), probability: None };
        loop {
            let text = rest.trim_start();
            *rest = match text.chars().next() {
                None | Some('|' | '#') => {
                    *rest = text;
                    return Ok(rule);
                }
                Some(quote @ ('"' | '\'')) => {
                    let unclosed =
                        || format!("the terminal {} has no closing quote", excerpt(text));
                    let (word, after) = text[1..].split_once(quote).ok_or_else(unclosed)?;
                    rule.daughters.push(Symbol::Terminal(word));
                    after
                }
                Some('[') => {
                    let (number, after) =
                        text[1..].split_once(']').ok_or_else(|| unexpected(text))?;
                    let probability: f64 = number.trim().parse().map_err(|_| unexpected(text))?;
                    if !(0.0..=1.0).contains(&probability) {
                        return Err(format!(
                            "the probability {} is not between 0 and 1",
                            excerpt(number)
                        ));
                    }
                    rule.probability = Some(probability);
                    after
                }
                Some(_) => {
                    let (name, after) = split_name(text);
                    if matches!(name, "" | "->") {
                        return Err(unexpected(text));
                    }
                    rule.daughters.push(Symbol::Nonterminal(self.nonterminal(name)));
                    after
                }
            };
        }
    }
}
