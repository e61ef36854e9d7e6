//! What the terms of a description mean, once a template's arguments are in place.

use fcg_features::program::{DOWN, LEFT, Name, RIGHT, Slot, UP};
use fcg_features::{Feature, Frame};
use fcg_syntax::functional::{Arrow, Form, Term, TermKind};
use fcg_syntax::{Diagnostic, Span};

use super::descriptions::{Compiled, Descriptions, Host, Scope};
use super::paths::{MAX_PATH_SIZE, Regex};

#[derive(Debug, Clone)]
pub(super) struct Meaning {
    pub sense: Sense,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub(super) enum Sense {
    /// An atom or a feature; if it is not quoted, also a declared path, NONE, ANY or FSET.
    Symbol {
        text: String,
        is_quoted: bool,
    },
    /// `%lemma` or `%word`.
    Word(Name),
    Form(Name, Frame),
    Designator(Designator),
    /// The FSET of what a designator leads to.
    Fset(Designator),
    Path(Regex),
    /// A list of features, or an optional part of a path.
    Group(Vec<Regex>),
}

#[derive(Debug, Clone)]
pub(super) struct Designator {
    pub slot: Slot,
    pub stretches: Vec<Stretch>,
}

/// A part of a designator that goes one way. Its parts stand as they are written.
#[derive(Debug, Clone)]
pub(super) struct Stretch {
    pub parts: Vec<Regex>,
    pub is_inside_out: bool,
}

impl Designator {
    /// The feature that it surely ends in.
    pub fn last_feature(&self) -> Option<Feature> {
        match self.stretches.last().filter(|stretch| !stretch.is_inside_out)?.parts.last()? {
            Regex::Feature(feature, _) => Some(*feature),
            _ => None,
        }
    }

    pub fn extend(&mut self, parts: Vec<Regex>, is_inside_out: bool) {
        match self.stretches.last_mut() {
            _ if parts.is_empty() => {}
            Some(last) if !last.is_inside_out && !is_inside_out => last.parts.extend(parts),
            _ => self.stretches.push(Stretch { parts, is_inside_out }),
        }
    }
}

impl Meaning {
    pub fn is_keyword(&self, keyword: &str) -> bool {
        matches!(&self.sense, Sense::Symbol { text, is_quoted: false } if text == keyword)
    }

    pub fn designator(self) -> Compiled<Designator> {
        match self.sense {
            Sense::Designator(designator) => Ok(designator),
            _ => {
                Err(Diagnostic::error("expected a designator, such as `^` or `(^ SUBJ)`")
                    .at(self.span))
            }
        }
    }

    fn size(&self) -> usize {
        match &self.sense {
            Sense::Designator(designator) | Sense::Fset(designator) => designator
                .stretches
                .iter()
                .flat_map(|stretch| &stretch.parts)
                .map(Regex::size)
                .sum(),
            Sense::Path(regex) => regex.size(),
            Sense::Group(parts) => 3 + parts.iter().map(Regex::size).sum::<usize>(),
            _ => 1,
        }
    }
}

impl<'a> Descriptions<'a> {
    pub(super) fn meaning(&mut self, term: &Term, scope: &mut Scope) -> Compiled<Meaning> {
        let at = |slot| Sense::Designator(Designator { slot, stretches: Vec::new() });
        let sense = match &term.kind {
            TermKind::Name(text) => {
                match scope.arguments.iter().find(|(parameter, _)| parameter == text) {
                    Some((_, argument)) => return Ok(argument.clone()),
                    None => Sense::Symbol { text: text.clone(), is_quoted: false },
                }
            }
            TermKind::Quoted(text) => Sense::Symbol { text: text.clone(), is_quoted: true },
            TermKind::Local(name) => match &**name {
                "lemma" | "stem" | "word" if !self.draft.host.has_word() => {
                    let error = Diagnostic::error(format!(
                        "`%{name}` needs a word, and this description may be a phrase's"
                    ));
                    return Err(error.at(term.span));
                }
                "lemma" | "stem" => Sense::Word(Name::Lemma),
                "word" => Sense::Word(Name::Word),
                _ => at(*scope.locals.entry(name.clone()).or_insert_with(|| self.draft.new_slot())),
            },
            TermKind::Arrow(arrow) => at(self.arrow(*arrow, term.span)?),
            TermKind::Member => Sense::Path(Regex::Feature(Feature::MEMBER, term.span)),
            TermKind::Form(form) => self.form(form, scope)?,
            TermKind::Group(terms) => self.group(terms, scope)?,
            TermKind::Union(sequences) => {
                let mut sequence = |terms: &Vec<Term>| {
                    let parts = terms.iter().map(|term| self.regex_of(term, scope));
                    parts.collect::<Compiled<_>>().map(Regex::Sequence)
                };
                Sense::Path(Regex::Union(
                    sequences.iter().map(&mut sequence).collect::<Compiled<_>>()?,
                ))
            }
            TermKind::Plus(part) => Sense::Path(Regex::Repeat(self.regex_of(part, scope)?.into())),
            TermKind::Star(part) => {
                Sense::Path(Regex::Repeat(self.regex_of(part, scope)?.into()).optional())
            }
        };

        let meaning = Meaning { sense, span: term.span };
        let size = meaning.size();
        if size > MAX_PATH_SIZE {
            return Err(Diagnostic::error(format!(
                "the path exceeds the limit of {MAX_PATH_SIZE} parts"
            ))
            .at(term.span));
        }
        self.spend(size, term.span).map(|()| meaning)
    }

