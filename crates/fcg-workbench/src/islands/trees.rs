//! Reading the best tree of an island off the chart.

use std::cmp::Reverse;
use std::ops::Range;

use fcg_runtime::internals::{Place, Score, TreeBuilder};
use fcg_runtime::tables::*;

use super::chart::{Chart, Found, IMPOSSIBLE, Shape};

/// A node that is still to be written.
struct Goal {
    start: usize,
    found: Found,
    position: FieldId,
}

impl Chart<'_> {
    /// Appends a fragment under the top node, and returns its score. With the class `NONE` it is a
    /// word by itself.
    pub fn write_fragment(
        &mut self,
        span: Range<usize>,
        class: ClassId,
        top: Place,
        builder: &mut TreeBuilder,
    ) -> Score {
        let found = self.of_class(span.start, span.end, class).unwrap_or_else(|| {
            let (category, weight) = self
                .best_reading(span.start)
                .map_or((NONE, 0), |best| (best.category, best.weight));
            Found {
                end: span.end as u32,
                class,
                score: weight as Score,
                category,
                shape: Shape::Word,
            }
        });
        let mut goals = vec![(Goal { start: span.start, found, position: NONE }, top)];
        while let Some((Goal { start, found, position }, mother)) = goals.pop() {
            let Found { category, shape, .. } = found;
            let end = found.end as usize;
            let span = (self.stretch.start + start) as u32..(self.stretch.start + end) as u32;
            let daughters = match shape {
                Shape::Word => {
                    builder.word(category, span.start, mother.at(position));
                    continue;
                }
                Shape::SoleDaughter { class, position } => {
                    Vec::from_iter(self.of_class(start, end, class).map(|found| Goal {
                        start,
                        found,
                        position,
                    }))
                }
                Shape::Branching => self.daughters(category, start, end),
            };
            let inside = builder.phrase(category, span, mother.at(position));
            goals.extend(daughters.into_iter().rev().map(|goal| (goal, inside)));
        }
        found.score
    }

    fn of_class(&self, start: usize, end: usize, class: ClassId) -> Option<Found> {
        self.found(start, end).iter().find(|found| found.class == class).copied()
    }

    /// The best two or more daughters of a phrase.
    fn daughters(&mut self, category: CategoryId, mut start: usize, end: usize) -> Vec<Goal> {
        let phrases = self.phrases;
        let (mut state, mut daughters) = (phrases.categories[category].start_state, Vec::new());
        while start < end {
            let last_end = if daughters.is_empty() { end - 1 } else { end };
            let (mut best, mut step) = (IMPOSSIBLE, None);
            for arc in &phrases.arcs[state] {
                for filler in self.column(arc.column, start).range().rev() {
                    let (middle, score) = (self.fillers[filler].0 as usize, self.fillers[filler].1);
                    if middle <= last_end {
                        let total = score + self.edge_score(arc.target, middle, end);
                        (best, step) =
                            if total > best { (total, Some((arc, middle))) } else { (best, step) };
                    }
                }
            }
            let Some((arc, middle)) = step else { break };
            let fillers = phrases.members[arc.column].iter().filter_map(|member| {
                Some((self.of_class(start, middle, member.class)?, member.weight))
            });
            let best = fillers
                .min_by_key(|(found, weight)| Reverse(found.score as i64 + i64::from(*weight)));
            let position = phrases.columns[arc.column].position;
            daughters.extend(best.map(|(found, _)| Goal { start, found, position }));
            (state, start) = (arc.target, middle);
        }
        daughters
    }
}
