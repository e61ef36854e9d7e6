//! The input of a command: its files, read as batches of items.

use std::collections::VecDeque;
use std::path::PathBuf;

use fcg_jobs::input::{Batch, Batches, Notation};
use indicatif::ProgressBar;

use crate::Status;
use crate::source::{self, Stream};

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
    input: Option<Kind>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Kind {
    /// A sentence a line, cut by the grammar's tokenizer
    Text,
    /// A sentence a line, cut at white space only
    Tokens,
    /// CoNLL-U or CoNLL-U Plus
    Conllu,
    /// A sentence a line, as Apertium's lt-proc writes it
    Apertium,
}

impl From<Kind> for Notation {
    fn from(kind: Kind) -> Self {
        match kind {
            Kind::Text => Self::Text,
            Kind::Tokens => Self::Tokens,
            Kind::Conllu => Self::Conllu,
            Kind::Apertium => Self::Apertium,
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
            progress: ProgressBar::hidden(),
            status: Status::Accepted,
        }
    }
}

impl SentenceArgs {
    pub fn input(&self) -> Input {
        self.files.input(self.input.map(Notation::from))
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

pub struct Input {
    sources: VecDeque<Source>,
    notation: Option<Notation>,
    reading: Option<Batches>,
    progress: ProgressBar,
    status: Status,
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
        loop {
            let Some(batches) = &mut self.reading else {
                let source = self.sources.pop_front()?;
                self.reading = self.open(source);
                continue;
            };
            match batches.next_batch() {
                Ok(Some(batch)) => return Some(batch),
                Ok(None) => {}
                Err(error) => self.status = note_unreadable(batches.name(), error),
            }
            self.reading = None;
        }
    }

    fn open(&mut self, mut source: Source) -> Option<Batches> {
        let notation = self.notation.unwrap_or_else(|| match &source {
            Source::File(path) => Notation::of_file(path),
            Source::Text(_) => Notation::Text,
        });
        if let Source::Text(text) = &mut source
            && notation != Notation::Conllu
        {
            // The whole text is one item, wherever its lines break.
            *text = text.trim().replace(['\r', '\n'], " ");
        }

        match source.open() {
            (name, Ok(stream)) => {
                Some(Batches::new(&name, self.progress.wrap_read(stream), notation))
            }
            (name, Err(error)) => {
                self.status = note_unreadable(&name, error);
                None
            }
        }
    }
}

/// Reports a source that cannot be read to its end, and returns the status that follows.
pub fn note_unreadable(name: &str, error: impl std::fmt::Display) -> Status {
    crate::note(format_args!("error: cannot read {name}: {error}"));
    Status::Incomplete
}
