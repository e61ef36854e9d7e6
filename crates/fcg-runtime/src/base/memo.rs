//! A hash table for the lookups that text repeats: words, labels and transitions.
//!
//! Its keys have a fixed size and are compared without a loop, so a lookup is two loads from memory
//! and no branch that is hard to foresee. That is what a general hash table of strings lacks.

/// Open addressing with linear probing, over entries that lie close together in the order in which
/// they came, so that the common ones stay in the processor's cache. It starts afresh when it is
/// full.
#[derive(Debug)]
pub(crate) struct Memo<K, V> {
    /// Each the index of an entry, or `VACANT`.
    slots: Vec<u16>,
    entries: Vec<(K, V)>,
}

const VACANT: u16 = u16::MAX;
/// A table starts small, so that one sentence does not pay for a corpus.
const FIRST_SLOTS: usize = 1 << 8;
const MOST_SLOTS: usize = 1 << 18;
/// Bounds the cost of keys that were made to collide. Past it, a value is simply not kept.
const MOST_PROBES: usize = 16;

pub(crate) trait Key: Copy {
    /// Its highest bits are the best.
    fn hash(&self) -> u64;

    fn is(&self, other: &Self) -> bool;
}

const ODD: [u64; 2] = [0x9e37_79b9_7f4a_7c15, 0xd1b5_4a32_d192_ed03];

impl Key for [u32; 3] {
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

/// Up to 31 bytes of text, with zeros after them and their length last.
#[derive(Debug, Clone, Copy)]
pub(crate) struct TextKey([u64; 4]);

impl TextKey {
    const BYTES: usize = 32;

    /// `None` if the text is too long to be a key.
    #[inline(always)]
    pub fn new(text: &str) -> Option<Self> {
        // Overlapping loads cover every byte with no loop.
        let text = text.as_bytes();
        let length = text.len();
        let eight =
            |at: usize| text[at..].first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes));
        let four = |at: usize| {
            text[at..].first_chunk().map_or(0, |bytes| u64::from(u32::from_le_bytes(*bytes)))
        };
        let one = |at: usize| u64::from(text[at]) << (8 * at);
        let last = || eight(length - 8) >> (8 * (length.wrapping_neg() % 8));
        let words = match length {
            0 => [0; 4],
            1..4 => [one(0) | one(length / 2) | one(length - 1), 0, 0, 0],
            4..=8 => [four(0) | four(length - 4) << (8 * (length - 4)), 0, 0, 0],
            9..=16 => [eight(0), last(), 0, 0],
            17..=24 => [eight(0), eight(8), last(), 0],
            25..Self::BYTES => [eight(0), eight(8), eight(16), last()],
            _ => return None,
        };
        Some(Self::of_words(words, length))
    }

    /// The same key for a text that is a slice of `whole`. It reads on past the text's end and
    /// masks that off, so it need not branch on the length.
    #[inline(always)]
    pub fn within(whole: &str, text: &str) -> Option<Self> {
        const MASKS: [[u8; TextKey::BYTES]; 2] = [[0xff; TextKey::BYTES], [0; TextKey::BYTES]];
        let start = text.as_ptr().addr().wrapping_sub(whole.as_ptr().addr());
        let window = whole.as_bytes().get(start..).and_then(<[u8]>::first_chunk::<{ Self::BYTES }>);
        let Some(window) = window.filter(|_| text.len() < Self::BYTES) else {
            return Self::new(text);
        };
        let mask = MASKS.as_flattened()[Self::BYTES - text.len()..].as_chunks().0;
        let word =
            |at: usize| u64::from_le_bytes(window.as_chunks().0[at]) & u64::from_le_bytes(mask[at]);
        Some(Self::of_words([word(0), word(1), word(2), word(3)], text.len()))
    }

    #[inline(always)]
    fn of_words([first, second, third, fourth]: [u64; 4], length: usize) -> Self {
        Self([first, second, third, fourth | (length as u64) << 56])
    }
}

impl Key for TextKey {
    #[inline(always)]
    fn hash(&self) -> u64 {
        let [first, second, third, fourth] = self.0;
        (first ^ third.rotate_left(23)).wrapping_mul(ODD[0])
            ^ (second ^ fourth.rotate_left(29)).wrapping_mul(ODD[1])
    }

    #[inline(always)]
    fn is(&self, other: &Self) -> bool {
        let ([a, b, c, d], [w, x, y, z]) = (self.0, other.0);
        (a ^ w) | (b ^ x) | (c ^ y) | (d ^ z) == 0
    }
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self { slots: vec![VACANT; FIRST_SLOTS], entries: Vec::new() }
    }
}

impl<K: Key, V: Copy> Memo<K, V> {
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
            let (stored, value) = self.entries.get(usize::from(self.slots[slot]))?;
            if stored.is(key) {
                return Some(*value);
            }
        }
        None
    }

    #[inline(never)]
    pub fn insert(&mut self, key: K, value: V) {
        if self.entries.len() == usize::from(VACANT) {
            *self = Self::default();
        }
        self.entries.push((key, value));

        let mut unplaced = self.entries.len() - 1;
        if 4 * self.entries.len() > self.slots.len() {
            self.slots = vec![VACANT; 2 * self.slots.len()];
            unplaced = 0;
        }
        for (index, (key, _)) in self.entries.iter().enumerate().skip(unplaced) {
            if let Some(slot) = self.probes(key).find(|&slot| self.slots[slot] == VACANT) {
                self.slots[slot] = index as u16;
            }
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
            .flat_map(|end| (end.saturating_sub(33)..=end).map(move |start| &whole[start..end]))
            .collect();
        for first in &texts {
            let Some(key) = TextKey::within(whole, first) else {
                assert!(first.len() > 31);
                continue;
            };
            for second in &texts {
                let is_same = TextKey::new(second).is_some_and(|other| other.is(&key));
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
