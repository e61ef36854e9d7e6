//! A grammar as one self-contained page: its hierarchy, its schemas, and each category with its
//! automaton.

use std::collections::BTreeSet;

use fcg_automata::Dfa;
use fcg_formats::trees::html::{FOOT, escape, head};
use fcg_formats::trees::position_paths;
use fcg_runtime::internals::RuleBook;
use fcg_runtime::tables::{CategoryId, FieldId, NONE, Rows};

use super::Inspector;
use super::automaton::bundles;
use super::diagram::{self, Labels};
use super::report::Rule;

/// A larger automaton is not drawn, and one with more arcs than this is not listed.
const MOST_STATES_DRAWN: usize = 16;
const MOST_ARCS_LISTED: usize = 200;
/// Deeper categories are indented no further in the hierarchy.
const DEEPEST_LIST: usize = 30;

const ARROW: &str = "<svg width=\"0\" height=\"0\" style=\"position: absolute\"><marker \
                     id=\"arrow\" viewBox=\"0 0 8 8\" refX=\"8\" refY=\"4\" markerWidth=\"8\" \
                     markerHeight=\"8\" orient=\"auto\"><path d=\"M0 1L8 4L0 7z\" \
                     fill=\"#8a9099\"/></marker></svg>\n";
const FILTER: &str = "<input type=\"search\" placeholder=\"Find a category\" aria-label=\"Find a \
                      category\" oninput=\"for (const item of \
                      document.querySelectorAll('#hierarchy li')) item.hidden = \
                      !item.textContent.toLowerCase().includes(this.value.toLowerCase())\">\n";

fn rule_table(title: &str, rules: &[Rule]) -> String {
    let row = |rule: &Rule| {
        let source: Vec<String> = rule
            .owner
            .map(|owner| format!("from {owner}"))
            .into_iter()
            .chain(rule.place.clone())
            .collect();
        format!(
            "<tr><td><code>{}</code></td><td class=\"place\">{}</td></tr>\n",
            escape(&rule.text),
            escape(&source.join(", "))
        )
    };
    let rows: String = rules.iter().map(row).collect();
    if rules.is_empty() {
        String::new()
    } else {
        format!("{title}<table class=\"rules\">\n{rows}</table>\n")
    }
}

impl Inspector<'_> {
    /// The whole grammar, or with a category, that category with those above and below it.
    pub fn html(&self, title: &str) -> String {
        let phrases = self.phrases;
        let is_shown: Vec<bool> = match self.category {
            Some(chosen) => {
                let above = phrases.ancestors(chosen);
                phrases
                    .categories
                    .ids()
                    .map(|id| above.contains(&id) || phrases.ancestors(id).contains(&chosen))
                    .collect()
            }
            None => vec![true; phrases.categories.len()],
        };
        let page = Page {
            inspector: self,
            children: phrases.parents.inverted(phrases.categories.len()),
            is_shown,
        };
        let schemas: BTreeSet<FieldId> = page
            .categories()
            .map(|id| phrases.categories[id].schema)
            .filter(|&schema| schema != NONE)
            .collect();

        let style = format!("{}</style>", include_str!("page.css"));
        let mut html = head(title).replacen("</style>", &style, 1)
            + ARROW
            + "<nav>\n"
            + FILTER
            + "<h2>Schemas</h2>\n<ul>\n";
        html.extend(
            schemas.iter().map(|&schema| format!("<li>{}</li>\n", page.schema_link(schema))),
        );
        html += &format!(
            "</ul>\n<h2>Categories <small>abstract ones in italics</small></h2>\n{}</nav>\n",
            page.hierarchy()
        );
        let (categories, words) =
            (phrases.categories.len(), self.grammar.dictionary().words().len());
        html += &format!("<p>{categories} categories, {words} word forms.</p>\n");
        html += &page.links("Start categories", &phrases.start_categories);
        if self.grammar.tables().rules.is_none() {
            html +=
                "<p class=\"note\">The tables are stripped, so they do not list the rules.</p>\n";
        }
        html.extend(schemas.iter().map(|&schema| page.schema(schema)));
        html.extend(page.categories().map(|category| page.category(category)));
        html + FOOT
    }
}

struct Page<'a> {
    inspector: &'a Inspector<'a>,
    children: Rows<CategoryId>,
    is_shown: Vec<bool>,
}

