//! One version of a grammar, and what a grammar that includes it can depend on.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use fcg_compiler::Compiler;
use fcg_features::{Atom, Feature, Signature};
use fcg_runtime::Grammar;
use fcg_syntax::names::{Namespace, definitions};
use fcg_syntax::{Sources, ast, quoted};
use fcg_tables::{FieldId, NONE, PRINCIPLES, decode, principles};

pub type Names = BTreeSet<(Namespace, String)>;

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// What a grammar leaves to its includer to define, which must not grow.
pub fn needed_by(name: &str) -> &'static str {
    if name == "scandinavian" { "template MODIFIED { };" } else { "" }
}

pub struct Version {
    sources: Sources,
    syntax: ast::Grammar,
    pub grammar: Grammar,
}

impl Version {
    pub fn read(folder: &str, name: &str) -> Self {
        let path = root().join(format!("{folder}/{name}/{name}.fcg"));
        let own = format!("include {}; {}", quoted(path.to_str().unwrap()), needed_by(name));
        let compiled = Compiler::new().compile_str("mine.fcg", &own).unwrap();

        let mut sources = Sources::default();
        let mut syntax = ast::Grammar::default();
        for path in &compiled.files()[1..] {
            let file = sources.add(String::new(), std::fs::read_to_string(path).unwrap());
            assert!(fcg_syntax::parse(&sources, file, &mut syntax).is_empty());
        }
        Self { sources, syntax, grammar: Grammar::from_bytes(compiled.bytes()).unwrap() }
    }

    /// Those of the descriptions and of the principles.
    fn signatures(&self) -> Vec<Signature> {
        let principles = self.grammar.tables().extension(PRINCIPLES);
        let principles = principles.map(|bytes| decode::<principles::Tables>(bytes).unwrap());
        let functional = self.grammar.functional_section().map(|section| &section.program);
        let programs = principles.iter().map(|tables| &tables.program).chain(functional);
        programs.map(|program| Signature::clone(&program.signature)).collect()
    }

    /// The names that it defines, and the features and atoms that it only uses.
    pub fn names(&self) -> Names {
        let defined = definitions(&self.sources, &self.syntax).into_iter();
        let mut names: Names = defined.map(|found| (found.namespace, found.name.into())).collect();
        for signature in self.signatures() {
            for feature in (Feature::PRED.0..signature.feature_count() as u32).map(Feature) {
                names.insert((Namespace::Feature, signature.feature_name(feature).into()));
            }
            for atom in (0..signature.atom_count() as u32).map(Atom) {
                names.insert((Namespace::Atom, signature.atom_name(atom).into()));
            }
        }
        names.remove(&(Namespace::Feature, "PRED".into()));
        names.retain(|(_, name)| !name.is_empty());
        names
    }

    fn positions(&self, field: FieldId) -> BTreeSet<&str> {
        let phrases = &self.grammar.tables().phrases;
        phrases.positions(field).iter().map(|slot| &phrases.field_names[slot.field]).collect()
    }

    /// What must stay true.
    pub fn facts(&self) -> BTreeSet<String> {
        let names = self.names().into_iter();
        let mut facts: BTreeSet<_> =
            names.map(|(namespace, name)| format!("{namespace:?} `{name}` exists")).collect();
        facts.extend(self.category_facts());
        facts.extend(self.field_facts());
        facts.extend(self.functional_facts());
        facts
    }

    fn category_facts(&self) -> Vec<String> {
        let phrases = &self.grammar.tables().phrases;
        let mut facts = Vec::new();
        for (category, name) in (0..).zip(phrases.category_names.iter()) {
            if phrases.is_actual(category) {
                facts.push(format!("`{name}` is actual"));
            }
            facts.push(match phrases.categories[category].schema {
                NONE => format!("`{name}` has no schema"),
                schema => format!("`{name}` uses `{}`", &phrases.field_names[schema]),
            });
        }
        facts
    }

