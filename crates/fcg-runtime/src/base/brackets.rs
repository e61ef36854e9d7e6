//! The one reader of trees in bracket notation.
//!
//! It takes any text, and leaves it to its callers to say which sequences of events they allow.

use wide::u8x16;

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

    /// After a `Word`, the text between its brackets.
    #[inline(always)]
    pub fn inside(&self) -> &'a str {
        &self.text[self.start + 1..self.at - 1]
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
        let rest = self.text.as_bytes()[start..].iter();
        self.at +=
            rest.take_while(|byte| !matches!(byte, b' ' | b'\t'..=b'\r' | b'(' | b')')).count();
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
        if let Some(event) = self.evenly_spaced() {
            return Some(event);
        }
        self.spaced_anyhow()
    }
}

/// The bytes that are classified at once.
const WINDOW: usize = 32;

/// A bit for each bracket, space or control character.
#[inline(always)]
fn delimiters(window: &[u8; WINDOW]) -> u32 {
    let of_half = |half: [u8; 16]| {
        let bytes = u8x16::new(half);
        let is_low = bytes.min(u8x16::splat(b' ')).cmp_eq(bytes);
        let is_bracket = (bytes | u8x16::splat(1)).cmp_eq(u8x16::splat(b')'));
        (is_low | is_bracket).move_mask() as u32
    };
    let halves = window.as_chunks().0;
    of_half(halves[0]) | of_half(halves[1]) << 16
}

impl<'a> Brackets<'a> {
    /// The next event, if it is written as `parse` would write it and one window shows it whole.
    #[inline(always)]
    fn evenly_spaced(&mut self) -> Option<Bracket<'a>> {
        let bytes = self.text.as_bytes();
        let first = *bytes.get(self.at)?;
        let start = self.at + usize::from(first == b' ');
        if first == b')' {
            (self.start, self.at) = (start, start + 1);
            return Some(Bracket::Close);
        }

        let (&[b'('], rest) = bytes.get(start..)?.split_first_chunk()? else { return None };
        let window = rest.first_chunk::<WINDOW>()?;
        let delimiters = delimiters(window);
        let space = delimiters.trailing_zeros() as usize;
        let end = (delimiters & delimiters.wrapping_sub(1)).trailing_zeros() as usize;
        let closer = *window.get(end)?;
        if space == 0 || window[space] != b' ' {
            return None;
        }

        let inner = self.text.get(start + 1..start + 1 + end)?;
        let (label, leaf) = (inner.get(..space)?, inner.get(space + 1..)?);
        let (event, length) = match (closer, leaf.is_empty()) {
            (b'(', true) => (Bracket::Open { label }, 1 + end),
            (b')', false) => (Bracket::Word { label, leaf }, 2 + end),
            _ => return None,
        };
        (self.start, self.at) = (start, start + length);
        Some(event)
    }

    #[inline(always)]
    fn spaced_anyhow(&mut self) -> Option<Bracket<'a>> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_windows_show_what_single_bytes_do() {
        let pieces =
            ["(", ")", " ", "(NP:obj ", "(N:n hus)", "å", "\t", "\u{1}", "*", &"w".repeat(28)];
        for index in 0..pieces.len().pow(5) {
            let text: String = (0..5)
                .map(|place| pieces[index / pieces.len().pow(place) % pieces.len()])
                .collect();
            let text = text + &" ".repeat(index % 3 * WINDOW / 2);
            let (mut both, mut plain) = (Brackets::new(&text), Brackets::new(&text));
            while let Some(event) = plain.spaced_anyhow() {
                assert_eq!(both.next(), Some(event), "{text:?}");
                assert_eq!((both.start, both.at), (plain.start, plain.at), "{text:?}");
            }
            assert_eq!(both.next(), None);
        }
    }
}
