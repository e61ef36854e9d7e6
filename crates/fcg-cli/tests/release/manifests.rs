//! Sister crates use each other's internals, so Cargo must never mix their versions.

use std::process::Command;

use serde_json::Value;

#[test]
fn sister_crates_require_each_others_exact_version() {
    let output = Command::new(env!("CARGO"))
        .args(["metadata", "--no-deps", "--offline", "--format-version", "1"])
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();

    let exact = concat!("=", env!("CARGO_PKG_VERSION"));
    let mut requirements = 0;
    for package in metadata["packages"].as_array().unwrap() {
        for dependency in package["dependencies"].as_array().unwrap() {
            if dependency["path"].is_string() && dependency["kind"] != "dev" {
                let (user, sister) = (&package["name"], &dependency["name"]);
                assert_eq!(
                    dependency["req"], exact,
                    "{user} must take {sister} from the workspace"
                );
                requirements += 1;
            }
        }
    }
    assert!(requirements > 0);
}
