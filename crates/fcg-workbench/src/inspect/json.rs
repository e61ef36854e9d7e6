//! A grammar or a category as JSON.

use fcg_runtime::tables::CategoryId;
use serde_json::{Value, json};

use super::Inspector;
use super::report::{Position, Rule};

impl Inspector<'_> {
    /// One object on one line. A category that was asked for by name is given alone, with its
    /// rules.
    pub fn json(&self) -> String {
        let categories: Vec<Value> = match self.category {
            Some(category) => vec![self.detailed_entry(category)],
            None => self.phrases.categories.ids().map(|category| self.entry(category)).collect(),
        };
        let start = self.names(&self.phrases.start_categories);
        let words = self.grammar.dictionary().words().len();
        format!("{}\n", json!({ "categories": categories, "start": start, "words": words }))
    }

    fn entry(&self, category: CategoryId) -> Value {
        let (states, arcs) = self.size(category).unzip();
        json!({
            "name": self.name(category),
            "states": states,
            "arcs": arcs,
            "kind": self.kind(category),
            "schema": self.schema_name(category),
            "parents": self.names(&self.phrases.parents[category]),
        })
    }

    fn detailed_entry(&self, category: CategoryId) -> Value {
        let (mut entry, report) = (self.entry(category), self.report(category));
        let position = |position: &Position| {
            let Position { name, slot, fillers } = position;
            json!({ "name": name, "slot": slot, "fillers": fillers })
        };
        entry["positions"] = report.positions.iter().map(position).collect();
        let rule =
            |rule: &Rule| json!({ "rule": rule.text, "from": rule.owner, "place": rule.place });
        let kinds = [
            ("fields", report.fields),
            ("constraints", report.constraints),
            ("configs", report.configs),
            ("orders", report.orders),
        ];
        for (key, rules) in kinds {
            entry[key] = rules.iter().map(rule).collect();
        }
        entry
    }
}
