//! From valid UTF-8 to clean text, leaving alone the lines that already are.

use std::borrow::Cow;
use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

const BYTE_ORDER_MARK: char = '\u{feff}';
const NO_BREAK_SPACES: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];

/// What becomes of no-break spaces.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Spaces {
    Plain,
    Kept,
}

/// Gives a string that came from no file the form that the reader gives to lines: NFC, plain spaces
/// for no-break ones, and no byte-order marks. Line ends are left as they are.
///
/// ```
/// assert_eq!(fcg_text::normalize("i\u{a0}ga\u{30a}r"), "i går");
/// ```
pub fn normalize(text: &str) -> Cow<'_, str> {
    if first_doubtful(text).is_none() {
        return Cow::Borrowed(text);
    }
    let mut clean = String::with_capacity(text.len());
    push_rewritten(text, Spaces::Plain, &mut clean);
    Cow::Owned(clean)
}

/// Appends the clean form of `lines` up to the first that holds a NUL, and returns the bytes used.
pub(crate) fn push_clean(lines: &str, spaces: Spaces, out: &mut String) -> usize {
    let mut rest = lines;
    while let Some(at) = first_doubtful(rest) {
        let start = rest[..at].rfind('\n').map_or(0, |end| end + 1);
        let end = rest[at..].find('\n').map_or(rest.len(), |end| at + end + 1);
        out.push_str(&rest[..start]);
        if rest[at..end].contains('\0') {
            return lines.len() - rest.len() + start;
        }
        push_rewritten(&rest[start..end], spaces, out);
        rest = &rest[end..];
    }
    out.push_str(rest);
    lines.len()
}

fn push_rewritten(text: &str, spaces: Spaces, out: &mut String) {
    let plain = |c| if spaces == Spaces::Plain && NO_BREAK_SPACES.contains(&c) { ' ' } else { c };
    out.extend(text.chars().filter(|&c| c != BYTE_ORDER_MARK).map(plain).nfc());
}

fn first_doubtful(text: &str) -> Option<usize> {
    const CHUNK: usize = 128;
    for (index, chunk) in text.as_bytes().chunks(CHUNK).enumerate() {
        // A fold has no early exit, so it becomes vector instructions.
        if chunk.iter().fold(false, |any, &byte| any | may_start_doubtful(byte)) {
            let mut starts =
                (index * CHUNK..).zip(chunk).filter(|&(_, &byte)| may_start_doubtful(byte));
            if let Some((at, _)) = starts.find(|&(at, _)| text[at..].starts_with(is_doubtful)) {
                return Some(at);
            }
        }
    }
    None
}

/// 0xC2 starts the no-break space, and NFC changes nothing below U+0300, which 0xCC starts.
fn may_start_doubtful(byte: u8) -> bool {
    (byte == 0) | (byte == 0xC2) | (byte >= 0xCC)
}

fn is_doubtful(c: char) -> bool {
    c == '\0'
        || c == BYTE_ORDER_MARK
        || NO_BREAK_SPACES.contains(&c)
        || canonical_combining_class(c) != 0
        || is_nfc_quick(std::iter::once(c)) != IsNormalized::Yes
}
