//! Cutting a stream of lines into items: sentences, trees or CoNLL-U blocks.

use std::ops::Range;
use std::sync::Arc;

use fcg_runtime::{Rejection, RejectionKind};
use fcg_tables::text::{is_blank, is_invisible};
use fcg_text::{MAX_LINE_BYTES, Reader};

use super::{Notation, Reading, detect};

/// Where one item ends and the next starts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Unit {
    Line,
    /// A line, and the indented lines after it for as long as its brackets are open.
    Tree,
    /// The lines up to a blank one.
    Paragraph,
}

#[derive(Debug)]
pub struct Piece {
    pub range: Range<usize>,
    pub line: usize,
    /// Set if the item could not be read.
    pub fault: Option<Rejection>,
}

/// Whole items, in the text that holds them.
#[derive(Debug, Default)]
pub struct Block {
    pub text: Arc<String>,
    pub pieces: Vec<Piece>,
}

pub struct Splitter {
    reader: Reader,
    unit: Unit,
    text: String,
    /// The offset in `text` of the first line that belongs to no item yet.
    scanned: usize,
    lines: usize,
    /// The item that later lines may still add to.
    open: Option<Piece>,
    /// How many brackets are open in the open item, as far as `counted`.
    depth: isize,
    /// The offset in `text` up to which brackets have been counted.
    counted: usize,
    pieces: Vec<Piece>,
}

impl Splitter {
    pub fn new(reader: Reader) -> Self {
        Self {
            reader,
            unit: Unit::Line,
            text: String::new(),
            scanned: 0,
            lines: 0,
            open: None,
            depth: 0,
            counted: 0,
            pieces: Vec::new(),
        }
    }

    /// Settles the notation, before the first block. That may take a look at the first lines.
    pub fn start(&mut self, mut reading: Reading) -> Result<Reading, fcg_text::Error> {
        if reading.is_default {
            reading = reading.given(detect::look_ahead(&mut self.reader)?);
        }

        match reading.notation {
            Notation::Text | Notation::Tokens => {}
            Notation::Apertium => self.reader.end_lines_at_nul(),
            Notation::Conllu => self.unit = Unit::Paragraph,
            Notation::Trees => self.unit = Unit::Tree,
        }
        if reading.keeps_no_break_spaces && reading.notation == Notation::Conllu {
            self.reader.keep_no_break_spaces();
        }
        Ok(reading)
    }

    /// The next items. It waits for more input only when it has no whole item.
    pub fn next_block(&mut self) -> Result<Option<Block>, fcg_text::Error> {
        while self.pieces.is_empty() {
            match self.reader.read_lines(&mut self.text) {
                Ok(true) => self.scan(),
                Ok(false) if self.open.is_some() => self.close(),
                Ok(false) => return Ok(None),
                Err(error) if error.is_fatal() => return Err(error),
                Err(error) => self.add_unreadable_line(&error),
            }
            self.lines -= usize::from(self.reader.was_flushed());

            if let Some(open) = &mut self.open
                && self.text.len() - open.range.start > MAX_LINE_BYTES
            {
                let message = format!("the item exceeds the limit of {} MiB", MAX_LINE_BYTES >> 20);
                open.fault.get_or_insert(Rejection::new(RejectionKind::Limit, None, message));
                self.count_brackets();
                self.keep_open_item(self.text.len());
            } else if self.open.is_none() && self.pieces.is_empty() {
                self.keep_open_item(self.text.len());
            }
        }

        let open_start = self.open.as_ref().map_or(self.text.len(), |open| open.range.start);
        let text = self.keep_open_item(open_start);
        Ok(Some(Block { text: Arc::new(text), pieces: std::mem::take(&mut self.pieces) }))
    }

    /// Starts a new buffer with the text from `start` on, and returns the old one.
    fn keep_open_item(&mut self, start: usize) -> String {
        let kept = self.text[start..].to_owned();
        if let Some(open) = &mut self.open {
            open.range = 0..open.range.end.saturating_sub(start);
        }
        self.counted = self.counted.saturating_sub(start);
        self.scanned = kept.len();
        std::mem::replace(&mut self.text, kept)
    }

    fn close(&mut self) {
        self.pieces.extend(self.open.take());
    }

    /// Returns whether the open item has brackets open.
    fn count_brackets(&mut self) -> bool {
        let uncounted = &self.text.as_bytes()[self.counted..self.scanned];
        let count = |bracket| memchr::memchr_iter(bracket, uncounted).count() as isize;
        self.depth += count(b'(') - count(b')');
        self.counted = self.scanned;
        self.depth > 0
    }

    fn scan(&mut self) {
        while let Some(length) = memchr::memchr(b'\n', &self.text.as_bytes()[self.scanned..]) {
            let mut range = self.scanned..self.scanned + length;
            let mut line = &self.text[range.clone()];
            if self.unit != Unit::Line {
                line = line.trim_start_matches(is_invisible);
                range.start = range.end - line.len();
            }
            let is_blank = line.chars().all(is_blank);
            let is_indented = line.starts_with([' ', '\t', ')']);
            self.lines += 1;

            let continues = match self.unit {
                Unit::Line => false,
                Unit::Tree => {
                    is_blank || is_indented && self.open.is_some() && self.count_brackets()
                }
                Unit::Paragraph => !is_blank,
            };
            if !continues {
                self.close();
            }

            self.scanned = range.end + 1;
            match &mut self.open {
                _ if is_blank => {}
                Some(open) => open.range.end = range.end,
                None => {
                    self.depth = 0;
                    self.counted = range.start;
                    self.open = Some(Piece { range, line: self.lines, fault: None });
                }
            }
        }

        if self.unit == Unit::Line
            || self.unit == Unit::Tree && self.open.is_some() && !self.count_brackets()
        {
            self.close();
        }
    }

    fn add_unreadable_line(&mut self, error: &fcg_text::Error) {
        self.lines += 1;
        let kind = if error.is_limit() { RejectionKind::Limit } else { RejectionKind::Malformed };
        let range = self.scanned..self.scanned;
        let open = self.open.get_or_insert(Piece { range, line: 0, fault: None });
        if open.fault.is_none() {
            open.line = self.lines;
            open.fault = Some(Rejection::new(kind, None, error.to_string()));
        }

        match self.unit {
            Unit::Line => self.close(),
            // Its brackets are unknown, so any indented lines after it are taken to be its own.
            Unit::Tree => {
                self.depth = isize::MAX / 2;
                self.counted = self.scanned;
            }
            Unit::Paragraph => {}
        }
    }
}
