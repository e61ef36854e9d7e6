//! Judges an input by its first bytes: gzip, UTF-16, binary or 8-bit text.

use crate::compressed::{GZIP_MAGIC, Gzip, Unsupported};
use crate::eight_bit::Encoding;
use crate::error::Fault;
use crate::utf16::{ByteOrder, Utf16};
use std::io::{self, Cursor, Read};

pub(crate) type Source = Box<dyn Read + Send>;

const SAMPLE_BYTES: usize = 4096;

/// Wraps `source` so that it yields 8-bit text.
pub(crate) fn open(mut source: Source) -> Result<(Source, Encoding), Fault> {
    let (mut sample, mut rest) = take_sample(source)?;
    if sample.starts_with(&GZIP_MAGIC) {
        (sample, rest) =
            take_sample(Box::new(Gzip::new(Box::new(Cursor::new(sample).chain(rest)))))?;
    }
    if let Some(format) = Unsupported::of(&sample) {
        return Err(Fault::Compressed(format));
    }
    if is_flushed(&sample) {
        return Ok((Box::new(Cursor::new(sample).chain(rest)), Encoding::Undecided));
    }
    if let [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] = sample[..] {
        return Err(Fault::Utf32);
    }
    let order =
        [ByteOrder::Little, ByteOrder::Big].into_iter().find(|&order| is_utf16(&sample, order));
    if order.is_none() && is_binary(&sample) {
        return Err(Fault::Binary);
    }
    source = Box::new(Cursor::new(sample).chain(rest));
    Ok(match order {
        Some(order) => (Box::new(Utf16::new(source, order)), Encoding::Transcoded),
        None => (source, Encoding::Undecided),
    })
}

/// Reads no further than the read that ends the first line, since someone may be typing.
fn take_sample(mut source: Source) -> Result<(Vec<u8>, Source), Fault> {
    let mut sample = vec![0; SAMPLE_BYTES];
    let mut length = 0;
    while length < SAMPLE_BYTES && !has_first_line(&sample[..length]) {
        match read_some(&mut source, &mut sample[length..]).map_err(Fault::Io)? {
            0 => {
                // A terminal would ask for a second end-of-file if it were read again.
                source = Box::new(io::empty());
                break;
            }
            count => length += count,
        }
    }
    sample.truncate(length);
    Ok((sample, source))
}

fn has_first_line(sample: &[u8]) -> bool {
    let mid_unit = sample.len() % 2 == 1 && (sample.len() == 1 || sample.contains(&0));
    memchr::memchr2(b'\n', b'\r', sample).is_some() && !mid_unit || is_flushed(sample)
}

/// Whether the NULs are those of `lt-proc -z`, and so no sign of UTF-16 or of a binary file: the
/// first comes after a lexical unit or a superblank.
fn is_flushed(sample: &[u8]) -> bool {
    let Some(first) = memchr::memchr(0, sample) else { return false };
    let before = &sample[..first];
    let is_stream = before.contains(&b'^') && before.contains(&b'$')
        || before.contains(&b'[') && before.ends_with(b"]");
    is_stream && str::from_utf8(before).is_ok() && !before.iter().copied().any(is_control)
}

pub(crate) fn read_some(source: &mut Source, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match source.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

/// A byte-order mark, or else spaces and line ends whose zero bytes stand on the right side.
fn is_utf16(sample: &[u8], order: ByteOrder) -> bool {
    let units: Vec<u16> =
        sample.chunks_exact(2).map(|pair| order.unit([pair[0], pair[1]])).collect();
    if let Some(&first @ (0xFEFF | 0xFFFE)) = units.first() {
        return first == 0xFEFF;
    }
    let ascii = units.iter().filter(|&&unit| unit < 0x80).count();
    let swapped = units.iter().filter(|&&unit| unit.swap_bytes() < 0x80).count();
    let has_control = units.iter().any(|&unit| u8::try_from(unit).is_ok_and(is_control));
    let keeps_lines = units.contains(&u16::from(b'\n')) || !sample.contains(&b'\n');
    ascii > swapped && ascii * 16 >= units.len() && !has_control && keeps_lines
}

/// Most of the sample lies in lines with control bytes. A stray one spoils only its own line.
fn is_binary(sample: &[u8]) -> bool {
    let controls = |bytes: &[u8]| bytes.iter().filter(|&&byte| is_control(byte)).count();
    let spoilt: usize = sample
        .split(|&byte| byte == b'\n')
        .filter(|line| controls(line) > 0)
        .map(<[u8]>::len)
        .sum();
    controls(sample) >= (sample.len() / 50).max(4) && spoilt * 4 > sample.len() * 3
}

/// The bytes that no text holds: controls other than white space and the escape of colour codes.
pub(crate) fn is_control(byte: u8) -> bool {
    byte < b' ' && !matches!(byte, b'\t'..=b'\r' | 0x1B)
}
