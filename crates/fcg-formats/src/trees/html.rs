//! One self-contained page of schema tables and drawn trees: [`head`], any sections, and [`FOOT`].

use fcg_runtime::Tree;

use super::table::Row;
use super::{ClauseSchema, SchemaTable, svg};

/// Ends the page.
pub const FOOT: &str = "</body>\n</html>\n";

/// Makes text safe in HTML and SVG, between tags or in a quoted attribute.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            // XML has no way to write these.
            '\0'..='\x08' | '\x0b'..='\x1f' | '\u{fffe}' | '\u{ffff}' => {
                escaped.push(char::REPLACEMENT_CHARACTER)
            }
            _ => escaped.push(c),
        }
    }
    escaped
}

/// Starts the page.
pub fn head(title: &str) -> String {
    let (title, style) = (escape(title), [include_str!("page.css"), crate::avm::STYLE].concat());
    format!(
        "<!DOCTYPE html>\n<html>\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" \
         content=\"width=device-width, \
         initial-scale=1\">\n<title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n\
         <h1>{title}</h1>\n"
    )
}

/// A sentence with its table and its tree. `notes` are text, and `more` is HTML to put beside the
/// tree.
pub fn section(tree: &Tree, schema: ClauseSchema, notes: &[String], more: &str) -> String {
    let schema_table = SchemaTable::new(tree, schema);
    let notes = notes
        .iter()
        .chain(&schema_table.note)
        .map(|note| format!("<p class=\"note\">{}</p>\n", escape(note)));
    format!(
        "<section>\n<h2>{}</h2>\n{}<div class=\"wide\">{}</div>\n<div class=\"wide \
         beside\">{}{more}</div>\n</section>\n",
        escape(&schema_table.caption),
        notes.collect::<String>(),
        table(&schema_table),
        svg(tree)
    )
}

/// A sentence that has no tree.
pub fn rejection(sentence: &str, reason: &str) -> String {
    format!(
        "<section class=\"rejected\">\n<h2>{}</h2>\n<p>{}</p>\n</section>\n",
        escape(sentence),
        escape(reason)
    )
}

/// One `<table>` element.
pub fn table(table: &SchemaTable) -> String {
    let mut html = String::from("<table>\n<thead>\n");
    for level in &table.headings {
        let cells = level.iter().map(|heading| {
            format!("<th colspan=\"{}\">{}</th>", heading.columns, escape(heading.name))
        });
        html += &format!("<tr><th></th>{}</tr>\n", cells.collect::<String>());
    }
    html += "</thead>\n<tbody>\n";
    for Row { category, depth, cells } in &table.rows {
        let cells: String = cells.iter().map(|cell| format!("<td>{}</td>", escape(cell))).collect();
        let label =
            format!("<th scope=\"row\" style=\"text-indent: {depth}ch\">{}</th>", escape(category));
        html += &format!("<tr>{label}{cells}</tr>\n");
    }
    html + "</tbody>\n</table>"
}
