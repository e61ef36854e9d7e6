use crate::clean::Spaces;
use crate::eight_bit::Encoding;
use crate::error::{Error, Fault};
use crate::sniff::{self, Source, read_some};
use memchr::{memchr, memchr_iter, memrchr2};
use std::io::{self, Cursor, Read};

/// The longest line, in bytes.
pub const MAX_LINE_BYTES: usize = 64 << 20;
/// The most text that [`read_all`] gives, in bytes. A [`Reader`] has no such limit.
pub(crate) const MAX_TEXT_BYTES: usize = 512 << 20;

const BLOCK_BYTES: usize = 256 << 10;

/// [`read_all`] on bytes that are at hand.
pub fn decode(bytes: &[u8]) -> Result<String, Error> {
    read_all(Cursor::new(bytes.to_vec()))
}

/// Reads a whole stream as clean lines, and stops at the first error. The text may be 512 MiB long.
pub fn read_all(source: impl Read + Send + 'static) -> Result<String, Error> {
    let (mut reader, mut text) = (Reader::new(source), String::new());
    while reader.read_lines(&mut text)? {
        if text.len() > MAX_TEXT_BYTES {
            return Err(Error { line: reader.lines_read, fault: Fault::LongText });
        }
    }
    Ok(text)
}

/// Reads a stream as blocks of clean lines, in memory that does not grow with the stream.
///
/// ```
/// let mut reader = fcg_text::Reader::new(&b"en\r\ntv\xe5"[..]);
/// let mut text = String::new();
/// while reader.read_lines(&mut text)? {}
/// assert_eq!(text, "en\ntvå\n");
/// # Ok::<(), fcg_text::Error>(())
/// ```
pub struct Reader {
    source: Source,
    /// None until the first bytes have been judged.
    encoding: Option<Encoding>,
    spaces: Spaces,
    /// A NUL ends a line.
    flushes: bool,
    /// The latest block was ended by a NUL.
    was_flushed: bool,
    /// `start..whole` are whole lines still to be given out, and `whole..end` begins another.
    buffer: Vec<u8>,
    start: usize,
    whole: usize,
    end: usize,
    after_carriage_return: bool,
    /// The rest of a line that exceeds the limit is being thrown away.
    skipping: bool,
    finished: bool,
    lines_read: usize,
}

impl Reader {
    /// Reads nothing until [`read_lines`](Self::read_lines) is called.
    pub fn new(source: impl Read + Send + 'static) -> Self {
        Self {
            source: Box::new(source),
            encoding: None,
            spaces: Spaces::Plain,
            flushes: false,
            was_flushed: false,
            buffer: vec![0; 2 * BLOCK_BYTES],
            start: 0,
            whole: 0,
            end: 0,
            after_carriage_return: false,
            skipping: false,
            finished: false,
            lines_read: 0,
        }
    }

    /// From now on, leaves no-break spaces as they are.
    pub fn keep_no_break_spaces(&mut self) {
        self.spaces = Spaces::Kept;
    }

    /// From now on, takes a NUL for a line end, as in a pipe that flushes at each NUL.
    pub fn end_lines_at_nul(&mut self) {
        self.flushes = true;
        self.find_whole_lines(self.whole);
    }

    /// Whether the latest line was ended by a NUL, so that the next has the same number.
    pub fn was_flushed(&self) -> bool {
        self.was_flushed
    }

    /// Waits for more input, and returns all that has come and has not been given out, with whether
    /// that is all there is. It is not yet decoded or clean, but its ASCII can be trusted.
    pub fn look_ahead(&mut self) -> Result<(&[u8], bool), Error> {
        if !self.finished {
            self.fill().map_err(|fault| self.error(fault))?;
        }
        Ok((&self.buffer[self.start..self.end], self.finished))
    }

    /// The number of lines given out or refused so far.
    pub fn lines_read(&self) -> usize {
        self.lines_read
    }

    /// Appends one whole line or more to `out`, each ended by `\n`, or returns false at the end.
    /// It never waits for more input once it has a line.
    ///
    /// An error appends nothing, and comes after all the lines before it. Unless it
    /// [is fatal](Error::is_fatal), the next call goes on with the next line.
    pub fn read_lines(&mut self, out: &mut String) -> Result<bool, Error> {
        self.was_flushed = false;
        self.next_block(out).map_err(|fault| self.error(fault))
    }

