//! Ordering patterns and their unification.

/// Distinct constituents in order. `open[i]` tells whether others may stand before `parts[i]`, and
/// the last of `open` whether any may follow.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Pattern<T> {
    pub parts: Vec<T>,
    pub open: Vec<bool>,
}

impl<T: Clone + PartialEq> Pattern<T> {
    /// The pattern with these items, of which `None` is `dots`.
    pub fn new(items: impl IntoIterator<Item = Option<T>>) -> Self {
        let mut pattern = Self { parts: Vec::new(), open: vec![false] };
        for item in items {
            match item {
                Some(part) => {
                    pattern.parts.push(part);
                    pattern.open.push(false);
                }
                None => pattern.open[pattern.parts.len()] = true,
            }
        }
        pattern
    }

    pub fn items(&self) -> impl Iterator<Item = Option<&T>> {
        self.open.iter().enumerate().flat_map(|(at, &open)| {
            open.then_some(None).into_iter().chain(self.parts.get(at).map(Some))
        })
    }

    /// The patterns that between them allow just the orders that both allow, no order twice.
    pub fn unify(self, other: Self) -> Merges<T> {
        let (rows, columns) = (self.open.len(), other.open.len());
        let mut merges = Merges {
            left: self,
            right: other,
            can_finish: vec![vec![false; columns]; rows],
            pending: Vec::new(),
        };
        for i in (0..rows).rev() {
            for j in (0..columns).rev() {
                let is_end = (i + 1, j + 1) == (rows, columns);
                merges.can_finish[i][j] = is_end || !merges.steps(i, j).is_empty();
            }
        }
        if merges.can_finish[0][0] {
            merges.pending.push((0, 0, Pattern { parts: Vec::new(), open: Vec::new() }));
        }
        merges
    }
}

/// The interleavings of two patterns, found one at a time since they can be exponentially many.
pub(crate) struct Merges<T> {
    left: Pattern<T>,
    right: Pattern<T>,
    /// Whether what is left after `i` and `j` parts can be merged.
    can_finish: Vec<Vec<bool>>,
    pending: Vec<(usize, usize, Pattern<T>)>,
}

impl<T: Clone + PartialEq> Merges<T> {
    pub fn is_empty(&self) -> bool {
        self.pending.is_empty()
    }

    /// The parts that can come next, with the places after them. One named by a single pattern
    /// needs the other's `dots`.
    fn steps(&self, i: usize, j: usize) -> Vec<(usize, usize, T)> {
        let (left, right) = (self.left.parts.get(i), self.right.parts.get(j));
        let both = left.filter(|_| left == right).map(|part| (i + 1, j + 1, part));
        let left = left.filter(|part| self.right.open[j] && !self.right.parts.contains(part));
        let right = right.filter(|part| self.left.open[i] && !self.left.parts.contains(part));
        let steps = [right.map(|part| (i, j + 1, part)), left.map(|part| (i + 1, j, part)), both];
        let steps = steps.into_iter().flatten().filter(|&(i, j, _)| self.can_finish[i][j]);
        steps.map(|(i, j, part)| (i, j, part.clone())).collect()
    }
}

impl<T: Clone + PartialEq> Iterator for Merges<T> {
    type Item = Pattern<T>;

    fn next(&mut self) -> Option<Pattern<T>> {
        loop {
            let (i, j, mut merged) = self.pending.pop()?;
            merged.open.push(self.left.open[i] && self.right.open[j]);
            let steps = self.steps(i, j);
            if steps.is_empty() {
                return Some(merged);
            }
            for (i, j, part) in steps {
                let mut longer = merged.clone();
                longer.parts.push(part);
                self.pending.push((i, j, longer));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Pattern;

    /// Every sequence of distinct letters of `letters`.
    fn orders(letters: &str) -> Vec<Vec<char>> {
        let mut all = vec![Vec::new()];
        for first in letters.chars() {
            all.extend(
                orders(&letters.replace(first, ""))
                    .into_iter()
                    .map(|rest| [vec![first], rest].concat()),
            );
        }
        all
    }

    fn allows(items: &[Option<&char>], order: &[char]) -> bool {
        match items {
            [] => order.is_empty(),
            [None, rest @ ..] => (0..=order.len()).any(|skipped| allows(rest, &order[skipped..])),
            [part, rest @ ..] => order.first() == *part && allows(rest, &order[1..]),
        }
    }

    #[test]
    fn merges_allow_each_common_order_once_and_no_other() {
        let mut patterns = Vec::new();
        for parts in orders("abc") {
            for dots in 0..2 << parts.len() {
                let open = (0..=parts.len()).map(|gap| dots >> gap & 1 == 1).collect();
                patterns.push(Pattern { parts: parts.clone(), open });
            }
        }
        let orders = orders("abcd");
        let allowed = |pattern: &Pattern<char>, order: &[char]| {
            allows(&pattern.items().collect::<Vec<_>>(), order)
        };
        for left in &patterns {
            for right in &patterns {
                let merges: Vec<_> = left.clone().unify(right.clone()).collect();
                for order in &orders {
                    let found = merges.iter().filter(|merge| allowed(merge, order)).count();
                    assert_eq!(
                        found,
                        usize::from(allowed(left, order) && allowed(right, order)),
                        "{left:?} {right:?}"
                    );
                }
            }
        }
    }
}
