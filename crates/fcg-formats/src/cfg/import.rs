//! From a context-free grammar to a Basic FCG, as the paper turns G1 into G2.
//!
//! A nonterminal becomes a category, and each of its rules an actual subcategory whose `config`
//! rules put one daughter in each position. T-structures and derivations are then in one-to-one
//! correspondence.

use std::collections::BTreeMap;

use fcg_syntax::{is_name, is_reserved, quoted};

use super::Converted;
use super::model::{Cfg, Rule, Symbol};
use super::read::{read, statements};
use crate::names::Names;
use crate::{Error, some_of};

/// The least weight that a grammar may state.
const MIN_WEIGHT: f64 = -100.0;

/// Converts a grammar in NLTK's notation to the source of a Basic FCG with the same parse counts.
/// Probabilities become weights, so the best tree is the most probable one.
pub fn import(text: &str) -> Result<Converted, Vec<Error>> {
    let statements = statements(text);
    let mut cfg = read(&statements)?;
    let mut warnings = Vec::new();
    let undefined = names_where(&cfg, |nonterminal| cfg.rules[nonterminal].is_empty());
    if !undefined.is_empty() {
        warnings.push(format!("no rule defines {}, which will match nothing", some_of(&undefined)));
    }
    drop_unmatchable_rules(&mut cfg, &mut warnings);
    let is_nullable = eliminate_empty_rules(&mut cfg, &mut warnings);
    cfg.drop_repeated_rules();
    Ok(Converted { text: Writer::new(&cfg, is_nullable).grammar(&cfg), warnings })
}

fn names_where<'a>(cfg: &Cfg<'a>, holds: impl Fn(usize) -> bool) -> Vec<&'a str> {
    (0..cfg.rules.len())
        .filter(|&nonterminal| holds(nonterminal))
        .map(|index| cfg.nonterminals[index])
        .collect()
}

fn drop_unmatchable_rules(cfg: &mut Cfg, warnings: &mut Vec<String>) {
    let is_blank =
        |symbol: &Symbol| matches!(symbol, Symbol::Terminal(word) if word.trim().is_empty());
    let has_blank = |rule: &Rule| rule.daughters.iter().any(is_blank);
    let mothers = names_where(cfg, |mother| cfg.rules[mother].iter().any(has_blank));
    if !mothers.is_empty() {
        warnings.push(format!(
            "a blank terminal matches no word, so rules of {} are left out; an empty rule has \
             nothing after `->`",
            some_of(&mothers)
        ));
    }
    cfg.rules.iter_mut().for_each(|rules| rules.retain(|rule| !has_blank(rule)));
}

/// Returns the nonterminals that can be empty. Their positions become optional, which unlike the
/// textbook's elimination does not multiply the rules.
fn eliminate_empty_rules(cfg: &mut Cfg, warnings: &mut Vec<String>) -> Vec<bool> {
    let mothers =
        names_where(cfg, |mother| cfg.rules[mother].iter().any(|rule| rule.daughters.is_empty()));
    if mothers.is_empty() {
        return vec![false; cfg.rules.len()];
    }
    warnings.push(format!(
        "the empty rules of {} are eliminated, so parse counts may change",
        some_of(&mothers)
    ));
    let is_nullable = cfg.closure(|rule| rule.daughters.len());
    let is_word = |symbol: &Symbol| matches!(symbol, Symbol::Terminal(_));
    let reaches_words = cfg.closure(|rule| usize::from(!rule.daughters.iter().any(is_word)));
    let is_only_empty = |symbol: &Symbol| matches!(*symbol, Symbol::Nonterminal(n) if is_nullable[n] && !reaches_words[n]);
    for rules in &mut cfg.rules {
        rules
            .iter_mut()
            .for_each(|rule| rule.daughters.retain(|daughter| !is_only_empty(daughter)));
        rules.retain(|rule| !rule.daughters.is_empty());
    }
    is_nullable
}

fn legal_name(name: &str) -> String {
    if is_name(name) {
        return name.into();
    }
    let legal: String =
        name.chars().map(|c| if is_name(&format!("_{c}")) { c } else { '_' }).collect();
    match legal {
        _ if is_name(&legal) => legal,
        _ if is_reserved(&legal) => legal + "_",
        _ => format!("_{legal}"),
    }
}

