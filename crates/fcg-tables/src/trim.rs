//! Trimming the recognizer to what some phrase can use.
//!
//! In a trimmed recognizer every step can be followed to the end of a phrase, so the chart knows a
//! dead end when it comes to one. The compiler trims; tables of version 1 are trimmed as they load.

use crate::{Corner, EdgeId, Lexicon, NONE, Phrases, Recognizer, Rows, Step, SymbolId};

impl Recognizer {
    /// Removes the steps and the corners that no words can complete, in linear time.
    pub fn trim(&mut self, phrases: &Phrases, lexicon: &Lexicon) {
        let is_productive = self.productive_symbols(phrases, lexicon);
        if phrases.columns.iter().all(|column| is_productive[column.symbol as usize]) {
            return;
        }

        let is_live = self.live_edges(&is_productive);
        let is_kept =
            |step: Step| is_productive[step.symbol as usize] && is_live[step.target as usize];
        self.exits = self.exits.filtered(&mut |_, &step| is_kept(self.steps[step]));
        self.opens = self.opens.filtered(&mut |_, &edge| !self.exits[edge].is_empty());
        self.trim_corners(phrases);
    }

    /// Whether each symbol covers some words.
    fn productive_symbols(&self, phrases: &Phrases, lexicon: &Lexicon) -> Vec<bool> {
        let mut classes = lexicon.unlisted_classes(phrases);
        classes.extend(lexicon.word_classes.values().iter().map(|word| word.class));
        for category in phrases.categories.iter() {
            if phrases
                .states
                .get(category.start_state as usize)
                .is_some_and(|state| state.is_viable)
            {
                classes.push(category.class);
            }
        }

        let mut is_productive = vec![false; self.symbol_count()];
        for class in classes {
            is_productive[phrases.classes[class].symbol as usize] = true;
        }
        // A set comes after its members.
        for (member, set) in self.implies.pairs() {
            is_productive[set as usize] |= is_productive[member as usize];
        }
        is_productive
    }

    /// Whether productive symbols lead from each edge to one that completes something.
    fn live_edges(&self, is_productive: &[bool]) -> Vec<bool> {
        let steps = self.exits.pairs().map(|(edge, step)| (edge, self.steps[step]));
        let usable = steps.filter(|(_, step)| is_productive[step.symbol as usize]);
        let sources =
            Rows::grouped(self.edge_count(), usable.map(|(edge, step)| (step.target, edge)));

        let mut is_live = vec![false; self.edge_count()];
        let mut pending: Vec<EdgeId> =
            self.completes.ids().filter(|&edge| !self.completes[edge].is_empty()).collect();
        while let Some(edge) = pending.pop() {
            if !std::mem::replace(&mut is_live[edge as usize], true) {
                pending.extend(&sources[edge]);
            }
        }
        is_live
    }

    /// Keeps the corners of a class after which one of its categories can still end.
    fn trim_corners(&mut self, phrases: &Phrases) {
        let with_phrases =
            phrases.categories.iter().filter(|category| category.start_state != NONE);
        let symbols = with_phrases
            .map(|category| (phrases.classes[category.class].symbol, category.start_state));
        let start_states = Rows::grouped(self.symbol_count(), symbols);

        // By symbol, the latest mother that it was found to be a viable corner of.
        let mut corner_of = vec![NONE; self.symbol_count()];
        let mut marked = NONE;
        self.corners = self.corners.filtered(&mut |mother: SymbolId, corner: &Corner| {
            if std::mem::replace(&mut marked, mother) != mother {
                for arc in start_states[mother].iter().flat_map(|&state| &phrases.arcs[state]) {
                    if phrases.states[arc.target].is_viable {
                        corner_of[phrases.columns[arc.column].symbol as usize] = mother;
                    }
                }
            }
            // The corners of a set are its members.
            start_states[mother].is_empty() || corner_of[corner.symbol as usize] == mother
        });
    }
}
