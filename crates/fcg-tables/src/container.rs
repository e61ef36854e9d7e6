//! The file around the sections: header, checksum and section list. Only this module knows bincode.

use bincode::config::{Config, standard};
use serde::de::{Error, SeqAccess};
use serde::{Deserialize, Serialize};

use super::Tables;

/// The high first byte and the line ends catch transfers that treat the file as text.
const MAGIC: &[u8; 8] = b"\x89FCGB\r\n\x1a";
/// The version of the table format that this release writes.
pub const FORMAT_VERSION: u32 = 2;
/// The oldest version that this release reads.
pub const OLDEST_VERSION: u32 = 1;
/// The largest compiled grammar, in bytes.
pub const MAX_TABLE_BYTES: usize = 256 << 20;

/// A section's name. A reader must know those that start with a capital, and may skip the others.
pub type Tag = [u8; 4];

const PHRASES: Tag = *b"PHRA";
const RECOGNIZER: Tag = *b"RECO";
const LEXICON: Tag = *b"LEXI";
const COINAGE: Tag = *b"COIN";
const WORDS: Tag = *b"WORD";
const RULES: Tag = *b"rule";

/// Why bytes cannot be read as tables. The runtime puts this into words.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unreadable {
    NotCompiled,
    Version { found: u32 },
    Damaged(&'static str),
    TooLarge,
}

/// Tables that would take more than [`MAX_TABLE_BYTES`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TooLarge;

impl std::fmt::Display for TooLarge {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "the compiled grammar exceeds the limit of {} MiB", MAX_TABLE_BYTES >> 20)
    }
}

impl std::error::Error for TooLarge {}

/// Whether the bytes are, or were meant to be, compiled tables and not text.
pub fn is_compiled(bytes: &[u8]) -> bool {
    // One wrong byte is forgiven here, so that a damaged file is reported as that and not as bad
    // syntax.
    let wrong = bytes.iter().zip(MAGIC).filter(|(byte, magic)| byte != magic).count();
    !bytes.is_empty() && wrong <= usize::from(bytes.len() >= MAGIC.len())
}

fn config() -> impl Config {
    standard().with_limit::<{ 4 * MAX_TABLE_BYTES }>()
}

/// The bytes of a section.
pub fn encode(section: &impl Serialize) -> Vec<u8> {
    bincode::serde::encode_to_vec(section, config())
        .expect("sections hold only what bincode can write")
}

/// A section from its bytes, not yet validated.
pub fn decode<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<T, Unreadable> {
    match bincode::serde::borrow_decode_from_slice(bytes, config()) {
        Ok((section, length)) if length == bytes.len() => Ok(section),
        _ => Err(Unreadable::Damaged("a section cannot be decoded")),
    }
}

