//! Obstacles and repairs in words.

use fcg_formats::trees::{ClauseSchema, SchemaTable};
use fcg_runtime::internals::{Daughter, Fault, NodeData, RuleBook, Violation};
use fcg_runtime::tables::*;
use fcg_runtime::{Clash, Grammar, Quote, Tree};

use super::drafts::Edit;
use super::obstacle::{Flaw, Phrase};
use super::report::{self, Obstacle, Rule, Span};
use super::search::Repair;
use super::source::Source;
use crate::branches::{category_name, licensing};

fn number(number: usize) -> String {
    let names = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"];
    names.get(number).map_or_else(|| number.to_string(), |&name| name.into())
}

/// A text with its middle left out if it is long.
pub(super) fn shortened(text: &str) -> String {
    match text.split(' ').collect::<Vec<_>>()[..] {
        [first, second, third, _, _, _, .., penultimate, last] => {
            format!("{first} {second} {third} … {penultimate} {last}")
        }
        _ => text.into(),
    }
}

fn quoted(span: &Span) -> String {
    format!("\"{}\"", shortened(&span.text))
}

/// Words the flaw of one phrase.
struct Wording<'a> {
    phrases: &'a Phrases,
    rules: Option<&'a Rules>,
    book: RuleBook<'a>,
    phrase: &'a Phrase,
    spans: Vec<Span>,
}

/// A description, the daughters at fault, and the text and place of each rule that has a say.
type Account = (String, Vec<usize>, Vec<(String, PlaceId)>);

pub(super) fn obstacle(
    grammar: &Grammar,
    phrase: &Phrase,
    flaw: &Flaw,
    source: &Source,
) -> Obstacle {
    let (Tables { phrases, rules, .. }, book) = (grammar.tables(), RuleBook::new(grammar.tables()));
    let spans = phrase.words.iter().map(|words| source.scattered(words)).collect();
    let wording = Wording { phrases, rules: rules.as_ref(), book, phrase, spans };
    let (description, culprits, rules) = match flaw {
        Flaw::Breaks(violation) => wording.account(&violation.fault),
        &Flaw::Scattered(at) => (
            format!("the words of {} must stand together", wording.daughter(at)),
            vec![at],
            Vec::new(),
        ),
    };
    // A schema's message is general, so that of the rule which places the culprit goes before it.
    let is_misplaced =
        matches!(flaw, Flaw::Breaks(Violation { fault: Fault::PositionOrder { .. }, .. }));
    let messages = || rules.iter().filter_map(|&(_, place)| book.message(place));
    Obstacle {
        category: phrases.category_names[phrase.category].into(),
        span: source.scattered(&phrase.words.concat()),
        description,
        culprits: culprits.iter().map(|&at| wording.spans[at].clone()).collect(),
        message: if is_misplaced { messages().next_back() } else { messages().next() }
            .map(String::from),
        rules: rules.into_iter().map(|(text, place)| Rule::new(book, text, place)).collect(),
        schema: wording.table(grammar),
    }
}

