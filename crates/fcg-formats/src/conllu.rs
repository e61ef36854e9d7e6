//! Reads CoNLL-U and CoNLL-U Plus.

use std::borrow::Cow;
use std::sync::Arc;

use fcg_runtime::tables::text::is_invisible;

use crate::{Analysis, Error, Token, excerpt};

/// The ten columns of plain CoNLL-U, in order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Column {
    Id,
    Form,
    Lemma,
    Upos,
    Xpos,
    Feats,
    Head,
    Deprel,
    Deps,
    Misc,
}

pub(crate) const COLUMN_NAMES: [&str; 10] =
    ["ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC"];

/// The columns of a file. The default is plain CoNLL-U. Cloning is cheap.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Columns {
    /// For each column of the file, which of the ten it is, if any.
    pub(crate) roles: Arc<[Option<usize>]>,
}

impl Default for Columns {
    fn default() -> Self {
        Self { roles: (0..COLUMN_NAMES.len()).map(Some).collect() }
    }
}

impl Columns {
    /// The columns that a `# global.columns` line declares, or `None` for any other line.
    /// They hold for the rest of the file, or until the next such line.
    pub fn declared(line: &str) -> Option<Result<Self, Error>> {
        let names = comment_value(line, "global.columns")?;
        let role =
            |name: &str| COLUMN_NAMES.iter().position(|known| known.eq_ignore_ascii_case(name));
        let columns = Self { roles: names.split_whitespace().map(role).collect() };
        let times =
            |role: usize| columns.roles.iter().filter(|&&other| other == Some(role)).count();
        Some(match (0..COLUMN_NAMES.len()).find(|&role| times(role) > 1) {
            Some(role) => {
                Err(Error::new(0, format!("`global.columns` names {} twice", COLUMN_NAMES[role])))
            }
            None if !columns.has(Column::Form) => {
                Err(Error::new(0, "`global.columns` names no FORM column"))
            }
            None => Ok(columns),
        })
    }

    /// The line that declares the default columns.
    pub fn default_declaration() -> String {
        format!("# global.columns = {}", COLUMN_NAMES.join(" "))
    }

    pub fn has(&self, column: Column) -> bool {
        self.roles.contains(&Some(column as usize))
    }

    /// Where IDs do not come first, a word's line may start with `#` too.
    pub(crate) fn is_comment(&self, line: &str) -> bool {
        line.starts_with('#')
            && (self.roles[0] == Some(Column::Id as usize)
                || line.starts_with("# ")
                || line.split('\t').count() != self.roles.len())
    }

    /// The ten cells of a line, with `_` for the columns that the file lacks.
    pub(crate) fn cells<'a>(&self, line: &'a str) -> Result<[&'a str; 10], String> {
        let mut cells = ["_"; 10];
        let mut found = 0;
        let mut fits = true;
        for cell in split(line, b'\t') {
            match self.roles.get(found) {
                Some(&Some(role)) => cells[role] = cell.trim_ascii(),
                Some(None) => {}
                None => fits &= cell.trim_ascii().is_empty(),
            }
            found += 1;
        }
        match self.roles.len() {
            expected if fits && found >= expected => Ok(cells),
            expected if found == 1 => {
                Err(format!("expected {expected} columns with TABs between, and found no TAB"))
            }
            expected => Err(format!("expected {expected} columns, and found {found}")),
        }
    }
}

/// The value of a line such as `# sent_id = 7`, if it has this key.
pub fn comment_value<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    let value = line.strip_prefix('#')?.trim().strip_prefix(key)?.trim().strip_prefix('=')?;
    Some(value.trim())
}

/// Whether a line has an ID and the nine other columns of CoNLL-U or CoNLL-X.
pub fn is_row(line: &str) -> bool {
    let is_id = |id: &str| is_word_id(id, id.parse().unwrap_or(1)).is_ok();
    Columns::default().cells(line).is_ok_and(|[id, ..]| is_id(id))
}

/// Cells are so short that a plain loop beats the set-up of `str::split`.
fn split(text: &str, separator: u8) -> impl Iterator<Item = &str> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest?;
        let end = text.bytes().position(|byte| byte == separator);
        rest = end.map(|end| &text[end + 1..]);
        Some(&text[..end.unwrap_or(text.len())])
    })
}

/// One sentence, borrowing its text.
#[derive(Debug, Clone)]
pub struct Sentence<'a> {
    /// One for each line with a plain integer ID; none if the block holds only comments.
    pub tokens: Vec<Token<'a>>,
    pub(crate) block: &'a str,
    pub(crate) columns: Columns,
    /// For each token, the offset of its line and the line itself.
    pub(crate) lines: Vec<(usize, &'a str)>,
}

