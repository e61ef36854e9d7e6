//! From one equation or constraint to conditions.

use fcg_features::Feature;
use fcg_features::program::*;
use fcg_syntax::functional::Relation;
use fcg_syntax::{Diagnostic, Span};

use super::descriptions::{Compiled, Descriptions};
use super::paths::{MAX_PATH_STATES, MAX_SEQUENCES, Regex};
use super::terms::{Designator, Meaning, Sense, Stretch};

/// One way to read a designator in a defining equation.
struct Reading {
    /// The uncertain paths to resolve.
    before: Vec<ConditionId>,
    /// The place after them.
    place: Place,
}

fn at_slot(slot: Slot) -> Place {
    Place { slot, features: Vec::new() }
}

fn too_many_sequences(span: Span) -> Diagnostic {
    Diagnostic::error(format!(
        "the equation exceeds the limit of {MAX_SEQUENCES} alternative paths"
    ))
    .at(span)
}

impl Descriptions<'_> {
    /// `is_negated` is `None` for a defining equation.
    pub(super) fn equation(
        &mut self,
        (mut left, relation, mut right): (Meaning, Relation, Meaning),
        is_negated: Option<bool>,
    ) -> Compiled<ConditionId> {
        let has_place =
            |side: &Meaning| matches!(side.sense, Sense::Designator(_) | Sense::Fset(_));
        if relation == Relation::Member || !has_place(&left) && has_place(&right) {
            (left, right) = (right, left);
        }

        let span = left.span;
        if let (Sense::Fset(holder), Relation::Equal, None) = (&left.sense, relation, is_negated) {
            let features = self.listed_features(right)?;
            return self.at_places(holder, span, |place| Condition::Fset(place, features.clone()));
        }

        let mut target = left.designator()?;
        let is_keyword = right.is_keyword("NONE") || right.is_keyword("ANY");
        let name = if is_keyword { None } else { self.name(&right) };
        if let (Some(Name::Atom(atom)), Some(last), Relation::Equal) =
            (name, target.stretches.last(), relation)
        {
            let mut ends = Vec::new();
            if !last.is_inside_out && !Regex::Sequence(last.parts[..].into()).ends(&mut ends) {
                let checks = ends
                    .into_iter()
                    .map(|feature| self.vocabulary.check_value(feature, atom, right.span));
                checks.reduce(Result::or).transpose()?;
            }
        }
        let is_predicate = target.last_feature() == Some(Feature::PRED);
        if is_predicate && name.is_some() && relation == Relation::Equal {
            self.atomic_predicates.insert(right.span);
        }
        self.draft.spells_word |= matches!(name, Some(Name::Lemma | Name::Word));
        if relation == Relation::Member && name.is_none() {
            right.clone().designator()?;
        }

        match is_negated {
            Some(is_negated) => {
                if relation == Relation::Member {
                    target.extend(vec![Regex::Feature(Feature::MEMBER, span)], false);
                }
                self.constraining((target, span), right, name, is_negated)
            }
            None => self.defining((target, span), relation, right, name),
        }
    }

    fn listed_features(&mut self, list: Meaning) -> Compiled<Vec<Feature>> {
        let error = || {
            Diagnostic::error("an FSET is a list of features, such as `(AGENT MEDIUM)`")
                .at(list.span)
        };
        let Sense::Group(parts) = &list.sense else { return Err(error()) };
        let feature = |part: &Regex| match part {
            Regex::Feature(feature, _) if *feature != Feature::MEMBER => Ok(*feature),
            _ => Err(error()),
        };
        parts.iter().map(feature).collect()
    }

    fn defining(
        &mut self,
        (mut target, span): (Designator, Span),
        relation: Relation,
        value: Meaning,
        name: Option<Name>,
    ) -> Compiled<ConditionId> {
        let relate = |place, operand| match relation {
            Relation::Equal => Condition::Equal(place, operand),
            Relation::Member => Condition::Member(operand, place),
        };
        match (&value.sense, name) {
            (_, Some(name)) => {
                self.at_places(&target, span, |place| relate(place, Operand::Atom(name)))
            }
            _ if value.is_keyword("NONE") => {
                self.at_places(&target, span, |place| relate(place, Operand::None))
            }
            _ if value.is_keyword("ANY") => self.at_places(&target, span, Condition::Any),
            (Sense::Form(name, frame), _) => {
                if target.last_feature() != Some(Feature::PRED) {
                    return Err(
                        Diagnostic::error("only PRED can have a semantic form").at(value.span)
                    );
                }
                if let Some(mut last) = target.stretches.pop() {
                    last.parts.pop();
                    target.extend(last.parts, false);
                }
                self.draft.gives_form |= target.slot == UP && target.stretches.is_empty();
                let frame = self.vocabulary.signature.add_frame(frame.clone());
                self.at_places(&target, span, |place| Condition::Predicate(place, *name, frame))
            }
            (Sense::Designator(other), _) => {
                let lefts = self.readings(&target, span)?;
                let rights = self.readings(other, value.span)?;
                if lefts.len() * rights.len() > MAX_SEQUENCES {
                    return Err(too_many_sequences(span));
                }

                let mut alternatives = Vec::new();
                for left in &lefts {
                    for right in &rights {
                        let operand = Operand::Place(right.place.clone());
                        let equation = self.condition(relate(left.place.clone(), operand));
                        let conditions = [&left.before[..], &right.before, &[equation]].concat();
                        alternatives.push(self.all(conditions));
                    }
                }
                Ok(self.either(alternatives))
            }
            _ => Err(Diagnostic::error("expected a value or a designator").at(value.span)),
        }
    }

    /// The condition at any one of the places that a designator stands for.
    fn at_places(
        &mut self,
        designator: &Designator,
        span: Span,
        make: impl Fn(Place) -> Condition,
    ) -> Compiled<ConditionId> {
        let readings = self.readings(designator, span)?;
        let alternatives = readings.into_iter().map(|Reading { mut before, place }| {
            before.push(self.condition(make(place)));
            self.all(before)
        });
        let alternatives = alternatives.collect();
        Ok(self.either(alternatives))
    }

    fn readings(&mut self, designator: &Designator, span: Span) -> Compiled<Vec<Reading>> {
        let mut readings = vec![Reading { before: Vec::new(), place: at_slot(designator.slot) }];
        for stretch in &designator.stretches {
            let regex = Regex::Sequence(stretch.parts[..].into());
            if !stretch.is_inside_out && regex.is_certain() {
                let sequences =
                    regex.sequences().filter(|found| found.len() * readings.len() <= MAX_SEQUENCES);
                let sequences = sequences.ok_or_else(|| too_many_sequences(span))?;
                let extended = |Reading { before, place }: &Reading, sequence: &Vec<Feature>| {
                    let features = [&place.features[..], sequence].concat();
                    Reading { before: before.clone(), place: Place { slot: place.slot, features } }
                };
                readings = readings
                    .iter()
                    .flat_map(|reading| sequences.iter().map(|more| extended(reading, more)))
                    .collect();
                continue;
            }

            // An uncertain path goes from one slot to another, so the place so far needs a slot.
            let path = self.automaton(stretch, span)?;
            let to = self.draft.new_slot();
            for Reading { before, place } in &mut readings {
                let start = std::mem::replace(place, at_slot(to));
                let mut from = start.slot;
                if !start.features.is_empty() {
                    from = self.draft.new_slot();
                    before.push(
                        self.condition(Condition::Equal(start, Operand::Place(at_slot(from)))),
                    );
                }
                before.push(self.condition(Condition::Reach { from, path, to }));
            }
        }
        self.spend(readings.len(), span).map(|()| readings)
    }

    fn automaton(&mut self, stretch: &Stretch, span: Span) -> Compiled<PathId> {
        let too_large = |_| {
            Diagnostic::error(format!(
                "the path's automaton exceeds the limit of {MAX_PATH_STATES} states"
            ))
            .at(span)
        };
        let path = Regex::Sequence(stretch.parts[..].into())
            .automaton(stretch.is_inside_out)
            .map_err(too_large)?;
        self.spend(path.states.iter().map(|state| 1 + state.arcs.len()).sum(), span)?;
        Ok(self.paths.insert_full(path).0 as PathId)
    }

    fn route(&mut self, designator: &Designator, span: Span) -> Compiled<Route> {
        let mut legs = Vec::new();
        for stretch in &designator.stretches {
            let plain = stretch.parts.iter().map_while(|part| match *part {
                Regex::Feature(feature, _)
                    if feature != Feature::MEMBER && !stretch.is_inside_out =>
                {
                    Some(Leg::Feature(feature))
                }
                _ => None,
            });
            let before = legs.len();
            legs.extend(plain);
            let rest = Stretch { parts: stretch.parts[legs.len() - before..].to_vec(), ..*stretch };
            if !rest.parts.is_empty() {
                legs.push(Leg::Path(self.automaton(&rest, span)?));
            }
        }
        Ok(Route { slot: designator.slot, legs })
    }

    pub(super) fn existence(
        &mut self,
        designator: &Designator,
        span: Span,
        is_negated: bool,
    ) -> Compiled<ConditionId> {
        let subject = self.route(designator, span)?;
        Ok(self.condition(Condition::Constraint(Constraint {
            is_negated,
            subject,
            test: Test::Exists,
        })))
    }

    fn constraining(
        &mut self,
        (target, span): (Designator, Span),
        value: Meaning,
        name: Option<Name>,
        is_negated: bool,
    ) -> Compiled<ConditionId> {
        let test = match (&value.sense, name) {
            (_, Some(name)) => Test::Atom(name),
            _ if value.is_keyword("NONE") => return self.existence(&target, span, !is_negated),
            _ if value.is_keyword("ANY") => return self.existence(&target, span, is_negated),
            (Sense::Form(name, _), _) => Test::Form(*name),
            (Sense::Designator(other), _) => Test::Same(self.route(other, value.span)?),
            _ => return Err(Diagnostic::error("expected a value or a designator").at(value.span)),
        };
        let subject = self.route(&target, span)?;
        Ok(self.condition(Condition::Constraint(Constraint { is_negated, subject, test })))
    }
}
