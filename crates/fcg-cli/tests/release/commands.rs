//! Replays the transcripts of the release's command: each flag, format and exit status.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::{kept, kept_text};

/// The keys in JSON whose text is a message, and may be reworded.
const MESSAGES: [&str; 3] = ["reason", "description", "notes"];

#[test]
fn check_recognize_and_compile() {
    replay("judging.txt");
}

#[test]
fn parse() {
    replay("parse.txt");
}

#[test]
fn inspect_import_export_and_help() {
    replay("formats.txt");
}

#[test]
fn explain_test_generate_diff_and_train() {
    replay("workbench.txt");
}

#[test]
fn project_and_unify() {
    replay("fstructures.txt");
}

#[test]
fn user_grammars_include_the_built_in_ones_by_name() {
    replay("built-in.txt");
}

/// Runs the commands in order, in a copy of the kept files, since some write what others read.
fn replay(name: &str) {
    let folder = tempfile::tempdir().unwrap();
    copy_folder(&kept(""), folder.path());

    let transcript = kept_text(&format!("commands/{name}"));
    let lines: Vec<&str> = transcript.lines().collect();
    assert!(!lines.is_empty());

    let is_command = |line: &str| line.starts_with("$ fcg") || line.starts_with("$~ fcg");
    for case in lines.chunk_by(|_, next| !is_command(next)) {
        let [command, status, recorded @ ..] = case else { panic!("no status in {case:?}") };
        let output = Command::new(env!("CARGO_BIN_EXE_fcg"))
            .args(&words(command)[2..])
            .current_dir(&folder)
            .output()
            .unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        let context = format!("{command}\n{printed}{}", String::from_utf8_lossy(&output.stderr));

        assert_eq!(format!("[exit {}]", output.status.code().unwrap()), *status, "{context}");
        if command.starts_with("$~") {
            for fragment in recorded {
                assert!(printed.contains(fragment), "`{fragment}` is missing from {context}");
            }
        } else {
            assert_eq!(printed.lines().count(), recorded.len(), "lines of {context}");
            for (old, new) in recorded.iter().zip(printed.lines()) {
                assert!(keeps_line(old, new), "0.1 printed\n{old}\nand not\n{new}\nfor {command}");
            }
        }
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

/// Cuts at the spaces outside single quotes.
fn words(command: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for (index, piece) in command.split('\'').enumerate() {
        if index % 2 == 1 {
            words.push(piece);
        } else {
            words.extend(piece.split_whitespace());
        }
    }
    words
}

/// Whether a program that could read the old line gets the same from the new one.
fn keeps_line(old: &str, new: &str) -> bool {
    if let Ok(old @ Value::Object(_)) = serde_json::from_str(old) {
        return serde_json::from_str(new).is_ok_and(|new| keeps_json(&old, &new, false));
    }
    match ["bad\t", "0\t", "# rejected = "].into_iter().find(|start| old.starts_with(start)) {
        Some(before_message) => new.strip_prefix(before_message).is_some_and(|s| !s.is_empty()),
        None => old == new,
    }
}

/// Objects may gain keys.
fn keeps_json(old: &Value, new: &Value, is_message: bool) -> bool {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => old.iter().all(|(key, old)| {
            new.get(key).is_some_and(|new| keeps_json(old, new, MESSAGES.contains(&key.as_str())))
        }),
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len()
                && old.iter().zip(new).all(|(old, new)| keeps_json(old, new, is_message))
        }
        (Value::String(_), Value::String(_)) if is_message => true,
        _ => old == new,
    }
}
