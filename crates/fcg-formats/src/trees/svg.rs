//! A t-structure drawn as SVG.

use fcg_runtime::{Node, Tree};
use unicode_width::UnicodeWidthStr;

use super::html::escape;

/// Sizes in pixels. Text is not measured, so a character gets the room of a wide one.
const CHARACTER: usize = 8;
const GAP: usize = 14;
const LEVEL: usize = 52;
const LINE: usize = 15;
const POSITION_COLOUR: &str = "#2a7ab0";
const GUESS_COLOUR: &str = "#c2570c";

/// Where a node's label is centred, and the top of it.
#[derive(Debug, Clone, Copy, Default)]
struct Spot {
    x: usize,
    y: usize,
}

/// Each subtree gets a band as wide as its daughters' together, or as its own label if that is
/// wider.
fn layout(tree: &Tree) -> (Vec<Spot>, usize) {
    let count = tree.data().len();
    let (mut widths, mut spots, mut lefts) =
        (vec![0; count], vec![Spot::default(); count], vec![0; count]);
    let below = |node: Node, widths: &[usize]| {
        node.daughters().map(|daughter| widths[daughter.index()]).sum::<usize>()
    };
    for node in (0..count).rev().map(|index| tree.node(index)) {
        let texts = [node.category(), node.position(), node.word()].into_iter().flatten();
        let own = texts.map(UnicodeWidthStr::width).max().unwrap_or(0) * CHARACTER + GAP;
        widths[node.index()] = own.max(below(node, &widths));
    }
    for node in tree.nodes() {
        let mut left = lefts[node.index()] + (widths[node.index()] - below(node, &widths)) / 2;
        spots[node.index()].x = lefts[node.index()] + widths[node.index()] / 2;
        for daughter in node.daughters().map(|daughter| daughter.index()) {
            (lefts[daughter], spots[daughter].y) = (left, spots[node.index()].y + LEVEL);
            left += widths[daughter];
        }
    }
    (spots, widths[0])
}

/// One `<svg>` element that needs no style sheet. Positions stand above categories, and the words
/// in a line.
pub fn svg(tree: &Tree) -> String {
    let (spots, width) = layout(tree);
    let baseline = spots.iter().map(|spot| spot.y).max().unwrap_or(0) + LEVEL + LINE / 2;
    let height = baseline + LINE / 2;
    let (mut branches, mut stems, mut labels) = (String::new(), String::new(), String::new());
    for (node, &Spot { x, y }) in tree.nodes().zip(&spots) {
        let mut label = |text: Option<&str>, y: usize, style: &str| {
            labels.extend(
                text.map(|text| format!(r#"<text x="{x}" y="{y}"{style}>{}</text>"#, escape(text))),
            );
        };
        label(
            node.position(),
            y + LINE - 3,
            &format!(r#" fill="{POSITION_COLOUR}" font-size="12""#),
        );
        label(node.category(), y + 2 * LINE - 3, r#" font-weight="600""#);
        let colour = if node.is_guessed() { GUESS_COLOUR } else { "currentColor" };
        label(
            node.word(),
            baseline,
            &format!(r#" font-style="italic" font-size="14" fill="{colour}""#),
        );
        if let Some(mother) = spots.get(node.data().mother as usize) {
            branches += &format!("M{} {}L{x} {y}", mother.x, mother.y + 2 * LINE + 2);
        }
        if node.word().is_some() {
            stems += &format!(
                "M{x} {}V{}",
                y + if node.category().is_some() { 2 * LINE } else { LINE } + 2,
                baseline - LINE
            );
        }
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" role=\"img\" font-family=\"sans-serif\" \
         font-size=\"13\" text-anchor=\"middle\" fill=\"currentColor\"><title>{}</title><g \
         fill=\"none\" stroke=\"#8a9099\"><path d=\"{branches}\"/><path d=\"{stems}\" \
         stroke-dasharray=\"2 3\"/></g>{labels}</svg>",
        escape(&super::sentence_text(tree))
    )
}