impl<'a> Sentence<'a> {
    /// Reads the lines between two blank ones. A `# global.columns` among them replaces `columns`.
    /// HEAD and DEPREL are not looked at.
    pub fn parse(block: &'a str, columns: &Columns) -> Result<Self, Error> {
        let count = memchr::memchr_iter(b'\n', block.as_bytes()).count() + 1;
        let room = count.min(1024);
        let (tokens, lines) = (Vec::with_capacity(room), Vec::with_capacity(room));
        let mut sentence = Self { tokens, block, columns: columns.clone(), lines };
        let mut start = 0;
        for (offset, end) in
            memchr::memchr_iter(b'\n', block.as_bytes()).chain([block.len()]).enumerate()
        {
            sentence
                .push_line(offset, &block[start..end])
                .map_err(|message| Error::new(offset, message))?;
            start = end + 1;
        }
        Ok(sentence)
    }

    fn push_line(&mut self, offset: usize, line: &'a str) -> Result<(), String> {
        if line.trim_ascii().is_empty() {
            return Ok(());
        }
        if self.columns.is_comment(line) {
            match Columns::declared(line) {
                Some(_) if !self.tokens.is_empty() => {
                    return Err("`global.columns` stands inside a sentence".into());
                }
                Some(columns) => self.columns = columns.map_err(|error| error.message)?,
                None => {}
            }
            return Ok(());
        }
        let [id, form, lemma, upos, xpos, feats, ..] = self.columns.cells(line)?;
        if self.columns.has(Column::Id) && !is_word_id(id, self.tokens.len() + 1)? {
            return Ok(());
        }
        if form.is_empty() {
            return Err("the FORM column is empty".into());
        }
        let lemma = if lemma == "_" && form != "_" { "" } else { lemma };
        let tags = tags(upos, xpos, feats);
        let is_analysed = !tags.is_empty() || !lemma.is_empty();
        let analyses =
            if is_analysed { vec![Analysis { lemma: lemma.into(), tags }] } else { Vec::new() };
        self.tokens.push(Token { form: form.into(), analyses });
        self.lines.push((offset, line));
        Ok(())
    }

    /// The columns that it was read with.
    pub fn columns(&self) -> &Columns {
        &self.columns
    }

    /// A cell of a token's line, or `_` if the file lacks the column.
    pub fn cell(&self, token: usize, column: Column) -> &'a str {
        self.columns.cells(self.lines[token].1).map_or("_", |cells| cells[column as usize])
    }

    /// The value of a comment such as `# sent_id = 7`.
    pub fn comment(&self, key: &str) -> Option<&'a str> {
        self.block.lines().find_map(|line| comment_value(line, key))
    }

    /// For each token, the index of its head, or `None` for a root. Fails unless they form trees.
    pub fn heads(&self) -> Result<Vec<Option<usize>>, Error> {
        let fault = |token: usize, message: String| Error::new(self.lines[token].0, message);
        let head = |token| match self.cell(token, Column::Head) {
            "_" => Err(fault(token, "the word has no HEAD".into())),
            cell => match cell.parse::<usize>() {
                Ok(head) if head <= self.tokens.len() => Ok(head.checked_sub(1)),
                _ => Err(fault(
                    token,
                    format!("HEAD `{}` is no word of the sentence", excerpt(cell)),
                )),
            },
        };
        let heads = (0..self.tokens.len()).map(head).collect::<Result<Vec<_>, _>>()?;
        let mut first_visitor = vec![None; heads.len()];
        for token in 0..heads.len() {
            for above in std::iter::successors(Some(token), |&below| heads[below]) {
                match first_visitor[above] {
                    Some(visitor) if visitor == token => {
                        return Err(fault(above, "the HEADs form a cycle".into()));
                    }
                    Some(_) => break,
                    None => first_visitor[above] = Some(token),
                }
            }
        }
        Ok(heads)
    }
}

/// Whether `id` is that of the next word, and not of a multiword token or an empty node.
fn is_word_id(id: &str, next: usize) -> Result<bool, String> {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    if is_number(id) {
        return match id.parse::<usize>() {
            Ok(number) if number == next => Ok(true),
            Ok(1) => {
                Err(format!("expected ID {next}, and found 1; a blank line must end each sentence"))
            }
            _ => Err(format!("expected ID {next}, and found {}", excerpt(id))),
        };
    }
    if id.contains(is_invisible) {
        return is_word_id(&id.replace(is_invisible, ""), next);
    }
    match id.split_once(['-', '.']) {
        Some((first, second)) if is_number(first) && is_number(second) => Ok(false),
        _ => Err(format!("`{}` is no ID: expected {next}, a range or a decimal", excerpt(id))),
    }
}

fn tags<'a>(upos: &'a str, xpos: &'a str, feats: &'a str) -> Vec<Cow<'a, str>> {
    let is_given = |tag: &&str| !matches!(*tag, "" | "_");
    let mut tags = Vec::with_capacity(16);
    tags.extend([upos, xpos].into_iter().filter(is_given).map(Cow::from));
    tags.extend(
        split(xpos, b'|').filter(|part| part.len() < xpos.len()).filter(is_given).map(Cow::from),
    );
    let has_several_values = feats.contains(',');
    for feature in split(feats, b'|').filter(is_given) {
        match has_several_values.then(|| feature.split_once('=')).flatten() {
            Some((name, values)) => {
                tags.extend(values.split(',').map(|value| format!("{name}={value}").into()))
            }
            None => tags.push(feature.into()),
        }
    }
    tags
}
