//! The lemmas that a tagger gave. Only functional descriptions read them.

/// The lemmas that a tagger gave the words of a sentence.
#[derive(Debug, Default)]
pub(crate) struct Lemmas {
    text: String,
    /// For each analysis in order: its word, its index, and where its lemma ends.
    ends: Vec<([u32; 2], usize)>,
}

impl Lemmas {
    pub fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }

    pub fn push(&mut self, word: u32, analysis: u32, lemma: &str) {
        self.text.push_str(lemma);
        self.ends.push(([word, analysis], self.text.len()));
    }

    pub fn get(&self, word: u32, analysis: u32) -> Option<&str> {
        let found = self.ends.binary_search_by_key(&[word, analysis], |&(key, _)| key).ok()?;
        let start = found.checked_sub(1).map_or(0, |before| self.ends[before].1);
        Some(&self.text[start..self.ends[found].1]).filter(|lemma| !matches!(*lemma, "" | "_"))
    }
}
