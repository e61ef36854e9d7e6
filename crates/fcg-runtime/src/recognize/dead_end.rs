//! Finding the first word at which no analysis of a rejected sentence can go on.

use super::Indexed;
use super::chart::Chart;
use super::lookahead::{IS, OPENS};
use super::spans::{Expected, Spans};
use crate::lexicon::Sentence;
use fcg_tables::{CategoryId, NONE};

/// The length of the longest beginning of `sentence` that some sentence of the language shares.
///
/// The recognizer's edges stand for many categories at once, and so live longer than any one
/// analysis. This follows each category's own automaton over the constituents that the chart found.
pub(crate) fn viable_prefix(
    grammar: &Indexed,
    sentence: &Sentence,
    start: &[CategoryId],
    (chart, spans): (&Chart, &Spans),
    expected: &mut Expected,
) -> usize {
    let (phrases, phrase_categories) =
        (&grammar.tables.phrases, grammar.tables.phrase_categories());
    expected.reset(phrases.states.len(), sentence.len());
    for state in start
        .iter()
        .map(|&category| phrases.categories[category].start_state)
        .filter(|&state| state != NONE)
    {
        expected.add(state, 0);
    }
    let mut visited = rustc_hash::FxHashSet::default();
    for word in 0..sentence.len() {
        let lookahead = chart.lookahead(word);
        let readings = sentence.readings(word);
        let mut goes_on = word == 0
            && readings.iter().any(|reading| start.binary_search(&reading.category).is_ok());
        visited.clear();
        while let Some(state) = expected.next(word) {
            for arc in &phrases.arcs[state] {
                let symbol = phrases.columns[arc.column].symbol;
                if !lookahead.has(IS | OPENS, symbol) || !phrases.states[arc.target].is_viable {
                    continue;
                }
                if let Some(ends) = spans.ends(symbol, word) {
                    expected.add_all(arc.target, ends);
                }
                if !visited.insert(arc.column) {
                    continue;
                }
                for member in &phrases.members[arc.column] {
                    if lookahead.has(IS | OPENS, phrases.classes[member.class].symbol) {
                        goes_on |= readings.iter().any(|reading| reading.class == member.class);
                        for &category in &phrase_categories[member.class] {
                            expected.add(phrases.categories[category].start_state, word);
                        }
                    }
                }
            }
        }
        if !goes_on {
            return word;
        }
    }
    sentence.len()
}
