//! The GRAMMAR argument: a source file, a compiled file or a built-in name.

use std::borrow::Cow;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use fcg_compiler::Compiler;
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
        let grammar = load_with(&self.path, Compiler::new().basic(self.basic), self.quiet)?;
        Ok(if self.basic { grammar.into_basic() } else { grammar })
    }
}

pub fn load(path: &Path, quiet: bool) -> Result<Grammar> {
    load_with(path, Compiler::new(), quiet)
}

fn load_with(path: &Path, compiler: Compiler, quiet: bool) -> Result<Grammar> {
    Grammar::from_bytes(&tables(path, compiler, quiet)?).with_context(|| path.display().to_string())
}

/// The bytes of a grammar's tables, compiled now if need be. A file goes before a built-in of the same name.
pub fn tables(path: &Path, compiler: Compiler, quiet: bool) -> Result<Cow<'static, [u8]>> {
    if let Some(built_in) = path.to_str().and_then(fcg_grammars::tables).filter(|_| !path.is_file()) {
        return Ok(built_in.into());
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
        return Ok(bytes.into());
    }
    let compiled = compiler.built_in_sources(fcg_grammars::SOURCES).compile_bytes(path, &bytes)?;
    if !quiet && !compiled.warnings().is_empty() {
        crate::note(compiled.warnings());
    }
    Ok(compiled.bytes().to_vec().into())
}

impl StartArgs {
    pub fn names(&self) -> Option<Vec<&str>> {
        (!self.start.is_empty()).then(|| self.start.iter().map(String::as_str).collect())
    }

    pub fn parser<'g>(&self, grammar: &'g Grammar) -> Result<Parser<'g>> {
        let mut parser = grammar.parser();
        match self.names() {
            Some(names) => parser.set_start(&names)?,
            None if parser.start().is_empty() => bail!("the grammar has no `start` statement: add one, or use --start"),
            None => {}
        }
        Ok(parser)
    }
}