fn weight(rule: &Rule) -> Option<String> {
    rule.probability
        .filter(|&probability| probability < 1.0)
        .map(|p| format!("{:.3}", p.ln().max(MIN_WEIGHT)))
}

struct Writer {
    names: Names,
    categories: Vec<String>,
    is_nullable: Vec<bool>,
    /// Each schema's name, under its length and which of its positions are optional.
    schemas: BTreeMap<(usize, Vec<bool>), String>,
    schema_names: Names,
    body: String,
}

impl Writer {
    fn new(cfg: &Cfg, is_nullable: Vec<bool>) -> Self {
        let mut names = Names::default();
        let categories = names.claim_all(&cfg.nonterminals, legal_name);
        let (schemas, schema_names, body) = Default::default();
        Self { names, categories, is_nullable, schemas, schema_names, body }
    }

    fn grammar(mut self, cfg: &Cfg) -> String {
        for (mother, rules) in cfg.rules.iter().enumerate() {
            if !rules.is_empty() || !self.is_nullable[mother] || mother == cfg.start {
                self.nonterminal(cfg.nonterminals[mother], &self.categories[mother].clone(), rules);
            }
        }
        let mut text = format!(
            "# Imported from a context-free grammar.\n\nstart {};\n\n",
            self.categories[cfg.start]
        );
        for ((_, optional), name) in &self.schemas {
            let slot = |(&optional, index)| {
                if optional { format!(" (p{index})") } else { format!(" p{index}") }
            };
            text += &format!(
                "schema {name} ={};\n",
                optional.iter().zip(1..).map(slot).collect::<String>()
            );
        }
        text + &self.body
    }

    fn nonterminal(&mut self, written: &str, category: &str, rules: &[Rule]) {
        let (words, phrases): (Vec<&Rule>, Vec<&Rule>) =
            rules.iter().partition(|rule| matches!(rule.daughters[..], [Symbol::Terminal(_)]));
        self.body.push('\n');
        if written != category {
            self.body += &format!("# {written}\n");
        }
        // One category can have both a schema and words, but its weight would count for both.
        match phrases[..] {
            [rule] if words.is_empty() || weight(rule).is_none() => self.phrase(category, "", rule),
            _ => {
                self.body += &format!("category {category};\n");
                for (rule, number) in phrases.iter().zip(1..) {
                    let subcategory = self.names.claim(format!("{category}_{number}"));
                    self.phrase(&subcategory, &format!(" is {category}"), rule);
                }
                if !phrases.is_empty() && !words.is_empty() {
                    let subcategory = self.names.claim(format!("{category}_0"));
                    self.body += &format!("category {subcategory} is {category};\n");
                    return self.words(&subcategory, &words);
                }
            }
        }
        self.words(category, &words);
    }

    fn phrase(&mut self, category: &str, parent: &str, rule: &Rule) {
        let is_optional =
            |daughter: &Symbol| matches!(*daughter, Symbol::Nonterminal(n) if self.is_nullable[n]);
        let length = rule.daughters.len();
        let schema = self.schemas.entry((length, rule.daughters.iter().map(is_optional).collect()));
        let schema = schema.or_insert_with(|| self.schema_names.claim(format!("Rule{length}")));
        self.body += &format!("category {category}{parent} uses {schema};");
        for (daughter, index) in rule.daughters.iter().zip(1..) {
            self.body += &format!(
                " config [{category}, {}, p{index}];",
                spelled(&self.categories, daughter)
            );
        }
        self.body.extend(weight(rule).map(|weight| format!(" weight {category} {weight};")));
        self.body.push('\n');
    }

    fn words(&mut self, category: &str, rules: &[&Rule]) {
        const WORDS_A_LINE: usize = 10;
        for line in rules
            .chunk_by(|a, b| a.probability == b.probability)
            .flat_map(|run| run.chunks(WORDS_A_LINE))
        {
            let words: Vec<String> =
                line.iter().map(|rule| spelled(&self.categories, &rule.daughters[0])).collect();
            let weight =
                weight(line[0]).map(|weight| format!(" weight {weight}")).unwrap_or_default();
            self.body += &format!("word {}: {category}{weight};\n", words.join(", "));
        }
    }
}

fn spelled(categories: &[String], symbol: &Symbol) -> String {
    match *symbol {
        Symbol::Nonterminal(nonterminal) => categories[nonterminal].clone(),
        Symbol::Terminal(word) => quoted(word),
    }
}
