//! The descriptions of a text that comes some lines at a time.

use crate::description::{Describer, Input};
use crate::expression::{Notation, Place, ReadError, Reader};

/// An unfinished description longer than this is read again only when its text has doubled.
const EAGER_BYTES: usize = 64 << 10;

/// Reads each description once its last line has come. After a malformed one, reading goes on at
/// the next line that begins with `(`.
#[derive(Debug, Default)]
pub struct Inputs {
    text: String,
    at: usize,
    place: Option<Place>,
    is_recovering: bool,
    awaited_bytes: usize,
    has_ended: bool,
    notation: Notation,
}

/// The descriptions of a whole text.
pub fn read_inputs(text: &str) -> Inputs {
    Inputs { text: text.into(), has_ended: true, ..Inputs::default() }
}

impl Inputs {
    pub fn new(notation: Notation) -> Self {
        Self { notation, ..Self::default() }
    }

    /// Adds whole lines, and returns the number of bytes that wait to be read.
    pub fn push(&mut self, lines: &str) -> usize {
        self.text.drain(..std::mem::take(&mut self.at));
        self.text.push_str(lines);
        self.text.len()
    }

    /// Passes over a line that could not be read. It returns the descriptions before it, and gives
    /// up the one that it stands in.
    pub fn skip_line(&mut self) -> Vec<Result<Input, ReadError>> {
        self.awaited_bytes = 0;
        let before = self.by_ref().collect();
        let line = self.place.map_or(1, |place| place.line)
            + self.text[self.at..].matches('\n').count()
            + 1;
        *self = Self {
            place: Some(Place { line, column: 1 }),
            is_recovering: true,
            ..Self::new(self.notation)
        };
        before
    }

    /// Says that no more lines will come.
    pub fn end(&mut self) {
        (self.has_ended, self.awaited_bytes) = (true, 0);
    }
}

impl Iterator for Inputs {
    type Item = Result<Input, ReadError>;

    /// `None` until more lines have come.
    fn next(&mut self) -> Option<Self::Item> {
        let rest = Some(&self.text[self.at..]).filter(|rest| rest.len() >= self.awaited_bytes)?;
        let mut reader = Reader::new(rest, self.notation);
        reader.place = self.place.unwrap_or(reader.place);
        if self.is_recovering && !reader.is_at_line_with_opener() {
            reader.recover();
        }
        let start = reader.next_place();
        (self.at, self.place) = (self.text.len() - reader.rest.len(), Some(reader.place));
        let (line, mut ahead) = (start?.line, reader.clone());
        let input = ahead.expression(0).and_then(|expression| {
            if ahead.is_at_closer() {
                ahead.expression(0)?;
            }
            let mut describer = Describer::new(self.notation);
            let description = describer.top(&expression)?;
            Ok(Input { description, line, warnings: describer.warnings })
        });
        (self.is_recovering, self.awaited_bytes) = (false, 0);
        match input {
            Ok(_) => reader = ahead,
            Err(_) if ahead.has_run_out && !self.has_ended => {
                self.awaited_bytes =
                    if rest.len() > EAGER_BYTES { 2 * reader.rest.len() } else { 0 };
                return None;
            }
            Err(_) => {
                reader.recover();
                self.is_recovering = true;
            }
        }
        (self.at, self.place) = (self.text.len() - reader.rest.len(), Some(reader.place));
        Some(input)
    }
}

#[test]
fn lines_that_come_one_at_a_time_read_as_the_whole_text() {
    let text = "((a b))\n((a\n  b)) ; x\n\n((a b)))\n (skipped)\n((a \"b\n()\n((a b)\n((c d))\n";
    let shown = |input: Result<Input, ReadError>| input.map(|input| input.line);
    let (mut inputs, mut found) = (Inputs::default(), Vec::new());
    for line in text.split_inclusive('\n') {
        inputs.push(line);
        found.extend(inputs.by_ref().map(shown));
    }
    assert_eq!(found.len(), 5);
    inputs.end();
    found.extend(inputs.map(shown));
    assert_eq!(found, read_inputs(text).map(shown).collect::<Vec<_>>());
    assert_eq!(found.iter().flatten().collect::<Vec<_>>(), [&1, &2, &8, &10]);
}
