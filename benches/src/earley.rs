//! gearley as a peer, and the plain CFGs that all peers take.

use cfg::Symbol;
use cfg::earley::Grammar;
use gearley::forest::NullForest;
use gearley::grammar::InternalGrammar;
use gearley::recognizer::Recognizer;
use rustc_hash::FxHashMap;

use crate::clock::once;

/// A CFG with numbered symbols.
#[derive(Debug, Default, Clone)]
pub struct Cfg {
    pub start: usize,
    pub rules: Vec<(usize, Vec<usize>)>,
    pub terminals: FxHashMap<String, usize>,
    nonterminals: FxHashMap<String, usize>,
    pub symbols: usize,
}

impl Cfg {
    /// Reads as much of NLTK's notation as the benchmark's grammars use: a rule a line, and no
    /// spaces in words.
    pub fn read(text: &str) -> Self {
        let mut cfg = Self::default();
        let mut start = None;
        for line in text.lines().filter(|line| !line.starts_with('#')) {
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["%start", name] => start = Some(cfg.symbol(name)),
                [mother, "->", ref alternatives @ ..] => {
                    let mother = cfg.symbol(mother);
                    start.get_or_insert(mother);
                    for daughters in alternatives.split(|&text| text == "|") {
                        let daughters = daughters.iter().map(|text| cfg.symbol(text)).collect();
                        cfg.rules.push((mother, daughters));
                    }
                }
                _ => {}
            }
        }
        Self { start: start.unwrap_or_default(), ..cfg }
    }

    fn symbol(&mut self, text: &str) -> usize {
        let (known, name) = match text.starts_with(['"', '\'']) {
            true => (&mut self.terminals, &text[1..text.len() - 1]),
            false => (&mut self.nonterminals, text),
        };
        *known.entry(name.into()).or_insert_with(|| {
            self.symbols += 1;
            self.symbols - 1
        })
    }

    /// Drops the rules and words that are in no sentence, which some peers cannot take.
    pub fn trimmed(mut self) -> Self {
        let mut derives = vec![false; self.symbols];
        self.terminals.values().for_each(|&terminal| derives[terminal] = true);
        let is_usable = |derives: &[bool], daughters: &[usize]| {
            daughters.iter().all(|&daughter| derives[daughter])
        };
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (mother, daughters) in &self.rules {
                if !derives[*mother] && is_usable(&derives, daughters) {
                    (derives[*mother], has_grown) = (true, true);
                }
            }
        }
        self.rules.retain(|(_, daughters)| is_usable(&derives, daughters));
        let mut is_reached = vec![false; self.symbols];
        is_reached[self.start] = true;
        has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (mother, daughters) in &self.rules {
                for &daughter in if is_reached[*mother] { &daughters[..] } else { &[] } {
                    has_grown |= !std::mem::replace(&mut is_reached[daughter], true);
                }
            }
        }
        self.rules.retain(|(mother, _)| is_reached[*mother]);
        self.terminals.retain(|_, terminal| is_reached[*terminal]);
        self
    }

    pub fn prepare_gearley(&self) -> Gearley {
        let mut grammar = Grammar::new();
        let symbols: Vec<Symbol> = (0..self.symbols).map(|_| grammar.sym()).collect();
        for (mother, daughters) in &self.rules {
            grammar
                .rule(symbols[*mother])
                .rhs(daughters.iter().map(|&daughter| symbols[daughter]).collect::<Vec<_>>());
        }
        grammar.set_start(symbols[self.start]);
        Gearley {
            grammar: InternalGrammar::from_grammar(&grammar),
            symbols,
            terminals: self.terminals.clone(),
            sentence: Vec::new(),
        }
    }
}

pub struct Gearley {
    grammar: InternalGrammar,
    symbols: Vec<Symbol>,
    terminals: FxHashMap<String, usize>,
    sentence: Vec<Symbol>,
}

impl Gearley {
    pub fn verdicts(&mut self, sentences: &[Vec<&str>], look_ahead: bool) -> Vec<bool> {
        let terminals = std::mem::take(&mut self.terminals);
        let accepts = |words: &Vec<&str>| {
            self.accepts(words.iter().map(|&word| terminals.get(word).copied()), look_ahead)
        };
        let verdicts = sentences.iter().map(accepts).collect();
        self.terminals = terminals;
        verdicts
    }

    /// `None` stands for an unknown word.
    pub fn accepts(
        &mut self,
        terminals: impl Iterator<Item = Option<usize>>,
        look_ahead: bool,
    ) -> bool {
        self.sentence.clear();
        for terminal in terminals {
            let Some(terminal) = terminal else { return false };
            self.sentence.push(self.symbols[terminal]);
        }
        // `reset` leaves the predictions of the last sentence behind, so each needs a new
        // recognizer.
        let mut recognizer = Recognizer::new(&self.grammar, NullForest);
        for (index, &symbol) in self.sentence.iter().enumerate() {
            if look_ahead {
                recognizer.lookahead_hint(self.sentence.get(index + 1).copied());
            }
            recognizer.scan(symbol, ());
            if !recognizer.end_earleme() {
                return false;
            }
        }
        recognizer.is_finished()
    }
}

/// The setting with the least time for the job. They take turns, so that a slow moment of the
/// machine does not decide.
pub fn fastest<S: Copy, T, const N: usize>(settings: [S; N], mut job: impl FnMut(S) -> T) -> S {
    const ROUNDS: usize = 3;

    let mut best = settings[0];
    let mut least = f64::INFINITY;
    for &setting in settings.iter().cycle().take(ROUNDS * N) {
        let (time, _) = once(|| job(setting));
        if time < least {
            best = setting;
            least = time;
        }
    }
    best
}
