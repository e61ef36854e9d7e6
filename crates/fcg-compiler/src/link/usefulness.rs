//! Which states, categories and rules can be part of a sentence. The runtime needs some of this;
//! the rest makes warnings.

use fcg_automata::Dfa;
use fcg_syntax::Diagnostic;
use fcg_tables::*;
use index_vec::{IndexVec, index_vec};

use crate::components::{components, is_cycle, listed};
use crate::proof::automata::Automata;
use crate::proof::recipe::{Letter, Recipe, RecipeId, Recipes, Rule, RuleId};
use crate::resolve::Resolved;
use crate::row_set::sorted;

pub(crate) fn assess(grammar: &mut Resolved, recipes: &Recipes, automata: &Automata) {
    mark_viable(&mut grammar.phrases, &grammar.lexicon);
    rank_classes(grammar);
    warn_of_categories(grammar);
    warn_of_rules(grammar, recipes, automata);
}

/// Whether each category has words.
fn categories_with_words(phrases: &Phrases, lexicon: &Lexicon) -> Vec<bool> {
    let mut has_words = vec![false; phrases.categories.len()];
    let listed = lexicon.entries.iter().map(|entry| entry.category);
    for category in listed.chain(lexicon.open_categories()) {
        has_words[category as usize] = true;
    }
    has_words
}

/// Marks the states from which words can lead to a final state.
///
/// This is the usual search for a context-free grammar's productive symbols, with two worklists: a
/// filled class unblocks columns, and a viable start state fills its class. It looks at each arc
/// and each member once.
fn mark_viable(phrases: &mut Phrases, lexicon: &Lexicon) {
    // A final state is viable whatever its arcs.
    let arcs = || {
        phrases
            .states
            .ids()
            .filter(|&state| !phrases.states[state].is_final)
            .flat_map(|state| phrases.arcs[state].iter().map(move |arc| (state, arc)))
    };
    let into_state = Rows::grouped(
        phrases.states.len(),
        arcs().map(|(source, arc)| (arc.target, (source, arc.column))),
    );
    let columns_of = Rows::grouped(
        phrases.classes.len(),
        phrases.members.pairs().map(|(column, member)| (member.class, column)),
    );
    let with_phrases = phrases.categories.iter().filter(|category| category.start_state != NONE);
    let started = Rows::grouped(
        phrases.states.len(),
        with_phrases.map(|category| (category.start_state, category.class)),
    );

    let mut classes = lexicon.unlisted_classes(phrases);
    classes.extend(lexicon.word_classes.values().iter().map(|word| word.class));
    let mut states: Vec<StateId> =
        phrases.states.ids().filter(|&state| phrases.states[state].is_final).collect();
    let mut is_filled = vec![false; phrases.classes.len()];
    // For each column that nothing fills yet, the states that it would make viable.
    let mut blocked: Vec<Option<Vec<StateId>>> = vec![Some(Vec::new()); phrases.columns.len()];

    loop {
        if let Some(class) = classes.pop() {
            if !std::mem::replace(&mut is_filled[class as usize], true) {
                states.extend(
                    columns_of[class]
                        .iter()
                        .filter_map(|&column| blocked[column as usize].take())
                        .flatten(),
                );
            }
        } else if let Some(state) = states.pop() {
            if !std::mem::replace(&mut phrases.states[state].is_viable, true) {
                classes.extend(&started[state]);
                for &(source, column) in &into_state[state] {
                    blocked[column as usize].as_mut().unwrap_or(&mut states).push(source);
                }
            }
        } else {
            return;
        }
    }
}

fn has_phrases(phrases: &Phrases, category: CategoryId) -> bool {
    phrases
        .states
        .get(phrases.categories[category].start_state as usize)
        .is_some_and(|state| state.is_viable)
}

/// A category whose phrases can have one daughter, with the classes of the two.
struct Unary {
    category: CategoryId,
    mother: ClassId,
    daughter: ClassId,
}

