//! The `-o` of the commands that write one text.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

#[derive(Debug, clap::Args)]
pub struct DestinationArgs {
    /// Write to this file [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

impl DestinationArgs {
    /// `None` for standard output.
    pub fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|&path| path != Path::new("-"))
    }

    /// Refuses to overwrite any of `inputs`.
    pub fn write<'p>(&self, text: &str, inputs: impl IntoIterator<Item = &'p Path>) -> Result<()> {
        let Some(path) = self.path() else {
            return Ok(std::io::stdout().write_all(text.as_bytes())?);
        };
        let target = path.canonicalize().ok().filter(|target| target.is_file());
        if let Some(input) = inputs.into_iter().find(|input| target.is_some() && input.canonicalize().ok() == target) {
            bail!("the output would overwrite the input, {}", input.display());
        }
        fcg_text::write_atomically(path, text.as_bytes()).with_context(|| format!("cannot write {}", path.display()))
    }
}
