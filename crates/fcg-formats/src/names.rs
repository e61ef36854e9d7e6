//! Names that are legal in the other notation, and all different.

use rustc_hash::FxHashMap;

#[derive(Default)]
pub(crate) struct Names {
    /// Each name that is taken, with the last number that was tried after it.
    taken: FxHashMap<String, usize>,
}

impl Names {
    /// Takes one name for each of `wanted`. Those that `legalize` leaves alone get first pick.
    pub(crate) fn claim_all(
        &mut self,
        wanted: &[&str],
        legalize: impl Fn(&str) -> String,
    ) -> Vec<String> {
        let mut names: Vec<String> = wanted.iter().map(|name| legalize(name)).collect();
        let (kept, changed): (Vec<_>, Vec<_>) =
            names.iter_mut().zip(wanted).partition(|(name, old)| name == *old);
        for (name, _) in kept.into_iter().chain(changed) {
            *name = self.claim(std::mem::take(name));
        }
        names
    }

    /// Takes `wanted`, or else `wanted-2`, `wanted-3` and so on.
    pub(crate) fn claim(&mut self, wanted: String) -> String {
        let mut name = wanted.clone();
        while self.taken.contains_key(&name) {
            let number = self.taken.entry(wanted.clone()).or_default();
            *number += 1;
            name = format!("{wanted}-{number}");
        }
        self.taken.insert(name.clone(), 1);
        name
    }
}
