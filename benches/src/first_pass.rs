//! Timing the library: a new parser of a newly loaded grammar, which sees each sentence once.

use std::hint::black_box;
use std::path::Path;

use anyhow::{Result, ensure};
use fcg_compiler::Compiler;
use fcg_runtime::{Grammar, Parser, Word};

use crate::clock::{Pair, in_turns, once};

/// The tables that the linked compiler makes for the linked runtime.
pub fn compile(compiler: Compiler, source: &Path) -> Result<Vec<u8>> {
    Ok(compiler.compile_file(source)?.bytes().to_vec())
}

/// The verdict. The reason for a rejection is put into words, as a user would have it.
pub fn recognize(parser: &mut Parser, words: &[impl Word]) -> bool {
    black_box(parser.recognize(words).map_err(|rejection| rejection.to_string())).is_ok()
}

/// The time to make a parser and recognize the sentences, and the verdicts.
pub fn first_pass(tables: &[u8], sentences: &[Vec<impl Word>]) -> Result<(f64, Vec<bool>)> {
    let grammar = Grammar::from_bytes(tables)?;
    Ok(once(|| {
        let mut parser = grammar.parser();
        sentences.iter().map(|words| recognize(&mut parser, words)).collect()
    }))
}

/// Times first passes in turns with gearley, which must give the same verdicts.
pub fn beside_gearley(
    tables: &[u8],
    sentences: &[Vec<impl Word>],
    mut gearley: impl FnMut() -> Vec<bool>,
) -> Result<Pair> {
    let mut ours = Vec::new();
    let mut theirs = Vec::new();
    in_turns(|| {
        let (our_time, our_verdicts) = first_pass(tables, sentences)?;
        let (their_time, their_verdicts) = once(&mut gearley);
        ensure!(our_verdicts == their_verdicts, "gearley disagrees");
        ours.push(our_time);
        theirs.push(their_time);
        Ok(())
    })?;
    Ok(Pair::median(&ours, &theirs))
}
