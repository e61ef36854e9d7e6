use super::*;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// Right for Latin-1 and Windows-1252 alike, but for the dash, which only the second has.
fn eight_bit(text: &str) -> Vec<u8> {
    text.chars()
        .map(|character| if character == '–' { 0x96 } else { u8::try_from(character).unwrap() })
        .collect()
}

fn ways_of_saving(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let (marked, windows) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    let decomposed =
        text.replace('å', "a\u{30a}").replace('ä', "a\u{308}").replace('ö', "o\u{308}");
    let ends = ["\r\n", "\n"].into_iter().cycle();
    let mut ways = vec![
        ("byte-order mark", marked.clone().into()),
        ("marks of joined files", marked.replace('\n', "\n\u{feff}").into()),
        ("UTF-16LE", utf16(&format!("\u{feff}{windows}"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 with no mark", utf16(text, u16::to_le_bytes)),
        ("Latin-1 or Windows-1252", eight_bit(&windows)),
        ("decomposed", decomposed.into()),
        ("CR", text.replace('\n', "\r").into()),
        (
            "mixed line ends",
            text.lines().zip(ends).flat_map(|(line, end)| [line, end]).collect::<String>().into(),
        ),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("trailing space", text.replace('\n', "  \n").into()),
        ("trailing TAB", text.replace('\n', "\t\n").into()),
        ("no last newline", text.trim_end().into()),
    ];
    ways.push(("CRLF", windows.into()));
    ways
}

/// `extra` holds a character that Latin-1 lacks, so the text is tried with it and without.
fn assert_read_alike(name: &str, text: &str, extra: &str, line: &str) {
    let folder = Folder::new();
    folder.write("s.txt", SENTENCES);
    for text in [text.to_owned(), format!("{text}{extra}")] {
        folder.write(name, &text);
        let clean = folder.run(line);
        assert!(
            clean.status == Some(1) && clean.answers().iter().any(|&answer| answer != "bad"),
            "{clean:?}"
        );
        for (way, bytes) in ways_of_saving(&text) {
            folder.write(name, bytes);
            assert_eq!(folder.run(line), clean, "{way}");
        }
    }
}

#[test]
fn a_grammar() {
    assert_read_alike(
        "g.fcg",
        GRAMMAR,
        "word \"–\": SA;\n",
        "fcg parse g.fcg s.txt -e 'hon sover –'",
    );
}

#[test]
fn a_sentence_file() {
    assert_read_alike(
        "s.txt",
        SENTENCES,
        "hon – sover\n",
        "fcg parse g.fcg s.txt; fcg parse g.fcg --input tokens < s.txt",
    );
}

#[test]
fn a_tree_file() {
    let trees = format!("{TREES}(NP\n  (A:mod grön)\n  (N:n båt))\n");
    assert_read_alike("t.txt", &trees, "(N –)\n", "fcg check g.fcg t.txt");
}

#[test]
fn a_conllu_file() {
    let extra = "1\t–\t–\tPUNCT\t_\t_\t0\troot\t_\t_\n\n";
    assert_read_alike(
        "s.conllu",
        CONLLU,
        extra,
        "fcg parse g.fcg s.conllu; fcg parse g.fcg s.conllu --format conllu",
    );
}

#[test]
fn typographic_quotes_are_named() {
    let folder = Folder::new();
    for quoted in ["“x”", "”x”", "„x“", "‘x’", "»x«", "\"x”"] {
        folder.write("g.fcg", format!("category N;\nword {quoted}: N;\n"));
        let run = folder.run("fcg compile g.fcg -o g.fcgb");
        assert!(
            run.status == Some(2) && run.err.contains("typographic") && run.err.contains("g.fcg:2"),
            "{run:?}"
        );
    }
}

#[test]
fn a_treebanks_outer_brackets_are_accepted() {
    let folder = Folder::new();
    folder.write(
        "t.mrg",
        "( (NP (N:n båt)) )\n((NP (N:n båt)))\n( (NP\n    (N:n båt))\n)\n( (NP (N:n här)) )\n",
    );
    assert_eq!(folder.run("fcg check g.fcg t.mrg").answers(), ["ok", "ok", "ok", "bad"]);
}