/// Defines a section: a struct that is written as the tuple of its fields.
///
/// It is read into a default value, since serde's derived reader has code to drop every prefix of
/// the fields. A field after `apart` is written as a section of its own.
macro_rules! section {
    (
        $(#[$meta:meta])*
        $name:ident { $($(#[$field_meta:meta])* $field:ident: $type:ty,)+ }
        $(apart { $apart:ident: $apart_type:ty })?
    ) => {
        $(#[$meta])*
        #[derive(Debug, Default, Clone, serde::Serialize)]
        pub struct $name {
            $($(#[$field_meta])* pub $field: $type,)+
            $(#[serde(skip)] pub $apart: $apart_type,)?
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                struct Fields;
                impl<'de> serde::de::Visitor<'de> for Fields {
                    type Value = $name;

                    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                        f.write_str("a section")
                    }

                    fn visit_seq<A>(self, mut fields: A) -> Result<$name, A::Error>
                    where
                        A: serde::de::SeqAccess<'de>,
                    {
                        let mut section = $name::default();
                        $($crate::container::Field::read(&mut section.$field, &mut fields)?;)+
                        Ok(section)
                    }
                }
                let values = 0 $(+ <$type as $crate::container::Field>::VALUES)+;
                deserializer.deserialize_tuple(values, Fields)
            }
        }
    };
}
pub(super) use section;

/// A field of a section, which is read into its default value.
pub(super) trait Field<'de> {
    /// How many of serde's values it takes. bincode writes a tuple as just its values.
    const VALUES: usize = 1;

    fn read<A: SeqAccess<'de>>(&mut self, values: &mut A) -> Result<(), A::Error>;
}

impl<'de, T: Deserialize<'de>> Field<'de> for T {
    #[inline(never)]
    fn read<A: SeqAccess<'de>>(&mut self, values: &mut A) -> Result<(), A::Error> {
        *self = next(values)?;
        Ok(())
    }
}

pub(super) fn next<'de, A: SeqAccess<'de>, T: Deserialize<'de>>(
    values: &mut A,
) -> Result<T, A::Error> {
    values.next_element()?.ok_or_else(|| A::Error::custom("a section ends too early"))
}

const TRUNCATED: Unreadable = Unreadable::Damaged("it is truncated");

fn take_word(bytes: &mut &[u8]) -> Result<[u8; 4], Unreadable> {
    let (word, rest) = bytes.split_first_chunk().ok_or(TRUNCATED)?;
    *bytes = rest;
    Ok(*word)
}

fn take_number(bytes: &mut &[u8]) -> Result<u32, Unreadable> {
    take_word(bytes).map(u32::from_le_bytes)
}

/// Checks the header, and returns the version and what follows it.
fn body(mut bytes: &[u8]) -> Result<(u32, &[u8]), Unreadable> {
    if !is_compiled(bytes) {
        return Err(Unreadable::NotCompiled);
    }
    if bytes.split_off(..MAGIC.len()).ok_or(TRUNCATED)? != MAGIC {
        return Err(Unreadable::Damaged("its magic number is wrong"));
    }
    let found = take_number(&mut bytes)?;
    if !(OLDEST_VERSION..=FORMAT_VERSION).contains(&found) {
        return Err(Unreadable::Version { found });
    }
    let (length, checksum) = (take_number(&mut bytes)? as usize, take_number(&mut bytes)?);
    match bytes.len() {
        actual if actual > MAX_TABLE_BYTES => Err(Unreadable::TooLarge),
        actual if actual < length => Err(TRUNCATED),
        actual if actual > length => Err(Unreadable::Damaged("it is longer than its header says")),
        _ if crc32fast::hash(bytes) != checksum => {
            Err(Unreadable::Damaged("its checksum does not match"))
        }
        _ => Ok((found, bytes)),
    }
}

impl Tables {
    /// The bytes of a `.fcgb` file.
    pub fn to_bytes(&self) -> Result<Vec<u8>, TooLarge> {
        let mut body = Vec::new();
        let mut section = |tag: Tag, bytes: &[u8]| {
            body.extend_from_slice(&tag);
            body.extend_from_slice(&(bytes.len() as u32).to_le_bytes());
            body.extend_from_slice(bytes);
        };
        section(PHRASES, &encode(&self.phrases));
        section(RECOGNIZER, &encode(&self.recognizer));
        section(LEXICON, &encode(&self.lexicon));
        if !self.lexicon.coinage.is_empty() {
            section(COINAGE, &encode(&self.lexicon.coinage));
        }
        section(WORDS, &self.words);
        self.rules.iter().for_each(|rules| section(RULES, &encode(rules)));
        self.extensions.iter().for_each(|(tag, bytes)| section(*tag, bytes));
        if body.len() > MAX_TABLE_BYTES {
            return Err(TooLarge);
        }
        let header =
            [FORMAT_VERSION, body.len() as u32, crc32fast::hash(&body)].map(u32::to_le_bytes);
        Ok([MAGIC, header.as_flattened(), &body].concat())
    }

    /// Reads and validates a `.fcgb` file. Sections beyond the basic ones stay undecoded.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Unreadable> {
        let (version, mut body) = body(bytes)?;
        let mut tables = Self::default();
        while !body.is_empty() {
            let tag = take_word(&mut body)?;
            let length = take_number(&mut body)? as usize;
            let bytes = body.split_off(..length).ok_or(TRUNCATED)?;
            match tag {
                PHRASES => tables.phrases = decode(bytes)?,
                RECOGNIZER => tables.recognizer = decode(bytes)?,
                LEXICON => tables.lexicon = decode(bytes)?,
                COINAGE => tables.lexicon.coinage = decode(bytes)?,
                WORDS => tables.words = bytes.to_vec(),
                RULES => tables.rules = Some(decode(bytes)?),
                _ => tables.extensions.push((tag, bytes.to_vec())),
            }
        }
        tables.validate().map_err(Unreadable::Damaged)?;
        if version == 1 {
            tables.recognizer.trim(&tables.phrases, &tables.lexicon);
        }
        Ok(tables)
    }
}
