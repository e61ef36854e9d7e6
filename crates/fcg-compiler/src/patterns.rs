//! Word patterns and token units, compiled to byte automata.

use fcg_runtime::tables::{Blob, Pattern};
use fcg_syntax::{Diagnostic, Span, ast};
use regex_automata::MatchKind;
use regex_automata::dfa::{StartKind, dense};
use regex_automata::nfa::thompson;
use regex_syntax::hir::{Hir, Look};

use crate::entries::Words;
use crate::resolve::Resolved;

/// The most memory that the automaton of all the patterns, or of all the units, may take to build.
const MAX_PATTERN_BYTES: usize = 16 << 20;

impl Resolved<'_> {
    pub fn resolve_patterns(&mut self, words: &mut Words) {
        let syntax = &self.loaded.syntax;
        let mut patterns = Vec::new();
        for pattern in &syntax.patterns {
            let categories: Vec<_> = pattern.categories.iter().map(|&name| self.lexical_category(name)).collect();
            let rule = self.lexical_rule(&pattern.properties);
            let condition = self.open_condition(&pattern.properties, &categories, words);
            self.lexicon.pattern_categories.push(categories);
            self.lexicon.patterns.push(Pattern {
                tier: pattern.kind as u32,
                weight: pattern.properties.weight,
                rule,
                condition,
            });
            patterns.extend(self.regex(&pattern.regex.value, pattern.regex.span, false));
        }
        // Without the anchor, the automaton would remember at each byte which patterns have just matched.
        let anchored = |(hir, span)| (Hir::concat(vec![hir, Hir::look(Look::End)]), span);
        let patterns: Vec<_> = patterns.into_iter().map(anchored).collect();
        self.lexicon.pattern_dfa = self.automaton(&patterns, "patterns");

        let cannot_be_split = |word: &&ast::Text| {
            word.value.trim().contains(' ') && word.value.split(' ').any(|part| !words.words.contains_key(part))
        };
        let spaced_words = syntax.words.iter().flat_map(|rule| &rule.words).filter(cannot_be_split);
        let declared = syntax.tokens.iter().map(|unit| (&unit.text, unit.is_regex));
        let mut units = Vec::new();
        for (text, is_regex) in declared.chain(spaced_words.map(|word| (word, false))) {
            let literal = || regex_syntax::escape(text.value.trim()).replace(' ', " +");
            let regex = if is_regex { text.value.clone() } else { literal() };
            units.extend(self.regex(&regex, text.span, syntax.fold_case && !is_regex));
        }
        // Which unit matched does not matter, and one pattern makes a smaller automaton than many.
        if let Some(&(_, span)) = units.first() {
            let any = Hir::alternation(units.into_iter().map(|(unit, _)| unit).collect());
            self.lexicon.token_dfa = self.automaton(&[(any, span)], "token units");
        }
    }

    fn regex(&mut self, regex: &str, span: Span, ignore_case: bool) -> Option<(Hir, Span)> {
        let problem = match regex_syntax::ParserBuilder::new().case_insensitive(ignore_case).build().parse(regex) {
            Ok(hir) if hir.properties().look_set().remove(Look::Start).remove(Look::End).is_empty() => {
                return Some((hir, span));
            }
            Ok(_) => "it has a word or line boundary, but it always matches a whole token".into(),
            Err(regex_syntax::Error::Parse(error)) => error.kind().to_string(),
            Err(regex_syntax::Error::Translate(error)) => error.kind().to_string(),
            Err(error) => error.to_string(),
        };
        self.report.error(Diagnostic::error(format!("this pattern is not valid: {problem}")).at(span));
        None
    }

    fn automaton(&mut self, patterns: &[(Hir, Span)], what: &str) -> Blob {
        let Some(&(_, first)) = patterns.first() else { return Blob::default() };
        let limit = Some(MAX_PATTERN_BYTES);
        let nfa_config = thompson::Config::new().which_captures(thompson::WhichCaptures::None).nfa_size_limit(limit);
        let config = dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Anchored).accelerate(false);
        let config = config.dfa_size_limit(limit).determinize_size_limit(limit);
        let hirs: Vec<&Hir> = patterns.iter().map(|(hir, _)| hir).collect();
        let nfa = thompson::Compiler::new().configure(nfa_config).build_many_from_hir(&hirs).ok();
        let dfa =
            nfa.and_then(|nfa| dense::Builder::new().configure(config).build_from_nfa(&nfa).ok()?.to_sparse().ok());
        if dfa.is_none() {
            let message = format!("the automaton of the {what} passes the limit of {} MiB", MAX_PATTERN_BYTES >> 20);
            let help = "counted repetitions and large classes such as `\\p{L}` make it grow";
            self.report.error(Diagnostic::error(message).label(first, "the first of them").help(help));
        }
        Blob(dfa.map(|dfa| dfa.to_bytes_little_endian()).unwrap_or_default())
    }
}
