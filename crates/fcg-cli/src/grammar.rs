//! The GRAMMAR argument: a source file, a compiled file or a built-in name.

use std::borrow::Cow;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use fcg_compiler::Compiler;
use fcg_formats::inspect::find_category;
use fcg_runtime::tables::{MAX_TABLE_BYTES, is_compiled};
use fcg_runtime::{Grammar, Parser};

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
    tables(path, Compiler::new().basic(is_basic), quiet)?.load(path, is_basic)
}

/// The bytes of a grammar's tables.
pub struct Tables {
    pub bytes: Cow<'static, [u8]>,
    /// The files that they were compiled from just now, if any.
    pub sources: Vec<PathBuf>,
}

impl Tables {
    pub fn load(&self, path: &Path, is_basic: bool) -> Result<Grammar> {
        let grammar =
            Grammar::from_bytes(&self.bytes).with_context(|| path.display().to_string())?;
        Ok(if is_basic { grammar.into_basic() } else { grammar })
    }
}

/// Compiles the grammar if need be. A file goes before a built-in grammar of the same name.
pub fn tables(path: &Path, compiler: Compiler, quiet: bool) -> Result<Tables> {
    if let Some(built_in) = path.to_str().and_then(fcg_grammars::tables).filter(|_| !path.is_file())
    {
        return Ok(Tables { bytes: built_in.into(), sources: Vec::new() });
    }
    if !path.exists() && path.extension().is_none() {
        let names = fcg_grammars::names().collect::<Vec<_>>().join(", ");
        bail!("`{}` is neither a file nor a built-in grammar ({names})", path.display());
    }
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(MAX_TABLE_BYTES as u64 + 1024).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {}", path.display()))?;
    if is_compiled(&bytes) {
        return Ok(Tables { bytes: bytes.into(), sources: Vec::new() });
    }
    let compiled = compiler.built_in_sources(fcg_grammars::SOURCES).compile_bytes(path, &bytes)?;
    if !quiet && !compiled.warnings().is_empty() {
        crate::note(compiled.warnings());
    }
    Ok(Tables { bytes: compiled.bytes().to_vec().into(), sources: compiled.files().into() })
}

impl StartArgs {
    /// `None` for the grammar's own.
    pub fn names(&self, grammar: &Grammar) -> Result<Option<Vec<&str>>> {
        self.start.iter().try_for_each(|name| find_category(grammar, name).map(drop))?;
        Ok((!self.start.is_empty()).then(|| self.start.iter().map(String::as_str).collect()))
    }

    pub fn parser<'g>(&self, grammar: &'g Grammar) -> Result<Parser<'g>> {
        let mut parser = grammar.parser();
        match self.names(grammar)? {
            Some(names) => parser.set_start(&names)?,
            None if parser.start().is_empty() => {
                bail!("the grammar has no `start` statement: add one, or use --start")
            }
            None => {}
        }
        Ok(parser)
    }
}
