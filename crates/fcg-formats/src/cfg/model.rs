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
    /// The terminals with white space in them, and the offset of the first line of each.
    pub spaced_terminals: rustc_hash::FxHashMap<&'a str, usize>,
}

impl<'a> Symbol<'a> {
    pub fn terminal(&self) -> Option<&'a str> {
        match *self {
            Self::Terminal(word) => Some(word),
            Self::Nonterminal(_) => None,
        }
    }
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

    /// A rule that is written twice keeps its first place and its higher probability.
    pub fn drop_repeated_rules(&mut self) {
        for rules in &mut self.rules {
            let mut places = rustc_hash::FxHashMap::default();
            for rule in std::mem::take(rules) {
                let place = *places.entry(rule.daughters.clone()).or_insert(rules.len());
                match rules.get_mut(place) {
                    Some(first) if first.probability < rule.probability => *first = rule,
                    Some(_) => {}
                    None => rules.push(rule),
                }
            }
        }
    }

    /// For each nonterminal that can be empty, the probability of its likeliest empty tree.
    ///
    /// This is Knuth's (1977) extension of Dijkstra's algorithm to grammars: no tree is likelier
    /// than its parts, so the likeliest one that is known is final.
    pub fn empty_probabilities(&self) -> Vec<Option<f64>> {
        // Numbers that are not negative are ordered as their bits are.
        let mut found = std::collections::BinaryHeap::new();
        let mut uses = vec![Vec::new(); self.rules.len()];
        // Each rule's mother, its daughters that are not known to be empty, and its product so far.
        let mut waiting = Vec::new();
        for (mother, rules) in self.rules.iter().enumerate() {
            for rule in rules {
                let probability = rule.probability.unwrap_or(1.0).abs();
                rule.nonterminals().for_each(|daughter| uses[daughter].push(waiting.len()));
                waiting.push((mother, rule.daughters.len(), probability));
                found.extend(rule.daughters.is_empty().then_some((probability.to_bits(), mother)));
            }
        }

        let mut best = vec![None; self.rules.len()];
        while let Some((bits, nonterminal)) = found.pop() {
            if best[nonterminal].is_some() {
                continue;
            }
            best[nonterminal] = Some(f64::from_bits(bits));
            for &rule in &uses[nonterminal] {
                let (mother, missing, product) = &mut waiting[rule];
                *missing -= 1;
                *product *= f64::from_bits(bits);
                found.extend((*missing == 0).then_some((product.to_bits(), *mother)));
            }
        }
        best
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
