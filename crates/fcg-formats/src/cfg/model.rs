//! A context-free grammar as plain data.

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Symbol<'a> {
    /// Indexes [`Cfg::nonterminals`].
    Nonterminal(usize),
    Terminal(&'a str),
}

#[derive(Debug)]
pub(super) struct Rule<'a> {
    pub daughters: Vec<Symbol<'a>>,
    pub probability: Option<f64>,
}

#[derive(Debug, Default)]
pub(super) struct Cfg<'a> {
    pub nonterminals: Vec<&'a str>,
    /// The rules of each nonterminal.
    pub rules: Vec<Vec<Rule<'a>>>,
    pub start: usize,
}

impl Rule<'_> {
    pub fn nonterminals(&self) -> impl Iterator<Item = usize> {
        self.daughters.iter().filter_map(|daughter| match *daughter {
            Symbol::Nonterminal(nonterminal) => Some(nonterminal),
            Symbol::Terminal(_) => None,
        })
    }
}

impl<'a> Cfg<'a> {
    pub fn add_nonterminal(&mut self, name: &'a str) -> usize {
        self.nonterminals.push(name);
        self.rules.push(Vec::new());
        self.rules.len() - 1
    }

    pub fn drop_repeated_rules(&mut self) {
        for rules in &mut self.rules {
            let mut seen = rustc_hash::FxHashSet::default();
            rules.retain(|rule| seen.insert(rule.daughters.clone()));
        }
    }

    /// The nonterminals with a rule of which at least `needed(rule)` daughters are such
    /// nonterminals too.
    pub fn closure(&self, needed: impl Fn(&Rule) -> usize) -> Vec<bool> {
        let mut uses = vec![Vec::new(); self.rules.len()];
        let (mut missing, mut found) = (Vec::new(), Vec::new());
        for (mother, rules) in self.rules.iter().enumerate() {
            for rule in rules {
                rule.nonterminals()
                    .for_each(|daughter| uses[daughter].push((mother, missing.len())));
                missing.push(needed(rule));
                found.extend((needed(rule) == 0).then_some(mother));
            }
        }
        let mut holds = vec![false; self.rules.len()];
        while let Some(nonterminal) = found.pop() {
            if !std::mem::replace(&mut holds[nonterminal], true) {
                for &(mother, rule) in &uses[nonterminal] {
                    missing[rule] = missing[rule].saturating_sub(1);
                    found.extend((missing[rule] == 0).then_some(mother));
                }
            }
        }
        holds
    }
}
