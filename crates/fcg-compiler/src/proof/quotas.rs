//! The strings in one position whose daughters can be shared out among the `config` rules.

use fcg_automata::{Dfa, MAX_ARCS, Symbol as Letter, TooLarge};
use fcg_runtime::tables::NONE;

use super::recipe::Position;
use crate::row_set::{sort_distinct, sorted};

/// The most counters that may be written for one group of rules.
const MAX_WORK: usize = 10 * MAX_ARCS;

/// How many daughters of which letters some like `config` rules allow together.
#[derive(Debug)]
pub(crate) struct Quota {
    pub rules: Vec<usize>,
    pub max: u32,
    pub letters: Vec<Letter>,
}

/// The quotas that can run out, in groups that share no letter and so are independent of each
/// other.
pub(crate) fn competing_groups(mut quotas: Vec<Quota>, position: &Position) -> Vec<Vec<Quota>> {
    quotas.sort_by(|a, b| a.letters.cmp(&b.letters));
    quotas.dedup_by(|later, first| {
        let is_like = later.letters == first.letters;
        if is_like {
            first.max = first.max.saturating_add(later.max);
            first.rules.append(&mut later.rules);
        }
        is_like
    });
    let free = sorted(
        quotas
            .iter()
            .filter(|quota| quota.max >= position.max)
            .flat_map(|quota| quota.letters.clone()),
    );
    let mut groups: Vec<Vec<Quota>> = Vec::new();
    for mut quota in quotas {
        quota.letters.retain(|letter| free.binary_search(letter).is_err());
        if !quota.letters.is_empty() {
            let competes = |other: &Quota| {
                other.letters.iter().any(|letter| quota.letters.binary_search(letter).is_ok())
            };
            let mut group: Vec<Quota> =
                groups.extract_if(.., |group| group.iter().any(competes)).flatten().collect();
            group.push(quota);
            groups.push(group);
        }
    }
    groups
}

/// The language of one group. A state is the set of the ways to share out the daughters so far.
pub(crate) fn language(group: &[Quota], position: &Position) -> Result<Dfa, TooLarge> {
    let covering = |letter: Letter| {
        (0..group.len()).filter(move |&index| group[index].letters.binary_search(&letter).is_ok())
    };
    let takers: Vec<Vec<usize>> =
        position.letters.clone().map(|letter| covering(letter).collect()).collect();
    // A rule is never used while one that covers less has room, since the wider one may be needed
    // later.
    let is_narrower = |a: usize, b: usize| {
        let (a, b) = (&group[a].letters, &group[b].letters);
        a.len() < b.len() && a.iter().all(|letter| b.binary_search(letter).is_ok())
    };
    let narrower: Vec<Vec<usize>> = (0..group.len())
        .map(|wide| (0..group.len()).filter(|&other| is_narrower(other, wide)).collect())
        .collect();
    let mut work = 0;
    Dfa::explore(vec![vec![0u32; group.len()]], |ways, successors| {
        let is_full = position.max != NONE && ways[0].iter().sum::<u32>() >= position.max;
        for (letter, takers) in position.letters.clone().zip(&takers).filter(|_| !is_full) {
            let mut next = if takers.is_empty() { ways.clone() } else { Vec::new() };
            for counts in ways {
                let has_room = |quota: &&usize| counts[**quota] < group[**quota].max;
                let gives_way = |wide: usize| {
                    narrower[wide].iter().filter(has_room).any(|narrow| takers.contains(narrow))
                };
                for &quota in takers.iter().filter(has_room).filter(|&&quota| !gives_way(quota)) {
                    let mut counts = counts.clone();
                    counts[quota] += 1;
                    next.push(counts);
                }
            }
            work += next.len() * (group.len() + 8);
            if work > MAX_WORK {
                return Err(TooLarge);
            }
            sort_distinct(&mut next);
            successors.extend((!next.is_empty()).then_some((letter, next)));
        }
        Ok(true)
    })
}
