//! Sets of small numbers, as bits.

#[inline]
pub(crate) fn contains(set: &[u64], member: usize) -> bool {
    set[member / 64] >> (member % 64) & 1 != 0
}

#[inline]
pub(crate) fn insert(set: &mut [u64], member: usize) {
    set[member / 64] |= 1 << (member % 64);
}

#[inline]
pub(crate) fn for_each_member(set: &[u64], mut visit: impl FnMut(usize)) {
    for (index, mut bits) in set.iter().copied().enumerate() {
        while bits != 0 {
            visit(index * 64 + bits.trailing_zeros() as usize);
            bits &= bits - 1;
        }
    }
}

#[inline]
pub(crate) fn add_all(set: &mut [u64], more: &[u64]) {
    set.iter_mut().zip(more).for_each(|(known, more)| *known |= more);
}

/// One piece of working memory for each width of set, made when a sentence first calls for it.
#[derive(Debug, Default)]
pub(crate) struct ByWidth<A, B, C> {
    pub narrow: Option<Box<A>>,
    pub wide: Option<Box<B>>,
    pub widest: Option<Box<C>>,
}

/// Runs the same code on the narrowest sets that hold the positions from 0 to `words`. The widths
/// are 1, 8 and 33.
macro_rules! at_width {
    ($memory:expr, $words:expr, |$piece:ident| $job:expr) => {
        match $words {
            0..64 => at_width!($memory.narrow, $piece, $job),
            64..512 => at_width!($memory.wide, $piece, $job),
            _ => at_width!($memory.widest, $piece, $job),
        }
    };
    ($slot:expr, $piece:ident, $job:expr) => {{
        let $piece = $slot.get_or_insert_default();
        $job
    }};
}
pub(crate) use at_width;

const _: () = assert!(super::MAX_WORDS < 33 * 64);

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

    #[inline]
    pub fn single(member: usize) -> Self {
        let mut set = Self::EMPTY;
        insert(&mut set.0, member);
        set
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |all, bits| all | bits) == 0
    }

    #[inline]
    pub fn contains(&self, member: usize) -> bool {
        contains(&self.0, member)
    }

    #[inline]
    pub fn insert(&mut self, member: usize) {
        insert(&mut self.0, member);
    }

    /// The shortest range that holds all the members.
    #[inline]
    pub fn bounds(&self) -> std::ops::Range<usize> {
        let first = self.0.iter().position(|&bits| bits != 0).unwrap_or(0);
        let last = self.0.iter().rposition(|&bits| bits != 0).unwrap_or(0);
        let start = 64 * first + self.0[first].trailing_zeros() as usize;
        start..64 * (last + 1) - self.0[last].leading_zeros() as usize
    }

    /// A plain loop, because `array::from_fn` is not reliably inlined.
    #[inline]
    fn zip(mut self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        for index in 0..W {
            self.0[index] = combine(self.0[index], other.0[index]);
        }
        self
    }

    #[inline]
    pub fn and(self, other: &Self) -> Self {
        self.zip(other, |own, other| own & other)
    }

    #[inline]
    pub fn without(self, other: &Self) -> Self {
        self.zip(other, |own, other| own & !other)
    }

    /// The set or the empty one, with no branch.
    #[inline]
    pub fn only_if(self, condition: bool) -> Self {
        self.and(&Self([u64::from(condition).wrapping_neg(); W]))
    }
}

impl<const W: usize> std::ops::BitOrAssign<&Self> for Set<W> {
    #[inline]
    fn bitor_assign(&mut self, other: &Self) {
        for index in 0..W {
            self.0[index] |= other.0[index];
        }
    }
}