fn unary_branches(phrases: &Phrases) -> Vec<Unary> {
    let mut branches = Vec::new();
    for category in phrases.categories.ids().filter(|&category| has_phrases(phrases, category)) {
        let Category { class: mother, start_state, .. } = phrases.categories[category];
        let ending =
            phrases.arcs[start_state].iter().filter(|arc| phrases.states[arc.target].is_final);
        let members = ending.flat_map(|arc| &phrases.members[arc.column]);
        branches.extend(members.map(|member| Unary { category, mother, daughter: member.class }));
    }
    branches
}

/// Orders the classes so that an only daughter comes before its mother, and warns of cycles.
fn rank_classes(grammar: &mut Resolved) {
    let phrases = &mut grammar.phrases;
    let branches = unary_branches(phrases);
    let edges = branches.iter().map(|branch| (branch.mother, branch.daughter));
    let only_daughters = Rows::grouped(phrases.classes.len(), edges);

    let mut component_of = vec![0; phrases.classes.len()];
    for (component, index) in components(&only_daughters).iter().zip(0..) {
        let below = component.iter().flat_map(|&class| &only_daughters[class]);
        let rank = below.map(|&daughter| phrases.classes[daughter].rank + 1).max().unwrap_or(0);
        let is_cyclic = is_cycle(&only_daughters, component);
        for &class in component {
            phrases.classes[class] = Class { rank, is_cyclic, symbol: NONE };
            component_of[class as usize] = index;
        }
    }

    let on_cycles = sorted(branches.iter().filter_map(|branch| {
        let component = component_of[branch.mother as usize];
        (component == component_of[branch.daughter as usize])
            .then_some((component, branch.category))
    }));
    for cycle in on_cycles.chunk_by(|(a, _), (b, _)| a == b) {
        let (_, first) = cycle[0];
        let span = grammar.category_span(first);
        grammar.report.warn("unary cycles", || {
            let names = listed(
                cycle.iter().map(|&(_, category)| &grammar.phrases.category_names[category]),
            );
            let message = format!("unary cycle: {names} can dominate itself and nothing else");
            let help = "sentences with such a phrase have endless trees, and their count is `inf`";
            Diagnostic::warning(message).at(span).help(help)
        });
    }
}

/// Whether each category can stand in, or be, a start category or one of the `fragments`.
fn reachable_categories(
    phrases: &Phrases,
    lexicon: &Lexicon,
    fragments: &[CategoryId],
) -> Vec<bool> {
    let actual = phrases.categories.ids().filter(|&category| phrases.is_actual(category));
    let own = actual.map(|category| (phrases.categories[category].class, category));
    let listed = lexicon
        .word_classes
        .values()
        .iter()
        .map(|word| (word.class, lexicon.entries[word.entry].category));
    let special =
        lexicon.mention_classes.values().iter().map(|special| (special.class, special.category));
    let categories_of = Rows::grouped(phrases.classes.len(), own.chain(listed).chain(special));

    let is_new =
        |seen: &mut [bool], id: u32| id != NONE && !std::mem::replace(&mut seen[id as usize], true);
    let mut seen_categories = vec![false; phrases.categories.len()];
    let mut seen_states = vec![false; phrases.states.len()];
    let mut seen_columns = vec![false; phrases.columns.len()];
    let mut seen_classes = vec![false; phrases.classes.len()];

    let mut categories = [phrases.start_categories.as_slice(), fragments].concat();
    let mut states = Vec::new();
    while let Some(category) = categories.pop() {
        let start = phrases.categories[category].start_state;
        if is_new(&mut seen_categories, category) && is_new(&mut seen_states, start) {
            states.push(start);
        }
        while let Some(state) = states.pop() {
            for arc in &phrases.arcs[state] {
                states.extend(is_new(&mut seen_states, arc.target).then_some(arc.target));
                if is_new(&mut seen_columns, arc.column) {
                    let members = phrases.members[arc.column]
                        .iter()
                        .filter(|member| is_new(&mut seen_classes, member.class));
                    categories.extend(members.flat_map(|member| &categories_of[member.class]));
                }
            }
        }
    }
    seen_categories
}

