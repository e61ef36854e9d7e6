//! Full-form files, read through the tag mappings into the lexicon.

use std::path::{Path, PathBuf};

use fcg_runtime::Analysis;
use fcg_runtime::internals::{TagIndex, TagMatches};
use fcg_runtime::tables::*;
use fcg_syntax::Diagnostic;
use fcg_syntax::ast::{Column, LexiconFile};

use super::entries::{MAX_ENTRIES, Words};
use crate::resolve::Resolved;

struct Importer<'a> {
    lexicon: &'a Lexicon,
    index: TagIndex,
    matches: TagMatches,
    words: &'a mut Words,
    /// Entries below this index are the grammar's own.
    own_entries: usize,
    rules: Vec<LexicalRuleId>,
}

#[derive(Default)]
struct Skipped {
    count: usize,
    first: String,
}

impl Skipped {
    fn add(&mut self, place: impl FnOnce() -> String) {
        if self.count == 0 {
            self.first = place();
        }
        self.count += 1;
    }
}

impl Resolved<'_> {
    pub fn add_full_forms(&mut self, words: &mut Words, files: &mut Vec<PathBuf>) {
        let (index, own_entries) = (TagIndex::new(&self.lexicon), words.entries.len());
        let mut importer = Importer {
            lexicon: &self.lexicon,
            index,
            matches: TagMatches::default(),
            words,
            own_entries,
            rules: Vec::new(),
        };
        for file in &self.loaded.syntax.lexicons {
            let path = self.loaded.origins[file.path.span.file as usize]
                .sibling(&file.path.value)
                .path()
                .to_owned();
            let about = |what: String| format!("{}: {what}", path.display());
            match importer.read(&path, file) {
                Err(why) => _ = self.report.error(Diagnostic::error(about(why)).at(file.path.span)),
                Ok(skipped) => {
                    for (Skipped { count, first }, why) in
                        skipped.iter().zip(["are malformed", "match no tag mapping"])
                    {
                        if *count > 0 {
                            let message =
                                about(format!("{count} of the rows {why}, and are left out"));
                            let warning = Diagnostic::warning(message)
                                .at(file.path.span)
                                .help(format!("the first is {first}"));
                            self.report.warn("full-form files with rows left out", || warning);
                        }
                    }
                }
            }
            files.push(path);
        }
    }
}

impl Importer<'_> {
    /// Returns the rows that are malformed and those that no mapping covers. It fails if most are
    /// malformed.
    fn read(&mut self, path: &Path, file: &LexiconFile) -> Result<[Skipped; 2], String> {
        let mut reader =
            fcg_text::Reader::new(std::fs::File::open(path).map_err(|error| error.to_string())?);
        let (mut block, mut number, mut rows) = (String::new(), 0, 0);
        let [mut malformed, mut unmapped] = <[Skipped; 2]>::default();
        while reader
            .read_lines(&mut block)
            .map_err(|error| format!("line {}: {error}", number + 1))?
        {
            for row in block.lines() {
                number += 1;
                if row.trim().is_empty() || row.starts_with('#') && !row.contains('\t') {
                    continue;
                }
                rows += 1;
                match split(row, &file.columns) {
                    Err(why) => malformed.add(|| format!("line {number}: {why}")),
                    Ok((form, analysis)) if !self.add(form, &analysis) => {
                        unmapped.add(|| {
                            format!("line {number}, with the tags {}", analysis.tags.join(" "))
                        });
                    }
                    Ok(_) => {}
                }
            }
            if self.words.count > MAX_ENTRIES {
                return Err(format!(
                    "line {number}: the lexicon passes the limit of {MAX_ENTRIES} entries"
                ));
            }
            block.clear();
        }
        if 2 * malformed.count > rows { Err(malformed.first) } else { Ok([malformed, unmapped]) }
    }

    /// Adds what a row gets from the mappings, and says whether any applies.
    fn add(&mut self, form: &str, analysis: &Analysis) -> bool {
        let lexicon = self.lexicon;
        self.index.find(lexicon, form, &analysis.lemma, &analysis.tags, &mut self.matches);
        let lemma = if analysis.lemma.is_empty() { form } else { &analysis.lemma };
        for &mapping in &self.matches.applying {
            let is_refined = self.words.words.get(form).into_iter().flatten().any(|&entry| {
                (entry as usize) < self.own_entries
                    && lexicon.mapping_filters[mapping]
                        .contains(&self.words.entries[entry as usize].category)
            });
            if is_refined {
                continue;
            }
            self.rules.clear();
            self.rules.extend(
                [&mapping]
                    .into_iter()
                    .chain(&self.matches.describing)
                    .map(|&used| lexicon.mappings[used].rule),
            );
            let derivation = self.words.derivations.number(&self.rules);
            let ending = form.chars().count()
                - form.chars().zip(lemma.chars()).take_while(|(a, b)| a == b).count();
            for &category in &lexicon.mapping_categories[mapping] {
                let Mapping { weight, condition, .. } = lexicon.mappings[mapping];
                let condition = self.words.conditions_of(condition).pop().unwrap_or(NONE);
                let entry = Entry {
                    category,
                    condition,
                    weight,
                    derivation,
                    ending: ending as u32,
                    ..Entry::default()
                };
                self.words.add(form, lemma, entry);
            }
        }
        !self.matches.applying.is_empty()
    }
}

fn split<'r>(row: &'r str, columns: &[Column]) -> Result<(&'r str, Analysis<'r>), String> {
    let (mut form, mut analysis) = ("", Analysis::default());
    let mut cells = row.split('\t').map(str::trim);
    for (found, column) in columns.iter().enumerate() {
        let expected =
            || format!("expected {} columns with TABs between them, found {found}", columns.len());
        let cell = cells.next().ok_or_else(expected)?;
        match column {
            Column::Form => form = cell,
            Column::Lemma => analysis.lemma = cell.into(),
            Column::Tags => analysis.tags.extend(cell.split(['.', ';', '|', ' ']).map(Into::into)),
            Column::Skipped => {}
        }
    }
    if form.is_empty() { Err("the form is empty".into()) } else { Ok((form, analysis)) }
}
