//! The changes to entries, patterns, compounds, token units and tag mappings.

use std::collections::{BTreeMap, BTreeSet};

use fcg_runtime::Grammar;
use fcg_runtime::internals::{Origin, RuleBook};
use fcg_runtime::tables::*;
use fcg_syntax::quoted;
use fst::Streamer;

use super::descriptions::Descriptions;
use super::report::LexicalChange;
use super::{Pair, category_names};
use crate::patterns::{Direction, for_each_match};

/// More changed patterns than this are reported one by one, without asking whether they amount to
/// the same.
const MOST_PATTERNS_COMPARED: usize = 8;

/// `where` clauses are compared as written, and so only if `compares_conditions`: a rewording that
/// changes no category's language is no change.
pub(super) fn changes(
    grammars: Pair,
    descriptions: &[Descriptions; 2],
    compares_conditions: bool,
) -> Vec<LexicalChange> {
    let lexicons = grammars.map(|grammar| &grammar.tables().lexicon);
    let has_conditions =
        compares_conditions && grammars.iter().all(|grammar| grammar.tables().rules.is_some());
    let mut changes = Vec::new();

    let mut words =
        grammars[0].dictionary().words().op().add(grammars[1].dictionary().words()).union();
    while let Some((word, rows)) = words.next() {
        let word = String::from_utf8_lossy(word);
        let mut sides = [BTreeSet::new(), BTreeSet::new()];
        for row in
            rows.iter().filter(|row| row.value < lexicons[row.index].word_classes.len() as u64)
        {
            sides[row.index] = entries(
                grammars[row.index],
                &descriptions[row.index],
                &word,
                row.value as u32,
                has_conditions,
            );
        }
        changes.extend(change("word", quoted(&word), sides));
    }

    changes.extend(pattern_changes(grammars, descriptions, has_conditions));

    changes.extend(compound_changes(grammars, descriptions));

    let (no_units, mut seen) = (Blob::default(), BTreeSet::new());
    let units = lexicons.map(|lexicon| lexicon.token_dfa.as_ref().unwrap_or(&no_units));
    let is_settled = units[0].0 == units[1].0
        || for_each_match(&units, Direction::Forwards, |unit, matches| {
            let sides = [0, 1]
                .map(|side| BTreeSet::from_iter(matches[side].then(|| "one token".to_owned())));
            let found = change("token", format!("such as {}", quoted(unit)), sides);
            changes.extend(found.filter(|_| seen.insert(matches[0])));
        });
    changes.extend((!is_settled && seen.is_empty()).then(|| unsettled("token")));

    let mut mappings: BTreeMap<String, [BTreeSet<String>; 2]> = BTreeMap::new();
    for (side, grammar) in grammars.into_iter().enumerate() {
        for mapping in lexicons[side].mappings.ids() {
            let effects = effects(grammar, &descriptions[side], mapping, has_conditions);
            mappings.entry(tags_of(lexicons[side], mapping)).or_default()[side].extend(effects);
        }
    }
    changes.extend(mappings.into_iter().filter_map(|(tags, sides)| change("tag", tags, sides)));
    changes
}

fn change(
    kind: &'static str,
    subject: String,
    [old, new]: [BTreeSet<String>; 2],
) -> Option<LexicalChange> {
    let (removed, added) =
        (old.difference(&new).cloned().collect(), new.difference(&old).cloned().collect());
    (old != new).then_some(LexicalChange { kind, subject, removed, added })
}

/// Stands for rules that are written differently, and whose automata are too large to compare to
/// the end.
fn unsettled(kind: &'static str) -> LexicalChange {
    let added = vec!["changed, and too large to compare".into()];
    LexicalChange { kind, subject: "rules".into(), removed: Vec::new(), added }
}

/// The `where` clauses of which one must hold, or nothing if there are none.
fn conditions(grammar: &Grammar, conditions: &[u32]) -> String {
    let clause = |&condition: &u32| {
        let constraints =
            grammar.tables().rules.iter().flat_map(|rules| &rules.conditions[condition]);
        let written = BTreeSet::from_iter(
            constraints.map(|rule| RuleBook::new(grammar.tables()).constraint(rule)),
        );
        format!(" where {}", Vec::from_iter(written).join(", "))
    };
    conditions.iter().map(clause).collect()
}

