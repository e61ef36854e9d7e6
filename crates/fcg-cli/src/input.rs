//! The input of a command: its files, read as batches of items.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fcg_formats::conllu::{self, Columns};
use fcg_runtime::{Grammar, Rejection, RejectionKind, Token};
use indicatif::ProgressBar;

use crate::Status;
use crate::items::{Piece, Splitter, Unit};
use crate::source::{self, Stream};

/// A CoNLL-U sentence with more lines is refused unread, since its tokens would take many times its
/// size.
const MAX_CONLLU_LINES: usize = 50_000;

#[derive(Debug, clap::Args)]
pub struct FileArgs {
    /// Files to read; with none, or for `-`, standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// Take this text as an item, before any files
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    pub texts: Vec<String>,
}

#[derive(Debug, clap::Args)]
pub struct SentenceArgs {
    #[command(flatten)]
    pub files: FileArgs,

    /// How the sentences are written [default: conllu for .conllu and .conllup files, else text]
    #[arg(long, value_enum, value_name = "KIND")]
    input: Option<Notation>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Notation {
    /// A sentence a line, cut by the grammar's tokenizer
    Text,
    /// A sentence a line, cut at white space only
    Tokens,
    /// CoNLL-U or CoNLL-U Plus
    Conllu,
    /// A sentence a line, as Apertium's lt-proc writes it
    Apertium,
    #[value(skip)]
    Trees,
}

impl Notation {
    pub fn of_file(path: &Path) -> Self {
        let name = path.to_string_lossy().to_ascii_lowercase();
        let name = name.strip_suffix(".gz").unwrap_or(&name);
        if name.ends_with(".conllu") || name.ends_with(".conllup") {
            Self::Conllu
        } else {
            Self::Text
        }
    }

    /// What ends an item, and about how many bytes of items make a batch worth a turn at the locks.
    fn cutting(self) -> (Unit, usize) {
        match self {
            Self::Text | Self::Tokens => (Unit::Line, 4 << 10),
            Self::Apertium => (Unit::Line, 16 << 10),
            Self::Conllu => (Unit::Paragraph, 32 << 10),
            Self::Trees => (Unit::Tree, 256 << 10),
        }
    }
}

impl FileArgs {
    pub fn trees(&self) -> Input {
        self.input(Some(Notation::Trees))
    }

    /// The texts and the files in order, or else standard input.
    pub fn sources(&self) -> VecDeque<Source> {
        let texts = self.texts.iter().cloned().map(Source::Text);
        let stdin = (self.texts.is_empty() && self.files.is_empty()).then(|| "-".into());
        texts.chain(self.files.iter().cloned().chain(stdin).map(Source::File)).collect()
    }

    /// With no notation, each file's name decides.
    pub fn input(&self, notation: Option<Notation>) -> Input {
        Input {
            sources: self.sources(),
            notation,
            reading: None,
            batches: VecDeque::new(),
            progress: ProgressBar::hidden(),
            status: Status::Accepted,
        }
    }
}

impl SentenceArgs {
    pub fn input(&self) -> Input {
        self.files.input(self.input)
    }
}

pub enum Source {
    Text(String),
    File(PathBuf),
}

impl Source {
    /// What messages call it, and its bytes.
    pub fn open(self) -> (String, std::io::Result<Stream>) {
        match self {
            Self::Text(text) => ("-e".into(), Ok(Box::new(std::io::Cursor::new(text)))),
            Self::File(path) => (source::name(&path), source::open(&path)),
        }
    }
}

/// What the items of a batch share.
#[derive(Debug, Clone)]
struct Context {
    name: Arc<str>,
    notation: Notation,
    columns: Columns,
}

pub struct Input {
    sources: VecDeque<Source>,
    notation: Option<Notation>,
    reading: Option<(Splitter, Context)>,
    batches: VecDeque<Batch>,
    progress: ProgressBar,
    status: Status,
}

pub struct Batch {
    context: Context,
    text: Arc<String>,
    pieces: Vec<Piece>,
}

/// A tree or a sentence, not yet interpreted.
pub struct Item<'a> {
    batch: &'a Batch,
    piece: &'a Piece,
}

impl Input {
    /// Unknown if any source is not a plain file.
    pub fn total_bytes(&self) -> Option<u64> {
        let size = |source: &Source| match source {
            Source::Text(text) => Some(text.len() as u64),
            Source::File(path) if source::is_stdin(path) => None,
            Source::File(path) => {
                path.metadata().ok().filter(|file| file.is_file()).map(|file| file.len())
            }
        };
        self.sources.iter().map(size).sum()
    }

    pub fn report_to(&mut self, progress: ProgressBar) {
        self.progress = progress;
    }

    /// Whether every file so far could be read.
    pub fn status(&self) -> Status {
        self.status
    }

    /// A file that cannot be read is reported, and the others still get their answers.
    pub fn next_batch(&mut self) -> Option<Batch> {
        while self.batches.is_empty() {
            let (mut splitter, mut context) = match self.reading.take() {
                Some(reading) => reading,
                None => {
                    let source = self.sources.pop_front()?;
                    let Some(reading) = self.open(source) else { continue };
                    reading
                }
            };
            match splitter.next_block() {
                Ok(Some(block)) => {
                    self.divide(&mut context, &block.text, block.pieces);
                    self.reading = Some((splitter, context));
                }
                Ok(None) => {}
                Err(error) => self.fail(&context.name, &error),
            }
        }
        self.batches.pop_front()
    }

