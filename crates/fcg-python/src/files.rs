//! Grammars and treebanks, from their bytes.

use std::path::PathBuf;

use fcg_compiler::Compiler;
use fcg_formats::conllu::{Columns, Sentence};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

use crate::sentence::{PlainToken, plain};
use crate::{GrammarError, InputError};

#[pyfunction]
pub fn built_in_names() -> Vec<&'static str> {
    fcg_grammars::names().collect()
}

#[pyfunction]
pub fn built_in_tables(name: &str) -> Option<&'static [u8]> {
    fcg_grammars::tables(name)
}

#[pyfunction]
pub fn is_compiled(contents: &[u8]) -> bool {
    fcg_runtime::tables::is_compiled(contents)
}

/// The tables and the warnings.
#[pyfunction]
pub fn compile(
    py: Python,
    path: PathBuf,
    source: &[u8],
    basic: bool,
    strip: bool,
) -> PyResult<(Vec<u8>, String)> {
    let compiler =
        Compiler::new().basic(basic).strip(strip).built_in_sources(fcg_grammars::SOURCES);
    py.detach(|| {
        // The global pool's threads would be missing in a process forked later.
        let pool = rayon::ThreadPoolBuilder::new().stack_size(crate::workers::STACK_BYTES).build();
        let pool = pool.map_err(|error| PyOSError::new_err(error.to_string()))?;
        match pool.install(|| compiler.compile_bytes(&path, source)) {
            Ok(compiled) => Ok((compiled.bytes().to_vec(), compiled.warnings().into())),
            Err(error) => Err(GrammarError::new_err(error.to_string())),
        }
    })
}

#[pyfunction]
pub fn write_atomically(path: PathBuf, contents: &[u8]) -> PyResult<()> {
    Ok(fcg_text::write_atomically(path, contents)?)
}

#[pyfunction]
pub fn read_conllu(py: Python, name: &str, contents: &[u8]) -> PyResult<Vec<Vec<PlainToken>>> {
    let fault = |line: usize, why: &dyn std::fmt::Display| {
        InputError::new_err(format!("{name}:{line}: {why}"))
    };
    py.detach(|| {
        let text = fcg_text::decode(contents).map_err(|error| fault(error.line(), &error))?;
        let lines: Vec<&str> = text.lines().collect();
        let (mut sentences, mut columns, mut first_line) = (Vec::new(), Columns::default(), 1);
        for lines in lines.split(|line| line.trim_start().is_empty()) {
            let block = lines.join("\n");
            let sentence = Sentence::parse(&block, &columns)
                .map_err(|error| fault(first_line + error.line_offset, &error))?;
            (columns, first_line) = (sentence.columns().clone(), first_line + lines.len() + 1);
            if !sentence.tokens.is_empty() {
                sentences.push(sentence.tokens.iter().map(plain).collect());
            }
        }
        Ok(sentences)
    })
}