impl Wording<'_> {
    fn schema(&self) -> FieldId {
        self.phrases.categories[self.phrase.category].schema
    }

    fn position(&self, at: usize) -> &str {
        &self.phrases.field_names[self.phrase.daughters[at].position]
    }

    fn daughter(&self, at: usize) -> String {
        let category =
            category_name(self.phrases, self.phrase.daughters[at].category).unwrap_or("word");
        format!("the {category} {}", quoted(&self.spans[at]))
    }

    fn fillers(&self, field: FieldId) -> Vec<usize> {
        let slots = self.phrases.positions(field);
        let is_there =
            |&at: &usize| slots.iter().any(|slot| slot.field == self.phrase.daughters[at].position);
        (0..self.spans.len()).filter(is_there).collect()
    }

    fn listed(&self, daughters: &[usize]) -> String {
        daughters.iter().map(|&at| quoted(&self.spans[at])).collect::<Vec<_>>().join(", ")
    }

    /// The rule of the lowest field that holds all these positions.
    fn field_rule(&self, positions: &[FieldId]) -> (String, PlaceId) {
        let holds_all = |slot: &&Slot| {
            let under = self.phrases.positions(slot.field);
            !self.phrases.fields[slot.field].is_empty()
                && positions.iter().all(|&position| under.iter().any(|slot| slot.field == position))
        };
        let lower = |&field: &FieldId| {
            self.phrases.fields[field].iter().find(holds_all).map(|slot| slot.field)
        };
        let field =
            std::iter::successors(Some(self.schema()), lower).last().unwrap_or(self.schema());
        let slots: Vec<String> =
            self.phrases.fields[field].iter().map(|slot| self.book.slot(slot)).collect();
        let keyword = if field == self.schema() { "schema" } else { "field" };
        let text = format!("{keyword} {} = {}", &self.phrases.field_names[field], slots.join(" "));
        (text, self.rules.map_or(NONE, |rules| rules.field_places[field]))
    }

    fn config_rules(&self, configs: impl IntoIterator<Item = u32>) -> Vec<(String, PlaceId)> {
        let rule = |config| Some((self.book.config(config), self.rules?.configs[config].place));
        configs.into_iter().filter_map(rule).collect()
    }

    /// The rules that give the repair's daughters their positions.
    fn wanted_rules(&self, is_relevant: impl Fn(&Daughter) -> bool) -> Vec<(String, PlaceId)> {
        let configs = self.book.configs_of(self.phrase.category);
        let first = |daughter| licensing(self.rules?, &configs, daughter).first().copied();
        self.config_rules(
            self.phrase.wanted.iter().filter(|daughter| is_relevant(daughter)).filter_map(first),
        )
    }

    fn demand(&self, constraint: &Constraint) -> (String, Vec<usize>) {
        let (field, choice) =
            (&self.phrases.field_names[constraint.field], self.book.choice(constraint.choice));
        let fillers = self.fillers(constraint.field);
        let matches = |&at: &usize| {
            self.rules.is_some_and(|rules| {
                rules.matches(constraint.choice, self.phrase.daughters[at].class)
            })
        };
        let (demand, culprits) = match constraint.kind {
            ConstraintKind::Filled => ("be filled".into(), fillers),
            ConstraintKind::Empty => ("be empty".into(), fillers),
            ConstraintKind::Has => (format!("hold {choice}"), fillers),
            ConstraintKind::EmptyOrHas => (format!("be empty or hold {choice}"), fillers),
            ConstraintKind::Only => (
                format!("hold only {choice}"),
                fillers.into_iter().filter(|at| !matches(at)).collect(),
            ),
            ConstraintKind::No => {
                (format!("hold no {choice}"), fillers.into_iter().filter(matches).collect())
            }
        };
        let state = if culprits.is_empty() {
            "is empty".into()
        } else {
            format!("has {}", self.listed(&culprits))
        };
        (format!("{field} must {demand}, and {state}"), culprits)
    }

    fn account(&self, fault: &Fault) -> Account {
        let (book, daughters) = (self.book, &self.phrase.daughters);
        match *fault {
            Fault::FillerCount { slot, fillers } => {
                let (position, culprits) =
                    (&self.phrases.field_names[slot.field], self.fillers(slot.field));
                let takes = if slot.max == 1 {
                    "one constituent".into()
                } else {
                    format!("{} constituents", number(slot.max as usize))
                };
                let has = if fillers == 0 {
                    "none".into()
                } else {
                    format!("{}: {}", number(fillers), self.listed(&culprits))
                };
                (
                    format!("{position} takes {takes} and has {has}"),
                    culprits,
                    vec![self.field_rule(&[slot.field])],
                )
            }
            Fault::PositionOrder { before, after } => {
                let ([early, late], [first, second]) = (
                    [before, after].map(|at| self.daughter(at)),
                    [after, before].map(|at| self.position(at)),
                );
                let positions = [before, after].map(|at| daughters[at].position);
                let is_dependent = |daughter: &Daughter| {
                    positions.contains(&daughter.position)
                        && !self.phrases.identifiers[self.schema()].contains(&daughter.position)
                };
                let rules =
                    [vec![self.field_rule(&positions)], self.wanted_rules(is_dependent)].concat();
                (
                    format!("{first} comes before {second}, so {late} must precede {early}"),
                    vec![before, after],
                    rules,
                )
            }
            Fault::Unlicensed { daughter } => {
                let place = if daughters[daughter].position == NONE {
                    "there".into()
                } else {
                    format!("in {}", self.position(daughter))
                };
                let description =
                    format!("no config rule lets {} stand {place}", self.daughter(daughter));
                (description, vec![daughter], self.wanted_rules(|_| true))
            }
            Fault::ConfigsUsedUp { daughter, ref configs } => {
                let description = format!(
                    "{} is one too many in {}",
                    self.daughter(daughter),
                    self.position(daughter)
                );
                (description, vec![daughter], self.config_rules(configs.iter().copied()))
            }
            Fault::Constraint { owner, ref constraint } => {
                let (description, culprits) = self.demand(constraint);
                let text = format!(
                    "category {} where {}",
                    &self.phrases.category_names[owner],
                    book.constraint(constraint)
                );
                (description, culprits, vec![(text, constraint.place)])
            }
            Fault::Condition { daughter, ref constraint } => {
                let ((demand, culprits), word) =
                    (self.demand(constraint), quoted(&self.spans[daughter]));
                let text = format!("word {word} where {}", book.constraint(constraint));
                (
                    format!("with {word}, {demand}"),
                    [vec![daughter], culprits].concat(),
                    vec![(text, constraint.place)],
                )
            }
            Fault::Order { order, before, after } => {
                let description = format!(
                    "in {}, {} must precede {}",
                    self.position(after),
                    self.daughter(after),
                    self.daughter(before)
                );
                let place = self.rules.map_or(NONE, |rules| rules.orders[order].place);
                (description, vec![before, after], vec![(book.order(order), place)])
            }
            Fault::NoSchema | Fault::NotInSchema { .. } => {
                ("a daughter has no position".into(), Vec::new(), Vec::new())
            }
        }
    }

    /// The phrase in its schema. Daughters that share a position are told apart by brackets.
    fn table(&self, grammar: &Grammar) -> String {
        let Ok(schema) = ClauseSchema::named(grammar, &self.phrases.field_names[self.schema()])
        else {
            return String::new();
        };
        let (category, end) = (self.phrase.category, self.spans.len() as u32);
        let top = NodeData {
            category,
            position: NONE,
            start: 0,
            end,
            mother: NONE,
            is_phrase: true,
            is_guessed: false,
        };
        let (mut nodes, mut cells) = (vec![top], Vec::new());
        for ((&Daughter { category, position, .. }, span), start) in
            self.phrase.daughters.iter().zip(&self.spans).zip(0..)
        {
            nodes.push(NodeData {
                category,
                position,
                start,
                end: start + 1,
                mother: 0,
                is_phrase: false,
                ..top
            });
            let is_alone =
                self.phrase.daughters.iter().filter(|sister| sister.position == position).count()
                    == 1;
            cells.push(if is_alone {
                shortened(&span.text)
            } else {
                format!("[{}]", shortened(&span.text))
            });
        }
        let tree = Tree::new(grammar, cells.iter().map(String::as_str), nodes, 0.0);
        let captioned = SchemaTable::new(&tree, schema).to_string();
        captioned.split_once('\n').map_or("", |(_, table)| table).into()
    }
}