/// A category as a pattern or a mapping gives it, with the `where` that its bits stand for.
fn given(
    grammar: &Grammar,
    category: CategoryId,
    bits: ConditionBits,
    has_conditions: bool,
) -> String {
    let Tables { phrases, lexicon, rules, .. } = grammar.tables();
    let class = lexicon.unlisted_class(phrases, category, 0, bits);
    let own = rules
        .as_ref()
        .filter(|_| has_conditions)
        .map_or(&[][..], |rules| &rules.class_conditions[class]);
    phrases.category_names[category].to_owned() + &conditions(grammar, own)
}

fn weighted(text: String, weight: Weight) -> String {
    if weight == 0 { text } else { format!("{text} weight {}", f64::from(weight) / 1000.0) }
}

fn entries(
    grammar: &Grammar,
    descriptions: &Descriptions,
    word: &str,
    row: u32,
    has_conditions: bool,
) -> BTreeSet<String> {
    let Tables { phrases, lexicon, .. } = grammar.tables();
    let describe = |found: &WordEntry| {
        let entry = &lexicon.entries[found.entry];
        let mut text = phrases.category_names[entry.category].to_owned();
        if has_conditions && entry.condition != NONE {
            text += &conditions(grammar, &[entry.condition]);
        }
        let origin = Origin::of_entry(found);
        let lemma = grammar
            .dictionary()
            .morphology(word, origin)
            .map(|parts| parts.lemma)
            .filter(|lemma| lemma != word);
        text.extend(lemma.map(|lemma| format!(" lemma {}", quoted(&lemma))));
        weighted(text, entry.weight)
            + &descriptions.of_words(&lexicon.derivations[entry.derivation])
    };
    lexicon.word_classes[row].iter().filter(|found| !found.is_folded).map(describe).collect()
}

/// Patterns that both grammars have are set aside, and the others compared by the words that they
/// match.
fn pattern_changes(
    grammars: Pair,
    descriptions: &[Descriptions; 2],
    has_conditions: bool,
) -> Vec<LexicalChange> {
    let [old, new] = [0, 1].map(|side| {
        let (grammar, lexicon) = (grammars[side], &grammars[side].tables().lexicon);
        let describe = |pattern: u32| {
            let Pattern { tier, weight, rule, condition } = lexicon.patterns[pattern];
            let how = match tier {
                0 => String::new(),
                1 => " guessed".into(),
                BESIDE => {
                    format!(" guessed beside {}", any_of(grammar, &lexicon.coinage.beside[pattern]))
                }
                _ => " guessed last".into(),
            };
            let names = lexicon.pattern_categories[pattern]
                .iter()
                .map(|&id| given(grammar, id, condition, has_conditions));
            BTreeSet::from_iter(names.map(|name| {
                weighted(format!("{name}{how}"), weight) + &descriptions[side].of_words(&[rule])
            }))
        };
        BTreeMap::from_iter(
            lexicon
                .pattern_dfas
                .iter()
                .zip(0..)
                .map(|(dfa, pattern)| ((&dfa.0, describe(pattern)), dfa)),
        )
    });
    let own = |side: usize| {
        let (ours, theirs) = if side == 0 { (&old, &new) } else { (&new, &old) };
        ours.iter()
            .filter(|(key, _)| !theirs.contains_key(key))
            .map(move |((_, readings), &dfa)| (side, readings, dfa))
    };
    let changed = Vec::from_iter(own(0).chain(own(1)));
    let (mut changes, mut seen) = (Vec::new(), BTreeSet::new());
    for patterns in changed.chunks(if changed.len() > MOST_PATTERNS_COMPARED {
        1
    } else {
        MOST_PATTERNS_COMPARED
    }) {
        seen.clear();
        let is_settled = for_each_match(
            &Vec::from_iter(patterns.iter().map(|&(_, _, dfa)| dfa)),
            Direction::Backwards,
            |word, matches| {
                let mut sides = [BTreeSet::new(), BTreeSet::new()];
                for (&(side, readings, _), _) in
                    patterns.iter().zip(matches).filter(|(_, matches)| **matches)
                {
                    sides[side].extend(readings.iter().cloned());
                }
                let found = change("pattern", format!("such as {}", quoted(word)), sides);
                changes.extend(
                    found.filter(|found| seen.insert((found.removed.clone(), found.added.clone()))),
                );
            },
        );
        changes.extend((!is_settled && seen.is_empty()).then(|| unsettled("pattern")));
    }
    changes
}

