//! Well-formed blocks of CoNLL-U, for input that is in another notation or is malformed.

use fcg_runtime::Token;
use fcg_runtime::tables::text::is_blank;

use crate::conllu::{Column, Columns};

/// A block for tokens that came in some other form. `text` is the line that they were cut from.
pub fn block_of(tokens: &[Token], text: Option<&str>) -> String {
    let joined = tokens.iter().map(|token| &*token.form).collect::<Vec<_>>().join(" ");
    let mut rest = text.unwrap_or(&joined).trim();
    let mut block = String::new();
    if !rest.is_empty() {
        block = format!("# text = {}\n", on_one_line(rest));
    }

    for (token, id) in tokens.iter().zip(1..) {
        let after = rest.trim_start_matches(is_blank).strip_prefix(&*token.form).unwrap_or("");
        rest = after.trim_start_matches(is_blank);
        let gap = &after[..after.len() - rest.len()];
        let clings = !rest.is_empty() && !gap.contains(char::is_whitespace);
        let misc = if clings { "SpaceAfter=No" } else { "_" };
        block += &format!("{id}\t{}{}\t{misc}\n", as_cell(&token.form), "\t_".repeat(7));
    }
    block
}

/// What can be saved of a malformed block: its comments and its words, numbered anew. A line that
/// is not taken whole becomes a comment. CoNLL-U has no sentence without words, so if none is left
/// there is one whose form is `_`.
pub fn salvaged(block: &str, columns: &Columns) -> String {
    let role =
        |column: Column| columns.roles.iter().position(|&role| role == Some(column as usize));
    let mut comments = String::new();
    let mut rows: Vec<Vec<String>> = Vec::new();
    let blank_row = vec!["_".to_owned(); columns.roles.len()];

    for line in block.lines().filter(|line| !line.trim().is_empty()) {
        let is_comment = columns.is_comment(line);
        let declares_others =
            Columns::declared(line).is_some_and(|new| new.as_ref() != Ok(columns));
        if is_comment && !declares_others {
            comments += &format!("{line}\n");
            continue;
        }

        let cells: Vec<&str> = line.split('\t').map(str::trim).collect();
        let cell = |column| cells.get(role(column)?).copied().filter(|cell| !cell.is_empty());
        let is_word = !is_comment && cell(Column::Id).is_none_or(|id| !id.contains(['-', '.']));
        let form = cell(Column::Form).filter(|_| is_word);
        if form.is_some() && columns.cells(line).is_ok() {
            rows.push(cells[..blank_row.len()].iter().map(|cell| as_cell(cell)).collect());
            continue;
        }

        comments += &format!("# unread = {}\n", on_one_line(line.trim()));
        if let (Some(form), Some(at)) = (form, role(Column::Form)) {
            let mut row = blank_row.clone();
            row[at] = as_cell(form);
            rows.push(row);
        }
    }

    if rows.is_empty() {
        rows.push(blank_row);
    }
    for (mut row, id) in rows.into_iter().zip(1_usize..) {
        if let Some(at) = role(Column::Id) {
            row[at] = id.to_string();
        }
        comments += &(row.join("\t") + "\n");
    }
    comments
}

/// The text without the characters that some reader takes for the end of a cell or a line.
pub(super) fn on_one_line(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\t'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => line.push(' '),
            // These are no white space to us, so they can be words.
            '\u{1c}'..='\u{1f}' => line += &format!("<U+{:04X}>", u32::from(character)),
            _ => line.push(character),
        }
    }
    line
}

/// A cell is never empty, and has white space only as single spaces within it.
fn as_cell(text: &str) -> String {
    let cell = on_one_line(text).split_whitespace().collect::<Vec<_>>().join(" ");
    if cell.is_empty() { "_".into() } else { cell }
}
