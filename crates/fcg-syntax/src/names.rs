//! The names that a grammar defines.

use crate::ast::{Grammar, Text};
use crate::{Sources, Span};

/// Names in different namespaces have nothing to do with each other, however they are spelt.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Namespace {
    Category,
    /// Schemas, fields and positions.
    Field,
    Paradigm,
    Template,
    /// Features and declared paths.
    Feature,
    /// Atoms and types.
    Atom,
    Class,
    Principle,
}

impl Namespace {
    /// Each with the word that begins its lines in a list of names.
    pub const ALL: [(&str, Self); 8] = [
        ("category", Self::Category),
        ("field", Self::Field),
        ("paradigm", Self::Paradigm),
        ("template", Self::Template),
        ("feature", Self::Feature),
        ("atom", Self::Atom),
        ("class", Self::Class),
        ("principle", Self::Principle),
    ];
}

/// A place where a statement introduces a name.
#[derive(Debug, Clone, Copy)]
pub struct Definition<'a> {
    pub namespace: Namespace,
    pub name: &'a str,
    pub span: Span,
}

/// A slot counts as a definition, since a position has no other.
pub fn definitions<'a>(sources: &'a Sources, grammar: &'a Grammar) -> Vec<Definition<'a>> {
    let mut found = Vec::new();
    let functional = &grammar.functional;
    let projection = &grammar.projection;

    let mut add = |namespace, span| {
        found.push(Definition { namespace, name: sources.text(span), span });
    };
    grammar.categories.iter().for_each(|category| add(Namespace::Category, category.name));
    for field in &grammar.fields {
        add(Namespace::Field, field.name);
        field.slots.iter().for_each(|slot| add(Namespace::Field, slot.name));
    }
    grammar.paradigms.iter().for_each(|paradigm| add(Namespace::Paradigm, paradigm.name));
    functional.templates.iter().for_each(|template| add(Namespace::Template, template.name));
    functional.paths.iter().for_each(|&(name, _)| add(Namespace::Feature, name));
    projection.classes.iter().for_each(|&(name, _)| add(Namespace::Class, name));
    projection.principles.iter().for_each(|principle| add(Namespace::Principle, principle.name));

    let mut add_all = |namespace, texts: &'a [Text]| {
        let definition =
            |text: &'a Text| Definition { namespace, name: &text.value, span: text.span };
        found.extend(texts.iter().map(definition));
    };
    add_all(Namespace::Feature, &functional.governable);
    for (features, values) in &functional.features {
        add_all(Namespace::Feature, features);
        add_all(Namespace::Atom, values);
    }
    for (features, parts) in &functional.constituents {
        add_all(Namespace::Feature, features);
        add_all(Namespace::Feature, parts);
    }
    for (supertype, subtypes) in &functional.types {
        add_all(Namespace::Atom, std::slice::from_ref(supertype));
        add_all(Namespace::Atom, subtypes);
    }
    found
}

/// Reads a list of names, in which each line has the word for a namespace and then some of its
/// names. Other lines are comments.
pub fn listed(list: &str) -> impl Iterator<Item = (Namespace, &str)> {
    let lines = list.lines().filter_map(|line| {
        let (first, names) = line.split_once(' ')?;
        let &(_, namespace) = Namespace::ALL.iter().find(|&&(word, _)| word == first)?;
        Some(names.split_whitespace().map(move |name| (namespace, name)))
    });
    lines.flatten()
}
