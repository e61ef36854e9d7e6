//! `--format conllu` loses nothing of the user's, and writes what we and UD's validator can read.

use super::*;

const PARSE: &str = "fcg parse swedish --format conllu";

/// The cells of the lines that are no comments.
fn rows(text: &str) -> Vec<Vec<&str>> {
    let rows = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    rows.map(|row| row.split('\t').collect()).collect()
}

/// All but the last column.
fn without_misc(text: &str) -> Vec<&str> {
    text.lines().map(|line| line.rsplit_once('\t').map_or(line, |(start, _)| start)).collect()
}

#[test]
fn a_control_character_stays_a_word() {
    let folder = Folder::with_inputs();
    let written = folder.run(&format!("{PARSE} control.txt")).out;
    assert!(rows(&written).iter().map(|row| row[1]).eq(["Hon", "läser", "\u{96}", "boken", "."]));

    folder.write("in", "Hon \u{1f} t  ex\n");
    let written = folder.run(&format!("{PARSE} in")).out;
    assert!(rows(&written).iter().map(|row| row[1]).eq(["Hon", "<U+001F>", "t ex"]), "{written}");
}

#[test]
fn the_users_comments_and_attributes_are_kept() {
    let folder = Folder::with_inputs();
    for options in ["", "--best 1", "--misc-only"] {
        let first = folder.run(&format!("{PARSE} {options} own-comments.conllu"));
        assert!(first.out.starts_with("# score = 0.93\n"), "{first:?}");
        assert!(rows(&first.out)[0][9].starts_with("InputCategory=Person|Category="), "{first:?}");
        assert!(first.err.starts_with("warning: `Category=`"), "{first:?}");

        folder.write("again", &first.out);
        let second = folder.run(&format!("{PARSE} {options} again"));
        assert_eq!((second.out, &*second.err), (first.out, ""));
    }
}

#[test]
fn the_users_values_are_kept_even_if_every_word_has_them() {
    let folder = Folder::new();
    for own in [["Fields=a", "Fields=b"], ["Category=A|Fields=a"; 2], ["Category=V", "Fields=b"]] {
        let [first, second] = own;
        folder.write(
            "in",
            format!(
                "1\thon\t_\t_\t_\t_\t2\tnsubj\t_\t{first}\n\
                 2\tsover\t_\t_\t_\t_\t0\troot\t_\t{second}\n"
            ),
        );
        let run = folder.run("fcg parse g.fcg --format conllu in");
        for (row, own) in rows(&run.out).iter().zip(own) {
            assert!(
                row[9].starts_with(&format!("Input{}|", own.replace('|', "|Input"))),
                "{run:?}"
            );
        }
        assert!(run.err.contains("`InputFields=`"), "{run:?}");
    }
}

#[test]
fn what_an_earlier_run_wrote_is_replaced_even_with_another_grammar() {
    let folder = Folder::new();
    folder.write("in", "hon sover\nhon hon sover inte inte sover\n");
    let last = "fcg parse g.fcg --format conllu";
    let direct = folder.run(&format!("{last} in")).out;
    for options in ["", "--robust", "--best 1"] {
        let run = folder.run(&format!("{PARSE} {options} in | {last}"));
        assert_eq!((&run.out, &*run.err), (&direct, ""), "{options}");
    }
}

#[test]
fn the_columns_are_declared_whatever_the_first_sentence() {
    let folder = Folder::with_inputs();
    for (files, sentences) in [
        ("first-malformed.conllup", 2),
        ("header-alone.conllup", 1),
        ("header-alone.conllup tagged.conll control.txt", 3),
    ] {
        let written = folder.run(&format!("{PARSE} {files}")).out;
        assert!(written.starts_with("# global.columns = ID FORM UPOS HEAD DEPREL MISC\n"));
        folder.write("again", &written);
        let again = folder.run("fcg recognize swedish again");
        assert_eq!((again.answers().len(), &*again.err), (sentences, ""), "{written}");
    }
}

