//! Why a tree has no f-structure.

use fcg_tables::NONE;
use fcg_tables::text::composed;

use super::words::Words;
use crate::base::{Clash, ClashSide, Quote, Rejection, RejectionKind, abridged};
use crate::check::RuleBook;
use crate::forest::NodeData;

/// The steps spent on finding the clash that explains most.
const DIAGNOSIS_STEPS: u64 = 10_000;
/// Longer runs of words are quoted by their ends.
const MOST_WORDS_QUOTED: usize = 6;

fn quote(words: Words, node: &NodeData) -> Quote {
    let span = node.start as usize..node.end as usize;
    let form = |at| abridged(&composed(words.sentence.form(at))).into_owned();
    let texts: Vec<String> = match span.len() > MOST_WORDS_QUOTED {
        true => vec![
            form(span.start),
            form(span.start + 1),
            "…".into(),
            form(span.end - 2),
            form(span.end - 1),
        ],
        false => span.clone().map(form).collect(),
    };
    Quote { words: span, text: texts.join(" ") }
}

/// The first phrase whose category recurs in the non-branching chain above it.
pub(super) fn repeated_phrase(nodes: &[NodeData]) -> Option<&NodeData> {
    nodes.iter().filter(|node| node.is_phrase).find(|node| {
        let above = std::iter::successors(nodes.get(node.mother as usize), |above| {
            nodes.get(above.mother as usize)
        });
        above
            .take_while(|above| (above.start, above.end) == (node.start, node.end))
            .any(|above| above.category == node.category)
    })
}

/// The reason that a tree has no f-structure.
pub(super) fn rejection(words: Words, nodes: &[NodeData]) -> Rejection {
    if let Some(node) = repeated_phrase(nodes) {
        let category = &words.tables().phrases.category_names[node.category];
        let message = format!(
            "no f-structure: {category} recurs in a non-branching chain over {}",
            quote(words, node)
        );
        return Rejection::new(RejectionKind::Ungrammatical, Some(node.start as usize), message);
    }

    let mut solver = super::solver(words.section, words, nodes);
    solver.set_max_steps(DIAGNOSIS_STEPS + 50 * nodes.len() as u64);

    let book = RuleBook::new(words.tables());
    let side = |side: fcg_features::Side| {
        let place =
            side.source.map_or(NONE, |(annotation, _)| words.section.annotations[annotation].place);
        ClashSide {
            value: side.value,
            source: side.source.map(|(_, node)| quote(words, &nodes[node])),
            rule: book.place(place),
            message: book.message(place).map(String::from),
        }
    };
    let clashes = solver.clashes().into_iter().map(|clash| Clash {
        kind: clash.kind,
        path: clash.path,
        within: (clash.node > 0).then(|| quote(words, &nodes[clash.node])),
        sides: clash.sides.map(side),
    });
    let clashes: Vec<Clash> = clashes.collect();

    let texts: Vec<String> = clashes.iter().map(Clash::to_string).collect();
    let message = if texts.is_empty() {
        "no f-structure meets the constraints".into()
    } else {
        texts.join("; or else ")
    };

    // Of the two sources, the narrower points best at the fault.
    let sources = clashes
        .iter()
        .take(1)
        .flat_map(|clash| &clash.sides)
        .filter_map(|side| side.source.as_ref());
    let word = sources
        .min_by_key(|source| (source.words.len(), std::cmp::Reverse(source.words.start)))
        .map(|source| source.words.start);
    Rejection::new(RejectionKind::Ungrammatical, word.or(Some(0)), message).with_clashes(clashes)
}
