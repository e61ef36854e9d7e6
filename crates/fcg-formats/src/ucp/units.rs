//! From a tree and its f-structure to a description. Each f-structure is a unit, which holds its
//! features, its own words and the units that have functions in it.

use std::collections::VecDeque;

use fcg_features::FStructure;
use fcg_features::fstructure::{self, MatrixId};
use fcg_runtime::internals::{Morphology, Sentence, escape};
use fcg_runtime::tables::ucp::{Rule, Statement, Subject};
use fcg_runtime::tables::{CategoryId, NONE};
use fcg_runtime::{Node, Tree};

use super::description::{Description, PartId, TOP, Value};

/// Ends an attribute that is numbered by where its values stand in the sentence, like the paper's
/// :NEW.
const NEW: char = '#';

#[derive(Clone, Copy)]
enum Constituent<'a> {
    Word(usize),
    Value(&'a fstructure::Value),
}

struct Builder<'a> {
    rules: &'a [Rule],
    tree: &'a Tree<'a>,
    fstructure: &'a FStructure,
    sentence: Option<&'a Sentence>,
    description: Description,
    /// For each unit, the nodes of its own words.
    words: Vec<Vec<usize>>,
    /// For each word, how many of those before it are described.
    places: Vec<usize>,
    /// The units that have a home and are yet to be filled in.
    queue: VecDeque<MatrixId>,
    /// References that become a unit's home if it finds no better one.
    references: VecDeque<(PartId, String, MatrixId)>,
}

pub(super) fn describe(
    rules: &[Rule],
    tree: &Tree,
    fstructure: &FStructure,
    sentence: Option<&Sentence>,
) -> Description {
    let (words, places) = share_out_words(tree, fstructure);
    let (description, queue, references) =
        (Description::new(), VecDeque::from([0]), VecDeque::new());
    let mut builder = Builder {
        rules,
        tree,
        fstructure,
        sentence,
        description,
        words,
        places,
        queue,
        references,
    };
    let statements = builder.statements(0, |subject| *subject == Subject::Top);
    builder.state_all(TOP, &statements);
    let top = builder.description.descend(TOP, path_in(&statements).unwrap_or_default());
    builder.description.homes.insert(0, top);
    loop {
        while let Some(unit) = builder.queue.pop_front() {
            builder.fill(unit);
        }
        let Some((holder, name, unit)) = builder.references.pop_front() else {
            return builder.description;
        };
        if !builder.description.homes.contains_key(&unit) {
            builder.description.parts[holder].pairs.retain(|(attribute, _)| *attribute != name);
            builder.settle(holder, &name, unit);
        }
    }
}

/// A word that no function leads to goes to the nearest unit above it, unless it is punctuation.
fn share_out_words(tree: &Tree, fstructure: &FStructure) -> (Vec<Vec<usize>>, Vec<usize>) {
    let mut is_attached = vec![false; fstructure.matrices.len()];
    let mut pending = vec![0];
    while let Some(unit) = pending.pop() {
        if !std::mem::replace(&mut is_attached[unit], true) {
            let matrix = &fstructure.matrices[unit];
            pending.extend(
                matrix
                    .features
                    .iter()
                    .map(|(_, value)| value)
                    .chain(&matrix.members)
                    .filter_map(matrix_of),
            );
        }
    }
    let (mut words, mut places, mut units) =
        (vec![Vec::new(); is_attached.len()], vec![0], Vec::new());
    for (node, &own) in tree.nodes().zip(&fstructure.of_node) {
        units.push(if is_attached[own] { own } else { units[node.data().mother as usize] });
        if let Some(word) = node.word() {
            let is_described = is_attached[own] || word.contains(char::is_alphanumeric);
            words[units[node.index()]].extend(is_described.then_some(node.index()));
            places.push(places[places.len() - 1] + usize::from(is_described));
        }
    }
    (words, places)
}

fn matrix_of(value: &fstructure::Value) -> Option<MatrixId> {
    if let fstructure::Value::Matrix(id) = value { Some(*id) } else { None }
}

/// The first path that has no value.
fn path_in<'a>(statements: &[&'a Statement]) -> Option<&'a [String]> {
    statements.iter().find(|statement| statement.value.is_none()).map(|statement| &*statement.path)
}

fn upper(text: &str) -> String {
    escape(&text.to_uppercase()).into_owned()
}

fn text_of(value: &fstructure::Value) -> Option<String> {
    match value {
        fstructure::Value::Atom(atom) => Some(upper(atom)),
        fstructure::Value::Form(form) => Some(format!("!{}", upper(&form.name))),
        fstructure::Value::Matrix(_) => None,
    }
}

impl<'a> Builder<'a> {
    fn nodes(&self, unit: MatrixId) -> impl DoubleEndedIterator<Item = Node<'a>> + Clone + use<'a> {
        let tree = self.tree;
        self.fstructure.matrices[unit].nodes.iter().map(move |&index| tree.node(index))
    }

