//! The `ucp` statements, with their categories resolved.

use fcg_syntax::ast::{Name, Text};
use fcg_syntax::names::Namespace;
use fcg_syntax::{Diagnostic, ucp as written};
use fcg_tables::CategoryId;
use fcg_tables::ucp::{Rule, Statement, Subject};

use crate::report::Reported;
use crate::resolve::Resolved;

pub(super) fn section(grammar: &mut Resolved) -> Result<Option<Vec<Rule>>, Reported> {
    let loaded = grammar.loaded;
    let rules: Vec<Rule> = loaded.syntax.ucp.iter().map(|written| rule(grammar, written)).collect();
    grammar.report.stop_on_errors()?;
    Ok((!rules.is_empty()).then_some(rules))
}

fn rule(grammar: &mut Resolved, rule: &written::Rule) -> Rule {
    let value = |text: &Option<Text>| text.as_ref().map(|text| text.value.clone());
    let subject = match &rule.subject {
        written::Subject::Top => Subject::Top,
        written::Subject::Unit => Subject::Unit,
        written::Subject::Category(names) => Subject::Category(under(grammar, names)),
        written::Subject::Word(names, ending) => {
            Subject::Word(under(grammar, names), value(ending))
        }
        written::Subject::Feature(name, atom) => {
            let precedence = &grammar.loaded.precedence;
            let spell = |namespace, text: &Text| {
                precedence.spelling(namespace, &text.value, text.span).to_owned()
            };
            let atom = atom.as_ref().map(|atom| spell(Namespace::Atom, atom));
            Subject::Feature(spell(Namespace::Feature, name), atom)
        }
    };
    let statements =
        rule.statements.iter().filter_map(|text| statement(grammar, text, &subject)).collect();
    Rule { subject, within: under(grammar, &rule.within), statements }
}

fn under(grammar: &mut Resolved, names: &[Name]) -> Vec<CategoryId> {
    let named: Vec<CategoryId> = names.iter().map(|&name| grammar.category(name)).collect();
    let below = (0..)
        .zip(&grammar.ancestors)
        .filter(|(_, above)| above.iter().any(|ancestor| named.contains(ancestor)));
    below.map(|(category, _)| category).collect()
}

/// An empty string states nothing, which hides a feature.
fn statement(grammar: &mut Resolved, text: &Text, subject: &Subject) -> Option<Statement> {
    let (path, value) = text
        .value
        .split_once('=')
        .map_or((&*text.value, None), |(path, value)| (path, Some(value.trim())));
    let path: Vec<String> = path.split_whitespace().map(String::from).collect();
    let expected = match subject {
        Subject::Feature(..) if path.is_empty() && value.is_none() => return None,
        Subject::Category(_) if path.len() != 1 || value.is_some() => "one name",
        Subject::Unit if value.is_none() => "attributes, `=` and a value",
        _ if path.is_empty() || value == Some("") => "attributes, and perhaps `=` and a value",
        _ => return Some(Statement { path, value: value.map(String::from) }),
    };
    grammar
        .report
        .error(Diagnostic::error(format!("this string must hold {expected}")).at(text.span));
    None
}
