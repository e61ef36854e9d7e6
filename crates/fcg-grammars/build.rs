//! Lists the files of the built-in grammars. `grammars` and `compiled` are links that packaging
//! follows.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn files(folder: &Path, extensions: &[&str], found: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            files(&path, extensions, found)?;
        } else if path
            .extension()
            .is_some_and(|actual| extensions.iter().any(|&wanted| actual == wanted))
        {
            found.push(path);
        }
    }
    Ok(())
}

/// Writes an array of each file's name and its contents, as the macro `include` gives them. The
/// array's own file is named after the first extension.
fn list(
    folder: &str,
    extensions: &[&str],
    include: &str,
) -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed={folder}");
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join(folder);
    let mut found = Vec::new();
    files(&root, extensions, &mut found)?;
    found.sort();
    let mut items = String::new();
    for path in found {
        let name = path.strip_prefix(&root)?.to_string_lossy().replace('\\', "/");
        items += &format!("({name:?}, {include}!({path:?})),");
    }
    Ok(fs::write(
        Path::new(&env::var("OUT_DIR")?).join(format!("{}.rs", extensions[0])),
        format!("&[{items}]"),
    )?)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    list("grammars", &["fcg", "names"], "include_str")?;
    list("grammars", &["suite"], "include_str")?;
    list("compiled", &["fcgb"], "include_bytes")
}
