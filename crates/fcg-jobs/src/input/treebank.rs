//! Reading a whole treebank at once, for a caller who wants all of it or nothing.

use fcg_formats::conllu::{Columns, Sentence};
use fcg_runtime::Token;
use fcg_tables::text::{is_blank, is_invisible};

/// The first fault in a treebank. It displays with its line, to follow a file's name and a colon.
#[derive(Debug, thiserror::Error)]
#[error("{line}: {reason}")]
pub struct TreebankError {
    line: usize,
    reason: String,
}

/// Calls `visit` on each sentence of a CoNLL-U or CoNLL-U Plus file, however it was saved.
pub fn read_treebank(bytes: &[u8], mut visit: impl FnMut(&[Token])) -> Result<(), TreebankError> {
    let text = fcg_text::decode(bytes)
        .map_err(|error| TreebankError { line: error.line(), reason: error.to_string() })?;
    let lines: Vec<&str> = text.lines().collect();

    let mut columns = Columns::default();
    let mut first_line = 1;
    for paragraph in lines.split(|line| line.chars().all(is_blank)) {
        let block = paragraph.join("\n");
        let block = block.trim_start_matches(is_invisible);
        let sentence = Sentence::parse(block, &columns).map_err(|error| TreebankError {
            line: first_line + error.line_offset,
            reason: error.to_string(),
        })?;
        if !sentence.tokens.is_empty() {
            visit(&sentence.tokens);
        }

        columns = sentence.columns().clone();
        first_line += paragraph.len() + 1;
    }
    Ok(())
}
