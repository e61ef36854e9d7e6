//! Principal parts on which a paradigm and its stems disagree.

use std::collections::BTreeMap;

use fcg_syntax::{Diagnostic, Span, ast};

use crate::report::Report;

/// A form's number for a principal part, from 0, and where the form stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Pick {
    pub span: Span,
    pub part: u32,
}

/// For each pick, the most parts of any stem that it has been made from.
#[derive(Debug, Default)]
pub(crate) struct Tally(BTreeMap<Pick, usize>);

impl Tally {
    /// Notes the stems of one statement, with the picks of their paradigm.
    pub fn add(
        &mut self,
        stems: &[ast::Text],
        picks: impl Iterator<Item = Pick>,
        report: &mut Report,
    ) {
        let part_count = |stem: &ast::Text| stem.value.split('/').count();
        let longest = stems.iter().map(part_count).max().unwrap_or(1);
        let mut used = 1;
        for pick in picks {
            let most = self.0.entry(pick).or_default();
            *most = longest.max(*most);
            used = used.max(pick.part as usize + 1);
        }

        for stem in stems.iter().filter(|stem| longest > used && part_count(stem) > used) {
            report.warn("stems with unused principal parts", || {
                let message = format!("no form of the paradigm uses principal part {}", used + 1);
                Diagnostic::warning(message).at(stem.span)
            });
        }
    }

    pub fn warn(self, report: &mut Report) {
        for (Pick { span, part }, most) in self.0 {
            if part as usize >= most {
                report.warn("principal parts that no stem has", || {
                    Diagnostic::warning(format!("no stem has a principal part {}", part + 1))
                        .label(span, "this form is always made from the first part")
                        .help(format!("its stems have at most {most}, divided by `/`"))
                });
            }
        }
    }
}
