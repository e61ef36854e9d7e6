mod frank;
mod packing;
mod principles;

use fcg_compiler::Compiler;
use fcg_features::FStructure;
use fcg_features::fstructure::Value;
use fcg_projection::{LabelledTree, Options, Principles, Readings};
use fcg_runtime::{Grammar, Rejection};

fn compile(source: &str) -> Grammar {
    Grammar::from_bytes(Compiler::new().compile_str("test.fcg", source).unwrap().bytes()).unwrap()
}

fn shipped(path: &str) -> Grammar {
    let path = format!("{}/../../grammars/{path}", env!("CARGO_MANIFEST_DIR"));
    Grammar::from_bytes(Compiler::new().compile_file(path).unwrap().bytes()).unwrap()
}

fn principles_of(grammar: &Grammar) -> Principles {
    Principles::of(grammar).unwrap().unwrap()
}

fn project<'p>(principles: &'p Principles, tree: &str) -> Result<Readings<'p>, Rejection> {
    principles.projector(Options::default()).project(LabelledTree::from_brackets(tree)?)
}

fn listed(readings: Readings) -> Vec<FStructure> {
    readings.list().map(Result::unwrap).collect()
}

/// The atom or the name of the semantic form at a path.
fn at<'a>(fstructure: &'a FStructure, path: &str) -> Option<&'a str> {
    match fstructure.get(path)? {
        Value::Atom(atom) => Some(atom),
        Value::Form(form) => Some(&form.name),
        Value::Matrix(_) => None,
    }
}
