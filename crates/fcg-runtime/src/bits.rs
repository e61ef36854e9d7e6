//! Sets of small numbers, as bits.

#[inline(always)]
pub(crate) fn contains(set: &[u64], member: usize) -> bool {
    set[member / 64] >> (member % 64) & 1 != 0
}

#[inline(always)]
pub(crate) fn insert(set: &mut [u64], member: usize) {
    set[member / 64] |= 1 << (member % 64);
}

#[inline(always)]
pub(crate) fn for_each_member(set: &[u64], mut visit: impl FnMut(usize)) {
    for (index, mut bits) in set.iter().copied().enumerate() {
        while bits != 0 {
            visit(index * 64 + bits.trailing_zeros() as usize);
            bits &= bits - 1;
        }
    }
}

/// A plain loop, because `array::from_fn` is not reliably inlined.
#[inline(always)]
fn zip<const W: usize>(mut left: [u64; W], right: &[u64; W], combine: impl Fn(u64, u64) -> u64) -> [u64; W] {
    for index in 0..W {
        left[index] = combine(left[index], right[index]);
    }
    left
}

#[inline(always)]
pub(crate) fn union<const W: usize>(left: &[u64; W], right: &[u64; W]) -> [u64; W] {
    zip(*left, right, |left, right| left | right)
}

#[inline(always)]
pub(crate) fn intersection<const W: usize>(left: &[u64; W], right: &[u64; W]) -> [u64; W] {
    zip(*left, right, |left, right| left & right)
}

#[inline(always)]
pub(crate) fn difference<const W: usize>(left: &[u64; W], right: &[u64; W]) -> [u64; W] {
    zip(*left, right, |left, right| left & !right)
}

#[inline(always)]
pub(crate) fn is_empty<const W: usize>(set: &[u64; W]) -> bool {
    let mut all = 0;
    for bits in set {
        all |= bits;
    }
    all == 0
}
