//! A sentence goes one way through the runtime's folders.

use std::path::Path;

const FOLDERS: [&str; 6] = ["base", "lexicon", "check", "recognize", "forest", "functional"];

/// What follows each `crate::` outside comments, up to the next `::`.
fn named_modules(source: &str) -> impl Iterator<Item = &str> {
    let code = source.lines().filter(|line| !line.trim_start().starts_with("//"));
    let paths = code.flat_map(|line| line.split("crate::").skip(1));
    paths.map(|path| path.split([':', ';']).next().unwrap_or(path))
}

#[test]
fn a_folder_names_only_those_before_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let folders = root.read_dir().unwrap().filter(|entry| entry.as_ref().unwrap().path().is_dir());
    assert_eq!(folders.count(), FOLDERS.len());

    for (index, folder) in FOLDERS.iter().enumerate() {
        for file in root.join(folder).read_dir().unwrap() {
            let path = file.unwrap().path();
            let source = std::fs::read_to_string(&path).unwrap();
            for module in named_modules(&source) {
                assert!(FOLDERS[..=index].contains(&module), "{path:?} names `crate::{module}`");
            }
            let way_out = if path.ends_with("mod.rs") { "super::" } else { "super::super" };
            assert!(!source.contains(way_out), "{path:?} leaves its folder by `{way_out}`");
        }
    }
}
