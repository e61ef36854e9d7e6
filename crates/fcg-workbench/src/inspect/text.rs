//! A grammar or a category as text for people.

use fcg_runtime::tables::CategoryId;
use unicode_width::UnicodeWidthStr;

use super::Inspector;
use super::report::Rule;

/// A longer cell pushes the rest of its own row aside, and not its whole column.
const WIDEST_COLUMN: usize = 60;

fn aligned(rows: &[Vec<String>], indent: &str) -> String {
    let width = |column: usize| {
        let widths = rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.width());
        widths.filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let padded = |(cell, width): (&String, &usize)| {
        cell.clone() + &" ".repeat(width.saturating_sub(cell.width()) + 2)
    };
    let line = |row: &Vec<String>| {
        format!("{indent}{}\n", row.iter().zip(&widths).map(padded).collect::<String>().trim_end())
    };
    rows.iter().map(line).collect()
}

fn section(title: &str, rows: Vec<Vec<String>>) -> String {
    if rows.is_empty() { String::new() } else { format!("\n{title}\n{}", aligned(&rows, "  ")) }
}

fn rule_rows(rules: &[Rule]) -> Vec<Vec<String>> {
    let row = |rule: &Rule| {
        [
            Some(rule.text.clone()),
            rule.owner.map(|owner| format!("from {owner}")),
            rule.place.clone(),
        ]
    };
    rules.iter().map(|rule| row(rule).into_iter().flatten().collect()).collect()
}

impl Inspector<'_> {
    /// A table of the categories, or the rules and the automaton of one.
    pub fn text(&self) -> String {
        self.category.map_or_else(|| self.overview(), |category| self.details(category))
    }

    fn overview(&self) -> String {
        let row = |category: CategoryId| {
            let [states, arcs] = match self.size(category) {
                _ if self.kind(category) != "phrase" => Default::default(),
                Some((states, arcs)) => [states.to_string(), arcs.to_string()],
                None => ["too many".into(), String::new()],
            };
            let (schema, parents) = (
                self.schema_name(category).unwrap_or(""),
                self.names(&self.phrases.parents[category]),
            );
            vec![
                self.name(category).into(),
                self.kind(category).into(),
                schema.into(),
                states,
                arcs,
                parents.join(", "),
            ]
        };
        let heading =
            ["category", "kind", "schema", "states", "arcs", "is"].map(String::from).to_vec();
        let rows: Vec<_> =
            [heading].into_iter().chain(self.phrases.categories.ids().map(row)).collect();
        let (categories, words) =
            (self.phrases.categories.len(), self.grammar.dictionary().words().len());
        let start = Some(self.names(&self.phrases.start_categories).join(", "))
            .filter(|names| !names.is_empty());
        format!(
            "{}\ncategories: {categories}\nword forms: {words}\nstart: {}\n",
            aligned(&rows, ""),
            start.as_deref().unwrap_or("none")
        )
    }

    fn details(&self, category: CategoryId) -> String {
        let report = self.report(category);
        let place = report.place.map(|place| format!(", {place}")).unwrap_or_default();
        let mut text =
            format!("{}: {} category{place}\n", self.name(category), self.kind(category));
        let ancestors = self.names(&self.phrases.ancestors(category)[1..]);
        for (title, names) in [("falls under", ancestors), ("subcategories", report.subcategories)]
        {
            text.extend((!names.is_empty()).then(|| format!("{title}: {}\n", names.join(", "))));
        }
        let fillers = |names: &[&str]| {
            if names.is_empty() { "(always empty)".into() } else { names.join(" | ") }
        };
        let positions = report
            .positions
            .iter()
            .map(|position| vec![position.slot.clone(), fillers(&position.fillers)]);
        text += &section("schema", rule_rows(&report.fields));
        text += &section("positions, and what can fill them", positions.collect());
        text += &section("constraints", rule_rows(&report.constraints));
        text += &section("configurations", rule_rows(&report.configs));
        text += &section("order", rule_rows(&report.orders));
        if self.kind(category) == "phrase" {
            let erased = match self.size(category) {
                Some((states, arcs)) => format!("{states} states, {arcs} arcs"),
                None => fcg_automata::TooLarge.to_string(),
            };
            let positional = format!("{} states", self.positional(category).state_count());
            let rows = vec![
                vec!["over daughters".into(), erased],
                vec!["with their positions".into(), positional],
            ];
            text += &section("minimal automaton", rows);
        }
        if self.grammar.tables().rules.is_none() {
            text += "\nThe tables are stripped, so they do not list the rules.\n";
        }
        text
    }
}
