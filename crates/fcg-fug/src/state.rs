//! The description being built: the unifier's store, with the patterns and CSETs that belong to its
//! nodes.

use std::rc::Rc;

use fcg_features::{Conflict, Failure, Feature, Mark, Need, Node, Store, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::description::{self, Path};
use crate::pattern::Pattern;
use crate::{Grammar, Rejection};

/// The longest path from the top.
const MAX_DEPTH: usize = 1000;

/// The store keeps `$` for sets. No symbol is in upper case, so this stands in for it.
const DOLLAR: &str = "DOLLAR";

pub(crate) fn stored_name(attribute: &str) -> &str {
    if attribute == "$" { DOLLAR } else { attribute }
}

/// An index into [`State::locations`].
pub(crate) type LocationId = usize;
pub(crate) const TOP: LocationId = 0;

/// A node, with the way by which it was reached. A shared node has several holders, and `^` needs
/// one.
#[derive(Clone, Copy)]
struct Location {
    node: Node,
    holder: Option<(LocationId, Feature)>,
    depth: usize,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Part {
    Feature(Feature),
    FromTop(Rc<[Feature]>),
}

/// What the formalism's special labels say of a description.
#[derive(Clone)]
pub(crate) enum Special {
    Pattern(Rc<Pattern<Part>>),
    Cset(Rc<[Part]>),
}

/// The patterns and CSETs by node, as [`Store::find`] gives it.
pub(crate) type Specials = FxHashMap<Node, (Option<Rc<Pattern<Part>>>, Option<Rc<[Part]>>)>;

pub(crate) struct State {
    pub store: Store,
    locations: Vec<Location>,
    /// `None` where an entry has been unified into a later one.
    specials: Vec<Option<(LocationId, Special)>>,
    retired: Vec<(usize, (LocationId, Special))>,
}

#[derive(Clone, Copy)]
pub(crate) struct StateMark {
    store: Mark,
    lengths: [usize; 3],
}

impl State {
    pub fn new(grammar: &Grammar) -> Self {
        let mut store = Store::new(grammar.signature.clone());
        let top = Location { node: store.new_node(Value::Structure, 0), holder: None, depth: 0 };
        Self { store, locations: vec![top], specials: Vec::new(), retired: Vec::new() }
    }

    pub fn mark(&self) -> StateMark {
        StateMark {
            store: self.store.mark(),
            lengths: [self.locations.len(), self.specials.len(), self.retired.len()],
        }
    }

    pub fn undo(
        &mut self,
        StateMark { store, lengths: [locations, specials, retired] }: StateMark,
    ) {
        self.store.undo(store);
        self.locations.truncate(locations);
        for (at, entry) in self.retired.drain(retired..) {
            self.specials[at] = Some(entry);
        }
        self.specials.truncate(specials);
    }

    pub fn node(&self, at: LocationId) -> Node {
        self.store.find(self.locations[at].node)
    }

    pub fn feature(&mut self, attribute: &str) -> Feature {
        self.store.feature(stored_name(attribute))
    }

    pub fn descend(&mut self, at: LocationId, feature: Feature) -> Result<LocationId, Rejection> {
        let depth = self.locations[at].depth + 1;
        if depth > MAX_DEPTH {
            let start = self.names(&self.path(at)[..6]);
            return Err(Rejection::Limit(format!(
                "the description grew deeper than the limit of {MAX_DEPTH} levels, along \
                 {{{start} …}}; does the grammar recurse without end?"
            )));
        }
        let node = self
            .store
            .descend(self.node(at), feature, 0)
            .map_err(|failure| self.clash(at, &failure))?;
        self.locations.push(Location { node, holder: Some((at, feature)), depth });
        Ok(self.locations.len() - 1)
    }

    pub fn follow(&mut self, start: LocationId, path: &[Feature]) -> Result<LocationId, Rejection> {
        path.iter().try_fold(start, |at, &feature| self.descend(at, feature))
    }

    /// Where a path starts, and its steps. Its first `^` is `holder`.
    pub fn resolve(
        &mut self,
        holder: Option<LocationId>,
        path: &Path,
    ) -> Result<(LocationId, Vec<Feature>), Rejection> {
        let mut holders = std::iter::successors(holder, |&at| self.holder(at));
        let Some(start) = path.ups.checked_sub(1).map_or(Some(TOP), |levels| holders.nth(levels))
        else {
            let steps: Vec<&str> = std::iter::repeat_n("^", path.ups)
                .chain(path.attributes.iter().map(|a| &**a))
                .collect();
            let path = self.path_text(&self.path(holder.unwrap_or(TOP)));
            return Err(Rejection::AboveTop { path, relative: format!("{{{}}}", steps.join(" ")) });
        };
        Ok((start, path.attributes.iter().map(|attribute| self.feature(attribute)).collect()))
    }

    pub fn holder(&self, at: LocationId) -> Option<LocationId> {
        self.locations[at].holder.map(|(holder, _)| holder)
    }

    fn path(&self, at: LocationId) -> Vec<Feature> {
        let steps = std::iter::successors(self.locations[at].holder, |&(holder, _)| {
            self.locations[holder].holder
        });
        let mut path: Vec<Feature> = steps.map(|(_, feature)| feature).collect();
        path.reverse();
        path
    }

    pub fn part(&mut self, at: LocationId, part: &description::Part) -> Result<Part, Rejection> {
        let path = match part {
            description::Part::Name(name) => return Ok(Part::Feature(self.feature(name))),
            description::Part::Path(path) => path,
        };
        let (start, steps) = self.resolve(Some(at), path)?;
        let whole = [self.path(start), steps].concat();
        Ok(match whole.split_last() {
            Some((&last, holder)) if holder == self.path(at) => Part::Feature(last),
            _ => Part::FromTop(whole.into()),
        })
    }

    /// The description that a part of `node` names, if there is one.
    pub fn find_part(&self, node: Node, part: &Part) -> Option<Node> {
        let found = match part {
            Part::Feature(feature) => self.store.get(node, *feature),
            Part::FromTop(path) => {
                path.iter().try_fold(self.node(TOP), |node, &step| self.store.get(node, step))
            }
        };
        found.filter(|&found| self.store.value(found) == Value::Structure)
    }

    pub fn add_special(&mut self, at: LocationId, special: Special) -> Result<(), Rejection> {
        self.store
            .assign(self.node(at), Value::Structure, 0)
            .map_err(|failure| self.clash(at, &failure))?;
        self.specials.push(Some((at, special)));
        Ok(())
    }

    pub fn special_count(&self) -> usize {
        self.specials.len()
    }

    /// Takes out two patterns or two CSETs that belong to one node.
    pub fn take_rivals(&mut self) -> Option<(LocationId, [Special; 2])> {
        let mut seen = FxHashMap::default();
        let rivals = self.specials.iter().enumerate().find_map(|(index, entry)| {
            let (at, special) = entry.as_ref()?;
            Some([seen.insert((self.node(*at), std::mem::discriminant(special)), index)?, index])
        })?;
        let [first, second] = rivals.map(|index| {
            let entry = self.specials[index].take()?;
            self.retired.push((index, entry.clone()));
            Some(entry)
        });
        let (at, second) = second?;
        Some((at, [first?.1, second]))
    }

    pub fn specials(&self) -> Specials {
        let mut specials = Specials::default();
        for (at, special) in self.specials.iter().flatten() {
            let entry = specials.entry(self.node(*at)).or_default();
            match special {
                Special::Pattern(pattern) => entry.0 = Some(pattern.clone()),
                Special::Cset(parts) => entry.1 = Some(parts.clone()),
            }
        }
        specials
    }

    pub fn name(&self, feature: Feature) -> &str {
        Some(self.store.feature_name(feature)).filter(|&name| name != DOLLAR).unwrap_or("$")
    }

    pub fn names(&self, features: &[Feature]) -> String {
        features.iter().map(|&feature| self.name(feature)).collect::<Vec<_>>().join(" ")
    }

    pub fn path_text(&self, path: &[Feature]) -> String {
        format!("{{{}}}", self.names(path))
    }

    /// The label and the value, as the notation writes them.
    pub fn special_text(&self, special: &Special) -> (&'static str, String) {
        let (label, parts): (_, Vec<_>) = match special {
            Special::Pattern(pattern) => ("pattern", pattern.items().collect()),
            Special::Cset(parts) => ("cset", parts.iter().map(Some).collect()),
        };
        let texts = parts.into_iter().map(|part| match part {
            None => "dots".to_owned(),
            Some(Part::Feature(feature)) => self.name(*feature).to_owned(),
            Some(Part::FromTop(path)) => self.path_text(path),
        });
        (label, format!("({})", texts.collect::<Vec<_>>().join(" ")))
    }

    pub fn special_clash(&self, at: LocationId, rivals: &[Special; 2]) -> Rejection {
        let [(label, first), (_, second)] =
            rivals.each_ref().map(|special| self.special_text(special));
        let path = format!("{} {label}", self.names(&self.path(at)));
        Rejection::Clash { path: format!("{{{}}}", path.trim_start()), values: [first, second] }
    }

    /// Describes a failure at or below `at`. It must not have been undone.
    pub fn clash(&self, at: LocationId, failure: &Failure) -> Rejection {
        let below = self.store.path(self.node(at), &failure.nodes).unwrap_or_default();
        let path = [self.path(at), below].concat();
        let values = failure.sides.each_ref().map(|(conflict, _)| match conflict {
            Conflict::Value(Value::Atom(atom)) => self.store.atom_name(*atom).to_owned(),
            Conflict::Value(Value::None) => self.none_text(&path),
            Conflict::Value(Value::Unknown) => "no value".to_owned(),
            Conflict::Value(_) => "a description".to_owned(),
            Conflict::Needed => "ANY".to_owned(),
            Conflict::Limited => "a description with an FSET".to_owned(),
            Conflict::OutsideFset | Conflict::Ungoverned => self.none_text(&path),
        });
        Rejection::Clash { path: self.path_text(&path), values }
    }

    /// Whether an atom or ANY stands at or below a place, and how many nodes it took to tell. As in
    /// FUF, a description of nothing but NONE and empty features is no value.
    pub fn has_value(&self, at: LocationId) -> (bool, usize) {
        let mut pending = vec![self.node(at)];
        let mut seen = FxHashSet::default();
        while let Some(node) = pending.pop() {
            let is_atom = matches!(self.store.value(node), Value::Atom(_));
            if is_atom || self.store.need(node) != Need::Nothing {
                return (true, seen.len());
            }
            let values = self.store.arcs(node).map(|(_, value)| value);
            pending.extend(values.filter(|&value| seen.insert(value)));
        }
        (false, seen.len())
    }

    /// Describes a demand that the value at `at` does not meet.
    pub fn unmet(&self, at: LocationId, has_value: bool, demand: String) -> Rejection {
        let path = self.path(at);
        let found = match self.store.value(self.node(at)) {
            Value::Atom(atom) => self.store.atom_name(atom).to_owned(),
            Value::None => self.none_text(&path),
            Value::Structure if has_value => "a description".to_owned(),
            _ => "no value".to_owned(),
        };
        Rejection::Clash { path: self.path_text(&path), values: [found, demand] }
    }

    /// NONE, with the FSET that implies it if one does.
    fn none_text(&self, path: &[Feature]) -> String {
        let excluding = path.split_last().and_then(|(last, holder)| {
            let holder =
                holder.iter().try_fold(self.node(TOP), |node, &step| self.store.get(node, step))?;
            self.store.fset(holder).filter(|allowed| !allowed.contains(last))
        });
        match excluding {
            Some(allowed) => format!("NONE (the features allowed are {})", self.names(&allowed)),
            None => "NONE".to_owned(),
        }
    }
}
