//! The tables in compiled/ must be what their sources compile to.

#[test]
fn the_built_in_tables_are_fresh_and_their_sources_have_no_warnings() {
    assert_eq!(fcg_grammars::names().collect::<Vec<_>>(), ["danish", "german", "swedish"]);
    for name in fcg_grammars::names() {
        let path = format!("{}/grammars/{name}/{name}.fcg", env!("CARGO_MANIFEST_DIR"));
        let compiled = fcg_compiler::Compiler::new().compile_file(path).unwrap();
        assert_eq!(compiled.warnings(), "");
        assert!(
            fcg_grammars::tables(name) == Some(compiled.bytes()),
            "{name}.fcgb is stale: run compiled/update"
        );
    }
}
