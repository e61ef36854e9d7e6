//! A small automaton drawn as SVG: its states in a row, and its arcs as bows over and under them.

use std::collections::BTreeMap;

use fcg_automata::Dfa;

use fcg_formats::trees::html::escape;

/// Sizes in pixels.
const SPACING: usize = 140;
const RADIUS: usize = 14;
/// How much higher a bow is for each state that it passes.
const RISE: usize = 24;
const MARGIN: usize = 62;
const LONGEST_LABEL: usize = 16;

/// The label of the arcs between each pair of states.
pub(super) type Labels = BTreeMap<(u32, u32), String>;

/// Each state's place in the row. The reverse of a post-order sends as few arcs leftwards as it
/// can.
pub(super) fn places(dfa: &Dfa) -> Vec<usize> {
    let (mut places, mut left) = (vec![None; dfa.state_count()], dfa.state_count());
    let mut pending = Vec::from_iter(dfa.start().map(|start| (start, false)));
    while let Some((state, is_done)) = pending.pop() {
        if is_done {
            left -= 1;
            places[state as usize] = Some(left);
        } else if places[state as usize].is_none() {
            places[state as usize] = Some(0);
            pending.push((state, true));
            pending.extend(dfa.arcs(state).iter().map(|arc| (arc.target, false)));
        }
    }
    places.into_iter().map(Option::unwrap_or_default).collect()
}

pub(super) fn svg(dfa: &Dfa, labels: &Labels) -> String {
    let places = places(dfa);
    let ends = |&(source, target): &(u32, u32)| (places[source as usize], places[target as usize]);
    let longest = |length: fn((usize, usize)) -> usize| {
        labels.keys().map(ends).map(length).max().unwrap_or(0)
    };
    let y = 22 + RADIUS + RISE * longest(|(source, target)| target.saturating_sub(source + 1));
    let height = y + 66 + RISE * longest(|(source, target)| source.saturating_sub(target + 1));
    let (x, width) = (
        |place: usize| MARGIN + place * SPACING,
        2 * MARGIN + places.len().saturating_sub(1) * SPACING,
    );

    let (mut lines, mut texts) =
        (format!("<path d=\"M{} {y}H{}\"/>", MARGIN - 40, MARGIN - RADIUS), String::new());
    for (states, label) in labels {
        let (source, target) = ends(states);
        let (from, to, middle) = (x(source), x(target), x(source).midpoint(x(target)));
        let (path, label_y) = if source == target {
            (format!("M{} {}c-22 36 36 36 14 0", from - 7, y + 12), y + 54)
        } else if target == source + 1 {
            (format!("M{} {y}H{}", from + RADIUS, to - RADIUS), y - 5)
        } else if target > source {
            let (foot, rise) = (y - 11, RISE * (target - source - 1));
            (
                format!(
                    "M{} {foot}Q{middle} {} {} {foot}",
                    from + 9,
                    foot as isize - 2 * rise as isize,
                    to - 9
                ),
                foot - rise - 4,
            )
        } else {
            let (foot, fall) = (y + 8, RISE * (source - target));
            (
                format!("M{} {foot}Q{middle} {} {} {foot}", from - 12, foot + 2 * fall, to + 12),
                foot + fall + 13,
            )
        };
        let shown: String = label
            .chars()
            .take(LONGEST_LABEL)
            .chain(label.chars().nth(LONGEST_LABEL).map(|_| '…'))
            .collect();
        lines += &format!("<path d=\"{path}\"/>");
        texts += &format!(
            "<text x=\"{middle}\" y=\"{label_y}\"><title>{}</title>{}</text>",
            escape(label),
            escape(&shown)
        );
    }
    for (state, place) in dfa.states().zip(places.iter().copied()) {
        let radii = [RADIUS].into_iter().chain(dfa.is_final(state).then_some(RADIUS - 3));
        lines.extend(
            radii.map(|radius| format!("<circle cx=\"{}\" cy=\"{y}\" r=\"{radius}\"/>", x(place))),
        );
        texts +=
            &format!("<text class=\"state\" x=\"{}\" y=\"{}\">{place}</text>", x(place), y + 4);
    }
    format!(
        "<svg class=\"automaton\" role=\"img\" width=\"{width}\" \
         height=\"{height}\">{lines}{texts}</svg>"
    )
}