fn warn_of_categories(grammar: &mut Resolved) {
    let phrases = &grammar.phrases;
    let has_words = categories_with_words(phrases, &grammar.lexicon);
    let is_reachable =
        reachable_categories(phrases, &grammar.lexicon, &grammar.fragment_categories);
    for category in phrases.categories.ids().filter(|&category| phrases.is_actual(category)) {
        let name = &phrases.category_names[category];
        let span = grammar.category_span(category);
        if !has_words[category as usize] && !has_phrases(phrases, category) {
            let why = match phrases.categories[category] {
                Category { schema: NONE, .. } => "it has no schema and no words",
                Category { start_state: NONE, .. } => {
                    "no daughters that its `config` rules allow meet its schema and constraints"
                }
                _ => "it needs a daughter that can dominate nothing",
            };
            let warning =
                || Diagnostic::warning(format!("the category `{name}` is empty")).label(span, why);
            grammar.report.warn("empty categories", warning);
        } else if !is_reachable[category as usize] && !phrases.start_categories.is_empty() {
            let warning = || {
                Diagnostic::warning(format!("the category `{name}` is unreachable"))
                    .label(span, "no start category leads to it")
            };
            grammar.report.warn("unreachable categories", warning);
        }
    }
}

/// Whether each rule has a part in the recipe's language. Only a `config` rule can lack one here: a
/// recipe leaves out the `order` rules that cannot apply.
fn applying_rules(recipe: &Recipe, automaton: &Dfa) -> IndexVec<RuleId, bool> {
    let mut is_read: IndexVec<Letter, bool> = index_vec![false; recipe.alphabet().end.index()];
    for arc in automaton.states().flat_map(|state| automaton.arcs(state)) {
        is_read[Letter::from_raw(arc.symbol)] = true;
    }

    let applies = |rule: &Rule| match rule {
        Rule::Config { max, letters, .. } => {
            *max > 0 && letters.iter().any(|&letter| is_read[letter])
        }
        _ => true,
    };
    recipe.rules.iter().map(applies).collect()
}

fn warn_of_rules(grammar: &mut Resolved, recipes: &Recipes, automata: &Automata) {
    let applying: IndexVec<RecipeId, _> = (recipes.distinct.iter().zip(automata))
        .map(|(recipe, automaton)| applying_rules(recipe, automaton))
        .collect();
    let mut applies = vec![false; grammar.place_spans.len()];
    for instance in &recipes.instances {
        for (rule, &place) in instance.places.iter_enumerated() {
            applies[place as usize] |= applying[instance.recipe][rule];
        }
    }

    let configs = grammar
        .rules
        .configs
        .iter()
        .map(|config| (config.place, "no phrase of these mothers can have this daughter here"));
    let orders =
        grammar.rules.orders.iter().map(|order| (order.place, "no position can hold two of these"));
    for (place, why) in configs.chain(orders).filter(|&(place, _)| !applies[place as usize]) {
        let warning = || {
            Diagnostic::warning("this rule never applies")
                .label(grammar.place_spans[place as usize], why)
        };
        grammar.report.warn("rules that never apply", warning);
    }
}

#[cfg(test)]
mod tests {
    use crate::Compiler;

    #[test]
    fn fragment_categories_and_their_daughters_count_as_reached() {
        let grammar = r#"schema P = p; category S uses P; category Loose;
            category Run is Loose uses P; category A; category B;
            config [S, A, p]; config [Run, B, p]; word "a": A; word "b": B; start S;"#;
        let compile =
            |more: &str| Compiler::new().compile_str("g.fcg", &format!("{grammar}{more}"));
        let warnings = compile("").unwrap().warnings().to_owned();
        assert!(
            warnings.contains("`Run` is unreachable") && warnings.contains("`B` is unreachable")
        );
        assert_eq!(compile("fragment Loose;").unwrap().warnings(), "");
        assert!(
            compile("fragment Lose;").unwrap_err().to_string().contains("unknown category `Lose`")
        );
    }
}