pub(super) fn clash(clash: &Clash, source: &Source) -> report::Clash {
    let span = |quote: &Option<Quote>| quote.as_ref().map(|quote| source.span(quote.words.clone()));
    report::Clash {
        kind: format!("{:?}", clash.kind).to_lowercase(),
        path: clash.path.clone(),
        within: span(&clash.within),
        sides: clash.sides.each_ref().map(|side| report::Side {
            value: side.value.clone(),
            source: span(&side.source),
            place: side.rule.clone(),
            message: side.message.clone(),
        }),
    }
}

pub(super) fn repair(repair: &Repair, source: &Source) -> report::Repair {
    let edits = repair.edits.iter().map(|edit| describe(edit, repair, source)).collect();
    report::Repair {
        text: repair.text.clone(),
        edits,
        tree: repair.tree.to_string(),
        score: repair.tree.score(),
    }
}

fn describe(edit: &Edit, repair: &Repair, source: &Source) -> report::Edit {
    let places = |keys: &[usize]| {
        Vec::from_iter((0..repair.keys.len()).filter(|&at| keys.contains(&repair.keys[at])))
    };
    let forms = |places: &[usize]| {
        Vec::from_iter(places.iter().filter_map(|&at| repair.tree.words().nth(at))).join(" ")
    };
    let (kind, description, span, to, new) = match edit {
        Edit::Move { first, second } => {
            let (is_leftwards, first, second) =
                (second.len() <= first.len(), source.scattered(first), source.scattered(second));
            let (moved, side, to, passed) = if is_leftwards {
                (second, "before", first.start, first)
            } else {
                (first, "after", second.end, second)
            };
            (
                "move",
                format!("move {} {side} {}", quoted(&moved), quoted(&passed)),
                moved,
                Some(to),
                None,
            )
        }
        Edit::Drop(keys) => {
            let span = source.scattered(keys);
            ("drop", format!("drop {}", quoted(&span)), span, None, None)
        }
        &Edit::Replace(key) => {
            let (span, new) = (source.span(key..key + 1), forms(&places(&[key])));
            ("replace", format!("replace {} with \"{new}\"", quoted(&span)), span, None, Some(new))
        }
        Edit::Add(keys) => {
            let places = places(keys);
            let (start, new) = (places.first().copied().unwrap_or(0), forms(&places));
            let node =
                repair.tree.nodes().find(|node| node.span() == (start..start + places.len()));
            let what = node
                .and_then(|node| node.category())
                .map(|category| format!("{category}, such as "))
                .unwrap_or_default();
            let next = repair.keys[start..]
                .iter()
                .find(|&&key| key < source.tokens.len())
                .map(|&key| source.span(key..key + 1));
            let place = next
                .as_ref()
                .map_or("at the end".into(), |next| format!("before {}", quoted(next)));
            let offset = next.map_or(source.offsets(0..source.tokens.len()).end, |next| next.start);
            let span = Span { start: offset, end: offset, text: String::new() };
            ("add", format!("{place}, add {what}\"{new}\""), span, None, Some(new))
        }
    };
    report::Edit { kind, description, span, to, new }
}
