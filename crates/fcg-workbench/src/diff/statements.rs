//! The statements that never change the language: principles, valencies and `ucp`. Each is spelt
//! with its classes and templates written out.

use std::collections::BTreeSet;

use fcg_projection::Principles;
use fcg_projection::tables::{Action, Condition, Principle, Property, Tables, TestId};
use fcg_runtime::tables::ucp::{self, Rule, Statement, Subject};
use fcg_runtime::tables::{CategoryId, decode};
use fcg_runtime::{Grammar, LoadError};
use fcg_syntax::quoted;

use super::descriptions::spelt;

pub(super) fn of_projection(grammar: &Grammar) -> Result<BTreeSet<String>, LoadError> {
    let Some(principles) = Principles::of(grammar)? else { return Ok(BTreeSet::new()) };
    let tables = principles.tables();
    let mut statements = BTreeSet::from_iter(tables.program.signature.declarations());
    statements.extend(tables.principles.iter().map(|principle| {
        let actions =
            Vec::from_iter(principle.actions.iter().map(|written| action(tables, written)))
                .join(", ");
        format!(
            "principle {} if {} then {actions}",
            principle.name,
            conjunction(tables, principle, 0)
        )
    }));
    statements
        .extend(alternatives(tables, tables.flattened).map(|label| format!("flatten {label}")));
    statements.extend(tables.valencies.iter().map(|entry| {
        let forms = if entry.form == entry.lemma {
            entry.lemma.clone()
        } else {
            format!("{}/{}", entry.lemma, entry.form)
        };
        format!("valency {} {}", quoted(&forms), spelt(&tables.program, entry.description))
    }));
    Ok(statements)
}

fn alternatives(tables: &Tables, test: TestId) -> impl Iterator<Item = String> {
    let test = &tables.tests[test];
    let patterns = BTreeSet::from_iter(test.patterns.iter().map(|pattern| format!("/{pattern}/")));
    test.spellings.iter().map(|spelling| quoted(spelling)).chain(patterns)
}

/// Nodes are named by the order in which the principle brings them in.
fn node(variable: &usize) -> String {
    format!("N{}", variable + 1)
}

fn conjunction(tables: &Tables, principle: &Principle, index: usize) -> String {
    let own = &principle.conjunctions[index];
    let condition = |condition: &Condition| match condition {
        Condition::Robust => "robust".into(),
        Condition::Relation(relation, first, second) => {
            format!("{}({}, {})", format!("{relation:?}").to_lowercase(), node(first), node(second))
        }
        Condition::Property(property, variable, test) => {
            let (node, test) =
                (node(variable), Vec::from_iter(alternatives(tables, *test)).join(" | "));
            match property {
                Property::Label => format!("node({node}: {test})"),
                Property::Position => format!("node({node} in {test})"),
                Property::Lex => format!("lex({node}, {test})"),
                Property::Lemma => format!("lemma({node}, {test})"),
                Property::Tag => format!("tag({node}, {test})"),
            }
        }
    };
    let is_tested = |variable: usize| {
        own.conditions.iter().any(|condition| match *condition {
            Condition::Relation(_, first, second) => variable == first || variable == second,
            Condition::Property(_, tested, _) => variable == tested,
            Condition::Robust => false,
        })
    };
    let free = own
        .variables
        .iter()
        .filter(|&&variable| !is_tested(variable))
        .map(|free| format!("node({})", node(free)));
    let negated = own
        .negated
        .iter()
        .map(|&negated| format!("not ({})", conjunction(tables, principle, negated)));
    Vec::from_iter(BTreeSet::from_iter(
        own.conditions.iter().map(condition).chain(free).chain(negated),
    ))
    .join(", ")
}

fn action(tables: &Tables, action: &Action) -> String {
    let listed = |before: &str, nodes: &[usize], after: &str| match nodes {
        [] => String::new(),
        _ => format!(" {before}({}){after}", Vec::from_iter(nodes.iter().map(node)).join(", ")),
    };
    let (valency, locals) =
        (listed("valency", &action.valency, " else"), listed("with ", &action.locals, ""));
    format!(
        "{}{valency} {}{locals}",
        node(&action.node),
        spelt(&tables.program, action.description)
    )
}

/// In their order, which decides among them.
pub(super) fn of_ucp(grammar: &Grammar) -> Result<Vec<String>, LoadError> {
    let rules: Vec<Rule> =
        grammar.tables().extension(ucp::SECTION).map(decode).transpose()?.unwrap_or_default();
    let all_names = Vec::from_iter(grammar.tables().phrases.category_names.iter());
    let names = |categories: &[CategoryId]| {
        let names =
            categories.iter().filter_map(|&category| all_names.get(category as usize).copied());
        Vec::from_iter(BTreeSet::from_iter(names)).join(" | ")
    };
    let valued = |value: &Option<String>| {
        value.as_ref().map(|value| format!(" = {value}")).unwrap_or_default()
    };
    let rule = |Rule { subject, within, statements }: &Rule| {
        let subject = match subject {
            Subject::Top => "top".into(),
            Subject::Unit => "unit".into(),
            Subject::Category(categories) => format!("category {}", names(categories)),
            Subject::Word(categories, ending) => {
                format!("word {}{}", names(categories), valued(ending))
            }
            Subject::Feature(feature, atom) => format!("feature {feature}{}", valued(atom)),
        };
        let within =
            if within.is_empty() { String::new() } else { format!(" in {}", names(within)) };
        let statements = statements
            .iter()
            .map(|Statement { path, value }| quoted(&(path.join(" ") + &valued(value))));
        format!("ucp {subject}{within}: {}", Vec::from_iter(statements).join(", "))
    };
    Ok(rules.iter().map(rule).collect())
}
