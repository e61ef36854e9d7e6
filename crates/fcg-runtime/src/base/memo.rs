//! A hash table for the lookups that text repeats: words, labels and transitions.
//!
//! Its keys lie in the slots and are compared without a loop, so a lookup is one load from memory
//! and no branch that is hard to foresee. That is what a general hash table of strings lacks.

/// Open addressing with linear probing. It starts afresh when it is full.
#[derive(Debug)]
pub(crate) struct Memo<K, V> {
    slots: Vec<(K, V)>,
    count: usize,
}

/// A table starts small, so that one sentence does not pay for a corpus.
const FIRST_SLOTS: usize = 1 << 6;
const MOST_SLOTS: usize = 1 << 17;
/// Bounds the cost of keys that were made to collide. Past it, a value is simply not kept.
const MOST_PROBES: usize = 16;

pub(crate) trait Key: Copy {
    const VACANT: Self;

    /// Its highest bits are the best.
    fn hash(&self) -> u64;

    fn is(&self, other: &Self) -> bool;
}

const ODD: [u64; 2] = [0x9e37_79b9_7f4a_7c15, 0xd1b5_4a32_d192_ed03];

impl Key for [u32; 3] {
    const VACANT: Self = [u32::MAX; 3];

    #[inline(always)]
    fn hash(&self) -> u64 {
        let [first, second, third] = self.map(u64::from);
        (first << 32 | second).wrapping_mul(ODD[0]) ^ third.wrapping_mul(ODD[1])
    }

    #[inline(always)]
    fn is(&self, other: &Self) -> bool {
        (self[0] ^ other[0]) | (self[1] ^ other[1]) | (self[2] ^ other[2]) == 0
    }
}

/// Up to 23 bytes of text with their length, and a number.
#[derive(Debug, Clone, Copy)]
#[repr(C, packed(4))]
pub(crate) struct TextKey([u64; 3], u32);

impl TextKey {
    const BYTES: usize = 24;

    /// `None` if the text is too long to be a key.
    #[inline(always)]
    pub fn new(text: &str, number: u32) -> Option<Self> {
        // Overlapping loads cover every byte with no loop.
        let text = text.as_bytes();
        let length = text.len();
        let eight =
            |at: usize| text[at..].first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes));
        let four = |at: usize| {
            text[at..].first_chunk().map_or(0, |bytes| u64::from(u32::from_le_bytes(*bytes)))
        };
        let one = |at: usize| u64::from(text[at]) << (8 * at);
        let words = match length {
            0 => [0; 3],
            1..4 => [one(0) | one(length / 2) | one(length - 1), 0, 0],
            4..8 => [four(0) | four(length - 4) << (8 * (length - 4)), 0, 0],
            8..=16 => [eight(0), eight(length - 8).unbounded_shr(8 * (16 - length) as u32), 0],
            17..Self::BYTES => [eight(0), eight(8), eight(length - 8) >> (8 * (24 - length))],
            _ => return None,
        };
        Some(Self::of_words(words, length, number))
    }

    /// The same key for a text that is a slice of `whole`. It reads on past the text's end and
    /// masks that off, so it need not branch on the length.
    #[inline(always)]
    pub fn within(whole: &str, text: &str, number: u32) -> Option<Self> {
        const MASKS: [[u8; TextKey::BYTES]; 2] = [[0xff; TextKey::BYTES], [0; TextKey::BYTES]];
        let start = text.as_ptr().addr().wrapping_sub(whole.as_ptr().addr());
        let window = whole.as_bytes().get(start..).and_then(<[u8]>::first_chunk::<{ Self::BYTES }>);
        let Some(window) = window.filter(|_| text.len() < Self::BYTES) else {
            return Self::new(text, number);
        };
        let mask = MASKS.as_flattened()[Self::BYTES - text.len()..].as_chunks().0;
        let word =
            |at: usize| u64::from_le_bytes(window.as_chunks().0[at]) & u64::from_le_bytes(mask[at]);
        Some(Self::of_words([word(0), word(1), word(2)], text.len(), number))
    }

    #[inline(always)]
    fn of_words([first, second, third]: [u64; 3], length: usize, number: u32) -> Self {
        Self([first, second, third | (length as u64) << 56], number)
    }
}

