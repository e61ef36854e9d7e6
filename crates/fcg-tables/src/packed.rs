//! Arrays that are plain in memory and bit-packed, a field at a time, in a file.

use std::ops::{Deref, DerefMut, Index};

use serde::de::{Error, SeqAccess};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::MAX_TABLE_BYTES;
use super::container::{Field, next};

/// A value made of a fixed number of integers.
pub trait Record: Copy + Default {
    const FIELDS: usize = 1;
    fn get(&self, field: usize) -> u32;
    fn set(&mut self, field: usize, bits: u32);
}

/// Stored plus one, so that `NONE` takes no bits.
impl Record for u32 {
    fn get(&self, _: usize) -> u32 {
        self.wrapping_add(1)
    }
    fn set(&mut self, _: usize, bits: u32) {
        *self = bits.wrapping_sub(1);
    }
}

/// Stored with the sign in the lowest bit.
impl Record for i32 {
    fn get(&self, _: usize) -> u32 {
        ((self << 1) ^ (self >> 31)) as u32
    }
    fn set(&mut self, _: usize, bits: u32) {
        *self = (bits >> 1) as i32 ^ -((bits & 1) as i32);
    }
}

impl Record for bool {
    fn get(&self, _: usize) -> u32 {
        u32::from(*self)
    }
    fn set(&mut self, _: usize, bits: u32) {
        *self = bits != 0;
    }
}

/// Defines a struct of one-integer fields as a [`Record`].
macro_rules! record {
    (
        $(#[$meta:meta])*
        $name:ident { $($(#[$field_meta:meta])* $field:ident: $type:ty),+ $(,)? }
    ) => {
        $(#[$meta])*
        #[derive(Debug, Default, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name {
            $($(#[$field_meta])* pub $field: $type,)+
        }

        impl $crate::Record for $name {
            const FIELDS: usize = [$(stringify!($field)),+].len();

            #[inline]
            fn get(&self, field: usize) -> u32 {
                [$($crate::Record::get(&self.$field, 0)),+][field]
            }

            #[inline]
            fn set(&mut self, field: usize, bits: u32) {
                let mut fields = 0..;
                $(if fields.next() == Some(field) {
                    $crate::Record::set(&mut self.$field, 0, bits);
                })+
            }
        }
    };
}
pub(crate) use record;

struct Bytes<'a>(&'a [u8]);

impl Serialize for Bytes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.0)
    }
}

/// A byte string that serde copies whole.
#[derive(Debug, Default, Clone)]
pub struct Blob(pub Vec<u8>);

impl Serialize for Blob {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Bytes(&self.0).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Blob {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self(<&[u8]>::deserialize(deserializer)?.to_vec()))
    }
}

/// Appends a width in bits, and the values at that width, lowest bits first.
fn pack(values: &[u32], bytes: &mut Vec<u8>) {
    // At least one bit each, so that a file's size bounds the memory that it asks for.
    let width = 32 - values.iter().fold(1, |all, value| all | value).leading_zeros();
    bytes.push(width as u8);
    let (mut pending, mut count) = (0u64, 0);
    for &value in values {
        pending |= u64::from(value) << count;
        count += width;
        if count >= 32 {
            bytes.extend_from_slice(&(pending as u32).to_le_bytes());
            pending >>= 32;
            count -= 32;
        }
    }
    bytes.extend_from_slice(&pending.to_le_bytes()[..count.div_ceil(8) as usize]);
}

fn unpack(bytes: &mut &[u8], values: &mut [u32]) -> Option<()> {
    let width = usize::from(*bytes.split_off_first().filter(|width| (1..=32).contains(*width))?);
    let padded = [bytes.split_off(..(values.len() * width).div_ceil(8))?, &[0; 8]].concat();
    for (index, value) in values.iter_mut().enumerate() {
        let bit = index * width;
        let window = u64::from_le_bytes(*padded[bit / 8..].first_chunk()?);
        *value = (window >> (bit % 8) & ((1 << width) - 1)) as u32;
    }
    Some(())
}

/// An array of records.
#[derive(Debug, Default, Clone, PartialEq, Eq)]
pub struct Table<T>(pub Vec<T>);

impl<T> Deref for Table<T> {
    type Target = Vec<T>;
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for Table<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<T> Index<u32> for Table<T> {
    type Output = T;
    #[inline]
    fn index(&self, index: u32) -> &T {
        &self.0[index as usize]
    }
}

impl<T> std::ops::IndexMut<u32> for Table<T> {
    fn index_mut(&mut self, index: u32) -> &mut T {
        &mut self.0[index as usize]
    }
}

impl<T> FromIterator<T> for Table<T> {
    fn from_iter<I: IntoIterator<Item = T>>(records: I) -> Self {
        Self(records.into_iter().collect())
    }
}

impl<T> Table<T> {
    pub fn ids(&self) -> std::ops::Range<u32> {
        0..self.len() as u32
    }
}

impl<T: Record> Serialize for Table<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut bytes = Vec::new();
        for field in 0..T::FIELDS {
            pack(&self.iter().map(|record| record.get(field)).collect::<Vec<_>>(), &mut bytes);
        }
        (self.len() as u32, Bytes(&bytes)).serialize(serializer)
    }
}