    fn fail(&mut self, name: &str, error: &dyn std::fmt::Display) {
        crate::note(format_args!("error: cannot read {name}: {error}"));
        self.status = Status::Incomplete;
    }

    fn open(&mut self, mut source: Source) -> Option<(Splitter, Context)> {
        let notation = match &mut source {
            Source::File(path) => Notation::of_file(path),
            Source::Text(_) if self.notation == Some(Notation::Conllu) => Notation::Conllu,
            Source::Text(text) => {
                // The whole text is one item, wherever its lines break.
                *text = text.trim().replace(['\r', '\n'], " ");
                Notation::Text
            }
        };
        let (name, bytes) = source.open();
        let bytes = bytes.map_err(|error| self.fail(&name, &error)).ok()?;
        let context = Context {
            name: name.into(),
            notation: self.notation.unwrap_or(notation),
            columns: Columns::default(),
        };
        Some((
            Splitter::new(
                fcg_text::Reader::new(self.progress.wrap_read(bytes)),
                context.notation.cutting().0,
            ),
            context,
        ))
    }

    fn divide(&mut self, context: &mut Context, text: &Arc<String>, pieces: Vec<Piece>) {
        let mut room = 0;
        for piece in pieces {
            let is_formatting = |line: &str| {
                line.matches('^').nth(1).is_none()
                    && fcg_formats::apertium::parse(line).is_ok_and(|words| words.is_empty())
            };
            if context.notation == Notation::Apertium
                && piece.fault.is_none()
                && is_formatting(&text[piece.range.clone()])
            {
                continue;
            }
            if context.notation == Notation::Conllu {
                let mut lines = text[piece.range.clone()].lines().peekable();
                let mut is_sound = piece.fault.is_none();
                while let Some(comment) = lines.next_if(|line| line.starts_with('#')) {
                    match Columns::declared(comment) {
                        Some(Ok(columns)) => (context.columns, room) = (columns, 0),
                        Some(Err(_)) => is_sound = false,
                        None => {}
                    }
                }
                if is_sound && lines.peek().is_none() {
                    continue;
                }
            }
            if room == 0 {
                room = context.notation.cutting().1;
                self.batches.push_back(Batch {
                    context: context.clone(),
                    text: text.clone(),
                    pieces: Vec::new(),
                });
            }
            room = room.saturating_sub(piece.range.len() + 1);
            self.batches.back_mut().expect("a batch has been started").pieces.push(piece);
        }
    }
}

impl Batch {
    pub fn items(&self) -> impl Iterator<Item = Item<'_>> {
        self.pieces.iter().map(|piece| Item { batch: self, piece })
    }
}

impl<'a> Item<'a> {
    /// The file and line of the item, or of the fault in it.
    pub fn place(&self) -> String {
        let fault = (self.notation() == Notation::Conllu).then(|| {
            conllu::Sentence::parse(self.conllu_text().ok()?, &self.batch.context.columns).err()
        });
        format!(
            "{}:{}",
            self.batch.context.name,
            self.piece.line + fault.flatten().map_or(0, |error| error.line_offset)
        )
    }

    pub fn notation(&self) -> Notation {
        self.batch.context.notation
    }

    pub fn text(&self) -> Result<&'a str, Rejection> {
        self.piece.fault.clone().map_or(Ok(&self.batch.text[self.piece.range.clone()]), Err)
    }

    fn conllu_text(&self) -> Result<&'a str, Rejection> {
        let text = self.text()?;
        if text.len() > MAX_CONLLU_LINES && text.lines().nth(MAX_CONLLU_LINES).is_some() {
            let message = format!("the sentence passes the limit of {MAX_CONLLU_LINES} lines");
            return Err(Rejection::new(RejectionKind::Limit, None, message));
        }
        Ok(text)
    }

    pub fn conllu(&self) -> Result<conllu::Sentence<'a>, Rejection> {
        conllu::Sentence::parse(self.conllu_text()?, &self.batch.context.columns).map_err(malformed)
    }

    pub fn tokens(&self, grammar: &Grammar) -> Result<Vec<Token<'a>>, Rejection> {
        let text = self.text()?;
        let tokens: Vec<Token> = match self.notation() {
            Notation::Text | Notation::Trees => {
                grammar.tokenize_up_to_limit(text).into_iter().map(Token::from).collect()
            }
            Notation::Tokens => {
                text.split_whitespace().take(fcg_runtime::MAX_WORDS + 1).map(Token::from).collect()
            }
            Notation::Conllu => self.conllu()?.tokens,
            Notation::Apertium => fcg_formats::apertium::parse(text).map_err(malformed)?,
        };
        Rejection::check_length(tokens.len()).map(|()| tokens)
    }
}

fn malformed(error: fcg_formats::Error) -> Rejection {
    Rejection::new(RejectionKind::Malformed, None, error.to_string())
}
