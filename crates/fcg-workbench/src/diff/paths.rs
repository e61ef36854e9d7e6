//! An uncertain path's automaton, back in the notation of descriptions.
//!
//! The tables hold minimal automata, so paths with the same meaning come out the same.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::BuildHasher;

use fcg_features::Signature;
use fcg_features::program::Path;

/// An expression can be exponential in its automaton. One with more parts than this is not spelt.
const MOST_PARTS: usize = 2000;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Regex<'s> {
    Feature(&'s str),
    Sequence(Vec<Regex<'s>>),
    Union(BTreeSet<Regex<'s>>),
    Star(Box<Regex<'s>>),
    Plus(Box<Regex<'s>>),
}

const EMPTY: Regex = Regex::Sequence(Vec::new());

impl<'s> Regex<'s> {
    fn into_parts(self) -> Vec<Self> {
        if let Self::Sequence(parts) = self { parts } else { vec![self] }
    }

    fn sequence(factors: impl IntoIterator<Item = Self>) -> Self {
        let mut parts: Vec<Self> = Vec::new();
        for part in factors.into_iter().flat_map(Self::into_parts) {
            // `A A*` is `A+`.
            if let Self::Star(body) = &part {
                let once = Self::clone(body).into_parts();
                if parts.ends_with(&once) {
                    parts.truncate(parts.len() - once.len());
                    parts.push(Self::Plus(body.clone()));
                    continue;
                }
            }
            parts.push(part);
        }
        if parts.len() == 1 { parts.remove(0) } else { Self::Sequence(parts) }
    }

    fn union(options: impl IntoIterator<Item = Self>) -> Self {
        let flat = |option| if let Self::Union(inner) = option { inner } else { [option].into() };
        let options: BTreeSet<Self> = options.into_iter().flat_map(flat).collect();
        match Vec::from_iter(&options)[..] {
            [only] => only.clone(),
            [empty, Self::Plus(body)] if *empty == EMPTY => Self::Star(body.clone()),
            _ => Self::factored(&options).unwrap_or(Self::Union(options)),
        }
    }

    /// `{A B | A C}` as `A {B | C}`, and likewise at the end.
    fn factored(options: &BTreeSet<Self>) -> Option<Self> {
        let rows = Vec::from_iter(options.iter().cloned().map(Self::into_parts));
        let first = rows.first()?.first()?;
        if rows.iter().all(|row| row.first() == Some(first)) {
            let rests = rows.iter().map(|row| Self::sequence(row[1..].to_vec()));
            return Some(Self::sequence([first.clone(), Self::union(Vec::from_iter(rests))]));
        }
        let last = rows.first()?.last()?;
        let starts = rows.iter().map(|row| {
            let (own, start) = row.split_last()?;
            (own == last).then(|| Self::sequence(start.to_vec()))
        });
        Some(Self::sequence([Self::union(starts.collect::<Option<Vec<_>>>()?), last.clone()]))
    }

    fn size(&self) -> usize {
        1 + match self {
            Self::Feature(_) => 0,
            Self::Sequence(parts) => parts.iter().map(Self::size).sum(),
            Self::Union(options) => options.iter().map(Self::size).sum(),
            Self::Star(body) | Self::Plus(body) => body.size(),
        }
    }

    fn text(&self, is_reversed: bool) -> String {
        let repeated = |body: &Self, mark: char| match body {
            Self::Sequence(_) => format!("{{{}}}{mark}", body.text(is_reversed)),
            _ => format!("{}{mark}", body.text(is_reversed)),
        };
        match self {
            Self::Feature(name) => (*name).into(),
            Self::Sequence(parts) => {
                let mut texts = Vec::from_iter(parts.iter().map(|part| part.text(is_reversed)));
                if is_reversed {
                    texts.reverse();
                }
                texts.join(" ")
            }
            Self::Union(options) => {
                let filled = options.iter().filter(|&option| *option != EMPTY);
                let mut texts = Vec::from_iter(filled.map(|option| option.text(is_reversed)));
                texts.sort();
                let choice = match &texts[..] {
                    [only] => only.clone(),
                    _ => format!("{{{}}}", texts.join(" | ")),
                };
                if options.contains(&EMPTY) { format!("({choice})") } else { choice }
            }
            Self::Star(body) => repeated(body, '*'),
            Self::Plus(body) => repeated(body, '+'),
        }
    }
}

#[derive(Debug, Hash)]
struct State<'s> {
    is_final: bool,
    arcs: BTreeMap<&'s str, usize>,
}

/// The path as it would stand in a designator.
pub(super) fn spelt(path: &Path, signature: &Signature) -> String {
    let states = renumbered(path, signature);
    match with_one_loop(&states).or_else(|| by_elimination(&states)) {
        Some(regex) => regex.text(path.is_inside_out),
        None => {
            let checksum = rustc_hash::FxBuildHasher.hash_one(&states);
            format!("[a path of {} states, with the checksum {checksum:x}]", states.len())
        }
    }
}

/// The states in the order that a walk by name meets them, which no other rule can change.
fn renumbered<'s>(path: &Path, signature: &'s Signature) -> Vec<State<'s>> {
    let mut order = vec![0];
    let mut states = Vec::new();
    while let Some(state) = order.get(states.len()).map(|&state| &path.states[state as usize]) {
        let named = state.arcs.iter().map(|&(feature, to)| (signature.feature_name(feature), to));
        let numbered = BTreeMap::from_iter(named).into_iter().map(|(name, target)| {
            let number = order.iter().position(|&known| known == target).unwrap_or(order.len());
            order.extend((number == order.len()).then_some(target));
            (name, number)
        });
        states.push(State { is_final: state.is_final, arcs: numbered.collect() });
    }
    states
}

/// The usual shape, `{A | B}* {B | C}`. Elimination garbles it if a feature is in both halves.
fn with_one_loop<'s>(states: &[State<'s>]) -> Option<Regex<'s>> {
    let start = &states[0];
    let leading_to = |wanted: fn(&State) -> bool| {
        let arcs = start.arcs.iter().filter(|&(_, &target)| wanted(&states[target]));
        Regex::union(arcs.map(|(name, _)| Regex::Feature(name)))
    };
    let goes_round = |state: &State| state.arcs.is_empty() || state.arcs == start.arcs;
    let has_loop = start.arcs.values().any(|&target| !states[target].arcs.is_empty());
    (!start.is_final && has_loop && states.iter().all(goes_round)).then(|| {
        let body = leading_to(|state| !state.arcs.is_empty());
        let end = leading_to(|state| state.is_final);
        match body == end {
            true => Regex::Plus(body.into()),
            false => Regex::sequence([Regex::Star(body.into()), end]),
        }
    })
}

