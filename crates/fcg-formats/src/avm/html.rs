//! Matrices as nested tables.

use fcg_features::fstructure::MatrixId;

use super::{Avm, Cell};
use crate::trees::html::escape;

/// The style sheet for [`Avm::to_html`].
pub const STYLE: &str = "\
.avm { font-size: .85rem; overflow-x: auto; }
.avm .matrix, .avm .set { display: inline-block; vertical-align: top; margin: 1px 0; padding: 1px \
                         .35em;
  border: solid; border-width: 0 1.5px; border-radius: 3px; }
.avm .set { border-radius: .8em; border-style: double; border-width: 0 3px; }
.avm table { border-collapse: collapse; margin: 0; }
.avm th, .avm td { border: 0; background: none; padding: 0; text-align: left; vertical-align: top; \
                         white-space: nowrap; }
.avm th { font-weight: normal; padding-right: .8em; opacity: .75; }
.avm .tag { border: 1px solid; padding: 0 .3em; margin-right: .25em; font-size: .8em; }
";

fn tag_html(tag: usize) -> String {
    format!("<span class=\"tag\">{tag}</span>")
}

impl Avm<'_> {
    /// One `div`, which needs [`STYLE`].
    pub fn to_html(&self) -> String {
        let roots: String = self
            .roots
            .iter()
            .map(|&root| format!("<div>{}</div>", self.matrix_html(root)))
            .collect();
        format!("<div class=\"avm\">{roots}</div>")
    }

    fn cell_html(&self, cell: Cell) -> String {
        match cell {
            Cell::Atom(atom) => escape(atom),
            Cell::Form(form) => escape(&form),
            Cell::Matrix(id) => self.matrix_html(id),
            Cell::Tag(tag) => tag_html(tag),
        }
    }

    fn matrix_html(&self, id: MatrixId) -> String {
        let (features, members) = self.cells(id);
        let tag = self.tags[id].map(tag_html).unwrap_or_default();
        let row = |(name, cell)| {
            format!("<tr><th>{}</th><td>{}</td></tr>", escape(name), self.cell_html(cell))
        };
        let rows: String = features.into_iter().map(row).collect();
        let mut set: String = members
            .into_iter()
            .map(|cell| format!("<div>{}</div>", self.cell_html(cell)))
            .collect();
        if !set.is_empty() {
            set = format!("<div class=\"set\">{set}</div>");
            if rows.is_empty() {
                return tag + &set;
            }
        }
        format!("{tag}<div class=\"matrix\"><table>{rows}</table>{set}</div>")
    }
}
