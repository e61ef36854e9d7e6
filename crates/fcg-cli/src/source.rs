//! A FILE argument, in which `-` is standard input.

use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, anyhow};

pub type Stream = Box<dyn Read + Send>;

pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call it.
pub fn name(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".into() } else { path.display().to_string() }
}

pub fn open(path: &Path) -> io::Result<Stream> {
    Ok(if is_stdin(path) { Box::new(io::stdin()) } else { Box::new(std::fs::File::open(path)?) })
}

/// All of it, as clean lines.
pub fn read(path: &Path) -> Result<String> {
    let unreadable = || format!("cannot read {}", name(path));
    fcg_text::read_all(open(path).with_context(unreadable)?).map_err(|error| {
        match error.is_fatal() {
            true => anyhow!("{}: {error}", unreadable()),
            false => anyhow!("{}:{}: {error}", name(path), error.line()),
        }
    })
}
