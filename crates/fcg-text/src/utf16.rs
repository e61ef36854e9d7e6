//! A stream of UTF-16 read as UTF-8.

use crate::sniff::{Source, read_some};
use std::io::{self, Cursor, Read};

/// Stands for half a character. No UTF-8 holds it, so its line is refused further on.
const DAMAGE: u8 = 0xFF;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    pub(crate) fn unit(self, pair: [u8; 2]) -> u16 {
        if self == Self::Little { u16::from_le_bytes(pair) } else { u16::from_be_bytes(pair) }
    }
}

pub(crate) struct Utf16 {
    source: Source,
    order: ByteOrder,
    /// Bytes of a character that the last read cut short.
    cut: Vec<u8>,
    ready: Cursor<Vec<u8>>,
}

impl Utf16 {
    pub(crate) fn new(source: Source, order: ByteOrder) -> Self {
        Self { source, order, cut: Vec::new(), ready: Cursor::default() }
    }

    fn transcode(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut input = std::mem::take(&mut self.cut);
        input.extend_from_slice(bytes);
        let mut rest = &input[..];
        let mut utf8 = Vec::with_capacity(input.len());
        while let [a, b, after @ ..] = rest {
            let unit = self.order.unit([*a, *b]);
            let mut next = 0;
            if let 0xD800..0xDC00 = unit {
                let [c, d, ..] = after else { break };
                next = self.order.unit([*c, *d]);
            }
            rest = after;
            match char::decode_utf16([unit, next]).next() {
                // The mark of a joined file that has the other byte order.
                Some(Ok('\u{fffe}')) if self.order == ByteOrder::Big => {
                    self.order = ByteOrder::Little
                }
                Some(Ok('\u{fffe}')) => self.order = ByteOrder::Big,
                Some(Ok(c)) => {
                    utf8.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
                    rest = &after[2 * (c.len_utf16() - 1)..];
                }
                _ => utf8.push(DAMAGE),
            }
        }
        self.cut = rest.to_vec();
        utf8
    }
}

impl Read for Utf16 {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if let count @ 1.. = self.ready.read(buffer)? {
                return Ok(count);
            }
            let count = read_some(&mut self.source, buffer)?;
            self.ready = Cursor::new(match count {
                0 if std::mem::take(&mut self.cut).is_empty() => return Ok(0),
                0 => vec![DAMAGE],
                _ => self.transcode(&buffer[..count]),
            });
        }
    }
}
