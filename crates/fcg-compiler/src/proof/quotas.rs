//! The occurrence indices of the configuration rules in one position.
//!
//! A string is allowed if its daughters can be shared out among the rules with none used more often
//! than its index. That is a bipartite matching with capacities, but an automaton must decide it a
//! daughter at a time. So this is the subset construction over vectors of counters, one counter a
//! quota. There can be as many vectors as the product of the quotas' sizes, each plus one, and so
//! [`competing_groups`] first leaves as few counters together as it can.

use fcg_automata::{Dfa, MAX_ARCS, TooLarge};
use fcg_tables::NONE;
use index_vec::{IndexSlice, IndexVec, index_vec};

use super::recipe::{Letter, Position, RuleId};
use crate::row_set::{sort_distinct, sorted};

/// The most counters that may be written for one group of quotas.
const MAX_WORK: usize = 10 * MAX_ARCS;
/// What a vector of counters costs beyond its counters, in the same unit.
const TALLY_OVERHEAD: usize = 8;

index_vec::define_index_type! {
    /// Counts the quotas of one group.
    pub(super) struct QuotaId = u32;
}

/// How many daughters of which letters some configuration rules allow together.
#[derive(Debug)]
pub(super) struct Quota {
    pub rules: Vec<RuleId>,
    pub max: u32,
    /// In order.
    pub letters: Vec<Letter>,
}

/// One way to share out the daughters so far: how many each quota has taken.
type Tally = IndexVec<QuotaId, u32>;

impl Quota {
    fn takes(&self, letter: Letter) -> bool {
        self.letters.binary_search(&letter).is_ok()
    }

    fn competes_with(&self, other: &Quota) -> bool {
        other.letters.iter().any(|&letter| self.takes(letter))
    }

    fn is_narrower_than(&self, other: &Quota) -> bool {
        self.letters.len() < other.letters.len()
            && self.letters.iter().all(|&letter| other.takes(letter))
    }
}

/// The quotas that can run out, in groups that share no letter and so are independent.
pub(super) fn competing_groups(
    mut quotas: Vec<Quota>,
    position: &Position,
) -> Vec<IndexVec<QuotaId, Quota>> {
    // Rules with the same letters add up to one quota.
    quotas.sort_by(|a, b| a.letters.cmp(&b.letters));
    quotas.dedup_by(|later, first| {
        let is_like = later.letters == first.letters;
        if is_like {
            first.max = first.max.saturating_add(later.max);
            first.rules.append(&mut later.rules);
        }
        is_like
    });

    // A quota that outlasts the position can take all of its letters, so nothing need count those.
    let ample = quotas.iter().filter(|quota| quota.max >= position.max);
    let uncounted = sorted(ample.flat_map(|quota| &quota.letters).copied());
    for quota in &mut quotas {
        quota.letters.retain(|letter| uncounted.binary_search(letter).is_err());
    }

    // Each quota unites the groups that it competes with.
    let mut groups: Vec<IndexVec<QuotaId, Quota>> = Vec::new();
    for quota in quotas.into_iter().filter(|quota| !quota.letters.is_empty()) {
        let rivals =
            groups.extract_if(.., |group| group.iter().any(|other| quota.competes_with(other)));
        let mut united: IndexVec<QuotaId, Quota> = rivals.flatten().collect();
        united.push(quota);
        groups.push(united);
    }
    groups
}

/// The strings that one group allows. A state is the set of the tallies that are still possible.
pub(super) fn language(
    group: &IndexSlice<QuotaId, [Quota]>,
    position: &Position,
) -> Result<Dfa, TooLarge> {
    let quotas_where = |holds: &dyn Fn(&Quota) -> bool| -> Vec<QuotaId> {
        group.indices().filter(|&quota| holds(&group[quota])).collect()
    };
    let takers_by_letter: Vec<(Letter, Vec<QuotaId>)> = (position.letters.iter())
        .map(|letter| (letter, quotas_where(&|quota| quota.takes(letter))))
        .collect();
    let narrower: IndexVec<QuotaId, Vec<QuotaId>> =
        group.iter().map(|wide| quotas_where(&|quota| quota.is_narrower_than(wide))).collect();

    // The tallies after one more daughter. A quota is never used while a narrower one has room for
    // the daughter, since the wider one may be needed later.
    let after_one_of = |takers: &[QuotaId], tallies: &[Tally]| {
        let mut next = Vec::new();
        for tally in tallies {
            let has_room = |quota: QuotaId| tally[quota] < group[quota].max;
            let gives_way = |wide: QuotaId| {
                narrower[wide].iter().any(|narrow| has_room(*narrow) && takers.contains(narrow))
            };
            for &quota in takers {
                if has_room(quota) && !gives_way(quota) {
                    let mut tally = tally.clone();
                    tally[quota] += 1;
                    next.push(tally);
                }
            }
        }
        next
    };

    let mut work = 0;
    let start: Vec<Tally> = vec![index_vec![0; group.len()]];
    Dfa::explore(start, |tallies, successors| {
        // All the tallies of a state have the same sum.
        if position.max != NONE && tallies[0].iter().sum::<u32>() >= position.max {
            return Ok(true);
        }
        for (letter, takers) in &takers_by_letter {
            let is_counted = !takers.is_empty();
            let mut next = if is_counted { after_one_of(takers, tallies) } else { tallies.clone() };

            work += next.len() * (group.len() + TALLY_OVERHEAD);
            if work > MAX_WORK {
                return Err(TooLarge);
            }

            sort_distinct(&mut next);
            if !next.is_empty() {
                successors.push((letter.raw(), next));
            }
        }
        Ok(true)
    })
}
