//! Partition refinement: finds the nodes of a graph that behave alike.
//!
//! This is Moore's algorithm (1956), in the form that Blom and Orzan (2003) call signature
//! refinement, which needs neither an alphabet nor determinism. Each round signs some nodes, and
//! splits their blocks by signature. With n nodes and m edges there are at most n rounds, each of
//! which signs at most m edges and sorts at most n nodes. That bound is worse than Hopcroft's
//! O(m log n) in all, but a round signs only the stale nodes, so a chain takes linear time.
//!
//! | word | meaning |
//! | --- | --- |
//! | block | nodes that have not been told apart |
//! | signature | a node's edges, with each neighbour replaced by its block |
//! | reader | of a node: one whose signature has that node's block in it |
//! | stale | a node one of whose neighbours has moved to a new block since it was signed |

use std::ops::Range;

/// A graph whose nodes can be compared through the blocks of their neighbours.
pub trait Graph {
    /// Appends what must be equal for two nodes to stay in one block, given each node's block.
    fn signature(&self, node: u32, blocks: &[u32], signature: &mut Vec<u64>);

    /// Visits each node whose block the signature of `node` reads.
    fn neighbours(&self, node: u32, visit: impl FnMut(u32));
}

/// Splits the initial `blocks`, numbered from 0, until the nodes of each have equal signatures.
///
/// Returns each node's block, numbered in order of first member, and the first member of each
/// block.
pub fn refine(graph: &impl Graph, mut blocks: Vec<u32>) -> (Vec<u32>, Vec<u32>) {
    let nodes = blocks.len();
    let mut sizes = vec![0u32; blocks.iter().max().map_or(0, |&last| last as usize + 1)];
    for &block in &blocks {
        sizes[block as usize] += 1;
    }

    let mut readers = None;
    let mut stale: Vec<u32> = (0..nodes as u32).collect();
    let mut is_stale = vec![false; nodes];
    let mut signatures = Vec::new();
    let mut signed = Vec::new();

    while !stale.is_empty() {
        signatures.clear();
        signed.clear();
        for node in stale.drain(..) {
            is_stale[node as usize] = false;
            let block = blocks[node as usize];
            // A block of one node cannot split.
            if sizes[block as usize] > 1 {
                let start = signatures.len();
                graph.signature(node, &blocks, &mut signatures);
                let hash = hash(&signatures[start..]);
                let range = start as u32..signatures.len() as u32;
                signed.push(Signed { block, hash, node, range });
            }
        }

        let moved = split(&mut signed, &signatures, &mut blocks, &mut sizes);
        if sizes.len() >= nodes && sizes.iter().all(|&size| size <= 1) {
            break;
        }

        for node in moved {
            for &reader in readers.get_or_insert_with(|| Readers::new(graph, nodes)).of(node) {
                if !std::mem::replace(&mut is_stale[reader as usize], true) {
                    stale.push(reader);
                }
            }
        }
    }
    renumber(blocks, sizes.len())
}

struct Signed {
    block: u32,
    hash: u32,
    node: u32,
    /// Where its signature is among those of the round.
    range: Range<u32>,
}

fn hash(signature: &[u64]) -> u32 {
    let mix =
        |hash: u64, word: &u64| (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (signature.iter().fold(signature.len() as u64, mix) >> 32) as u32
}

/// Gives new blocks to the groups of equal signature, and returns the nodes that moved.
fn split(
    signed: &mut [Signed],
    signatures: &[u64],
    blocks: &mut [u32],
    sizes: &mut Vec<u32>,
) -> Vec<u32> {
    let signature = |node: &Signed| &signatures[node.range.start as usize..node.range.end as usize];
    let key = |node: &Signed| u64::from(node.block) << 32 | u64::from(node.hash);
    let alike = |a: &Signed, b: &Signed| a.hash == b.hash && signature(a) == signature(b);

    // Sorting by hash brings equal signatures together, and compares few of them in full.
    signed.sort_unstable_by_key(key);
    for colliding in signed.chunk_by_mut(|a, b| key(a) == key(b)) {
        colliding.sort_unstable_by(|a, b| signature(a).cmp(signature(b)));
    }

    let mut moved = Vec::new();
    for members in signed.chunk_by(|a, b| a.block == b.block) {
        let block = members[0].block as usize;
        // Members that were not signed again keep the block. If there are none, the largest group
        // does.
        let keeper = (members.len() == sizes[block] as usize)
            .then(|| members.chunk_by(alike).max_by_key(|group| group.len()))
            .flatten()
            .map(|group| group[0].node);
        for group in members.chunk_by(alike).filter(|group| Some(group[0].node) != keeper) {
            for member in group {
                blocks[member.node as usize] = sizes.len() as u32;
                moved.push(member.node);
            }
            sizes[block] -= group.len() as u32;
            sizes.push(group.len() as u32);
        }
    }
    moved
}

/// Numbers the blocks in order of first member, so that the order of the splits does not show.
fn renumber(mut blocks: Vec<u32>, count: usize) -> (Vec<u32>, Vec<u32>) {
    let mut numbers = vec![u32::MAX; count];
    let mut first_members = Vec::new();
    for (node, block) in blocks.iter_mut().enumerate() {
        let number = &mut numbers[*block as usize];
        if *number == u32::MAX {
            *number = first_members.len() as u32;
            first_members.push(node as u32);
        }
        *block = *number;
    }
    (blocks, first_members)
}

/// The graph's edges, reversed.
pub(crate) struct Readers {
    offsets: Vec<u32>,
    readers: Vec<u32>,
}

impl Readers {
    pub(crate) fn new(graph: &impl Graph, nodes: usize) -> Self {
        // A counting sort: count each node's readers, add up the counts, and fill from the ends.
        let mut offsets = vec![0u32; nodes + 1];
        for node in 0..nodes as u32 {
            graph.neighbours(node, |neighbour| offsets[neighbour as usize] += 1);
        }
        for node in 0..nodes {
            offsets[node + 1] += offsets[node];
        }

        let mut readers = vec![0; offsets[nodes] as usize];
        for node in 0..nodes as u32 {
            graph.neighbours(node, |neighbour| {
                offsets[neighbour as usize] -= 1;
                readers[offsets[neighbour as usize] as usize] = node;
            });
        }
        Self { offsets, readers }
    }

    pub(crate) fn of(&self, node: u32) -> &[u32] {
        let node = node as usize;
        &self.readers[self.offsets[node] as usize..self.offsets[node + 1] as usize]
    }
}
