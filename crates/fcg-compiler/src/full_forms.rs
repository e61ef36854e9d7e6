//! Full-form files, read through the tag mappings into the lexicon.

use std::path::PathBuf;

use fcg_runtime::Analysis;
use fcg_runtime::internals::{TagIndex, TagMatches};
use fcg_runtime::tables::*;
use fcg_syntax::Diagnostic;
use fcg_syntax::ast::{Column, LexiconFile};

use crate::entries::{MAX_ENTRIES, Words};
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
            let path = self.loaded.origins[file.path.span.file as usize].sibling(&file.path.value).path().to_owned();
            match importer.read(&path, file) {
                Err(why) => {
                    self.report.error(Diagnostic::error(format!("{}: {why}", path.display())).at(file.path.span));
                }
                Ok((0, _)) => {}
                Ok((count, first)) => self.report.warn("full-form files with unmapped rows", || {
                    let message = format!("no tag mapping covers {count} of the rows of {}", path.display());
                    Diagnostic::warning(message).at(file.path.span).help(format!("the first is on {first}"))
                }),
            }
            files.push(path);
        }
    }
}

impl Importer<'_> {
    /// Returns how many rows no mapping covers, and the first of them.
    fn read(&mut self, path: &PathBuf, file: &LexiconFile) -> Result<(usize, String), String> {
        let mut reader = fcg_text::Reader::new(std::fs::File::open(path).map_err(|error| error.to_string())?);
        let (mut block, mut number, mut unmapped) = (String::new(), 0, (0, String::new()));
        while reader.read_lines(&mut block).map_err(|error| format!("line {}: {error}", number + 1))? {
            for row in block.lines() {
                number += 1;
                if row.trim().is_empty() || row.starts_with('#') && !row.contains('\t') {
                    continue;
                }
                let (form, analysis) = split(row, &file.columns).map_err(|why| format!("line {number}: {why}"))?;
                if !self.add(form, &analysis) {
                    if unmapped.0 == 0 {
                        unmapped.1 = format!("line {number}, with the tags {}", analysis.tags.join(" "));
                    }
                    unmapped.0 += 1;
                }
            }
            if self.words.count > MAX_ENTRIES {
                return Err(format!("line {number}: the lexicon passes the limit of {MAX_ENTRIES} entries"));
            }
            block.clear();
        }
        Ok(unmapped)
    }

    /// Adds what a row gets from the mappings, and says whether any applies.
    fn add(&mut self, form: &str, analysis: &Analysis) -> bool {
        let lexicon = self.lexicon;
        self.index.find(lexicon, form, analysis, &mut self.matches);
        let lemma = if analysis.lemma.is_empty() { form } else { &analysis.lemma };
        for &mapping in &self.matches.applying {
            let is_refined = self.words.words.get(form).into_iter().flatten().any(|&entry| {
                (entry as usize) < self.own_entries
                    && lexicon.mapping_filters[mapping].contains(&self.words.entries[entry as usize].category)
            });
            if is_refined {
                continue;
            }
            self.rules.clear();
            self.rules.extend(
                [&mapping].into_iter().chain(&self.matches.describing).map(|&used| lexicon.mappings[used].rule),
            );
            let derivation = self.words.derivations.number(&self.rules);
            let ending = form.chars().count() - form.chars().zip(lemma.chars()).take_while(|(a, b)| a == b).count();
            for &category in &lexicon.mapping_categories[mapping] {
                let Mapping { weight, condition, .. } = lexicon.mappings[mapping];
                let condition = self.words.conditions_of(condition).pop().unwrap_or(NONE);
                let entry =
                    Entry { category, condition, weight, derivation, ending: ending as u32, ..Entry::default() };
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
        let expected = || format!("expected {} columns with TABs between them, found {found}", columns.len());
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
