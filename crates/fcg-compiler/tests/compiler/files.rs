use std::path::PathBuf;

use fcg_compiler::{Compiled, Compiler, Error};
use fcg_runtime::{Grammar, LoadError};

use crate::assert_mentions;

/// Writes the files into a folder of their own, and compiles the first.
fn compile(folder: &str, files: &[(&str, &str)]) -> Result<Compiled, Error> {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(folder);
    for (name, text) in files {
        std::fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        std::fs::write(folder.join(name), text).unwrap();
    }
    const BUILT_IN: &[(&str, &str)] = &[
        ("tiny/tiny.fcg", "include \"../base.fcg\";"),
        ("base.fcg", "category N; start N; tag \"n\": N;"),
    ];
    Compiler::new().built_in_sources(BUILT_IN).compile_file(folder.join(files[0].0))
}

#[test]
fn a_file_is_included_once_and_the_tables_do_not_depend_on_its_folder() {
    let files = [
        ("main.fcg", "include \"parts/words.fcg\"; include \"classes.fcg\"; start N;"),
        ("parts/words.fcg", "include \"../classes.fcg\"; word \"bil\": N;"),
        ("classes.fcg", "category N;"),
    ];
    let (here, there) = (compile("here", &files).unwrap(), compile("there", &files).unwrap());
    assert_eq!(here.bytes(), there.bytes());
    assert_eq!(here.files().len(), 3);
    assert_eq!(Grammar::from_bytes(here.bytes()).unwrap().parser().accepts(&["bil"]), Ok(true));
}

#[test]
fn bad_includes_are_errors() {
    let looping =
        compile("loop", &[("a.fcg", "include \"b.fcg\";"), ("b.fcg", "include \"a.fcg\";")]);
    assert_mentions(
        &looping.unwrap_err().to_string(),
        &["include loop: a.fcg includes b.fcg includes a.fcg"],
    );
    let missing = compile("missing", &[("a.fcg", "include \"none.fcg\";\ninclude tiyn;")]);
    assert_mentions(
        &missing.unwrap_err().to_string(),
        &["cannot read", "none.fcg", "a.fcg:1", "did you mean `tiny`?"],
    );
}

#[test]
fn a_full_form_file_extends_a_built_in_grammar() {
    let source = "include tiny; lexicon \"forms.tsv\" columns lemma, form, tags;";
    let compiled =
        compile("forms", &[("a.fcg", source), ("forms.tsv", "bil\tbilar\tn.pl\ngå\tgick\tv\n2\n")])
            .unwrap();
    assert_mentions(
        compiled.warnings(),
        &["1 of the rows are malformed", "line 3", "match no tag mapping", "line 2"],
    );
    let grammar = Grammar::from_bytes(compiled.bytes()).unwrap();
    assert_eq!(
        ["bilar", "bil", "gick"].map(|word| grammar.parser().accepts(&[word]).unwrap()),
        [true, false, false]
    );
    let spaced = compile("spaced", &[("a.fcg", source), ("forms.tsv", "bil bilar n\n")]);
    assert_mentions(&spaced.unwrap_err().to_string(), &["line 1: expected 3 columns"]);
}

#[test]
fn any_number_of_threads_gives_the_same_bytes() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../grammars/swedish/swedish.fcg");
    let [one, several] = [1, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Compiler::new().compile_file(path).unwrap())
    });
    assert!(one.bytes() == several.bytes());
}

#[test]
fn a_version_mismatch_says_which_side_is_older() {
    let mut bytes = Compiler::new().compile_str("a.fcg", "category A;").unwrap().bytes().to_vec();
    for (version, side) in [
        (0, "the tables are older"),
        (fcg_runtime::tables::FORMAT_VERSION as u8 + 1, "this program is older"),
    ] {
        bytes[8] = version;
        assert_mentions(&Grammar::from_bytes(&bytes).unwrap_err().to_string(), &[side]);
    }
    assert_eq!(Grammar::from_bytes(b"category A;").unwrap_err(), LoadError::NotCompiled);
}

#[test]
fn an_unknown_section_is_skipped_only_if_it_is_optional() {
    let compiled = Compiler::new().compile_str("a.fcg", "category A;").unwrap();
    let with_section = |tag: &[u8; 4]| {
        let mut tables = fcg_runtime::tables::Tables::from_bytes(compiled.bytes()).unwrap();
        tables.extensions.push((*tag, vec![1, 2, 3]));
        Grammar::from_bytes(&tables.to_bytes().unwrap()).map(|_| ())
    };
    assert_eq!(
        [b"note", b"NEWS"].map(with_section),
        [Ok(()), Err(LoadError::Unsupported("NEWS".into()))]
    );
}