impl Page<'_> {
    fn categories(&self) -> impl DoubleEndedIterator<Item = CategoryId> {
        self.inspector.phrases.categories.ids().filter(|&category| self.is_shown[category as usize])
    }

    fn link(&self, category: CategoryId, class: &str) -> String {
        let (name, kind) = (escape(self.inspector.name(category)), self.inspector.kind(category));
        if self.is_shown[category as usize] {
            format!("<a class=\"{kind}{class}\" href=\"#category-{name}\">{name}</a>")
        } else {
            name
        }
    }

    fn schema_link(&self, schema: FieldId) -> String {
        format!(
            "<a href=\"#schema-{0}\">{0}</a>",
            escape(&self.inspector.phrases.field_names[schema])
        )
    }

    fn links(&self, title: &str, categories: &[CategoryId]) -> String {
        let links: Vec<String> =
            categories.iter().map(|&category| self.link(category, "")).collect();
        if links.is_empty() {
            String::new()
        } else {
            format!("<p>{title}: {}</p>\n", links.join(", "))
        }
    }

    /// Names of daughters, with links for those that are categories.
    fn choice(&self, names: &[&str]) -> String {
        let linked = |name: &&str| {
            self.inspector
                .grammar
                .category_id(name)
                .map_or_else(|| escape(name), |id| self.link(id, ""))
        };
        names.iter().map(linked).collect::<Vec<_>>().join(" | ")
    }

    /// A category with several parents stands under each, and its subcategories under the first.
    fn hierarchy(&self) -> String {
        let is_top = |&category: &CategoryId| {
            !self.inspector.phrases.parents[category]
                .iter()
                .any(|&parent| self.is_shown[parent as usize])
        };
        let mut pending: Vec<(CategoryId, usize)> =
            self.categories().rev().filter(is_top).map(|top| (top, 1)).collect();
        let (mut html, mut open, mut is_listed) =
            (String::new(), 0, vec![false; self.is_shown.len()]);
        while let Some((category, depth)) = pending.pop() {
            html += &match open {
                0 => "<ul id=\"hierarchy\">".into(),
                _ if depth > open => "<ul>".into(),
                _ => "</li></ul>".repeat(open - depth) + "</li>",
            };
            open = depth;
            let is_again = std::mem::replace(&mut is_listed[category as usize], true);
            html += &format!("\n<li>{}", self.link(category, if is_again { " again" } else { "" }));
            let below = self.children[category]
                .iter()
                .rev()
                .filter(|&&child| !is_again && self.is_shown[child as usize]);
            pending.extend(below.map(|&child| (child, DEEPEST_LIST.min(depth + 1))));
        }
        html + &"</li></ul>".repeat(open) + "\n"
    }

    fn schema(&self, schema: FieldId) -> String {
        let (phrases, book) =
            (self.inspector.phrases, RuleBook::new(self.inspector.grammar.tables()));
        let (name, paths) = (escape(&phrases.field_names[schema]), position_paths(phrases, schema));
        let mut html = format!(
            "<section id=\"schema-{name}\">\n<h2>{name} <small>schema</small></h2>\n<div \
             class=\"wide\"><table><thead>\n"
        );
        for level in 0..paths.iter().map(Vec::len).max().unwrap_or(1) - 1 {
            let field = |path: &[FieldId]| path[..path.len() - 1].get(level).copied();
            let cell = |run: &[Vec<FieldId>]| {
                let name = field(&run[0]).map_or("", |field| &phrases.field_names[field]);
                format!("<th colspan=\"{}\">{}</th>", run.len(), escape(name))
            };
            html += &format!(
                "<tr>{}</tr>\n",
                String::from_iter(paths.chunk_by(|a, b| field(a) == field(b)).map(cell))
            );
        }
        let slots = phrases
            .positions(schema)
            .into_iter()
            .map(|slot| format!("<th>{}</th>", escape(&book.slot(&slot))));
        html += &format!("<tr>{}</tr>\n</thead></table></div>\n", String::from_iter(slots));
        let identifiers: Vec<&str> =
            phrases.identifiers[schema].iter().map(|&field| &phrases.field_names[field]).collect();
        html.extend((!identifiers.is_empty()).then(|| {
            format!("<p>Identifier positions: {}</p>\n", escape(&identifiers.join(", ")))
        }));
        let uses = |&category: &CategoryId| phrases.categories[category].schema == schema;
        let highest = self
            .categories()
            .filter(|category| uses(category) && !phrases.parents[*category].iter().any(uses));
        html + &self.links("Used by", &Vec::from_iter(highest)) + "</section>\n"
    }

    fn category(&self, category: CategoryId) -> String {
        let (inspector, report) = (self.inspector, self.inspector.report(category));
        let (name, kind) = (escape(inspector.name(category)), inspector.kind(category));
        let place = report.place.map(|place| format!(", {}", escape(&place))).unwrap_or_default();
        let mut html = format!(
            "<section id=\"category-{name}\">\n<h2>{name} <small>{kind} \
             category{place}</small></h2>\n"
        );
        html += &self.links("Falls under", &inspector.phrases.ancestors(category)[1..]);
        html += &self.links("Subcategories", &self.children[category]);
        if !report.positions.is_empty() {
            let schema = self.schema_link(inspector.phrases.categories[category].schema);
            let rows = report.positions.iter().map(|position| {
                let fillers = if position.fillers.is_empty() {
                    "<small>always empty</small>".into()
                } else {
                    self.choice(&position.fillers)
                };
                format!(
                    "<tr><th scope=\"row\">{}</th><td>{fillers}</td></tr>\n",
                    escape(&position.slot)
                )
            });
            html += &format!(
                "<h3>The positions of {schema}, and what can fill them</h3>\n<table>\n{}</table>\n",
                String::from_iter(rows)
            );
        }
        html += &rule_table("<h3>Constraints</h3>\n", &report.constraints);
        let rules: Vec<Rule> = report.configs.into_iter().chain(report.orders).collect();
        if !rules.is_empty() {
            html += &format!(
                "<details><summary>Configuration and order rules: {}</summary>\n{}</details>\n",
                rules.len(),
                rule_table("", &rules)
            );
        }
        html.extend((kind == "phrase").then(|| self.automaton(category)));
        html + "</section>\n"
    }

    fn automaton(&self, category: CategoryId) -> String {
        let inspector = self.inspector;
        let mut html = String::from("<h3>Minimal automaton over daughters</h3>\n");
        let mut is_drawn = false;
        match inspector.automaton(category) {
            Err(error) => html += &format!("<p>With its positions erased, {error}.</p>\n"),
            Ok(automaton) => {
                let dfa = &automaton.dfa;
                let bundles = bundles(&automaton);
                html += &format!("<p>States: {}</p>\n", dfa.state_count());
                if (1..=MOST_ARCS_LISTED).contains(&bundles.len()) {
                    let names =
                        Vec::from_iter(bundles.iter().map(|(&states, classes)| {
                            (states, inspector.alphabet.summary(classes))
                        }));
                    is_drawn = dfa.state_count() <= MOST_STATES_DRAWN;
                    let labels =
                        names.iter().map(|(states, names)| (*states, names.join(" | "))).collect();
                    html.extend(is_drawn.then(|| {
                        format!("<div class=\"wide\">{}</div>\n", diagram::svg(dfa, &labels))
                    }));
                    html += &self.arc_table(dfa, names);
                }
            }
        }
        if let Some((dfa, labels)) = (!is_drawn).then(|| self.over_positions(category)).flatten() {
            html +=
                "<p>That is too large to draw, so here is the order of its positions alone.</p>\n";
            html += &format!("<div class=\"wide\">{}</div>\n", diagram::svg(&dfa, &labels));
        }
        html
    }

    fn arc_table(&self, dfa: &Dfa, mut arcs: Vec<((u32, u32), Vec<&str>)>) -> String {
        let places = diagram::places(dfa);
        arcs.sort_by_key(|&((source, target), _)| {
            [source, target].map(|state| places[state as usize])
        });
        let state = |state: u32| {
            format!(
                "{}{}",
                places[state as usize],
                if dfa.is_final(state) { " (final)" } else { "" }
            )
        };
        let rows = arcs.iter().map(|&((source, target), ref names)| {
            format!(
                "<tr><th>{}</th><td>{}</td><th>{}</th></tr>\n",
                state(source),
                self.choice(names),
                state(target)
            )
        });
        let heading = "<thead><tr><th>from</th><th>daughter</th><th>to</th></tr></thead>";
        format!(
            "<details><summary>Arcs</summary>\n<table>{heading}\n{}</table></details>\n",
            String::from_iter(rows)
        )
    }

    /// The minimal automaton of a category's strings of positions, if it is small enough to draw.
    fn over_positions(&self, category: CategoryId) -> Option<(Dfa, Labels)> {
        let phrases = self.inspector.phrases;
        let dfa = self.inspector.positional(category).without_daughters().ok();
        let dfa = dfa.filter(|dfa| (1..=2 * MOST_STATES_DRAWN).contains(&dfa.state_count()))?;
        let mut labels = Labels::new();
        for (source, arc) in
            dfa.states().flat_map(|state| dfa.arcs(state).iter().map(move |arc| (state, arc)))
        {
            let name = &phrases.field_names[arc.symbol];
            labels
                .entry((source, arc.target))
                .and_modify(|label| *label += &format!(" | {name}"))
                .or_insert(name.into());
        }
        Some((dfa, labels))
    }
}
