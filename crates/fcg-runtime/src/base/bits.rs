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

/// A set of positions below 64 times `W`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Set<const W: usize>(pub [u64; W]);

impl<const W: usize> Default for Set<W> {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl<const W: usize> Set<W> {
    pub const EMPTY: Self = Self([0; W]);

    #[inline(always)]
    pub fn single(member: usize) -> Self {
        let mut set = Self::EMPTY;
        insert(&mut set.0, member);
        set
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |all, bits| all | bits) == 0
    }

    /// A plain loop, because `array::from_fn` is not reliably inlined.
    #[inline(always)]
    fn zip(mut self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        for index in 0..W {
            self.0[index] = combine(self.0[index], other.0[index]);
        }
        self
    }

    #[inline(always)]
    pub fn and(self, other: &Self) -> Self {
        self.zip(other, |own, other| own & other)
    }

    #[inline(always)]
    pub fn without(self, other: &Self) -> Self {
        self.zip(other, |own, other| own & !other)
    }

    /// The set or the empty one, with no branch.
    #[inline(always)]
    pub fn only_if(self, condition: bool) -> Self {
        self.and(&Self([u64::from(condition).wrapping_neg(); W]))
    }
}

impl<const W: usize> std::ops::BitOrAssign<&Self> for Set<W> {
    #[inline(always)]
    fn bitor_assign(&mut self, other: &Self) {
        for index in 0..W {
            self.0[index] |= other.0[index];
        }
    }
}
