use crate::compressed::Unsupported;
use crate::reader::{MAX_LINE_BYTES, MAX_TEXT_BYTES};
use std::{fmt, io};

/// Why a line, or a whole file, could not be read. The message leaves the place to the caller.
#[derive(Debug)]
pub struct Error {
    pub(crate) line: usize,
    pub(crate) fault: Fault,
}

#[derive(Debug)]
pub(crate) enum Fault {
    Io(io::Error),
    Binary,
    Compressed(Unsupported),
    Utf32,
    LongLine,
    LongText,
    Nul,
    DamagedUtf8 { byte: u8, column: usize },
    DamagedUtf16,
    NoCharacter { byte: u8, column: usize },
}

impl Error {
    /// The line at fault, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Whether the rest of the input is lost: reading failed, or the file is not text.
    /// Any other error stands for exactly one line, and reading may go on.
    pub fn is_fatal(&self) -> bool {
        matches!(
            self.fault,
            Fault::Io(_) | Fault::Binary | Fault::Compressed(_) | Fault::Utf32 | Fault::LongText
        )
    }

    /// Whether a stated limit was exceeded.
    pub fn is_limit(&self) -> bool {
        matches!(self.fault, Fault::LongLine | Fault::LongText)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.fault {
            Fault::Io(error) => error.fmt(f),
            Fault::Binary => {
                f.write_str("this is a binary file, not text; save it as plain text in UTF-8")
            }
            Fault::Compressed(Unsupported { name, command }) => write!(
                f,
                "this file is packed with {name}, and only gzip is read; unpack it with `{command}`"
            ),
            Fault::Utf32 => f.write_str("this file is in UTF-32; save it as UTF-8"),
            Fault::LongLine => {
                write!(f, "the line is longer than the limit of {} MiB", MAX_LINE_BYTES >> 20)
            }
            Fault::LongText => {
                write!(f, "the file is larger than the limit of {} MiB", MAX_TEXT_BYTES >> 20)
            }
            Fault::Nul => f.write_str("the line holds a NUL byte, so it is not text"),
            Fault::DamagedUtf8 { byte, column } => write!(
                f,
                "byte 0x{byte:02X} in column {column} is not UTF-8, though the text around it is; \
                 the file is damaged or mixes encodings"
            ),
            Fault::DamagedUtf16 => {
                f.write_str("the line is damaged UTF-16: half of a character is missing")
            }
            Fault::NoCharacter { byte, column } => {
                write!(
                    f,
                    "byte 0x{byte:02X} in column {column} is not text in UTF-8, Latin-1 or \
                     Windows-1252"
                )
            }
        }
    }
}

impl std::error::Error for Error {}
