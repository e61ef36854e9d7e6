//! An f-structure chart: a matrix of what always holds, and then equations in their contexts.

use std::fmt;

use fcg_features::packing::{Chart, Designator, Fact, Filler};
use serde_json::{Value, json};

use super::Avm;

/// A chart laid out, with a tag on each matrix that a context names.
pub struct ChartLayout<'c> {
    chart: &'c Chart,
    avm: Avm<'c>,
    /// For each disjunction, the words that it is about.
    captions: Vec<String>,
}

/// a to z, then aa, ab and so on.
fn letters(index: usize) -> String {
    let letter = char::from(b'a' + (index % 26) as u8);
    if index < 26 { letter.into() } else { format!("{}{letter}", letters(index / 26 - 1)) }
}

fn context_name((disjunction, context): (usize, usize)) -> String {
    format!("{}{}", letters(disjunction), context + 1)
}

impl<'c> ChartLayout<'c> {
    /// `words` gives the words under a node of the tree.
    pub fn new(chart: &'c Chart, words: impl Fn(usize) -> String) -> Self {
        let mut named = Vec::new();
        for fact in
            chart.disjunctions.iter().flat_map(|disjunction| &disjunction.contexts).flatten()
        {
            let (Fact::Equal(place, filler) | Fact::Member(filler, place)) = fact;
            let other = if let Filler::Structure(other) = filler { Some(other) } else { None };
            named.extend(
                [place]
                    .into_iter()
                    .chain(other)
                    .map(|designator| chart.certain.of_node[designator.node]),
            );
        }
        let captions =
            chart.disjunctions.iter().map(|disjunction| words(disjunction.node)).collect();
        Self { chart, avm: Avm::with_tagged(&chart.certain, &named), captions }
    }

    fn designator(&self, Designator { node, path }: &Designator) -> String {
        let tag = self.avm.tag(self.chart.certain.of_node[*node]).unwrap_or_default();
        if path.is_empty() { format!("#{tag}") } else { format!("(#{tag} {})", path.join(" ")) }
    }

    fn equations(&self, facts: &[Fact]) -> Vec<String> {
        let filler = |filler: &Filler| match filler {
            Filler::Atom(atom) => atom.clone(),
            Filler::Form(form) => form.to_string(),
            Filler::Structure(designator) => self.designator(designator),
        };
        let equation = |fact: &Fact| match fact {
            Fact::Equal(place, value) => format!("{} = {}", self.designator(place), filler(value)),
            Fact::Member(member, set) => format!("{} ∈ {}", filler(member), self.designator(set)),
        };
        facts.iter().map(equation).collect()
    }

    /// The matrix, and the list of disjunctions.
    pub fn to_json(&self) -> (Value, Value) {
        let disjunctions =
            self.chart.disjunctions.iter().enumerate().map(|(index, disjunction)| {
                let contexts = disjunction.contexts.iter().enumerate();
                let contexts = contexts.map(|(at, facts)| {
                json!({ "name": context_name((index, at)), "equations": self.equations(facts) })
            });
                json!({
                    "words": self.captions[index],
                    "within": disjunction.within.map(context_name),
                    "contexts": contexts.collect::<Value>(),
                })
            });
        (self.avm.to_json(), disjunctions.collect())
    }
}

impl fmt::Display for ChartLayout<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.avm)?;
        for (index, disjunction) in self.chart.disjunctions.iter().enumerate() {
            let within = disjunction
                .within
                .map_or(String::new(), |context| format!(", in {}", context_name(context)));
            writeln!(out, "{}{within}:", self.captions[index])?;
            for (at, facts) in disjunction.contexts.iter().enumerate() {
                let equations =
                    if facts.is_empty() { "true".into() } else { self.equations(facts).join(", ") };
                writeln!(out, "  {}: {equations}", context_name((index, at)))?;
            }
        }
        Ok(())
    }
}
