//! The forms in which the tables hold text, and in which input is compared with it.

use std::borrow::Cow;

/// The text in NFC.
#[inline]
pub fn composed(text: &str) -> Cow<'_, str> {
    // Characters below U+0300, whose first byte is below 0xCC, never change.
    #[cfg(feature = "nfc")]
    if text.bytes().any(|byte| byte >= 0xcc) && !unicode_normalization::is_nfc(text) {
        return unicode_normalization::UnicodeNormalization::nfc(text).collect();
    }
    text.into()
}

/// The text in lower case and NFC.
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
