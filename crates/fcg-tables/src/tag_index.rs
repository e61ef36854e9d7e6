//! Finding the tag mappings that apply to an analysis. The compiler uses this for full-form files.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::text::lower_case;
use crate::{FORM_MARK, LEMMA_MARK, Lexicon, Rows};

/// The tag mappings of a lexicon, indexed for matching.
#[derive(Debug)]
pub struct TagIndex {
    tags: FxHashMap<Box<str>, u32>,
    lemmas: FxHashMap<Box<str>, u32>,
    forms: FxHashMap<Box<str>, u32>,
    /// Each mapping, listed under the tag of it that the fewest mappings need.
    by_rarest_tag: Rows<u32>,
}

/// The outcome of a match, and its working memory.
#[derive(Debug, Default)]
pub struct TagMatches {
    tags: Vec<u32>,
    matching: Vec<u32>,
    /// The mappings that give categories and are not passed over for more specific ones.
    pub applying: Vec<u32>,
    /// The mappings that only add a description.
    pub describing: Vec<u32>,
}

impl TagIndex {
    pub fn new(lexicon: &Lexicon) -> Self {
        let (mut tags, mut lemmas, mut forms) =
            <(FxHashMap<_, _>, FxHashMap<_, _>, FxHashMap<_, _>)>::default();
        for (text, id) in lexicon.tags.iter().zip(0..) {
            match (text.strip_prefix(LEMMA_MARK), text.strip_prefix(FORM_MARK)) {
                (Some(lemma), _) => lemmas.insert(lemma.into(), id),
                (_, Some(form)) => forms.insert(form.into(), id),
                _ => tags.insert(text.into(), id),
            };
        }
        let users = lexicon.mapping_tags.inverted(lexicon.tags.len());
        let rarest = |needs: &[u32]| needs.iter().copied().min_by_key(|&tag| users[tag].len());
        let keyed = lexicon
            .mapping_tags
            .iter()
            .zip(0..)
            .filter_map(|(needs, mapping)| Some((rarest(needs)?, mapping)));
        Self { tags, lemmas, forms, by_rarest_tag: Rows::grouped(lexicon.tags.len(), keyed) }
    }

    /// Whether any mapping asks for a lemma.
    pub fn tests_lemmas(&self) -> bool {
        !self.lemmas.is_empty()
    }

    /// Replaces `matches` with the mappings for one analysis of `form`: a lemma and its tags.
    pub fn find(
        &self,
        lexicon: &Lexicon,
        form: &str,
        lemma: &str,
        given_tags: &[Cow<str>],
        matches: &mut TagMatches,
    ) {
        let TagMatches { tags, matching, applying, describing } = matches;
        tags.clear();
        tags.extend(given_tags.iter().filter_map(|tag| self.tags.get(&**tag)));
        for (known, text) in [(&self.lemmas, lemma), (&self.forms, form)] {
            if !known.is_empty() {
                tags.extend(known.get(&*lower_case(text)));
            }
        }
        tags.sort_unstable();
        tags.dedup();

        let needs = |mapping: u32| &lexicon.mapping_tags[mapping];
        let is_subset = |part: &[u32], whole: &[u32]| part.iter().all(|tag| whole.contains(tag));
        matching.clear();
        describing.clear();
        for &mapping in tags.iter().flat_map(|&tag| &self.by_rarest_tag[tag]) {
            if is_subset(needs(mapping), tags) {
                let gives_nothing = lexicon.mapping_filters[mapping].is_empty();
                if gives_nothing { describing.push(mapping) } else { matching.push(mapping) }
            }
        }
        let is_passed_over = |mapping: u32| {
            let own = needs(mapping);
            matching
                .iter()
                .any(|&other| needs(other).len() > own.len() && is_subset(own, needs(other)))
        };
        applying.clear();
        applying.extend(matching.iter().filter(|&&mapping| !is_passed_over(mapping)));
    }
}
