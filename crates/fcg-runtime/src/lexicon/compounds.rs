//! Reading an unlisted word as first part, link and last part.

use fcg_tables::text::lower_case;
use fcg_tables::{CompoundClass, MentionId, WordEntry};

use super::{Dictionary, Origin, Reading};

/// The longest compound, in bytes.
const MAX_COMPOUND_BYTES: usize = 100;
/// The fewest characters of any part but the first.
const SHORTEST_PART: usize = 3;

/// Appends the readings of a [composed](fcg_tables::text::composed) word as a compound.
pub(super) fn push_readings(
    dictionary: Dictionary,
    word: &str,
    mention: MentionId,
    readings: &mut Vec<Reading>,
) {
    let lexicon = &dictionary.tables.lexicon;
    let coinage = &lexicon.coinage;
    if coinage.compounds.is_empty() || word.len() > MAX_COMPOUND_BYTES {
        return;
    }

    let mut splitter = Splitter { dictionary, word, dead_ends: [0; fcg_tables::MAX_COMPOUNDS] };
    let first = readings.len();
    for (cut, _) in word.char_indices().skip(1) {
        let last_part = &word[cut..];
        if readings.len() > first || is_short(last_part) {
            return;
        }

        let spellings = splitter.entries(last_part);
        // A word in lower case is not of a kind that is listed with a capital.
        let tried = if word.starts_with(char::is_lowercase) { 2 } else { 3 };
        for statement in coinage.compounds.ids() {
            for (spelling, entries) in spellings[..tried].iter().enumerate() {
                // The readings of one category must have one class, and so come from one word.
                let earlier = first..readings.len();
                for listed in *entries {
                    let category = lexicon.entries[listed.entry].category;
                    if !coinage.last_categories[statement].contains(&category)
                        || readings[earlier.clone()].iter().any(|had| had.category == category)
                    {
                        continue;
                    }
                    let Some(starts_folded) = splitter.beginning(statement, cut) else { break };

                    let origin = Origin {
                        entry: listed.entry,
                        is_folded: lexicon.fold_case && starts_folded && spelling == 0,
                        compound: Some(statement as u8),
                        ..Origin::NOWHERE
                    };
                    let weight = coinage.compounds[statement].weight;
                    let mut reading = dictionary.listed_reading(listed, weight, origin);
                    let key =
                        CompoundClass { mention, category, last_part: listed.class, class: 0 };
                    let at = coinage.classes.partition_point(|known| *known < key);
                    reading.class =
                        coinage.classes.get(at).map_or(listed.class, |known| known.class);
                    readings.push(reading);
                }
            }
        }
    }
}

fn is_short(part: &str) -> bool {
    part.chars().nth(SHORTEST_PART - 1).is_none()
}

struct Splitter<'a> {
    dictionary: Dictionary<'a>,
    word: &'a str,
    /// For each statement, a bit for each length at which the word has no beginning.
    dead_ends: [u128; fcg_tables::MAX_COMPOUNDS],
}

impl<'a> Splitter<'a> {
    /// The entries of a part in lower case, as it is written, and with a capital.
    fn entries(&self, part: &str) -> [&'a [WordEntry]; 3] {
        let lower = lower_case(part);
        let find = |spelling: &str| self.dictionary.entries(spelling);
        let capitalized = self.dictionary.tables.lexicon.coinage.capitalized(&lower);
        let as_written = if lower == part { &[] } else { find(part) };
        [find(&lower), as_written, capitalized.as_deref().map_or(&[], find)]
    }

    /// If the word up to `end` is one or more first parts, each with a link: whether the very first
    /// is listed in lower case.
    fn beginning(&mut self, statement: u32, end: usize) -> Option<bool> {
        if self.dead_ends[statement as usize] >> end & 1 != 0 {
            return None;
        }

        let lexicon = &self.dictionary.tables.lexicon;
        let coinage = &lexicon.coinage;
        let categories = &coinage.first_categories[statement];
        let fits =
            |listed: &WordEntry| categories.contains(&lexicon.entries[listed.entry].category);
        let pattern = &self.dictionary.matchers.first_parts[statement as usize];

        let mut by_pattern = None;
        let mut part = String::new();
        for link in &coinage.links[statement] {
            let added = &coinage.letters[link.added];
            let parts = match self.word[..end].split_at_checked(end.wrapping_sub(added.len())) {
                Some((parts, written)) if lower_case(written) == added => parts,
                _ => continue,
            };

            for (start, _) in parts.char_indices() {
                part.clear();
                part.push_str(&parts[start..]);
                part.push_str(&coinage.letters[link.dropped]);
                if start > 0 && is_short(&part) {
                    break;
                }

                let found = self.entries(&part).iter().position(|entries| entries.iter().any(fits));
                let is_folded = match (found, start) {
                    (Some(spelling), 0) => Some(spelling == 0),
                    (Some(_), _) => self.beginning(statement, start),
                    (None, _) => None,
                };
                if is_folded.is_some() {
                    return is_folded;
                }
                if start == 0 && pattern.matches(&part) {
                    by_pattern = Some(false);
                }
            }
        }

        self.dead_ends[statement as usize] |= u128::from(by_pattern.is_none()) << end;
        by_pattern
    }
}
