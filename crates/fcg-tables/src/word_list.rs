//! Validating the word list. `fst` trusts its bytes, so their structure is checked here, once.

use super::{Validity, require};

const FST_VERSION: u64 = 3;
const HEADER_BYTES: usize = 16;
/// The number of words, the root's address and a checksum.
const FOOTER_BYTES: usize = 20;
/// A node with more arcs than this has an index of 256 bytes.
const MOST_UNINDEXED_ARCS: usize = 32;

/// Checks that every walk from the root stays within the bytes and ends, and that each word's row
/// is below `rows`.
pub(super) fn validate(bytes: &[u8], rows: usize) -> Validity {
    require(walk(bytes, rows).is_some(), "the word list is not valid")
}

/// Nodes are written daughters first, and an address is that of a node's last byte, so one pass
/// from the end meets each node after all that lead to it.
fn walk(bytes: &[u8], rows: usize) -> Option<()> {
    let (nodes, footer) = bytes.split_last_chunk::<FOOTER_BYTES>()?;
    let root = number(&footer[8..16]);
    if nodes.len() <= HEADER_BYTES
        || number(&nodes[..8]) != FST_VERSION
        || root != nodes.len() as u64 - 1
    {
        return None;
    }
    // By address, one more than the highest sum of outputs on a way there; 0 if there is no way.
    // The address 0 stands for a final node with no arcs.
    let mut highest = vec![0_u32; nodes.len()];
    highest[root as usize] = 1;
    let mut rest = nodes;
    while rest.len() > HEADER_BYTES {
        let address = rest.len() - 1;
        let node = Node::take(&mut rest)?;
        let (sum, start) = (highest[address], rest.len());
        let after = |output: u64| sum.checked_add(output.try_into().ok()?);
        if let Some(output) = node.final_output {
            highest[0] = highest[0].max(after(number(output))?);
        }
        if sum == 0 || highest[start..address].iter().any(|&inside| inside != 0) {
            return None;
        }
        for arc in 0..node.arcs {
            let part = |all: &[u8], size: usize| number(&all[arc * size..][..size]);
            let target = match usize::try_from(part(node.distances, node.distance_size)).ok()? {
                0 => 0,
                distance => start.checked_sub(distance).filter(|&target| target >= HEADER_BYTES)?,
            };
            highest[target] = highest[target].max(after(part(node.outputs, node.output_size))?);
        }
    }
    (rest.len() == HEADER_BYTES && highest[0] as usize <= rows).then_some(())
}

fn number(little_endian: &[u8]) -> u64 {
    little_endian.iter().rfold(0, |number, &byte| number << 8 | u64::from(byte))
}

#[derive(Default)]
struct Node<'a> {
    arcs: usize,
    /// For each arc, how far before this node's first byte its target lies.
    distances: &'a [u8],
    distance_size: usize,
    outputs: &'a [u8],
    output_size: usize,
    final_output: Option<&'a [u8]>,
}

impl<'a> Node<'a> {
    /// Takes the node at the end of `bytes`.
    fn take(bytes: &mut &'a [u8]) -> Option<Self> {
        let mut take = |length: usize| bytes.split_off(bytes.len().checked_sub(length)?..);
        let first = take(1)?[0];
        let (kind, short) = (first >> 6, first & 0x3f);
        // A lone arc's label, or else the number of arcs, has a byte of its own if it does not fit
        // in the first.
        let long = take(usize::from(short == 0))?;
        let (arcs, labels) = match (kind, long) {
            (3, _) => {
                return Some(Self {
                    arcs: 1,
                    distances: &[1],
                    distance_size: 1,
                    ..Self::default()
                });
            }
            (2, _) => (1, 0),
            (_, [1]) => (256, 256),
            _ => [usize::from(*long.first().unwrap_or(&short)); 2].into(),
        };
        let sizes = usize::from(take(1)?[0]);
        let (distance_size, output_size) = (sizes >> 4, sizes & 0xf);
        if distance_size > 8 || output_size > 8 || distance_size == 0 && arcs > 0 {
            return None;
        }
        take(labels + if arcs > MOST_UNINDEXED_ARCS { 256 } else { 0 })?;
        let (distances, outputs) = (take(arcs * distance_size)?, take(arcs * output_size)?);
        let final_output = if kind == 1 { Some(take(output_size)?) } else { None };
        Some(Self { arcs, distances, distance_size, outputs, output_size, final_output })
    }
}

#[cfg(test)]
mod tests {
    use fst::{Map, Streamer};

    use super::validate;

    /// Has nodes of every kind: with 0, 1, 2, 40, 70 and 256 arcs, final and not.
    fn list() -> (Vec<u8>, usize) {
        let fan = |stem: u8, arcs: usize| (0..arcs).map(move |label| vec![stem, label as u8]);
        let words = ["x", "xa", "xbå", "xbåtar", "yet"].map(|word| word.as_bytes().to_vec());
        let words: Vec<_> =
            fan(b'a', 40).chain(fan(b'b', 70)).chain(fan(b'c', 256)).chain(words).collect();
        let rows = words.len() as u64;
        let map = Map::from_iter(words.iter().zip((0..rows).map(|row| row * 11 % rows))).unwrap();
        (map.into_fst().into_inner(), words.len())
    }

    #[test]
    fn what_fst_writes_is_valid_if_its_rows_exist() {
        let (bytes, rows) = list();
        assert_eq!(validate(&bytes, rows), Ok(()));
        assert!(validate(&bytes, rows - 1).is_err());
        assert_eq!(validate(Map::default().as_fst().as_bytes(), 0), Ok(()));
    }

    #[test]
    fn whatever_is_valid_can_be_read() {
        let (bytes, rows) = list();
        for bit in 0..8 * bytes.len() {
            let mut changed = bytes.clone();
            changed[bit / 8] ^= 1 << (bit % 8);
            if validate(&changed, rows).is_ok() {
                let map = Map::new(changed).unwrap();
                let mut words = map.stream();
                while let Some((word, row)) = words.next() {
                    assert!(row < rows as u64 && map.get(word).is_none_or(|row| row < rows as u64));
                }
            }
        }
    }
}
