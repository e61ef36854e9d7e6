//! Grouping the items of a stream into batches.

use std::collections::VecDeque;
use std::io::Read;
use std::sync::Arc;

use fcg_formats::apertium;
use fcg_formats::conllu::Columns;

use super::splitter::{Block, Piece, Splitter, Unit};
use super::{Item, Notation};

/// What the items of a batch share.
#[derive(Debug, Clone)]
pub(super) struct Context {
    pub name: Arc<str>,
    pub notation: Notation,
    pub columns: Columns,
}

/// Some items in a row: enough work to be worth handing to a thread.
#[derive(Debug)]
pub struct Batch {
    pub(super) context: Context,
    pub(super) text: Arc<String>,
    pieces: Vec<Piece>,
}

impl Batch {
    /// Its items, in order.
    pub fn items(&self) -> impl Iterator<Item = Item<'_>> {
        self.pieces.iter().map(|piece| Item { batch: self, piece })
    }
}

/// The batches of one stream, however its text was saved.
pub struct Batches {
    splitter: Splitter,
    context: Context,
    /// About how many bytes of items make a batch.
    batch_bytes: usize,
    ready: VecDeque<Batch>,
}

impl Batches {
    /// `name` is what messages call the stream.
    pub fn new(name: &str, stream: impl Read + Send + 'static, notation: Notation) -> Self {
        let (unit, batch_bytes) = match notation {
            Notation::Text | Notation::Tokens => (Unit::Line, 4 << 10),
            Notation::Apertium => (Unit::Line, 16 << 10),
            Notation::Conllu => (Unit::Paragraph, 32 << 10),
            Notation::Trees => (Unit::Tree, 256 << 10),
        };
        Self {
            splitter: Splitter::new(fcg_text::Reader::new(stream), unit),
            context: Context { name: name.into(), notation, columns: Columns::default() },
            batch_bytes,
            ready: VecDeque::new(),
        }
    }

    /// What messages call the stream.
    pub fn name(&self) -> &str {
        &self.context.name
    }

    /// It waits for more input only when it has no whole item. After an error, the rest of the
    /// stream cannot be read.
    pub fn next_batch(&mut self) -> Result<Option<Batch>, fcg_text::Error> {
        while self.ready.is_empty() {
            let Some(block) = self.splitter.next_block()? else { break };
            self.divide(block);
        }
        Ok(self.ready.pop_front())
    }

    fn divide(&mut self, Block { text, pieces }: Block) {
        let mut room = 0;
        for piece in pieces {
            let written = &text[piece.range.clone()];
            let has_content = match self.context.notation {
                Notation::Apertium => !is_only_formatting(written),
                Notation::Conllu => {
                    let header = Header::of(written);
                    // The items of a batch share their columns, so new ones start a new batch.
                    if let Some(columns) = header.columns {
                        self.context.columns = columns;
                        room = 0;
                    }
                    header.is_faulty || header.is_followed
                }
                Notation::Text | Notation::Tokens | Notation::Trees => true,
            };
            if !has_content && piece.fault.is_none() {
                continue;
            }

            if room == 0 {
                room = self.batch_bytes;
                let context = self.context.clone();
                self.ready.push_back(Batch { context, text: text.clone(), pieces: Vec::new() });
            }
            room = room.saturating_sub(piece.range.len() + 1);
            self.ready.back_mut().expect("a batch has been started").pieces.push(piece);
        }
    }
}

/// Whether a line of Apertium's stream has no words.
fn is_only_formatting(line: &str) -> bool {
    line.matches('^').nth(1).is_none() && apertium::parse(line).is_ok_and(|words| words.is_empty())
}

/// The comments at the start of a CoNLL-U sentence.
struct Header {
    /// The last sound declaration of columns.
    columns: Option<Columns>,
    is_faulty: bool,
    /// Whether any other lines come after the comments.
    is_followed: bool,
}

impl Header {
    fn of(sentence: &str) -> Self {
        let mut header = Self { columns: None, is_faulty: false, is_followed: false };
        for line in sentence.lines() {
            if !line.starts_with('#') {
                header.is_followed = true;
                break;
            }
            match Columns::declared(line) {
                Some(Ok(columns)) => header.columns = Some(columns),
                Some(Err(_)) => header.is_faulty = true,
                None => {}
            }
        }
        header
    }
}