#[test]
fn a_malformed_sentence_keeps_its_comments_and_words() {
    let folder = Folder::with_inputs();
    let run = folder.run(&format!("{PARSE} malformed.conllu"));
    assert_eq!(run.status, Some(1));
    assert!(run.out.starts_with("# sent_id = 1\n# text = Hon sover\n# unread = 2 sover sova VERB"));
    assert!(run.out.contains("# rejected = malformed.conllu:4: expected 10 columns"), "{run:?}");
    assert!(
        rows(&run.out)
            .iter()
            .map(|row| (row[1], row.len()))
            .eq([("Hon", 10), ("sover", 10)].repeat(2))
    );

    let copied = folder.run(&format!("{PARSE} --misc-only malformed.conllu")).out;
    let input = std::fs::read_to_string(folder.path("malformed.conllu")).unwrap();
    assert_eq!(copied.split("\n\n").next(), input.split("\n\n").next());

    folder.write("in.conllu", b"# sent_id = \xc3\xa5\n1\t\xff\n");
    let written = folder.run(&format!("{PARSE} in.conllu")).out;
    assert!(written.starts_with("# sent_id = å\n") && rows(&written).len() == 1, "{written}");
}

#[test]
fn empty_nodes_go_with_the_enhanced_graph() {
    let written = Folder::with_inputs().run(&format!("{PARSE} empty-node.conllu")).out;
    assert!(rows(&written).iter().map(|row| (row[0], row[8])).eq([("1", "_"), ("2", "_")]));
}

#[test]
fn misc_only_changes_nothing_else() {
    let folder = Folder::with_inputs();
    let input = std::fs::read_to_string(folder.path("empty-node.conllu")).unwrap()
        + "# text = i\u{a0}dag in\u{ad}te \n1\ti\u{a0}dag\t_\t_\t_\t_\t0\troot\t_\tA=\u{a0}\n\
           2\tin\u{ad}te\t_\t_\t_\t_\t1\tdep\t_\t_\n\n"
        + CONLLU.trim_end()
        + "\n\n";
    folder.write("in", &input);

    let written = folder.run("fcg parse g.fcg --format conllu --misc-only in").out;
    assert_eq!(without_misc(&written), without_misc(&input));
    assert!(rows(&written)[1][9].starts_with("Category=V|Fields="), "{written}");
    assert!(rows(&written)[3][9].starts_with("A=\u{a0}|Rejected="), "{written}");

    folder.write("again", &written);
    assert_eq!(folder.run("fcg parse g.fcg --format conllu --misc-only again").out, written);
    for options in ["--format json", "--format conllu --all"] {
        assert_eq!(
            folder.run(&format!("fcg parse g.fcg in --misc-only {options}")).status,
            Some(2)
        );
    }
}

/// Runs `parse`, and then UD's validator on what it wrote, which is returned.
#[track_caller]
fn assert_valid(folder: &Folder, arguments: &str, level: u8) -> String {
    let mut parse = Command::new(env!("CARGO_BIN_EXE_fcg"));
    parse.args(["parse", "swedish", "--format", "conllu"]).args(arguments.split(' '));
    let written = parse.current_dir(folder.0.path()).output().unwrap().stdout;
    let written = String::from_utf8(written).unwrap();
    assert!(!rows(&written).is_empty(), "{arguments}");
    folder.write("out.conllu", &written);

    let run = folder.run(&format!("udvalidate --lang sv --level {level} out.conllu"));
    assert!(run.status == Some(0) && run.err.contains("PASSED"), "{arguments}: {}", run.err);
    written
}

#[test]
#[ignore = "needs FCG_SHARED, and udvalidate from PyPI's udtools"]
fn corpus_output_passes_the_validator_of_ud() {
    let folder = Folder::with_inputs();
    for file in ["malformed.conllu", "empty-node.conllu", "control.txt", "superblank.ap"] {
        assert_valid(&folder, file, 1);
    }

    let shared = std::env::var_os("FCG_SHARED").expect("FCG_SHARED names the shared folder");
    for part in ["dev", "test"] {
        let name = format!("data/swedish/sv_talbanken-ud-{part}.conllu");
        let input = std::fs::read_to_string(PathBuf::from(&shared).join(name)).unwrap();
        folder.write(part, &input);

        let ours = assert_valid(&folder, part, 1);
        assert_eq!(ours.matches("# sent_id").count(), input.matches("# sent_id").count());
        let theirs = assert_valid(&folder, &format!("{part} --misc-only"), 2);
        assert!(theirs.contains("Fields=") && without_misc(&theirs) == without_misc(&input));
    }
}