    fn rules_in(&self, unit: MatrixId) -> impl Iterator<Item = &'a Rule> + use<'a> {
        let nodes = self.nodes(unit);
        let applies = move |rule: &&Rule| {
            rule.within.is_empty()
                || nodes.clone().any(|node| rule.within.contains(&node.data().category))
        };
        self.rules.iter().filter(applies)
    }

    fn statements(
        &self,
        unit: MatrixId,
        is_about: impl Fn(&Subject) -> bool,
    ) -> Vec<&'a Statement> {
        self.rules_in(unit)
            .filter(|rule| is_about(&rule.subject))
            .flat_map(|rule| &rule.statements)
            .collect()
    }

    fn state_all(&mut self, part: PartId, statements: &[&Statement]) {
        for Statement { path, value } in statements {
            value.iter().for_each(|value| self.description.state(part, path, value));
        }
    }

    /// The name that a rule gives to any of the nodes, or else the last one's own.
    fn category(&self, unit: MatrixId, nodes: &[Node]) -> Option<String> {
        let is_named = |categories: &[CategoryId]| {
            nodes.iter().any(|node| categories.contains(&node.data().category))
        };
        let named = self.statements(
            unit,
            |subject| matches!(subject, Subject::Category(listed) if is_named(listed)),
        );
        path_in(&named)
            .and_then(<[_]>::first)
            .cloned()
            .or_else(|| nodes.last()?.category().map(upper))
    }

    fn fill(&mut self, unit: MatrixId) {
        let (part, matrix) = (self.description.homes[&unit], &self.fstructure.matrices[unit]);
        let phrases: Vec<Node> = self.nodes(unit).filter(|node| node.word().is_none()).collect();
        let mut words = std::mem::take(&mut self.words[unit]);
        let mut category = self.category(unit, &phrases);
        if let Some(category) = &category {
            self.description.state(part, &["PHR.CAT".into()], category);
        } else if let [word] = words[..] {
            category = self.word(unit, part, word);
            words.clear();
        }
        let bundle: Vec<String> =
            category.map(|category| format!("{category}.FEAT")).into_iter().collect();
        self.state_all(part, &self.statements(unit, |subject| *subject == Subject::Unit));

        // Each constituent with its path, and the rank of its rule, which decides among shared
        // ones.
        let mut constituents: Vec<(usize, Vec<String>, Constituent)> = Vec::new();
        for (name, value) in &matrix.features {
            let is_about = |subject: &Subject| match (subject, value) {
                (Subject::Feature(feature, Some(wanted)), fstructure::Value::Atom(atom)) => {
                    (feature, wanted) == (name, atom)
                }
                (subject, _) => {
                    matches!(subject, Subject::Feature(feature, None) if feature == name)
                }
            };
            let rule = self.rules_in(unit).enumerate().find(|(_, rule)| is_about(&rule.subject));
            let statements: Vec<&Statement> =
                rule.iter().flat_map(|(_, rule)| &rule.statements).collect();
            self.state_all(part, &statements);
            let path = match (rule, value) {
                (Some(_), _) => path_in(&statements).unwrap_or_default().to_vec(),
                (None, fstructure::Value::Atom(_)) => [&bundle[..], &[upper(name)]].concat(),
                (None, fstructure::Value::Form(_)) => [&bundle[..], &["LEX".into()]].concat(),
                (None, fstructure::Value::Matrix(_)) => vec![upper(name)],
            };
            let rank = rule.map_or(usize::MAX, |(rank, _)| rank);
            match (text_of(value), matrix_of(value).map(|id| &self.fstructure.matrices[id])) {
                (Some(text), _) => self.description.state(part, &path, &text),
                (_, Some(set))
                    if is_numbered(&path) && set.features.is_empty() && set.nodes.is_empty() =>
                {
                    constituents.extend(
                        set.members
                            .iter()
                            .map(|member| (rank, path.clone(), Constituent::Value(member))),
                    );
                }
                _ => constituents.push((rank, path, Constituent::Value(value))),
            }
        }
        constituents.extend(
            matrix
                .members
                .iter()
                .map(|member| (usize::MAX, vec![NEW.into()], Constituent::Value(member))),
        );
        constituents.extend(
            words.into_iter().map(|word| (0, self.word_path(unit, word), Constituent::Word(word))),
        );
        self.number(&mut constituents);
        constituents.sort_by_key(|&(rank, ..)| rank);
        for (_, path, constituent) in constituents {
            let Some((name, holders)) = path.split_last() else { continue };
            let holder = self.description.descend(part, holders);
            self.place(unit, holder, name, constituent);
        }
    }

    fn number(&self, constituents: &mut [(usize, Vec<String>, Constituent)]) {
        constituents.sort_by_key(|&(.., constituent)| match constituent {
            Constituent::Word(node) => Some(node),
            Constituent::Value(value) => {
                self.fstructure.matrices[matrix_of(value)?].nodes.first().copied()
            }
        });
        let mut counts = rustc_hash::FxHashMap::<_, usize>::default();
        for (_, path, _) in constituents.iter_mut().filter(|(_, path, _)| is_numbered(path)) {
            let count = counts.entry(path.clone()).and_modify(|count| *count += 1).or_insert(1);
            path.last_mut()
                .into_iter()
                .for_each(|last| *last = format!("{}{count}", last.trim_end_matches(NEW)));
        }
    }

    fn place(&mut self, unit: MatrixId, holder: PartId, name: &str, constituent: Constituent) {
        match constituent {
            Constituent::Word(word) => {
                let part = self.description.add_part(holder, name);
                self.word(unit, part, word);
            }
            Constituent::Value(&fstructure::Value::Matrix(inner)) => {
                // A shared unit is written out in the one whose phrase it stands in.
                let mother = self
                    .nodes(inner)
                    .next()
                    .map(|node| node.data().mother)
                    .filter(|&mother| mother != NONE);
                let stands_here = mother
                    .is_none_or(|mother| self.fstructure.of_node[mother as usize] == unit)
                    || self.fstructure.matrices[inner].references == 1;
                if stands_here && !self.description.homes.contains_key(&inner) {
                    self.settle(holder, name, inner);
                } else {
                    let name = self.description.add(holder, name, Value::Reference(inner));
                    self.references.push_back((holder, name, inner));
                }
            }
            Constituent::Value(value) => drop(self.description.add(
                holder,
                name,
                Value::Text(text_of(value).unwrap_or_default()),
            )),
        }
    }

    fn settle(&mut self, holder: PartId, name: &str, unit: MatrixId) {
        let home = self.description.add_part(holder, name);
        self.description.homes.insert(unit, home);
        self.queue.push_back(unit);
    }

    fn morphology(&self, node: Node) -> Option<Morphology> {
        let readings = self.sentence?.readings(node.span().start).iter();
        let mut fitting = readings.filter(|reading| reading.category == node.data().category);
        fitting.find_map(|reading| {
            self.tree.grammar().dictionary().morphology(node.word()?, reading.origin)
        })
    }

    fn word_statements(&self, unit: MatrixId, node: Node) -> Vec<&'a Statement> {
        let ending = self.morphology(node).map(|morphology| morphology.ending);
        self.statements(unit, |subject| match subject {
            Subject::Word(categories, wanted) => {
                categories.contains(&node.data().category)
                    && (wanted.is_none() || *wanted == ending)
            }
            _ => false,
        })
    }

    fn word_path(&self, unit: MatrixId, word: usize) -> Vec<String> {
        let node = self.tree.node(word);
        let is_head = self.fstructure.of_node[word] == unit;
        let own = || vec![node.position().filter(|_| !is_head).map_or("HEAD".into(), upper)];
        path_in(&self.word_statements(unit, node)).map_or_else(own, <[_]>::to_vec)
    }

    /// Describes a word down to its characters, and returns its category.
    fn word(&mut self, unit: MatrixId, part: PartId, word: usize) -> Option<String> {
        let node = self.tree.node(word);
        let (category, statements) =
            (self.category(unit, &[node]), self.word_statements(unit, node));
        self.description.parts[part].word = Some(self.places[node.span().start]);
        category
            .iter()
            .for_each(|category| self.description.state(part, &["WORD.CAT".into()], category));
        let whole = || (node.word().unwrap_or_default().into(), String::new());
        let (stem, ending) = self
            .morphology(node)
            .map_or_else(whole, |morphology| (morphology.stem, morphology.ending));
        let is_of_stem = |statement: &&Statement| {
            statement.value.is_some() && statement.path.first().is_some_and(|first| first == "STEM")
        };
        if ending.is_empty() && !statements.iter().any(is_of_stem) {
            self.spell(part, &stem);
            self.state_all(part, &statements);
            return category;
        }
        let morphs = [("STEM", stem, "STEM"), ("FLEX", ending, ".FLEX")]
            .into_iter()
            .filter(|(_, text, _)| !text.is_empty());
        let morphs: Vec<_> = morphs
            .map(|(name, text, suffix)| (self.description.add_part(part, name), text, suffix))
            .collect();
        morphs.iter().for_each(|(morph, text, _)| self.spell(*morph, text));
        self.state_all(part, &statements);
        for (morph, _, suffix) in &morphs {
            self.description.state(
                *morph,
                &["MORPH.CAT".into()],
                &format!("{}{suffix}", category.as_deref().unwrap_or("")),
            );
        }
        if morphs.len() == 2 {
            self.description.add(part, "ORDER", Value::Text("<STEM FLEX>".into()));
        }
        category
    }

    fn spell(&mut self, part: PartId, morph: &str) {
        let chars = self.description.add_part(part, "CHARS");
        let pairs = morph.chars().zip(1usize..).map(|(character, number)| {
            let is_one_capital = character.to_uppercase().count() == 1;
            (
                number.to_string(),
                Value::Text(if is_one_capital {
                    upper(&character.to_string())
                } else {
                    character.into()
                }),
            )
        });
        self.description.parts[chars].pairs.extend(pairs);
    }
}

fn is_numbered(path: &[String]) -> bool {
    path.last().is_some_and(|last| last.ends_with(NEW))
}