/// State elimination (Brzozowski and McCluskey 1963), from the last state to the first.
fn by_elimination<'s>(states: &[State<'s>]) -> Option<Regex<'s>> {
    const END: usize = usize::MAX;
    fn add<'s>(row: &mut BTreeMap<usize, Regex<'s>>, target: usize, way: Regex<'s>) -> Option<()> {
        let ways = Regex::union(row.remove(&target).into_iter().chain([way]));
        (ways.size() <= MOST_PARTS).then(|| drop(row.insert(target, ways)))
    }

    // Row 0 leads to the start, and row n + 1 holds the ways out of state n.
    let mut rows = vec![BTreeMap::from([(1, EMPTY)])];
    for state in states {
        let mut row = BTreeMap::from_iter(state.is_final.then_some((END, EMPTY)));
        for (name, target) in &state.arcs {
            add(&mut row, target + 1, Regex::Feature(name))?;
        }
        rows.push(row);
    }

    for last in (1..rows.len()).rev() {
        let mut exits = rows.pop()?;
        let round = exits.remove(&last).map_or(EMPTY, |body| Regex::Star(body.into()));
        for row in &mut rows {
            let Some(entry) = row.remove(&last) else { continue };
            for (&target, exit) in &exits {
                add(row, target, Regex::sequence([entry.clone(), round.clone(), exit.clone()]))?;
            }
        }
    }
    rows.pop()?.remove(&END)
}
