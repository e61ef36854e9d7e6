//! What was written for release 0.1 keeps working. See tests/release/README.md.
//!
//! These tests stand for users' programs. When one fails, mend the code and leave the test alone.

mod commands;
mod grammars;
mod library;
mod manifests;

use std::path::{Path, PathBuf};

/// A file or folder that is kept from the release.
fn kept(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/release").join(path)
}

fn kept_text(path: &str) -> String {
    std::fs::read_to_string(kept(path)).unwrap()
}

fn kept_grammar(path: &str) -> fcg_runtime::Grammar {
    fcg_runtime::Grammar::from_bytes(&std::fs::read(kept(path)).unwrap()).unwrap()
}
