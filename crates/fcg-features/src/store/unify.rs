//! Unification, and the other ways to add to what is known of a value.

use crate::store::feature_sets::SetId;
use crate::store::graph::{Cell, Limit};
use crate::{Atom, Feature, FrameId, Need, Node, Origin, Store, Value};

/// One side of a [`Failure`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Conflict {
    Value(Value),
    /// ANY, or a function that a semantic form needs.
    Needed,
    /// A value with an FSET, which cannot be atomic.
    Limited,
    /// NONE, because an FSET or a declaration does not list the feature.
    OutsideFset,
    /// NONE, because the semantic form does not govern the function.
    Ungoverned,
}

/// Two things that cannot both hold of a value. [`Store::path`] with `nodes` tells where.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Failure {
    pub nodes: [Node; 2],
    pub sides: [(Conflict, Origin); 2],
}

impl Store {
    /// Makes `a` and `b` one value. The cost is nearly linear in the size of the overlap.
    pub fn unify(&mut self, a: Node, b: Node) -> Result<(), Failure> {
        self.queue.clear();
        self.merge(a, b)?;
        while let Some((a, b)) = self.queue.pop() {
            self.merge(a, b)?;
        }
        Ok(())
    }

    fn merged_value(&self, a: &Cell, b: &Cell) -> Result<(Value, Origin), [(Conflict, Origin); 2]> {
        let clash = || [a, b].map(|cell| (Conflict::Value(cell.value), cell.origin));
        let (value, origin) = match (a.value, b.value) {
            (Value::Unknown, value) => (value, b.origin),
            (value, Value::Unknown) => (value, a.origin),
            (Value::None, Value::None) | (Value::Structure, Value::Structure) => {
                (a.value, a.origin)
            }
            (Value::Atom(first), Value::Atom(second)) => {
                let meet = self.signature.meet(first, second).ok_or_else(clash)?;
                (Value::Atom(meet), if meet == first { a.origin } else { b.origin })
            }
            _ => return Err(clash()),
        };
        for cell in [a, b] {
            let other = match value {
                Value::None if cell.need != Need::Nothing => (Conflict::Needed, cell.need_origin),
                Value::Atom(_) | Value::Form(..) if cell.fset.allowed != SetId::ALL => {
                    (Conflict::Limited, cell.fset.origin)
                }
                _ => continue,
            };
            return Err([(Conflict::Value(value), origin), other]);
        }
        Ok((value, origin))
    }

    fn merge(&mut self, a: Node, b: Node) -> Result<(), Failure> {
        let (a, b) = (self.find(a), self.find(b));
        if a == b {
            return Ok(());
        }
        let (first, second) = (*self.cell(a), *self.cell(b));
        let (value, origin) =
            self.merged_value(&first, &second).map_err(|sides| Failure { nodes: [a, b], sides })?;
        let (kept, lost, old, other) =
            if first.rank >= second.rank { (a, b, first, second) } else { (b, a, second, first) };
        let mut new = Cell { value, origin, rank: old.rank.max(other.rank + 1), ..old };
        if other.need > old.need {
            (new.need, new.need_origin) = (other.need, other.need_origin);
        }
        new.fset = self.tighter(old.fset, other.fset);
        new.frame = self.tighter(old.frame, other.frame);
        new.known = self.sets.intersection(old.known, other.known);
        new.has_forgotten_members |= other.has_forgotten_members;
        new.hides_fault |= other.hides_fault;
        self.note_forgotten(&old, &other);
        self.note_forgotten(&other, &old);
        let mut at = other.first_arc;
        while let Some((edge, next)) = self.edge(at) {
            let is_unique = edge.feature != Feature::MEMBER;
            match is_unique.then(|| self.get(kept, edge.feature)).flatten() {
                Some(value) if kept == a => self.queue.push((value, edge.value)),
                Some(value) => self.queue.push((edge.value, value)),
                None => {
                    new.first_arc = self.link(new.first_arc, edge.feature, edge.value, edge.origin)
                }
            }
            at = next;
        }
        *self.change(kept) = new;
        self.change(lost).parent = kept;
        // Two semantic forms are a clash of PRED, whatever else their frames disagree on.
        if old.frame.allowed != SetId::ALL && other.frame.allowed != SetId::ALL {
            self.queue.sort_by_key(|&(value, _)| {
                matches!(self.cells[value.0 as usize].value, Value::Form(..))
            });
            if let Some(&(one, another)) =
                self.queue.last().filter(|&&(one, another)| self.find(one) != self.find(another))
            {
                self.merged_value(self.cell(one), self.cell(another))
                    .map_err(|sides| Failure { nodes: [one, another], sides })?;
            }
        }
        self.enforce_limits(kept)
    }

