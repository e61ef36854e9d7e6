//! Telling the notation of a stream from its first lines.

use fcg_formats::apertium::{Evidence, Superblanks};
use fcg_formats::conllu::{comment_value, is_row};
use fcg_tables::text::is_blank;
use fcg_text::Reader;

use super::Notation;

/// What has not shown its notation within this many bytes has none to show.
const MOST_BYTES: usize = 1 << 20;
/// How many lines of text are watched for signs of another format.
const WATCHED_LINES: usize = 100;
/// How many like lines in a row show columns that have only spaces between them.
const SPACED_ROWS: usize = 3;

/// What the start of a stream shows.
enum Sign {
    Plainly(Notation),
    Neither,
    /// Nothing yet but comments or formatting.
    Pending,
}

/// CoNLL-U or Apertium's stream, if the input is plainly that. It gives out no lines.
pub fn look_ahead(reader: &mut Reader) -> Result<Option<Notation>, fcg_text::Error> {
    let mut seen = 0;
    loop {
        let (bytes, is_all) = reader.look_ahead()?;
        let is_last = is_all || bytes.len() > MOST_BYTES;
        let is_line_end = |byte: &u8| matches!(byte, b'\n' | 0);
        let has_new_line = bytes[seen..].iter().any(is_line_end);
        seen = bytes.len();
        if !is_last && !has_new_line {
            continue;
        }

        let whole = bytes.iter().rposition(is_line_end).filter(|_| !is_last).unwrap_or(seen);
        match sign(&String::from_utf8_lossy(&bytes[..whole])) {
            Sign::Plainly(notation) => return Ok(Some(notation)),
            Sign::Pending if !is_last => {}
            _ => return Ok(None),
        }
    }
}

/// As [`look_ahead`], for a text that is at hand.
pub fn of_text(text: &str) -> Option<Notation> {
    match sign(text) {
        Sign::Plainly(notation) => Some(notation),
        _ => None,
    }
}

fn sign(text: &str) -> Sign {
    let lines = || {
        let lines = text.split(['\n', '\0']).map(|line| line.trim_start_matches(is_blank));
        lines.filter(|line| !line.is_empty())
    };
    let sign = match lines().next() {
        None => return Sign::Pending,
        Some(first) if first.starts_with('#') || is_row(first) || is_nearly_row(first) => {
            conllu_sign(lines())
        }
        Some(_) => apertium_sign(lines()),
    };

    // Someone who has typed one line is waiting for its answer.
    let is_typed = lines().nth(1).is_none() && !lines().all(is_machine_made);
    if matches!(sign, Sign::Pending) && is_typed { Sign::Neither } else { sign }
}

/// Whether a line starts as CoNLL-U's comments or a deformatter's superblanks do.
fn is_machine_made(line: &str) -> bool {
    match line.strip_prefix('#') {
        Some(comment) => {
            let key = comment.split('=').next().unwrap_or("").trim();
            key.starts_with("newdoc")
                || key.starts_with("newpar")
                || comment.contains('=') && !key.contains(' ')
        }
        None => line.trim_end() == "[" || line.starts_with("[<") || line.starts_with(".[]"),
    }
}

/// Whether a line may be a row that has lost or gained a cell. Then the next one decides.
fn is_nearly_row(line: &str) -> bool {
    line.starts_with(|c: char| c.is_ascii_digit()) && matches!(line.split('\t').count(), 9 | 11)
}

fn conllu_sign<'a>(lines: impl Iterator<Item = &'a str>) -> Sign {
    let mut is_announced = false;
    for line in lines {
        let has = |key| comment_value(line, key).is_some();
        // After such comments, even a malformed row will do.
        let is_numbered = line.starts_with(|c: char| c.is_ascii_digit());
        if has("global.columns") || is_row(line) || is_announced && is_numbered {
            return Sign::Plainly(Notation::Conllu);
        }
        if !line.starts_with('#') && !is_nearly_row(line) {
            return Sign::Neither;
        }
        is_announced |= has("sent_id") || has("text");
    }
    Sign::Pending
}

fn apertium_sign<'a>(lines: impl Iterator<Item = &'a str>) -> Sign {
    let mut superblanks = Superblanks::default();
    for line in lines {
        match superblanks.evidence(line) {
            Evidence::Stream => return Sign::Plainly(Notation::Apertium),
            // Only a superblank gives cause to wait for more.
            Evidence::None if superblanks.is_open() || line.ends_with(']') => {}
            _ => return Sign::Neither,
        }
    }
    Sign::Pending
}

/// Watches the first lines of what is read as text for want of a better guess.
#[derive(Debug, Default)]
pub struct Watch {
    lines: usize,
    /// The number of cells in the line before.
    cells: usize,
    /// The number of words in the line before, and how many lines in a row have had that many and
    /// ended in a tag.
    tagged: (usize, usize),
    /// In a text of capitals, every word looks like a tag.
    has_lower_case: bool,
}

impl Watch {
    /// A warning, at the first line that looks like no sentence.
    pub fn warning(&mut self, line: &str) -> Option<String> {
        if self.lines >= WATCHED_LINES {
            return None;
        }
        self.lines += 1;

        let looks = self.looks(line.trim())?;
        self.lines = WATCHED_LINES;
        Some(format!(
            "this looks like {looks}, but each line is read as a sentence; `--input` says how to \
             read it"
        ))
    }

    fn looks(&mut self, line: &str) -> Option<&'static str> {
        let cells = line.split('\t').count();
        let before = std::mem::replace(&mut self.cells, cells);
        let is_table = cells > 1 && cells == before || cells > 2 && !line.contains(' ');

        let words = || line.split_whitespace();
        let is_spaced_row =
            line.starts_with("1 ") && words().filter(|&word| word == "_").count() > 1;
        self.has_lower_case |= line.contains(char::is_lowercase);
        let has_spaced_columns = self.count_tagged(line) >= SPACED_ROWS && self.has_lower_case;
        let is_cohort = line.starts_with("\"<") && line.ends_with(">\"");
        let name = line.strip_prefix('<').and_then(|tag| tag.split([' ', '>']).next());
        let is_structure = matches!(name, Some("s" | "sentence" | "text" | "doc" | "corpus"))
            && line.find('>') == Some(line.len() - 1);

        if is_row(line) {
            Some("CoNLL-U")
        } else if Superblanks::default().evidence(line) == Evidence::Stream {
            Some("Apertium's stream")
        } else if is_cohort {
            Some("a constraint grammar's cohorts")
        } else if is_table || is_spaced_row || has_spaced_columns || is_structure {
            Some("columns that are not CoNLL-U's, such as VRT")
        } else {
            None
        }
    }

    /// The length of the run of lines such as `Hon PN B-NP` that ends with this one.
    fn count_tagged(&mut self, line: &str) -> usize {
        let words = Vec::from_iter(line.split_whitespace());
        let is_tag = |word: &str| {
            let is_tag_character = |c: char| c.is_ascii_uppercase() || "-_|$".contains(c);
            word.starts_with(|c: char| c.is_ascii_uppercase()) && word.chars().all(is_tag_character)
        };
        let (before, run) = self.tagged;
        let run = match words[..] {
            [_, .., last] if is_tag(last) && before == words.len() => run + 1,
            [_, .., last] if is_tag(last) => 1,
            _ => 0,
        };
        self.tagged = (words.len(), run);
        run
    }
}
