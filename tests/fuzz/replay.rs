//! Runs the fuzz targets on their seeds, and on the inputs that once broke them.

#[path = "targets.rs"]
mod targets;

use std::path::Path;

#[test]
fn kept_inputs_do_no_harm() {
    let inputs = Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/inputs");
    for folder in inputs.read_dir().unwrap().map(Result::unwrap) {
        let (_, target) =
            targets::ALL.iter().find(|(name, _)| folder.file_name() == *name).unwrap();
        for file in folder.path().read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            println!("{}", file.display());
            target(&std::fs::read(file).unwrap());
        }
    }
}
