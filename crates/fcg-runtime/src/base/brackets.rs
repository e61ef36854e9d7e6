//! The one reader of trees in bracket notation.
//!
//! It takes any text, and leaves it to its callers to say which sequences of events they allow.

/// What the reader meets. Labels and leaves are slices of the text, and leaves are still escaped.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bracket<'a> {
    /// `(label leaf)`: a whole lexical node or bare word.
    Word { label: &'a str, leaf: &'a str },
    /// Any other `(`, with its label or else with nothing.
    Open { label: &'a str },
    /// The `)` of an `Open`, or one too many.
    Close,
    /// Text that is neither a label nor the only leaf of a node.
    Stray(&'a str),
}

/// Reads a text in bracket notation, in linear time and constant space.
#[derive(Debug, Clone)]
pub struct Brackets<'a> {
    text: &'a str,
    start: usize,
    at: usize,
}

impl<'a> Brackets<'a> {
    pub fn new(text: &'a str) -> Self {
        Self::starting_at(text, 0)
    }

    pub fn starting_at(text: &'a str, at: usize) -> Self {
        Self { text, start: at, at }
    }

    /// The offset at which the last event began; after the last one, the length of the text.
    pub fn start(&self) -> usize {
        self.start
    }

    /// After an `Open`, whether a node comes next.
    #[inline(always)]
    pub fn is_at_node(&self) -> bool {
        self.byte() == Some(b'(')
    }

    /// The offset just after the next few brackets and runs of text, for pointing at a fault.
    pub fn offset_after(mut self, tokens: usize) -> usize {
        for _ in 0..tokens {
            self.skip_space();
            if self.take_text().is_empty() {
                self.at = self.text.len().min(self.at + 1);
            }
        }
        self.at
    }

    #[inline(always)]
    fn byte(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    #[inline(always)]
    fn skip_space(&mut self) {
        while let Some(b' ' | b'\t'..=b'\r') = self.byte() {
            self.at += 1;
        }
    }

    #[inline(always)]
    fn take_text(&mut self) -> &'a str {
        let start = self.at;
        self.at = text_end(self.text.as_bytes(), start);
        // Control characters other than white space belong to the word.
        while let Some(..b'\t' | 0x0e..b' ') = self.byte() {
            self.at = text_end(self.text.as_bytes(), self.at + 1);
        }
        &self.text[start..self.at]
    }

    /// Reads on from just after a `(`.
    #[inline(always)]
    fn node(&mut self) -> Bracket<'a> {
        self.skip_space();
        let label = self.take_text();
        self.skip_space();
        if self.is_at_node() {
            return Bracket::Open { label };
        }

        let after_label = self.at;
        let leaf = self.take_text();
        self.skip_space();
        if !leaf.is_empty() && self.byte() == Some(b')') {
            self.at += 1;
            return Bracket::Word { label, leaf };
        }
        self.at = after_label;
        Bracket::Open { label }
    }
}

impl<'a> Iterator for Brackets<'a> {
    type Item = Bracket<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Bracket<'a>> {
        self.skip_space();
        self.start = self.at;
        Some(match self.byte()? {
            b'(' => {
                self.at += 1;
                self.node()
            }
            b')' => {
                self.at += 1;
                Bracket::Close
            }
            _ => Bracket::Stray(self.take_text()),
        })
    }
}

/// The offset of the first bracket, space or control character from `at` on.
#[inline(always)]
fn text_end(bytes: &[u8], mut at: usize) -> usize {
    const ONES: u64 = u64::MAX / 255;
    // Eight bytes at a time. A borrow can flag a wrong byte only above a right one.
    while let Some(chunk) = bytes[at..].first_chunk() {
        let chunk = u64::from_le_bytes(*chunk);
        let less_than = |chunk: u64, bound: u8| {
            chunk.wrapping_sub(ONES * u64::from(bound)) & !chunk & (ONES << 7)
        };
        let ends = less_than(chunk, b' ' + 1) | less_than(chunk ^ (ONES * u64::from(b'(')), 2);
        if ends != 0 {
            return at + ends.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    at + bytes[at..].iter().take_while(|byte| !matches!(byte, 0..=b' ' | b'(' | b')')).count()
}
