//! Writes a context-free grammar in NLTK's notation, less the rules and nonterminals that it can do
//! without.

use super::model::{Cfg, Rule, Symbol};
use crate::names::Names;

const LINE_WIDTH: usize = 100;

pub(super) fn write(mut cfg: Cfg, warnings: &mut Vec<String>) -> String {
    let is_productive = cfg.closure(|rule| rule.nonterminals().count());
    for rules in &mut cfg.rules {
        rules.retain(|rule| rule.nonterminals().all(|daughter| is_productive[daughter]));
    }
    if !is_productive[cfg.start] {
        warnings.push("the grammar has no sentence".into());
        // NLTK refuses a grammar with no rule.
        return "%start Start\nStart -> Start Nothing\n".into();
    }
    cfg.drop_repeated_rules();
    replace_aliases(&mut cfg);
    inline_single_uses(&mut cfg);
    cfg.drop_repeated_rules();

    let order = reachable(&cfg);
    let mut names = vec![String::new(); cfg.rules.len()];
    let wanted: Vec<&str> =
        order.iter().map(|&nonterminal| cfg.nonterminals[nonterminal]).collect();
    for (&nonterminal, name) in order.iter().zip(Names::default().claim_all(&wanted, legal_name)) {
        names[nonterminal] = name;
    }
    let mut text = format!("%start {}", names[cfg.start]);
    for mother in order {
        let mut width = LINE_WIDTH;
        for rule in &cfg.rules[mother] {
            let daughters: String =
                rule.daughters.iter().map(|daughter| spelled(&names, daughter)).collect();
            let starts_line = width + daughters.len() > LINE_WIDTH;
            let lead = if starts_line { format!("\n{} ->", names[mother]) } else { " |".into() };
            width = if starts_line { 0 } else { width } + lead.len() + daughters.len();
            text.extend([lead, daughters]);
        }
    }
    text + "\n"
}

fn spelled(names: &[String], symbol: &Symbol) -> String {
    match *symbol {
        Symbol::Nonterminal(nonterminal) => format!(" {}", names[nonterminal]),
        Symbol::Terminal(word) if word.contains('"') => format!(" '{word}'"),
        Symbol::Terminal(word) => format!(" \"{word}\""),
    }
}

/// NLTK's names are Python's `\w`, which has no combining marks, and also `/`, `-` and `^`.
fn legal_name(name: &str) -> String {
    let legal = |(index, c): (usize, char)| match c {
        '-' | '/' if index > 0 => c,
        '\'' if index > 0 => '^',
        _ if c.is_ascii_alphanumeric()
            || !c.is_ascii() && fcg_syntax::is_name(c.encode_utf8(&mut [0; 4])) =>
        {
            c
        }
        _ => '_',
    };
    let name: String = name.chars().filter(|&c| c != '"').enumerate().map(legal).collect();
    if name.is_empty() { "_".into() } else { name }
}

/// The nonterminals that the start leads to, breadth first.
fn reachable(cfg: &Cfg) -> Vec<usize> {
    let mut is_seen = vec![false; cfg.rules.len()];
    is_seen[cfg.start] = true;
    let (mut order, mut next) = (vec![cfg.start], 0);
    while let Some(&mother) = order.get(next) {
        let daughters = cfg.rules[mother].iter().flat_map(Rule::nonterminals);
        order
            .extend(daughters.filter(|&daughter| !std::mem::replace(&mut is_seen[daughter], true)));
        next += 1;
    }
    order
}

/// A nonterminal whose one rule has one daughter gives way to it. Productive aliases form no cycle.
fn replace_aliases(cfg: &mut Cfg) {
    let alias = |rules: &Vec<Rule<'_>>| matches!(&rules[..], [only] if only.daughters.len() == 1);
    let mut targets: Vec<Option<Symbol>> =
        cfg.rules.iter().map(|rules| alias(rules).then(|| rules[0].daughters[0])).collect();
    for daughter in cfg.rules.iter_mut().flatten().flat_map(|rule| &mut rule.daughters) {
        let mut passed = Vec::new();
        while let Symbol::Nonterminal(nonterminal) = *daughter
            && let Some(target) = targets[nonterminal]
        {
            passed.push(nonterminal);
            *daughter = target;
        }
        passed.into_iter().for_each(|nonterminal| targets[nonterminal] = Some(*daughter));
    }
}

/// A nonterminal that is used just once, as a rule's last daughter, is written out there if that
/// adds no rule.
fn inline_single_uses(cfg: &mut Cfg) {
    let order = reachable(cfg);
    let mut uses = vec![0; cfg.rules.len()];
    // The start's rules keep the names of the start categories.
    cfg.rules[cfg.start]
        .iter()
        .flat_map(Rule::nonterminals)
        .for_each(|daughter| uses[daughter] += 1);
    order
        .iter()
        .flat_map(|&mother| &cfg.rules[mother])
        .flat_map(Rule::nonterminals)
        .for_each(|daughter| uses[daughter] += 1);
    for mother in order {
        let mut pending = std::mem::take(&mut cfg.rules[mother]);
        pending.reverse();
        while let Some(mut rule) = pending.pop() {
            match rule.daughters[..] {
                [Symbol::Nonterminal(only)] if uses[only] == 1 => {
                    pending.extend(cfg.rules[only].drain(..).rev())
                }
                [.., Symbol::Nonterminal(last)]
                    if uses[last] == 1 && cfg.rules[last].len() == 1 =>
                {
                    rule.daughters.pop();
                    rule.daughters
                        .extend(cfg.rules[last].drain(..).flat_map(|inner| inner.daughters));
                    pending.push(rule);
                }
                _ => cfg.rules[mother].push(rule),
            }
        }
    }
}
