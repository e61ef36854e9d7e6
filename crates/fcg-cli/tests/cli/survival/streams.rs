use std::io::{BufRead, BufReader, Write};
use std::sync::mpsc;
use std::time::Duration;

use super::*;

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::new();
    folder.write("g.fug", "((cat s))");
    // The inputs are endless, so the run ends only if it notices.
    for line in [
        "yes hon sover | fcg recognize g.fcg",
        "yes hon sover | fcg parse g.fcg --format html",
        "yes hon sover | fcg explain g.fcg",
        "yes '(N båt)' | fcg check g.fcg",
        "fcg generate g.fcg",
        "fcg export cfg -q g.fcg",
        "fcg inspect g.fcg",
        "fcg unify g.fug -e '()'",
        "fcg compile g.fcg -o /dev/stdout",
        "fcg completions bash",
        "fcg man",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(line).stdout(writer).output().unwrap();
        assert_eq!(
            (output.status.code(), &*String::from_utf8_lossy(&output.stderr)),
            (Some(0), ""),
            "{line}"
        );
    }
}

#[test]
fn a_full_disk_or_a_signal_leaves_the_old_file_whole() {
    for command in ["compile g.fcg", "import cfg g.cfg"] {
        let folder = Folder::new();
        folder
            .write("g.cfg", (0..200).map(|n| format!("S -> 'a{n}' S | 'b'\n")).collect::<String>());
        folder.write("out", "old");
        // Over the limit on file size, a write fails if the signal is ignored, and else the process
        // is killed.
        let full = folder.run(&format!("ulimit -f 1; trap '' XFSZ; fcg {command} -o out"));
        assert!(full.status == Some(2) && full.err.contains("cannot write out"), "{full:?}");
        assert_eq!(folder.run("ls -A").answers(), ["g.cfg", "g.fcg", "out"]);
        assert!(
            folder
                .run(&format!("ulimit -f 1; fcg {command} -o out"))
                .status
                .is_none_or(|status| status > 128)
        );
        assert_eq!(std::fs::read(folder.path("out")).unwrap(), b"old");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_standard_output_is_an_error() {
    for command in
        ["parse g.fcg -e 'hon sover'", "inspect g.fcg", "generate g.fcg", "export cfg g.fcg"]
    {
        let run = Folder::new().run(&format!("fcg {command} > /dev/full"));
        assert!(run.status == Some(2) && run.err.contains("No space"), "{command}: {run:?}");
    }
}

#[test]
fn typed_input_is_answered_line_by_line() {
    let folder = Folder::new();
    folder.write("g.fug", "((cat s))");
    let block = "1\thon\t_\t_\t_\t_\t_\t_\t_\t_\n2\tsover\t_\t_\t_\t_\t_\t_\t_\t_\n";
    for (command, item, answer) in [
        ("recognize g.fcg", "här sover hon", "ok"),
        ("recognize g.fcg --input conllu", block, "ok"),
        ("recognize g.fcg", block, "ok"),
        ("recognize g.fcg", "^hon/hon<x>$ ^sover/sova<x>$", "ok"),
        ("recognize g.fcg", "# hon", "bad\tunknown word \"#\" (word 1)"),
        ("parse g.fcg --count", "sover hon", "1"),
        ("check g.fcg", "(N båt)", "ok"),
        ("check g.fcg", "(NP\n (N:n båt))", "ok"),
        ("unify g.fug", "()", "((cat s))"),
    ] {
        let mut command = folder.command(&format!("fcg {command}"));
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut keyboard, screen) =
            (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
        let (sender, lines) = mpsc::channel();
        std::thread::spawn(move || screen.lines().try_for_each(|line| sender.send(line.unwrap())));
        for _ in 0..3 {
            writeln!(keyboard, "{item}").unwrap();
            assert_eq!(
                lines.recv_timeout(Duration::from_secs(60)).as_deref(),
                Ok(answer),
                "{item}"
            );
        }
        drop(keyboard);
        assert_eq!(child.wait().unwrap().code(), Some(answer.starts_with("bad").into()));
    }
}

#[test]
fn no_file_of_a_grammar_is_overwritten() {
    let folder = Folder::new();
    folder.write("top.fcg", "include \"g.fcg\";");
    for command in ["compile", "export cfg"] {
        for source in ["top.fcg", "./g.fcg"] {
            let run = folder.run(&format!("fcg {command} top.fcg -o {source}"));
            assert!(
                run.status == Some(2) && run.err.contains("would overwrite"),
                "{command}: {run:?}"
            );
        }
    }
    let line = "fcg compile top.fcg -o - > a && fcg compile a --strip -o a && \
                fcg recognize a -e 'hon sover'";
    assert_eq!(folder.run(line).out, "ok\n");
}

#[test]
fn unify_goes_on_after_a_damaged_line_and_keeps_the_order() {
    let folder = Folder::new();
    let inputs: String = (0..1000).map(|number| format!("((a {number}))\n")).collect();
    folder.write("g.fug", "()");
    folder.write("in", format!("{inputs}((a\n \0 b)\n (c d))\n((a b)) )\n{inputs}"));
    let run = folder.run("fcg unify g.fug in");
    let expected = Vec::from_iter(inputs.lines().chain(["bad", "bad"]).chain(inputs.lines()));
    assert_eq!((run.answers(), run.status), (expected, Some(1)));
    assert!(run.err.starts_with("in:1002: ") && run.err.contains("\nin:1004:9: "), "{}", run.err);
}
