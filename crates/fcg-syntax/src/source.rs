//! Source files and places in them.

/// The index of a file in [`Sources`].
pub type FileId = u32;

/// A range of bytes in a source file.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}

#[derive(Debug)]
struct File {
    name: String,
    text: String,
    line_starts: Vec<u32>,
}

/// The files of one grammar.
#[derive(Debug, Default)]
pub struct Sources {
    files: Vec<File>,
}

impl Sources {
    /// Adds a file, whose lines end in `\n` and whose length fits a `u32`.
    pub fn add(&mut self, name: String, text: String) -> FileId {
        let later_lines = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(later_lines).collect();
        self.files.push(File { name, text, line_starts });
        self.files.len() as FileId - 1
    }

    pub fn name(&self, file: FileId) -> &str {
        &self.files[file as usize].name
    }

    pub fn file_text(&self, file: FileId) -> &str {
        &self.files[file as usize].text
    }

    pub fn text(&self, span: Span) -> &str {
        &self.file_text(span.file)[span.start as usize..span.end as usize]
    }

    /// The number, from 1, of the line on which the span starts.
    pub fn line(&self, span: Span) -> u32 {
        self.files[span.file as usize].line_starts.partition_point(|&start| start <= span.start)
            as u32
    }

    /// The line on which the span starts, without its line end.
    pub(crate) fn line_span(&self, span: Span) -> Span {
        let file = &self.files[span.file as usize];
        let line = self.line(span) as usize;
        let end = file.line_starts.get(line).map_or(file.text.len() as u32, |next| next - 1);
        Span { file: span.file, start: file.line_starts[line - 1], end }
    }
}
