//! A small cache for lookups that text repeats: words, labels and transitions.

/// A direct-mapped cache. A new key simply replaces the one in its slot.
#[derive(Debug)]
pub(crate) struct Memo<V> {
    slots: Vec<(Key, V)>,
    misses: usize,
}

/// Up to 23 bytes of text with their length, and a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Key([u64; 3], u32);

const VACANT: Key = Key([u64::MAX; 3], u32::MAX);
/// A cache starts small, so that one sentence does not pay for a corpus.
const FIRST_SLOTS: usize = 1 << 6;
const MOST_SLOTS: usize = 1 << 15;

impl Key {
    pub fn numbers(first: u32, second: u32, third: u32) -> Self {
        Self([u64::from(first) << 32 | u64::from(second), 0, 0], third)
    }

    /// `None` if the text is too long to be a key.
    #[inline(always)]
    pub fn text(text: &[u8], number: u32) -> Option<Self> {
        // Overlapping loads cover every byte with no loop, and the length keeps them unambiguous.
        let length = text.len();
        let eight =
            |at: usize| text[at..].first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes));
        let four = |at: usize| {
            text[at..].first_chunk().map_or(0, |bytes| u64::from(u32::from_le_bytes(*bytes)))
        };
        let one = |at: usize| u64::from(text[at]);
        let [first, second, third] = match length {
            0 => [0; 3],
            1..4 => [one(0) | one(length / 2) << 8 | one(length - 1) << 16, 0, 0],
            4..8 => [four(0) | four(length - 4) << 32, 0, 0],
            8..=16 => [eight(0), eight(length - 8), 0],
            17..24 => [eight(0), eight(8), eight(length - 8)],
            _ => return None,
        };
        Some(Self([first, second, third & !0xff | length as u64], number))
    }

    #[inline]
    fn hash(&self) -> usize {
        let [first, second, third] = self.0;
        let mixed = first.wrapping_mul(0x9e37_79b9_7f4a_7c15)
            ^ (second ^ third.rotate_left(23) ^ u64::from(self.1) << 7)
                .wrapping_mul(0xd1b5_4a32_d192_ed03);
        (mixed >> 48) as usize
    }
}

impl<V: Copy + Default> Default for Memo<V> {
    fn default() -> Self {
        Self { slots: vec![(VACANT, V::default()); FIRST_SLOTS], misses: 0 }
    }
}

impl<V: Copy + Default> Memo<V> {
    /// The value of `compute`, which must depend on the key alone.
    #[inline(always)]
    pub fn get(&mut self, key: Option<Key>, compute: impl FnOnce() -> V) -> V {
        let Some(key) = key else { return compute() };
        self.find(key).unwrap_or_else(|| self.insert(key, compute()))
    }

    #[inline(always)]
    pub fn find(&self, key: Key) -> Option<V> {
        let (stored, value) = &self.slots[key.hash() & (self.slots.len() - 1)];
        let [a, b, c] = stored.0;
        ((a ^ key.0[0]) | (b ^ key.0[1]) | (c ^ key.0[2]) | u64::from(stored.1 ^ key.1) == 0)
            .then_some(*value)
    }

    #[cold]
    pub fn insert(&mut self, key: Key, value: V) -> V {
        self.misses += 1;
        if self.misses > self.slots.len() / 2 && self.slots.len() < MOST_SLOTS {
            // Copies keep every old key findable under the wider mask.
            self.slots.extend_from_within(..);
        }
        let slot = key.hash() & (self.slots.len() - 1);
        self.slots[slot] = (key, value);
        value
    }
}
