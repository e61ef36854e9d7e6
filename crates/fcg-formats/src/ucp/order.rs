//! ORDER, with the variables of the paper's section 4: `C` for one constituent, `X` for any run of
//! them, and `#` for the boundary of the clause.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::description::{Description, PartId, Value};

/// The words of a part: from the first through the last, and how many of those are its own.
#[derive(Clone, Default)]
struct Extent {
    span: Range<usize>,
    count: usize,
}

impl Extent {
    fn is_continuous(&self) -> bool {
        self.span.len() == self.count
    }
}

/// Puts each part's pairs in the order features, constituents, references, and adds its ORDER.
pub(super) fn add(description: &mut Description) {
    let extents = extents(description);
    let constituents = extents
        .iter()
        .filter(|extent| extent.is_continuous())
        .map(|extent| extent.span.clone())
        .collect();
    for part in 0..extents.len() {
        let order = order(description, part, &extents, &constituents);
        let homes = &description.homes;
        let start = |part: PartId| (extents[part].count > 0).then_some(extents[part].span.start);
        description.parts[part].pairs.sort_by_key(|(name, value)| match value {
            Value::Text(_) => None,
            Value::Part(inner) => start(*inner),
            Value::Reference(matrix) if name.ends_with(|last: char| last.is_ascii_digit()) => {
                start(homes[matrix])
            }
            Value::Reference(_) => Some(usize::MAX),
        });
        if order.len() > 1 {
            description.add(part, "ORDER", Value::Text(format!("<{}>", order.join(" "))));
        }
    }
}

fn extents(description: &Description) -> Vec<Extent> {
    let own = |word: usize| Extent { span: word..word + 1, count: 1 };
    let mut extents: Vec<Extent> =
        description.parts.iter().map(|part| part.word.map(own).unwrap_or_default()).collect();
    for (index, part) in description.parts.iter().enumerate().rev() {
        let (Some((holder, _)), Extent { span, count: count @ 1.. }) =
            (&part.holder, extents[index].clone())
        else {
            continue;
        };
        let outer = &mut extents[*holder];
        outer.span = if outer.count == 0 {
            span
        } else {
            outer.span.start.min(span.start)..outer.span.end.max(span.end)
        };
        outer.count += count;
    }
    extents
}

/// A discontinuous constituent is not named. Its own ORDER places its pieces, from the start of the
/// nearest continuous unit around it.
fn order(
    description: &Description,
    part: PartId,
    extents: &[Extent],
    constituents: &FxHashSet<Range<usize>>,
) -> Vec<String> {
    let pairs = description.parts[part].pairs.iter();
    let inner = pairs.filter_map(|(name, value)| {
        if let Value::Part(inner) = value { Some((name, &extents[*inner])) } else { None }
    });
    let mut named: Vec<_> =
        inner.filter(|(_, extent)| extent.count > 0 && extent.is_continuous()).collect();
    named.sort_by_key(|(_, extent)| extent.span.start);
    let mut around =
        std::iter::successors(Some(part), |&part| Some(description.parts[part].holder.as_ref()?.0));
    let scope = around
        .find(|&part| extents[part].is_continuous())
        .map_or(0..0, |part| extents[part].span.clone());
    let (mut items, mut next, mut has_variables) = (Vec::new(), scope.start, false);
    for (name, extent) in &named {
        if next < extent.span.start {
            items.push(if constituents.contains(&(next..extent.span.start)) { "C" } else { "X" });
            has_variables = true;
        }
        items.push(name);
        next = extent.span.end;
    }
    if next < scope.end && !named.is_empty() {
        items.push("X");
        has_variables = true;
    }
    has_variables.then_some("#").into_iter().chain(items).map(String::from).collect()
}