fn any_of(grammar: &Grammar, categories: &[CategoryId]) -> String {
    let names =
        categories.iter().map(|&category| &grammar.tables().phrases.category_names[category]);
    Vec::from_iter(BTreeSet::from_iter(names)).join(" or ")
}

/// Compares, link by link, what each kind of first part can go before.
fn compound_changes(grammars: Pair, descriptions: &[Descriptions; 2]) -> Vec<LexicalChange> {
    let mut by_link: BTreeMap<String, [BTreeSet<String>; 2]> = BTreeMap::new();
    let mut pattern_names = PatternNames::default();
    for (side, grammar) in grammars.into_iter().enumerate() {
        let coinage = &grammar.tables().lexicon.coinage;
        for (compound, id) in coinage.compounds.iter().zip(0..) {
            let listed = Some(any_of(grammar, &coinage.first_categories[id]))
                .filter(|names| !names.is_empty());
            let matched = pattern_names.of(&coinage.first_dfas[id as usize]);
            let last = weighted(any_of(grammar, &coinage.last_categories[id]), compound.weight)
                + &descriptions[side].of_words(&[compound.rule]);

            for link in &coinage.links[id] {
                let written = match [link.dropped, link.added].map(|text| &coinage.letters[text]) {
                    ["", added] => quoted(added),
                    letters => quoted(&letters.join("/")),
                };
                let joins =
                    listed.iter().chain(&matched).map(|first| format!("{first} before {last}"));
                by_link.entry(format!("link {written}")).or_default()[side].extend(joins);
            }
        }
    }
    by_link.into_iter().filter_map(|(link, sides)| change("compound", link, sides)).collect()
}

/// Names patterns by an example. Those that match the same words have one name.
#[derive(Default)]
struct PatternNames<'g>(Vec<(&'g Blob, String)>);

impl<'g> PatternNames<'g> {
    /// `None` if it matches nothing.
    fn of(&mut self, pattern: &'g Blob) -> Option<String> {
        let is_same = |known: &Blob| {
            let mut differs = false;
            let note = |_: &str, matches: &[bool]| differs |= matches[0] != matches[1];
            known.0 == pattern.0
                || for_each_match(&[known, pattern], Direction::Backwards, note) && !differs
        };
        if let Some((_, name)) = self.0.iter().find(|(known, _)| is_same(known)) {
            return Some(name.clone());
        }

        let mut example = None;
        for_each_match(&[pattern], Direction::Backwards, |word, _| {
            example.get_or_insert_with(|| quoted(word));
        });
        let name = format!("pattern {} (such as {})", self.0.len() + 1, example?);
        self.0.push((pattern, name.clone()));
        Some(name)
    }
}

/// The conditions of a mapping.
pub(super) fn tags_of(lexicon: &Lexicon, mapping: u32) -> String {
    let condition = |&tag: &u32| {
        let tag = &lexicon.tags[tag];
        let marked = |mark, keyword| Some(format!("{keyword} {}", quoted(tag.strip_prefix(mark)?)));
        marked(LEMMA_MARK, "lemma")
            .or_else(|| marked(FORM_MARK, "word"))
            .unwrap_or_else(|| quoted(tag))
    };
    Vec::from_iter(BTreeSet::from_iter(lexicon.mapping_tags[mapping].iter().map(condition)))
        .join(", ")
}

/// The categories that a mapping gives or lets through, and its description.
fn effects(
    grammar: &Grammar,
    descriptions: &Descriptions,
    mapping: u32,
    has_conditions: bool,
) -> Vec<String> {
    let lexicon = &grammar.tables().lexicon;
    let Mapping { weight, rule, condition } = lexicon.mappings[mapping];
    let listed = category_names(grammar, &lexicon.mapping_filters[mapping])
        .into_iter()
        .map(|name| format!("{name} if listed"));
    let given = lexicon.mapping_categories[mapping]
        .iter()
        .map(|&id| given(grammar, id, condition, has_conditions));
    let description = Some(descriptions.of_words(&[rule]).trim_start().to_owned())
        .filter(|block| !block.is_empty());
    given.chain(listed).map(|text| weighted(text, weight)).chain(description).collect()
}
