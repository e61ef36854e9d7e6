//! Compiles the grammar. An error in it fails the build, with the compiler's diagnostics.

use std::path::Path;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let compiled =
        fcg_compiler::Compiler::new().basic(true).strip(true).compile_file("grammar.fcg")?;
    compiled.files().iter().for_each(|file| println!("cargo::rerun-if-changed={}", file.display()));
    compiled.warnings().lines().for_each(|line| println!("cargo::warning={line}"));
    Ok(std::fs::write(
        Path::new(&std::env::var("OUT_DIR")?).join("grammar.fcgb"),
        compiled.bytes(),
    )?)
}