impl<T: Record> Table<T> {
    /// Takes one field of every record. The first field also tells how many there are.
    fn set_column(&mut self, field: usize, values: &[u32]) {
        if field == 0 {
            self.0 = vec![T::default(); values.len()];
        }
        self.iter_mut().zip(values).for_each(|(record, &bits)| record.set(field, bits));
    }
}

impl<'de, T: Record> Field<'de> for Table<T> {
    fn read<A: SeqAccess<'de>>(&mut self, values: &mut A) -> Result<(), A::Error> {
        read_columns(values, T::FIELDS, &mut |field, bits| self.set_column(field, bits)).map(drop)
    }
}

/// Returns the number of records. One function serves every type of record, which keeps the
/// runtime small.
#[inline(never)]
fn read_columns<'de, A: SeqAccess<'de>>(
    values: &mut A,
    fields: usize,
    take: &mut dyn FnMut(usize, &[u32]),
) -> Result<u32, A::Error> {
    let (count, mut bytes) = next::<_, (u32, &[u8])>(values)?;
    let misfit = || A::Error::custom("an array does not fit its bytes");
    let numbers = u64::from(count) * fields as u64;
    if numbers > 8 * bytes.len() as u64 || numbers > MAX_TABLE_BYTES as u64 {
        return Err(misfit());
    }
    let mut column = vec![0; count as usize];
    for field in 0..fields {
        unpack(&mut bytes, &mut column).ok_or_else(misfit)?;
        take(field, &column);
    }
    Ok(count)
}

/// An array of rows of any length.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Rows<T> {
    offsets: Vec<u32>,
    values: Table<T>,
}

impl<T> Default for Rows<T> {
    fn default() -> Self {
        Self { offsets: vec![0], values: Table(Vec::new()) }
    }
}

impl<T> Rows<T> {
    /// Adds a row, and returns its index.
    pub fn push(&mut self, row: impl IntoIterator<Item = T>) -> u32 {
        self.values.extend(row);
        self.offsets.push(self.values.len() as u32);
        self.len() as u32 - 1
    }

    pub fn clear(&mut self) {
        self.offsets.truncate(1);
        self.values.clear();
    }

    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn ids(&self) -> std::ops::Range<u32> {
        0..self.len() as u32
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> + Clone {
        self.ids().map(|row| &self[row])
    }

    /// All the rows, end to end.
    pub fn values(&self) -> &[T] {
        &self.values
    }
}

impl<T: Copy + Default> Rows<T> {
    /// `count` rows, each with the values paired with its index, in their order.
    pub fn grouped(count: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut offsets = vec![0u32; count + 2];
        pairs.clone().for_each(|(row, _)| offsets[row as usize + 2] += 1);
        (1..offsets.len()).for_each(|row| offsets[row] += offsets[row - 1]);
        let mut values = vec![T::default(); offsets[count + 1] as usize];
        pairs.for_each(|(row, value)| {
            let next = &mut offsets[row as usize + 1];
            values[*next as usize] = value;
            *next += 1;
        });
        offsets.pop();
        Self { offsets, values: Table(values) }
    }

    /// The same rows, less the values that `keep` turns down. It is told the row of each.
    pub fn filtered(&self, keep: &mut dyn FnMut(u32, &T) -> bool) -> Self {
        let mut kept = Self::default();
        for row in self.ids() {
            kept.push(self[row].iter().copied().filter(|value| keep(row, value)));
        }
        kept
    }

