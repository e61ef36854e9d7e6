//! The input of a command: its files, read as batches of items.

use std::collections::VecDeque;
use std::path::PathBuf;

use fcg_jobs::input::{Batch, Batches, Notation, Reading};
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

    /// How the sentences are written [default: conllu or apertium if a file's name or its content
    /// shows it, else text]
    #[arg(long, value_enum, value_name = "KIND")]
    input: Option<Kind>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Kind {
    /// A sentence a line, cut by the grammar's tokenizer
    Text,
    /// A sentence a line, cut at white space only
    Tokens,
    /// CoNLL-U, CoNLL-U Plus or CoNLL-X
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
        self.input(Notation::Trees.into())
    }

    /// The texts and the files in order, or else standard input.
    pub fn sources(&self) -> VecDeque<Source> {
        let texts = self.texts.iter().cloned().map(Source::Text);
        let stdin = (self.texts.is_empty() && self.files.is_empty()).then(|| "-".into());
        texts.chain(self.files.iter().cloned().chain(stdin).map(Source::File)).collect()
    }

    pub fn input(&self, reading: Reading) -> Input {
        Input {
            sources: self.sources(),
            reading,
            open: None,
            finished: None,
            is_quiet: false,
            progress: ProgressBar::hidden(),
            status: Status::Accepted,
        }
    }
}

impl SentenceArgs {
    pub fn input(&self) -> Input {
        self.files.input(self.reading())
    }

    pub fn reading(&self) -> Reading {
        Reading::new(self.input.map(Notation::from), Notation::Text)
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
    reading: Reading,
    open: Option<Batches>,
    /// The source before the open one.
    finished: Option<Batches>,
    is_quiet: bool,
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

    /// Leaves out the warnings.
    pub fn set_quiet(&mut self, is_quiet: bool) {
        self.is_quiet = is_quiet;
    }

    /// Whether every file so far could be read.
    pub fn status(&self) -> Status {
        self.status
    }

    /// A file that cannot be read is reported, and the others still get their answers.
    pub fn next_batch(&mut self) -> Option<Batch> {
        loop {
            let Some(batches) = &mut self.open else {
                let source = self.sources.pop_front()?;
                self.open = self.start(source);
                continue;
            };

            let next = batches.next_batch();
            if let Some(warning) = batches.take_warning().filter(|_| !self.is_quiet) {
                self.progress.suspend(|| crate::note(format_args!("warning: {warning}")));
            }
            match next {
                Ok(Some(batch)) => return Some(batch),
                Ok(None) => {}
                Err(error) => self.status = note_unreadable(batches.name(), error),
            }
            self.finished = self.open.take();
        }
    }

    fn start(&mut self, source: Source) -> Option<Batches> {
        let mut batches = match source {
            Source::Text(text) => Batches::of_item("-e", &text, self.reading),
            Source::File(path) => {
                let name = source::name(&path);
                let opened = source::open(&path);
                let stream =
                    opened.map_err(|error| self.status = note_unreadable(&name, error)).ok()?;
                Batches::new(&name, self.progress.wrap_read(stream), self.reading.of_file(&path))
            }
        };
        if let Some(earlier) = self.finished.take() {
            batches.follow(&earlier);
        }
        Some(batches)
    }
}

/// Reports a source that cannot be read to its end, and returns the status that follows.
pub fn note_unreadable(name: &str, error: impl std::fmt::Display) -> Status {
    crate::note(format_args!("error: cannot read {name}: {error}"));
    Status::Incomplete
}
