//! The forms in which the tables hold text, and in which input is compared with it.

use std::borrow::Cow;

/// The text in NFC, less its invisible characters unless it has no others.
#[inline]
pub fn composed(text: &str) -> Cow<'_, str> {
    // Below U+0300, whose first byte is 0xCC, only the soft hyphen changes, and 0xC2 starts that.
    #[cfg(feature = "nfc")]
    if text.bytes().any(|byte| byte >= 0xcc || byte == 0xc2) {
        let visible = Some(visible(text)).filter(|visible| !visible.trim().is_empty());
        let text = visible.unwrap_or(text.into());
        return match unicode_normalization::is_nfc(&text) {
            true => text,
            false => unicode_normalization::UnicodeNormalization::nfc(&*text).collect(),
        };
    }
    text.into()
}

/// Whether a character only guides the layout of text: a soft hyphen, a zero-width space, a joiner,
/// a direction mark or the like.
#[inline]
pub fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{ad}'
            | '\u{61c}'
            | '\u{200b}'..='\u{200f}'
            | '\u{202a}'..='\u{202e}'
            | '\u{2060}'..='\u{206f}'
            | '\u{feff}'
    ) || is_selector(character)
}

/// Whether a character picks a shape for the one before it: a variation selector, a tag or the
/// like.
#[inline]
fn is_selector(character: char) -> bool {
    matches!(
        character,
        '\u{34f}' | '\u{180b}'..='\u{180f}' | '\u{fe00}'..='\u{fe0f}' | '\u{e0000}'..='\u{e0fff}'
    )
}

/// Whether a character leaves no mark on the page.
#[inline]
pub fn is_blank(character: char) -> bool {
    character.is_whitespace() || is_invisible(character)
}

/// Whether a character is the zero-width non-joiner or joiner, with which some scripts spell.
#[inline]
fn is_joiner(character: char) -> bool {
    matches!(character, '\u{200c}' | '\u{200d}')
}

/// The blocks in which a joiner changes the shapes: those from Hebrew to the scripts of India and
/// South-East Asia, Tifinagh, their later additions, and emoji.
fn takes_joiners(character: char) -> bool {
    matches!(
        character,
        '\u{590}'..='\u{1cff}'
            | '\u{2600}'..='\u{27bf}'
            | '\u{2d30}'..='\u{2d7f}'
            | '\u{a800}'..='\u{abff}'
            | '\u{fb1d}'..='\u{fefc}'
            | '\u{10000}'..='\u{1ffff}'
    )
}

/// The characters that count, with their offsets: all but the invisible ones that spell nothing.
pub fn visible_characters(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut before = ' ';
    text.char_indices().filter(move |&(at, character)| {
        if !is_invisible(character) {
            before = character;
            return true;
        }
        if is_selector(character) {
            // The alphabets before Hebrew have no shapes to pick among.
            return !before.is_whitespace() && (before >= '\u{590}' || !before.is_alphabetic());
        }
        let after = &text[at + character.len_utf8()..];
        let starts_ending = before.is_alphanumeric() && after.starts_with(takes_joiners);
        is_joiner(character) && (takes_joiners(before) || starts_ending)
    })
}

/// The [characters that count](visible_characters).
#[inline]
pub fn visible(text: &str) -> Cow<'_, str> {
    // These bytes start all the invisible characters. A fold becomes vector instructions.
    let is_doubtful = |byte| (byte == 0xc2) | (byte == 0xcd) | (byte >= 0xd8);
    if !text.bytes().fold(false, |any, byte| any | is_doubtful(byte))
        || !text.contains(is_invisible)
    {
        return text.into();
    }
    visible_characters(text).map(|(_, character)| character).collect()
}

/// The text in lower case, and [`composed`].
pub fn lower_case(text: &str) -> Cow<'_, str> {
    let is_lower = |character: char| {
        if character.is_ascii() {
            !character.is_ascii_uppercase()
        } else {
            character.is_lowercase()
        }
    };
    if text.chars().all(is_lower) {
        composed(text)
    } else {
        composed(&text.to_lowercase()).into_owned().into()
    }
}