    fn tighter(&mut self, a: Limit, b: Limit) -> Limit {
        let allowed = self.sets.intersection(a.allowed, b.allowed);
        Limit { allowed, origin: if allowed == a.allowed { a.origin } else { b.origin } }
    }

    /// Notes whether `other` says anything of what `veiled` has forgotten.
    fn note_forgotten(&mut self, veiled: &Cell, other: &Cell) {
        if veiled.known != SetId::ALL {
            let is_forgotten =
                |feature| feature != Feature::MEMBER && !self.sets.contains(veiled.known, feature);
            let is_met = other.known != SetId::ALL
                || other.frame.allowed != SetId::ALL
                || other.fset.allowed != SetId::ALL && other.fset.allowed != veiled.fset.allowed
                || self.edges_from(other.first_arc).any(|edge| is_forgotten(edge.feature));
            self.met_forgotten |= is_met;
        }
    }

    /// Sets to NONE each feature that the node's limits exclude.
    fn enforce_limits(&mut self, node: Node) -> Result<(), Failure> {
        let cell = *self.cell(node);
        if cell.fset.allowed == SetId::ALL && cell.frame.allowed == SetId::ALL {
            return Ok(());
        }
        let mut at = cell.first_arc;
        while let Some((edge, next)) = self.edge(at) {
            self.enforce_limit(&cell, edge.feature, edge.value)?;
            at = next;
        }
        Ok(())
    }

    fn enforce_limit(
        &mut self,
        holder: &Cell,
        feature: Feature,
        value: Node,
    ) -> Result<(), Failure> {
        let (conflict, origin) = match () {
            () if feature == Feature::MEMBER => return Ok(()),
            () if !self.sets.contains(holder.fset.allowed, feature) => {
                (Conflict::OutsideFset, holder.fset.origin)
            }
            () if !self.sets.contains(holder.frame.allowed, feature) => {
                (Conflict::Ungoverned, holder.frame.origin)
            }
            () => return Ok(()),
        };
        let value = self.find(value);
        let cell = *self.cell(value);
        let present = match cell.value {
            Value::None => return Ok(()),
            Value::Unknown if cell.need == Need::Nothing => {
                *self.change(value) = Cell { value: Value::None, origin, ..cell };
                return Ok(());
            }
            Value::Unknown => (Conflict::Needed, cell.need_origin),
            other => (Conflict::Value(other), cell.origin),
        };
        Err(Failure { nodes: [value; 2], sides: [present, (conflict, origin)] })
    }

    /// Unifies the node with a value that has no features.
    pub fn assign(&mut self, node: Node, value: Value, origin: Origin) -> Result<(), Failure> {
        let node = self.find(node);
        let cell = *self.cell(node);
        let (value, origin) = self
            .merged_value(&cell, &Cell { value, origin, ..cell })
            .map_err(|sides| Failure { nodes: [node; 2], sides })?;
        if value != cell.value {
            *self.change(node) = Cell { value, origin, ..cell };
        }
        Ok(())
    }