    /// Each value with the index of its row.
    pub fn pairs(&self) -> impl Iterator<Item = (u32, T)> + Clone {
        self.ids().flat_map(move |row| self[row].iter().map(move |&value| (row, value)))
    }
}

impl Rows<u32> {
    /// For each of `count` values, the rows that hold it.
    pub fn inverted(&self, count: usize) -> Self {
        Self::grouped(count, self.pairs().map(|(row, value)| (value, row)))
    }
}

impl<T> Index<u32> for Rows<T> {
    type Output = [T];
    #[inline]
    fn index(&self, row: u32) -> &[T] {
        let bounds = &self.offsets[row as usize..row as usize + 2];
        &self.values.0[bounds[0] as usize..bounds[1] as usize]
    }
}

impl<T, R: IntoIterator<Item = T>> FromIterator<R> for Rows<T> {
    fn from_iter<I: IntoIterator<Item = R>>(rows: I) -> Self {
        let mut all = Self::default();
        for row in rows {
            all.push(row);
        }
        all
    }
}

impl<T: Record> Serialize for Rows<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.iter().map(|row| row.len() as u32).collect::<Table<u32>>(), &self.values)
            .serialize(serializer)
    }
}

impl<'de, T: Record> Field<'de> for Rows<T> {
    const VALUES: usize = 2;

    fn read<A: SeqAccess<'de>>(&mut self, values: &mut A) -> Result<(), A::Error> {
        let take = &mut |field, bits: &[u32]| self.values.set_column(field, bits);
        read_rows(values, &mut self.offsets, T::FIELDS, take)
    }
}

#[inline(never)]
fn read_rows<'de, A: SeqAccess<'de>>(
    values: &mut A,
    offsets: &mut Vec<u32>,
    fields: usize,
    take: &mut dyn FnMut(usize, &[u32]),
) -> Result<(), A::Error> {
    let mut lengths = Table::<u32>::default();
    lengths.read(values)?;
    let mut end = 0u32;
    offsets.extend(lengths.iter().map(|&length| {
        end = end.saturating_add(length);
        end
    }));

    let fits = read_columns(values, fields, take)? == end;
    if fits { Ok(()) } else { Err(A::Error::custom("rows do not fit their values")) }
}

/// An array of strings. In a file, each leaves out what it shares with the start of the one before.
#[derive(Debug, Default, Clone, PartialEq, Eq)]
pub struct Texts {
    ends: Vec<u32>,
    text: String,
}

/// Bounds how much longer the strings can be than their stored form.
const MAX_SHARED_PREFIX: usize = 62;

record!(Suffix { shared: u32, length: u32 });

impl Texts {
    /// Adds a string, and returns its index.
    pub fn push(&mut self, text: &str) -> u32 {
        self.text.push_str(text);
        self.ends.push(self.text.len() as u32);
        self.ends.len() as u32 - 1
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len() as u32).map(|index| &self[index])
    }
}

impl Index<u32> for Texts {
    type Output = str;
    fn index(&self, index: u32) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start as usize..self.ends[index as usize] as usize]
    }
}

impl<S: AsRef<str>> FromIterator<S> for Texts {
    fn from_iter<I: IntoIterator<Item = S>>(texts: I) -> Self {
        let mut all = Self::default();
        for text in texts {
            all.push(text.as_ref());
        }
        all
    }
}

impl Serialize for Texts {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut suffixes, mut stored, mut before) = (Table::default(), String::new(), "");
        for text in self.iter() {
            let alike = text
                .bytes()
                .zip(before.bytes())
                .take(MAX_SHARED_PREFIX)
                .take_while(|(a, b)| a == b)
                .count();
            let shared = (0..=alike).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
            suffixes.push(Suffix { shared: shared as u32, length: (text.len() - shared) as u32 });
            stored.push_str(&text[shared..]);
            before = text;
        }
        (suffixes, stored).serialize(serializer)
    }
}

impl<'de> Field<'de> for Texts {
    const VALUES: usize = 2;

    #[inline(never)]
    fn read<A: SeqAccess<'de>>(&mut self, values: &mut A) -> Result<(), A::Error> {
        let mut suffixes = Table::<Suffix>::default();
        suffixes.read(values)?;
        let mut stored: &str = next(values)?;

        let misfit = || A::Error::custom("strings do not fit their bytes");
        let mut before = 0;
        for suffix in suffixes.iter() {
            let (shared, start) = (suffix.shared as usize, self.text.len());
            let (own, rest) = stored.split_at_checked(suffix.length as usize).ok_or_else(misfit)?;
            if shared > MAX_SHARED_PREFIX
                || !self.text[before..].is_char_boundary(shared)
                || start > MAX_TABLE_BYTES
            {
                return Err(misfit());
            }
            self.text.extend_from_within(before..before + shared);
            self.push(own);
            (stored, before) = (rest, start);
        }
        Ok(())
    }
}
