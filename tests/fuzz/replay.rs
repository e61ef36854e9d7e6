//! Runs the fuzz targets on their seeds, and on the inputs that once broke them.

#[path = "targets.rs"]
mod targets;

use std::collections::BTreeSet;
use std::path::Path;

#[test]
fn every_target_has_kept_inputs_and_they_do_no_harm() {
    let inputs = Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/inputs");
    let mut replayed = BTreeSet::new();
    for folder in inputs.read_dir().unwrap().map(Result::unwrap) {
        let (name, target) =
            targets::ALL.iter().find(|(name, _)| folder.file_name() == *name).unwrap();
        for file in folder.path().read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            println!("{}", file.display());
            target(&std::fs::read(file).unwrap());
            replayed.insert(*name);
        }
    }
    assert_eq!(replayed, BTreeSet::from(targets::ALL.map(|(name, _)| name)));
}