impl Key for TextKey {
    const VACANT: Self = Self([u64::MAX; 3], u32::MAX);

    #[inline(always)]
    fn hash(&self) -> u64 {
        let [first, second, third] = self.0;
        let rest = second ^ third.rotate_left(23) ^ u64::from(self.1) << 7;
        first.wrapping_mul(ODD[0]) ^ rest.wrapping_mul(ODD[1])
    }

    #[inline(always)]
    fn is(&self, other: &Self) -> bool {
        let ([a, b, c], [x, y, z]) = (self.0, other.0);
        (a ^ x) | (b ^ y) | (c ^ z) | u64::from(self.1 ^ other.1) == 0
    }
}

impl<K: Key, V: Copy + Default> Default for Memo<K, V> {
    fn default() -> Self {
        Self::with_slots(FIRST_SLOTS)
    }
}

impl<K: Key, V: Copy + Default> Memo<K, V> {
    fn with_slots(slots: usize) -> Self {
        Self { slots: vec![(K::VACANT, V::default()); slots], count: 0 }
    }

    /// The value of `compute`, which must depend on the key alone.
    #[inline(always)]
    pub fn get(&mut self, key: Option<K>, compute: impl FnOnce() -> V) -> V {
        key.and_then(|key| self.find(&key)).unwrap_or_else(|| self.add(key, compute))
    }

    #[cold]
    #[inline(never)]
    fn add(&mut self, key: Option<K>, compute: impl FnOnce() -> V) -> V {
        let value = compute();
        key.inspect(|&key| self.insert(key, value));
        value
    }

    /// The slots in which a key may be.
    #[inline(always)]
    fn probes(&self, key: &K) -> impl Iterator<Item = usize> + use<K, V> {
        let first = (key.hash() >> (64 - MOST_SLOTS.ilog2())) as usize;
        let mask = self.slots.len() - 1;
        (0..MOST_PROBES).map(move |probe| (first + probe) & mask)
    }

    #[inline(always)]
    pub fn find(&self, key: &K) -> Option<V> {
        for slot in self.probes(key) {
            let (stored, value) = &self.slots[slot];
            if stored.is(key) {
                return Some(*value);
            }
            if stored.is(&K::VACANT) {
                break;
            }
        }
        None
    }

    #[inline(never)]
    pub fn insert(&mut self, key: K, value: V) {
        if 8 * self.count > 3 * self.slots.len() {
            let old = std::mem::take(self).slots;
            if old.len() < MOST_SLOTS {
                *self = Self::with_slots(2 * old.len());
                let filled = old.into_iter().filter(|(key, _)| !key.is(&K::VACANT));
                filled.for_each(|(key, value)| self.insert(key, value));
            }
        }
        if let Some(slot) = self.probes(&key).find(|&slot| self.slots[slot].0.is(&K::VACANT)) {
            self.slots[slot] = (key, value);
            self.count += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ways_make_the_same_key_of_a_text_and_of_no_other() {
        let whole = "abcdefghijklmnopqrstuvwxyz\0\0\0\0\0abcdefghijklmnopqrstuvwxyz";
        let texts: Vec<&str> = (0..=whole.len())
            .flat_map(|end| (end.saturating_sub(25)..=end).map(move |start| &whole[start..end]))
            .collect();
        for first in &texts {
            let Some(key) = TextKey::within(whole, first, 7) else {
                assert!(first.len() > 23);
                continue;
            };
            for second in &texts {
                let is_same = TextKey::new(second, 7).is_some_and(|other| other.is(&key));
                assert_eq!(is_same, first == second, "{first:?} {second:?}");
            }
        }
    }

    #[test]
    fn a_full_table_starts_afresh() {
        let mut memo = Memo::default();
        for number in (0..MOST_SLOTS as u32).flat_map(|number| [number, number / 2]) {
            assert_eq!(memo.get(Some([number, 0, 0]), || number + 1), number + 1);
            assert!(memo.slots.len() <= MOST_SLOTS);
        }
    }
}
