//! What other tools write is read as they mean it, or else named.

use super::*;

const HON_SOVER: &str = "^hon/hon<prn>$ ^sover/sova<vblex>$";

#[track_caller]
fn assert_answers(folder: &Folder, line: &str, answers: &[&str]) {
    let run = folder.run(line);
    assert_eq!((&run.answers()[..], &*run.err), (answers, ""), "{line}: {run:?}");
}

#[test]
fn content_tells_conllu_and_conll_x() {
    let folder = Folder::with_inputs();
    folder.write(
        "x",
        "1\tHon\thon\tPN\tPN\t_\t2\tSS\t2\tSS\n2\tsover\tsova\tVB\tVB\t_\t0\tROOT\t0\tROOT\n",
    );
    folder.write("licensed", "\u{feff}\r\n".to_owned() + &"# Free to use\n".repeat(1000));
    for input in [
        "fcg recognize swedish tagged.conll",
        "fcg recognize swedish < tagged.conll",
        "fcg recognize swedish -e \"$(cat tagged.conll)\"",
        "fcg recognize swedish x",
        "fcg recognize swedish < header-alone.conllup",
        "cat licensed x | gzip | fcg recognize swedish",
    ] {
        assert_answers(&folder, input, &["ok"]);
    }

    assert_eq!(folder.run("fcg recognize swedish --input text tagged.conll").answers().len(), 4);
    assert_eq!(folder.run("fcg recognize swedish < malformed.conllu").answers(), ["bad", "ok"]);
    let uncommented = "grep -v '^#' malformed.conllu | sed 1d | fcg recognize swedish";
    assert_eq!(folder.run(uncommented).answers(), ["bad", "ok"]);
    assert_eq!(folder.run("fcg train swedish -o weights < tagged.conll").status, Some(0));
}

#[test]
fn text_that_only_resembles_them_stays_text() {
    let folder = Folder::new();
    for first in ["# hon", "# a = b", "[hon", "[1]", "1\thon", "hon ^a/a<n>$", "^ $"] {
        folder.write("in", format!("{first}\nhon sover\n"));
        assert_answers(&folder, "fcg recognize g.fcg in", &["bad", "ok"]);
    }
}

#[test]
fn other_columns_get_one_warning() {
    let folder = Folder::new();
    for (text, line) in [
        ("<sentence id=\"1\">\nhon\nsover\n</sentence>\n", 1),
        ("hon\tPN\nsover\tVB\nhon\tPN\n", 2),
        ("1\thon\thon\thon\tPN\tPN\t_\t_\t2\t2\tSS\tSS\t_\t_\n", 1),
        ("1 hon hon PRON _ _ 2 nsubj _ _\n", 1),
        ("hon PN B-NP\nsover VB B-VP\n. MAD O\n", 3),
        ("\"<hon>\"\n\t\"hon\" prn\n", 1),
        ("A title\n1\thon\t_\t_\t_\t_\t_\t_\t_\t_\n", 2),
    ] {
        folder.write("in", text);
        let warnings = folder.run("fcg recognize g.fcg in").err;
        assert!(warnings.starts_with(&format!("warning: in:{line}: ")), "{text}: {warnings}");
        assert_eq!(warnings.lines().count(), 1);
        assert_eq!(
            folder.run("fcg recognize g.fcg in -q; fcg parse g.fcg in --input text").err,
            ""
        );
    }
}

#[test]
fn a_superblank_may_span_lines() {
    let folder = Folder::with_inputs();
    let tree = folder.run("fcg parse swedish -e 'Hon sover'").out;
    assert_answers(&folder, "fcg parse swedish --input apertium superblank.ap", &[tree.trim()]);
    assert_answers(&folder, "fcg parse swedish superblank.ap", &[tree.trim()]);

    folder.write("in", format!("{HON_SOVER}[<!--\n\n^a/a<n>$ \\] $\n-->]{HON_SOVER}[][\n]"));
    assert_answers(&folder, "fcg recognize g.fcg in", &["ok", "ok"]);
    assert_answers(&folder, "head -n 1 in | fcg recognize g.fcg", &["ok"]);

    folder.write("in", format!("\n{HON_SOVER}[\n{HON_SOVER}\n"));
    let run = folder.run("fcg recognize g.fcg in");
    assert!(run.out.starts_with("ok\nbad\tin:2: no `]`") && run.status == Some(1), "{run:?}");
}

#[test]
fn a_nul_ends_a_sentence_of_apertiums_and_is_no_item() {
    let folder = Folder::new();
    for end in ["\0", "[][\n]\0", "\n\0", "\0\0"] {
        folder.write("in", format!("{HON_SOVER}{end}").repeat(5));
        assert_answers(&folder, "fcg recognize g.fcg in", &["ok"; 5]);
        assert_answers(&folder, "fcg recognize g.fcg in --input apertium", &["ok"; 5]);
    }

    folder.write("in", format!("{HON_SOVER}\0{HON_SOVER}[\n]\0^hon\0"));
    assert!(folder.run("fcg recognize g.fcg in").out.starts_with("ok\nok\nbad\tin:2: no `$`"));
}

#[test]
fn lemmas_are_not_taken_for_words() {
    let folder = Folder::with_inputs();
    for options in ["", "--input apertium"] {
        let run = folder.run(&format!("fcg parse swedish lemmas-only.ap {options}"));
        assert!(run.answers() == ["bad"] && run.out.contains("apertium-tagger -p"), "{run:?}");
    }
}

#[test]
fn the_taggers_mark_of_a_choice_is_no_part_of_the_word() {
    let folder = Folder::new();
    folder.write("in", HON_SOVER.replace('^', "^="));
    assert_answers(&folder, "fcg recognize g.fcg in", &["ok"]);
}

#[test]
fn gzip_is_read_as_gzip_reads_it() {
    let folder = Folder::with_inputs();
    assert_answers(&folder, "fcg recognize swedish padded.conllu.gz", &["ok"]);

    let run = folder.run("(gzip < tagged.conll; echo more) | fcg recognize swedish");
    assert_eq!((run.answers(), run.status), (vec!["ok"], Some(2)));
    assert!(run.err.contains("other bytes follow"), "{run:?}");
}

#[test]
fn other_compression_is_named() {
    let folder = Folder::new();
    for (name, start) in [
        ("xz", &b"\xfd7zXZ\0\0\x04"[..]),
        ("bzip2", b"BZh91AY&SY\n"),
        ("zstd", b"\x28\xb5\x2f\xfd\x04"),
        ("zip", b"PK\x03\x04\n\0"),
    ] {
        folder.write("in", start);
        let run = folder.run("fcg recognize g.fcg in");
        assert!(run.status == Some(2) && run.err.contains(&format!("with {name},")), "{run:?}");
    }
}
