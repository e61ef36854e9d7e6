//! Daughters whose features reach no mother, because their `config` rule has no description.

use fcg_features::program::{Condition, DOWN, Program, Slot, UP};
use fcg_syntax::Diagnostic;
use fcg_tables::functional::{AnnotationId, Section};
use fcg_tables::{CategoryId, ChoiceId, NONE};

use crate::resolve::Resolved;

/// A daughter that has features is worth a warning if no rule at all attaches it, or if its sisters
/// are attached. Otherwise its mother may just hold parts that are judged each by itself.
pub(crate) fn warn(grammar: &mut Resolved, section: &Section) {
    let Resolved { loaded, phrases, lexicon, rules, ancestors, report, .. } = grammar;
    let defines = |slot, counts_forms| {
        let holds = defining(&section.program, slot, counts_forms);
        move |annotation: AnnotationId| {
            section.annotations.get(annotation as usize).is_some_and(|found| {
                holds[section.program.description(found.description).condition as usize]
            })
        }
    };
    let defines_up = defines(UP, true);
    let defines_down = defines(DOWN, true);
    // A category often gives a semantic form to all its words, whether or not they need one.
    let defines_more_than_form = defines(UP, false);
    let named = |choice: ChoiceId| {
        rules.choices[choice].iter().filter(|named| !named.is_word).map(|named| named.id as usize)
    };

    // Each of these is first set for the categories that rules name, and then inherited.
    let mut has_daughters = vec![false; ancestors.len()];
    let mut is_attached = vec![false; ancestors.len()];
    let mut names_sisters = vec![false; ancestors.len()];
    for (config, licence) in rules.configs.iter().zip(section.licences.iter()) {
        let Some(annotation) = section.annotations.get(licence.annotation as usize) else {
            continue;
        };
        let description = section.program.description(annotation.description);
        for mother in named(config.mothers) {
            has_daughters[mother] |= defines_down(licence.annotation);
            names_sisters[mother] |= description.names_left || description.names_right;
        }
        named(config.daughter).for_each(|daughter| is_attached[daughter] = true);
    }
    let inherited = |own: Vec<bool>| -> Vec<bool> {
        ancestors.iter().map(|above| above.iter().any(|&id| own[id as usize])).collect()
    };
    let [has_daughters, is_attached, names_sisters] =
        [has_daughters, is_attached, names_sisters].map(inherited);

    let mut has_features: Vec<bool> = section
        .category_annotations
        .iter()
        .map(|own| own.iter().any(|&id| defines_more_than_form(id)))
        .collect();
    let gives_features = |&rule: &u32| defines_up(section.lexical[rule].annotation);
    for entry in lexicon.entries.iter() {
        has_features[entry.category as usize] |=
            lexicon.derivations[entry.derivation].iter().any(gives_features);
    }
    for (pattern, category) in lexicon.pattern_categories.pairs() {
        has_features[category as usize] |= gives_features(&lexicon.patterns[pattern].rule);
    }
    for (compound, category) in lexicon.coinage.last_categories.pairs() {
        let rule = lexicon.coinage.compounds[compound].rule;
        has_features[category as usize] |=
            phrases.categories[category].is_lexical && gives_features(&rule);
    }
    for (mapping, category) in lexicon.mapping_categories.pairs() {
        has_features[category as usize] |= gives_features(&lexicon.mappings[mapping].rule);
    }

    // For each category, an actual one under it with features; and one that is never attached.
    let mut described = vec![NONE; ancestors.len()];
    let mut lost = vec![NONE; ancestors.len()];
    for category in phrases.categories.ids().filter(|&category| phrases.is_actual(category)) {
        let at = category as usize;
        for &ancestor in ancestors[at].iter().filter(|_| has_features[at] || has_daughters[at]) {
            described[ancestor as usize] = category;
            if !is_attached[at] && phrases.categories[category].schema == NONE {
                lost[ancestor as usize] = category;
            }
        }
    }

    for (config, written) in rules.configs.iter().zip(&loaded.syntax.configs) {
        let any_mother = |holds: &[bool]| named(config.mothers).any(|mother| holds[mother]);
        if written.description.is_some() || any_mother(&names_sisters) {
            continue;
        }
        let suspects: &[CategoryId] = if any_mother(&has_daughters) { &described } else { &lost };
        let mut daughters = named(config.daughter).map(|daughter| suspects[daughter]);
        let Some(daughter) = daughters.find(|&daughter| daughter != NONE) else { continue };
        report.warn("daughters whose features reach no mother", || {
            let name = &phrases.category_names[daughter];
            Diagnostic::warning(format!("the features of `{name}` reach no mother"))
                .label(written.branch.span, "this rule has no description")
                .help("write `{ ^ = ! }` to share them, or `{ }` to leave them behind")
        });
    }
}

/// For each condition, whether it has an equation about a slot.
fn defining(program: &Program, slot: Slot, counts_forms: bool) -> Vec<bool> {
    let mut holds: Vec<bool> = Vec::with_capacity(program.conditions.len());
    for condition in &program.conditions {
        let counts = counts_forms || !matches!(condition, Condition::Predicate(..));
        holds.push(
            counts && condition.places().any(|place| place.slot == slot)
                || matches!(*condition, Condition::Reach { from, .. } if from == slot)
                || condition.parts().iter().any(|&part| holds[part as usize]),
        );
    }
    holds
}