    /// The value of a feature, which is added as unknown if it is absent. The node becomes a
    /// structure. A feature that the node's FSET excludes is added as NONE.
    pub fn descend(
        &mut self,
        node: Node,
        feature: Feature,
        origin: Origin,
    ) -> Result<Node, Failure> {
        debug_assert_ne!(feature, Feature::MEMBER);
        if let Some(value) = self.get(node, feature) {
            return Ok(value);
        }
        let value = self.new_node(Value::Unknown, origin);
        let declared = self.declared.get(feature.0 as usize).copied().unwrap_or(SetId::ALL);
        self.cells[value.0 as usize].fset = Limit { allowed: declared, origin };
        let holder = self.add_arc(node, feature, value, origin)?;
        self.met_forgotten |= !self.sets.contains(holder.known, feature);
        self.enforce_limit(&holder, feature, value)?;
        Ok(value)
    }

    fn add_arc(
        &mut self,
        node: Node,
        feature: Feature,
        value: Node,
        origin: Origin,
    ) -> Result<Cell, Failure> {
        self.assign(node, Value::Structure, origin)?;
        let node = self.find(node);
        let first_arc = self.link(self.cell(node).first_arc, feature, value, origin);
        let cell = self.change(node);
        cell.first_arc = first_arc;
        Ok(*cell)
    }

    /// Makes `member` a member of `set`. Sets unify to their union, and may have features too.
    pub fn insert(&mut self, set: Node, member: Node, origin: Origin) -> Result<(), Failure> {
        self.add_arc(set, Feature::MEMBER, member, origin).map(drop)
    }

    /// Notes what the node must become; `Need::Value` is ANY. [`Store::unmet_need`] checks it.
    pub fn require(&mut self, node: Node, need: Need, origin: Origin) -> Result<(), Failure> {
        let node = self.find(node);
        let cell = *self.cell(node);
        if need > cell.need {
            let new = Cell { need, need_origin: origin, ..cell };
            if cell.value == Value::None {
                let sides =
                    [(Conflict::Value(Value::None), cell.origin), (Conflict::Needed, origin)];
                return Err(Failure { nodes: [node; 2], sides });
            }
            *self.change(node) = new;
        }
        Ok(())
    }

    /// Elhadad's FSET: the node has no features but these. FSETs unify to their intersection.
    pub fn restrict(
        &mut self,
        node: Node,
        allowed: &[Feature],
        origin: Origin,
    ) -> Result<(), Failure> {
        let allowed = self.sets.intern(allowed.iter().copied());
        let limited = self.new_node(Value::Unknown, origin);
        self.cells[limited.0 as usize].fset = Limit { allowed, origin };
        self.unify(node, limited)
    }

    /// Gives the node a new semantic form as its PRED. The frame's functions become needed
    /// (completeness), and all other governable functions become NONE.
    pub fn predicate(
        &mut self,
        node: Node,
        (name, frame): (Atom, FrameId),
        origin: Origin,
    ) -> Result<(), Failure> {
        let pred = self.descend(node, Feature::PRED, origin)?;
        self.assign(pred, Value::Form(name, frame), origin)?;
        let thematic = self.signature.frame(frame).thematic.len();
        for at in 0..thematic + self.signature.frame(frame).nonthematic.len() {
            let (function, need) = match at.checked_sub(thematic) {
                None => (self.signature.frame(frame).thematic[at], Need::Predicate),
                Some(at) => (self.signature.frame(frame).nonthematic[at], Need::Value),
            };
            if !self.signature.frame(frame).optional.contains(&function) {
                let argument = self.descend(node, function, origin)?;
                self.require(argument, need, origin)?;
            }
        }
        if !self.signature.frame(frame).is_open {
            let (node, allowed) = (self.find(node), self.coherent_features(frame));
            self.change(node).frame = Limit { allowed, origin };
            self.enforce_limits(node)?;
        }
        Ok(())
    }

    fn coherent_features(&mut self, id: FrameId) -> SetId {
        *self.coherent[id.0 as usize].get_or_insert_with(|| {
            let (signature, frame) = (&self.signature, self.signature.frame(id));
            let free = (0..signature.feature_count() as u32)
                .map(Feature)
                .filter(|&f| !signature.is_governable(f));
            self.sets.intern(free.chain(frame.thematic.iter().chain(&frame.nonthematic).copied()))
        })
    }
}
