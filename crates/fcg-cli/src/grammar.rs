//! The GRAMMAR argument: a source file, a compiled file or a built-in name.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use fcg_jobs::{CompileOptions, Contents, Setting, Tables};
use fcg_runtime::Grammar;

#[derive(Debug, clap::Args)]
pub struct GrammarArgs {
    /// A source file, a compiled file, or a built-in grammar: swedish, danish or german
    #[arg(value_name = "GRAMMAR")]
    pub path: PathBuf,

    /// Leave out the functional descriptions, and judge t-structures only
    #[arg(long)]
    pub basic: bool,

    /// Do not print warnings, progress or totals
    #[arg(short, long)]
    pub quiet: bool,
}

#[derive(Debug, clap::Args)]
pub struct StartArgs {
    /// Use these start categories in place of the grammar's
    #[arg(long, value_name = "CATEGORY", value_delimiter = ',')]
    start: Vec<String>,
}

impl GrammarArgs {
    pub fn load(&self) -> Result<Grammar> {
        load(&self.path, self.basic, self.quiet)
    }
}

pub fn load(path: &Path, is_basic: bool, quiet: bool) -> Result<Grammar> {
    Ok(tables(path, is_basic, quiet)?.load(is_basic)?)
}

pub fn tables(path: &Path, is_basic: bool, quiet: bool) -> Result<Tables<'_>> {
    let options = CompileOptions { is_basic, is_stripped: false };
    let tables = Contents::of_file_or_name(path)?.into_tables(options)?;
    note_warnings(&tables, quiet);
    Ok(tables)
}

pub fn note_warnings(tables: &Tables, quiet: bool) {
    if !quiet && !tables.warnings.is_empty() {
        crate::note(&tables.warnings);
    }
}

impl StartArgs {
    /// The setting of a command that needs no start category.
    pub fn for_trees(&self, grammar: Grammar) -> Result<Setting> {
        let start = (!self.start.is_empty()).then(|| self.start.clone());
        Ok(Setting::new(grammar, start)?)
    }

    /// The setting of a command that needs one.
    pub fn for_sentences(&self, grammar: Grammar) -> Result<Setting> {
        let setting = self.for_trees(grammar)?;
        ensure!(
            setting.has_start(),
            "the grammar has no `start` statement: add one, or use --start"
        );
        Ok(setting)
    }
}