    fn arrow(&mut self, arrow: Arrow, span: Span) -> Compiled<Slot> {
        let has_mother = matches!(self.draft.host, Host::Config | Host::Principle);
        Ok(match arrow {
            Arrow::Down if has_mother => DOWN,
            Arrow::Up | Arrow::Down => UP,
            _ if !has_mother => {
                return Err(Diagnostic::error(
                    "only the description of a branch can name a sister",
                )
                .at(span));
            }
            Arrow::Left => {
                self.draft.names_left = true;
                LEFT
            }
            Arrow::Right => {
                self.draft.names_right = true;
                RIGHT
            }
        })
    }

    pub(super) fn regex_of(&mut self, term: &Term, scope: &mut Scope) -> Compiled<Regex> {
        let meaning = self.meaning(term, scope)?;
        self.regex(meaning)
    }

    fn regex(&mut self, meaning: Meaning) -> Compiled<Regex> {
        match meaning.sense {
            Sense::Symbol { text, is_quoted } => {
                match self.declared_path(&text, meaning.span)?.filter(|_| !is_quoted) {
                    Some(regex) => Ok(regex),
                    None => Ok(Regex::Feature(
                        self.vocabulary.feature(&text, meaning.span)?,
                        meaning.span,
                    )),
                }
            }
            Sense::Path(regex) => Ok(regex),
            Sense::Group(parts) => Ok(Regex::Sequence(parts.into()).optional()),
            Sense::Designator(_) => {
                Err(Diagnostic::error("expected a feature, found a designator")
                    .at(meaning.span)
                    .help("a designator starts a path, or ends one that goes inside-out"))
            }
            _ => Err(Diagnostic::error("expected a feature or a path").at(meaning.span)),
        }
    }

    fn group(&mut self, terms: &[Term], scope: &mut Scope) -> Compiled<Sense> {
        let mut meanings =
            terms.iter().map(|term| self.meaning(term, scope)).collect::<Compiled<Vec<_>>>()?;

        let is_designator = |meaning: &mut Meaning| matches!(meaning.sense, Sense::Designator(_));
        let start = meanings.first_mut().is_some_and(is_designator).then(|| meanings.remove(0));
        let is_fset = start.is_some() && meanings.pop_if(|last| last.is_keyword("FSET")).is_some();
        let is_inside_out = start.is_none();
        let base = start.or_else(|| meanings.pop_if(is_designator));

        let parts = meanings
            .into_iter()
            .map(|meaning| self.regex(meaning))
            .collect::<Compiled<Vec<_>>>()?;
        let Some(base) = base else { return Ok(Sense::Group(parts)) };
        let mut designator = base.designator()?;
        designator.extend(parts, is_inside_out);

        for pair in designator.stretches.iter().flat_map(|stretch| stretch.parts.windows(2)) {
            if let [Regex::Feature(holder, _), Regex::Feature(feature, span)] = *pair {
                self.vocabulary.check_step(holder, feature, span)?;
            }
        }
        Ok(if is_fset { Sense::Fset(designator) } else { Sense::Designator(designator) })
    }

    /// An atom.
    pub(super) fn name(&mut self, meaning: &Meaning) -> Option<Name> {
        match &meaning.sense {
            Sense::Symbol { text, .. } => {
                Some(Name::Atom(self.vocabulary.atom(text, meaning.span)))
            }
            Sense::Word(name) => Some(*name),
            _ => None,
        }
    }

    fn form(&mut self, form: &Form, scope: &mut Scope) -> Compiled<Sense> {
        let name = self.meaning(&form.name, scope)?;
        let name = match &name.sense {
            // It stands for a word, which no definition takes over.
            Sense::Symbol { text, .. } => Name::Atom(self.vocabulary.signature.atom(text)),
            Sense::Word(name) => *name,
            _ => return Err(Diagnostic::error("expected the name of a predicate").at(name.span)),
        };

        let mut functions = Vec::new();
        let mut optional = Vec::new();
        for (term, is_optional) in form.thematic.iter().chain(&form.nonthematic) {
            let function = self.function(term, scope)?;
            if functions.contains(&function) {
                return Err(
                    Diagnostic::error("the semantic form names this function twice").at(term.span)
                );
            }
            functions.push(function);
            optional.extend(is_optional.then_some(function));
        }

        let nonthematic = functions.split_off(form.thematic.len());
        Ok(Sense::Form(
            name,
            Frame { thematic: functions, nonthematic, optional, is_open: form.is_open },
        ))
    }

    /// An argument of a semantic form: `SUBJ`, `(SUBJ)` or `(^ SUBJ)`.
    fn function(&mut self, term: &Term, scope: &mut Scope) -> Compiled<Feature> {
        let meaning = self.meaning(term, scope)?;
        let parts = match meaning.sense {
            Sense::Group(parts) => parts,
            Sense::Designator(Designator { stretches, .. }) => match &stretches[..] {
                [Stretch { parts, is_inside_out: false }] => parts.clone(),
                _ => Vec::new(),
            },
            _ => vec![self.regex(meaning)?],
        };
        match parts[..] {
            [Regex::Feature(function, _)] if function > Feature::PRED => Ok(function),
            _ => Err(Diagnostic::error(
                "an argument must be one function, such as `SUBJ` or `(^ SUBJ)`",
            )
            .at(term.span)),
        }
    }
}