    fn error(&mut self, fault: Fault) -> Error {
        let error = Error { line: self.lines_read + 1, fault };
        self.lines_read += usize::from(!self.was_flushed);
        self.finished |= error.is_fatal();
        error
    }

    fn next_block(&mut self, out: &mut String) -> Result<bool, Fault> {
        while self.start == self.whole {
            if self.finished {
                return Ok(false);
            }
            self.fill()?;
        }
        let unread = &self.buffer[self.start..self.whole];
        let nul = self.flushes.then(|| memchr(0, unread)).flatten().map(|at| self.start + at);
        if let Some(nul) = nul {
            self.buffer[nul] = b'\n';
        }

        let lines = &self.buffer[self.start..nul.map_or(self.whole, |nul| nul + 1)];
        // Every line but the first lies within one block.
        let first = memchr(b'\n', lines).map_or(lines.len(), |end| end + 1);
        let pushed = match &mut self.encoding {
            Some(encoding) if first <= MAX_LINE_BYTES + 1 => {
                encoding.push_lines(lines, self.spaces, out)
            }
            _ => Err(Fault::LongLine),
        };
        self.start += *pushed.as_ref().unwrap_or(&first);
        let count = pushed.map(|pushed| memchr_iter(b'\n', &lines[..pushed]).count());

        match nul {
            Some(nul) if self.start <= nul => self.buffer[nul] = 0,
            Some(_) => self.was_flushed = true,
            None => {}
        }
        self.lines_read += count? - usize::from(self.was_flushed);
        Ok(true)
    }

    /// Moves `whole` past the last line end, if there is one from the offset `new` on.
    fn find_whole_lines(&mut self, new: usize) {
        let other_end = if self.flushes { 0 } else { b'\n' };
        if let Some(last) = memrchr2(b'\n', other_end, &self.buffer[new..self.end]) {
            self.whole = new + last + 1;
        }
    }

    /// Makes one read.
    fn fill(&mut self) -> Result<(), Fault> {
        if self.encoding.is_none() {
            let (source, encoding) =
                sniff::open(std::mem::replace(&mut self.source, Box::new(io::empty())))?;
            (self.source, self.encoding) = (source, Some(encoding));
        }
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.whole, self.end) =
                (0, self.whole - self.start, self.end - self.start);
        }
        if self.end > MAX_LINE_BYTES {
            (self.end, self.skipping) = (0, true);
            return Err(Fault::LongLine);
        }
        if self.buffer.len() < self.end + BLOCK_BYTES {
            self.buffer.resize(self.end + BLOCK_BYTES, 0);
        }
        let block = &mut self.buffer[self.end..self.end + BLOCK_BYTES];
        let mut count = read_some(&mut self.source, block).map_err(Fault::Io)?;
        if count > 0 {
            count = unify_line_ends(&mut block[..count], &mut self.after_carriage_return);
        } else {
            self.finished = true;
            block[0] = b'\n';
            count = usize::from(self.end > self.whole);
        }
        let block = &block[..count];
        if self.skipping {
            let Some(end) = memchr(b'\n', block) else { return Ok(()) };
            (self.start, self.skipping) = (end + 1, false);
        }
        self.end += count;
        self.find_whole_lines(self.end - count);
        Ok(())
    }
}

/// Turns CR and CRLF into LF in place, and returns the new length. A CR ends its line at once, and
/// the LF that may follow in the next block is dropped then.
fn unify_line_ends(block: &mut [u8], after_carriage_return: &mut bool) -> usize {
    let (mut read, mut written) = (0, 0);
    while read < block.len() {
        read += usize::from(*after_carriage_return && block[read] == b'\n');
        let found = memchr(b'\r', &block[read..]);
        let length = found.map_or(block.len() - read, |at| at + 1);
        if read != written {
            block.copy_within(read..read + length, written);
        }
        (read, written) = (read + length, written + length);
        *after_carriage_return = found.is_some();
        if found.is_some() {
            block[written - 1] = b'\n';
        }
    }
    written
}