    fn field_facts(&self) -> Vec<String> {
        let phrases = &self.grammar.tables().phrases;
        let mut facts = Vec::new();
        for rule in &self.syntax.fields {
            let kind = if rule.is_schema { "schema" } else { "field" };
            facts.push(format!("`{}` is a {kind}", self.sources.text(rule.name)));
        }

        // A position counts as its own, so one that becomes a field is missed here too.
        for (field, name) in (0..).zip(phrases.field_names.iter()) {
            let mut pending = vec![field];
            while let Some(part) = pending.pop() {
                let kind = if phrases.fields[part].is_empty() { "position" } else { "field" };
                facts.push(format!("`{name}` has the {kind} `{}`", &phrases.field_names[part]));
                pending.extend(phrases.fields[part].iter().map(|slot| slot.field));
            }
        }
        facts
    }

    fn functional_facts(&self) -> Vec<String> {
        let functional = &self.syntax.functional;
        let mut facts = Vec::new();
        for template in &functional.templates {
            let name = self.sources.text(template.name);
            facts.push(format!("`{name}` takes {} arguments", template.parameters.len()));
        }
        for &(name, _) in &functional.paths {
            facts.push(format!("`{}` is a path", self.sources.text(name)));
        }
        for (features, values) in &functional.features {
            for feature in features {
                let fact =
                    |value: &ast::Text| format!("`{}` can be `{}`", feature.value, value.value);
                facts.extend(values.iter().map(fact));
            }
        }
        for (supertype, _) in &functional.types {
            facts.push(format!("`{}` is a type", supertype.value));
        }
        facts
    }

    /// What, of those names, can make an error of a user's statement, and so must not come true.
    pub fn restrictions(&self, names: &Names) -> BTreeSet<String> {
        let is_named = |namespace, name: &str| names.contains(&(namespace, name.to_owned()));
        let mut found = BTreeSet::new();
        found.extend(self.category_restrictions(|name| is_named(Namespace::Category, name)));
        found.extend(self.field_restrictions(|name| is_named(Namespace::Field, name)));
        found.extend(self.feature_restrictions(|name| is_named(Namespace::Feature, name)));
        found
    }

    fn category_restrictions(&self, is_named: impl Fn(&str) -> bool) -> Vec<String> {
        let tables = self.grammar.tables();
        let phrases = &tables.phrases;
        let constraints = &tables.rules.as_ref().unwrap().constraints;

        let mut found = Vec::new();
        let categories = (0..).zip(phrases.category_names.iter());
        for (category, name) in categories.filter(|(_, name)| is_named(name)) {
            let has_schema = phrases.categories[category].schema != NONE;
            // A user's subcategory would make it abstract.
            if has_schema && phrases.categories[category].is_lexical {
                found.push(format!("`{name}` has words"));
            }
            // A user's subcategory may have a schema without the field.
            for ancestor in phrases.ancestors(category).into_iter().filter(|_| !has_schema) {
                let fields =
                    constraints[ancestor].iter().map(|rule| &phrases.field_names[rule.field]);
                found.extend(fields.map(|field| format!("`{name}` is constrained on `{field}`")));
            }
        }
        found
    }

    /// A user's schema that has both of two such fields would have a position twice.
    fn field_restrictions(&self, is_named: impl Fn(&str) -> bool) -> Vec<String> {
        let fields = (0..).zip(self.grammar.tables().phrases.field_names.iter());
        let fields = fields.filter(|(_, name)| is_named(name));
        let fields: Vec<_> = fields.map(|(field, name)| (name, self.positions(field))).collect();

        let mut found = Vec::new();
        for (first, positions) in &fields {
            let overlapping = fields
                .iter()
                .filter(|(second, others)| first < second && !positions.is_disjoint(others));
            found.extend(overlapping.map(|(second, _)| format!("`{first}` overlaps `{second}`")));
        }
        found
    }

    fn feature_restrictions(&self, is_named: impl Fn(&str) -> bool) -> Vec<String> {
        let functional = &self.syntax.functional;
        let mut found = Vec::new();
        if !functional.features.is_empty() {
            found.push("features must be declared".into());
        }

        let listed = functional.features.iter().filter(|(_, values)| !values.is_empty());
        for (features, _) in listed.chain(&functional.constituents) {
            let features = features.iter().filter(|feature| is_named(&feature.value));
            found.extend(features.map(|feature| format!("`{}` has listed values", feature.value)));
        }
        found
    }
}
