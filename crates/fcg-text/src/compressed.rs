//! Reads gzip, and names the other formats of compression.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;

use crate::sniff::Source;

pub(crate) const GZIP_MAGIC: [u8; 2] = [0x1F, 0x8B];

/// A format of compression that is not read.
#[derive(Debug)]
pub(crate) struct Unsupported {
    pub name: &'static str,
    /// The command that unpacks it to standard output.
    pub command: &'static str,
}

impl Unsupported {
    /// The format that a file's first bytes announce.
    pub fn of(start: &[u8]) -> Option<Self> {
        let (name, command) = match start {
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => ("xz", "xz -dc"),
            [0x5D, 0, 0, _, _, 0xFF, 0xFF, ..] => ("lzma", "xz -dc"),
            [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', b'&', ..]
            | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, ..] => ("bzip2", "bzip2 -dc"),
            [0x28, 0xB5, 0x2F, 0xFD, ..] => ("zstd", "zstd -dc"),
            [0x04, 0x22, 0x4D, 0x18, ..] => ("lz4", "lz4 -dc"),
            [b'L', b'Z', b'I', b'P', 1, ..] => ("lzip", "lzip -dc"),
            [0x1F, 0x9D, ..] => ("compress", "gzip -dc"),
            [b'P', b'K', 3, 4, ..] => ("zip", "unzip -p"),
            [b'7', b'z', 0xBC, 0xAF, 0x27, 0x1C, ..] => ("7z", "7z x -so"),
            _ if start.get(257..262) == Some(b"ustar") && start.contains(&0) => ("tar", "tar -xOf"),
            _ => return None,
        };
        Some(Self { name, command })
    }
}

/// The members of a gzip file, one after another. Zeros after a member are padding, as for `gzip`.
pub(crate) struct Gzip {
    /// `None` after the last one.
    member: Option<GzDecoder<BufReader<Source>>>,
}

impl Gzip {
    pub fn new(source: Source) -> Self {
        Self { member: Some(GzDecoder::new(BufReader::with_capacity(32 << 10, source))) }
    }

    fn start_next_member(&mut self) -> io::Result<()> {
        let Some(member) = &mut self.member else { return Ok(()) };
        self.member = match skip_zeros(member.get_mut())? {
            None => None,
            Some(byte) if byte == GZIP_MAGIC[0] => {
                self.member.take().map(|member| GzDecoder::new(member.into_inner()))
            }
            Some(_) => return Err(io::Error::other("other bytes follow the end of its gzip data")),
        };
        Ok(())
    }
}

impl Read for Gzip {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            match member.read(buffer)? {
                0 if !buffer.is_empty() => self.start_next_member()?,
                count => return Ok(count),
            }
        }
        Ok(0)
    }
}

/// Returns the byte that then comes next, if any does.
fn skip_zeros(source: &mut impl BufRead) -> io::Result<Option<u8>> {
    loop {
        let bytes = source.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(bytes.first().copied()),
            zeros => source.consume(zeros),
        }
    }
}
