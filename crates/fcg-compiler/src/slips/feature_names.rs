//! Features that are named once, and look like a misspelling of another.
//!
//! Many real features are one letter apart, so the likelier the edit is to be meant, the more alike
//! the two features' values must be.

use std::collections::BTreeSet;

use fcg_features::program::{Condition, Leg, Name, Operand, Program, Test};
use fcg_features::{Atom, Feature};
use fcg_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use crate::report::Report;

/// Shorter names are all close to each other, and longer ones are not compared.
const LENGTHS: std::ops::RangeInclusive<usize> = 3..=40;
/// How many of the names that share all but one letter are compared.
const MOST_COMPARED: usize = 50;

/// Where the source names a feature.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Mention {
    pub first: Span,
    pub is_only: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sort {
    Form,
    Structure,
    Word,
    Number,
    /// An atom such as `+`, which unrelated features share.
    Sign,
}

/// What the descriptions say of one feature's values.
#[derive(Debug, Clone, Default)]
struct Values {
    sorts: BTreeSet<Sort>,
    /// Less the signs.
    atoms: BTreeSet<Atom>,
}

enum Edit {
    /// Letter case, or two letters in each other's place.
    Slip,
    /// One letter within a name of some length.
    Inner,
    /// The first letter, or a letter of a very short name.
    Doubtful,
}

pub(crate) fn warn(program: &Program, mentions: &FxHashMap<Feature, Mention>, report: &mut Report) {
    if !mentions.values().any(|mention| mention.is_only) {
        return;
    }
    let signature = &program.signature;
    let features = || (Feature::PRED.0..signature.feature_count() as u32).map(Feature);
    let letters = |feature| Vec::from_iter(signature.feature_name(feature).to_lowercase().chars());

    // Two names that are one edit apart are the same once each has lost at most one letter.
    let mut alike: FxHashMap<Vec<char>, Vec<Feature>> = FxHashMap::default();
    for feature in features() {
        for key in shortenings(&letters(feature)) {
            alike.entry(key).or_default().push(feature);
        }
    }

    let values = values(program);
    let only_mention = |feature| mentions.get(&feature).filter(|mention| mention.is_only);
    for feature in features().filter(|&feature| feature != Feature::PRED) {
        let Some(mention) = only_mention(feature) else { continue };
        let own = letters(feature);
        let is_twin = |&other: &Feature| {
            let [ours, theirs] = [feature, other].map(|feature| &values[feature.0 as usize]);
            // Of two that are both named once, the first stands for the pair.
            let is_new = other > feature || other == Feature::PRED || only_mention(other).is_none();
            is_new && edit(&own, &letters(other)).is_some_and(|edit| ours.suggest(edit, theirs))
        };
        let near = shortenings(&own).flat_map(|key| alike[&key].iter().take(MOST_COMPARED));
        let Some(twin) = near.copied().find(is_twin) else { continue };

        report.warn("features that look misspelt", || {
            let [name, other] = [feature, twin].map(|feature| signature.feature_name(feature));
            let message = format!("the feature `{name}` is named only once, and is like `{other}`");
            let warning = Diagnostic::warning(message).at(mention.first);
            (mentions.get(&twin).into_iter())
                .fold(warning, |warning, twin| warning.label(twin.first, "the other feature"))
                .help("if both are meant, declare the grammar's features with `feature`")
        });
    }
}

/// A name, and each way to leave out one of its letters.
fn shortenings(name: &[char]) -> impl Iterator<Item = Vec<char>> {
    let without = |at: usize| [&name[..at], name.get(at + 1..).unwrap_or_default()].concat();
    (0..=name.len()).filter(|_| LENGTHS.contains(&name.len())).map(without)
}

/// The one edit between two names in lower case. Numbered names, such as `OBJ2`, differ on purpose.
fn edit(ours: &[char], theirs: &[char]) -> Option<Edit> {
    let start = ours.iter().zip(theirs).take_while(|(a, b)| a == b).count();
    let rests = [&ours[start..], &theirs[start..]];
    let end = rests[0].iter().rev().zip(rests[1].iter().rev()).take_while(|(a, b)| a == b).count();
    let changed = rests.map(|rest| &rest[..rest.len() - end]);

    match changed {
        _ if changed.concat().iter().any(|letter| letter.is_numeric()) => None,
        [[], []] => Some(Edit::Slip),
        [[a, b], [c, d]] if (a, b) == (d, c) => Some(Edit::Slip),
        [[] | [_], [] | [_]] if start > 0 && ours.len().max(theirs.len()) > 3 => Some(Edit::Inner),
        [[] | [_], [] | [_]] => Some(Edit::Doubtful),
        _ => None,
    }
}

impl Values {
    /// Whether two features with these values, and names an edit apart, are probably one.
    fn suggest(&self, edit: Edit, other: &Self) -> bool {
        match edit {
            Edit::Slip => true,
            Edit::Inner if self.sorts.is_empty() || other.sorts.is_empty() => true,
            Edit::Inner => self.sorts.intersection(&other.sorts).any(|&sort| sort != Sort::Sign),
            Edit::Doubtful => !self.atoms.is_disjoint(&other.atoms),
        }
    }
}

fn values(program: &Program) -> Vec<Values> {
    let signature = &program.signature;
    let mut values = vec![Values::default(); signature.feature_count()];
    let mut note = |feature: Option<&Feature>, sort, atom: Option<Atom>| {
        if let Some(values) = feature.map(|feature| &mut values[feature.0 as usize]) {
            values.sorts.insert(sort);
            values.atoms.extend(atom.filter(|_| sort != Sort::Sign));
        }
    };
    note(Some(&Feature::PRED), Sort::Form, None);

    for condition in &program.conditions {
        for holder in condition.places().flat_map(|place| place.features.iter().rev().skip(1)) {
            note(Some(holder), Sort::Structure, None);
        }
        let (feature, name) = match condition {
            Condition::Equal(place, Operand::Atom(name)) => (place.features.last(), Some(name)),
            Condition::Equal(a, Operand::Place(b)) if b.features.is_empty() => {
                (a.features.last(), None)
            }
            Condition::Equal(a, Operand::Place(b)) if a.features.is_empty() => {
                (b.features.last(), None)
            }
            Condition::Member(_, place) | Condition::Predicate(place, ..) => {
                (place.features.last(), None)
            }
            Condition::Constraint(test) => match (test.subject.legs.last(), &test.test) {
                (Some(Leg::Feature(feature)), Test::Atom(name)) => (Some(feature), Some(name)),
                _ => continue,
            },
            _ => continue,
        };
        match name {
            None => note(feature, Sort::Structure, None),
            Some(Name::Lemma | Name::Word) => note(feature, Sort::Word, None),
            Some(&Name::Atom(atom)) => {
                note(feature, sort_of(signature.atom_name(atom)), Some(atom))
            }
        }
    }
    values
}

fn sort_of(atom: &str) -> Sort {
    match atom.chars().next() {
        Some(first) if first.is_numeric() => Sort::Number,
        Some(first) if first.is_alphabetic() => Sort::Word,
        _ => Sort::Sign,
    }
}
