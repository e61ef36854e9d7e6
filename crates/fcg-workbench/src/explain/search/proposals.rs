//! Where a draft fails, and the edits that may help.

use std::ops::Range;

use fcg_runtime::internals::Score;
use fcg_runtime::{Clash, ClashKind, Rejection, Token};

use super::{SHORTEST_CHARGED, Search};
use crate::explain::drafts::{AGREEING_FORM, Content, Draft, Edit, OTHER_FORM, OTHER_WORD, Piece};
use crate::explain::source::is_punctuation;
use crate::lookup::Source;

/// How many words before the dead end are looked at for a missing word or a wrong form.
const NEARBY: usize = 3;

/// What is known of a draft that is to be edited.
pub(super) struct Survey {
    /// No edit that starts after this word can help. `None` if there is a t-structure.
    dead_end: Option<usize>,
    /// The words from the dead end on.
    words_left: usize,
    /// The places at which a mistake is likeliest, the likeliest first.
    suspects: Vec<usize>,
    /// With no dead end, the keys of the words that the two sides of the clash come from.
    clash: Vec<Vec<usize>>,
    /// The places of words whose values do not unify.
    disagreeing: Vec<usize>,
    /// The spans of words and phrases, nearest to the first suspect first.
    spans: Vec<Range<usize>>,
}

impl Survey {
    fn last_start(&self) -> usize {
        self.dead_end.unwrap_or(usize::MAX)
    }

    fn nearby(&self, places: usize) -> impl Iterator<Item = usize> {
        self.suspects.iter().copied().filter(move |&place| place < places)
    }
}

/// The words that the sides of a clash come from.
fn sources(clash: &Clash) -> impl Iterator<Item = Range<usize>> {
    clash.sides.iter().filter_map(|side| Some(side.source.as_ref()?.words.clone()))
}

impl<'a> Search<'a, '_> {
    /// Why the parser rejects a draft that has a t-structure.
    fn rejection(&mut self, draft: &Draft) -> Option<Rejection> {
        let tokens = draft.tokens().filter(|_| self.charge(draft, 2 * self.parse_work()))?;
        self.parser.recognize(&tokens).err()
    }

    /// The islands must be those of the draft, and so must the rejection if it is given.
    pub(super) fn survey(&mut self, draft: &Draft, rejection: Option<&Rejection>) -> Survey {
        let dead_end = self.probe.dead_end(draft.readings());
        let rejection =
            rejection.cloned().or_else(|| dead_end.is_none().then(|| self.rejection(draft))?);
        let clashes = rejection.as_ref().map_or(&[][..], Rejection::clashes);
        let clashing = Vec::from_iter(clashes.iter().flat_map(sources));
        let clash =
            clashes.iter().take(1).flat_map(sources).map(|words| draft.keys(words)).collect();
        let of_values =
            clashes.iter().filter(|clash| clash.kind == ClashKind::Uniqueness).flat_map(sources);
        let disagreeing =
            of_values.filter(|words| words.len() == 1).map(|words| words.start).collect();
        let suspects = match dead_end {
            Some(word) => (word.saturating_sub(NEARBY)..=word).rev().collect(),
            None => {
                let mut places = Vec::from_iter(0..=draft.len());
                let distance = |place: usize, words: &Range<usize>| {
                    words.start.saturating_sub(place).max((place + 1).saturating_sub(words.end))
                };
                places.sort_by_key(|&place| {
                    clashing.iter().map(|words| distance(place, words) + words.len()).min()
                });
                places
            }
        };
        let mut spans = self.islands.spans().to_vec();
        spans.extend((0..draft.len()).map(|word| word..word + 1));
        spans.retain(|span| draft.is_as_written(span.clone()));
        spans.sort_unstable_by_key(|span| {
            (
                span.start.abs_diff(suspects[0]).min(span.end.abs_diff(suspects[0])),
                span.len(),
                span.start,
            )
        });
        spans.dedup();
        Survey {
            dead_end,
            words_left: dead_end.map_or(0, |word| draft.len() - word),
            suspects,
            clash,
            disagreeing,
            spans,
        }
    }

    /// The words after an edited draft's dead end, if it gets further than its parent or is rid of
    /// its clash.
    pub(super) fn progress(&mut self, draft: &Draft, parent: &Survey) -> Option<usize> {
        let may_mend_clash = |edit: &Edit| match edit {
            Edit::Replace(key) => parent.clash.iter().any(|keys| keys.contains(key)),
            _ => false,
        };
        if parent.dead_end.is_none() && !draft.edits.last().is_some_and(may_mend_clash)
            || !self.charge(draft, 2)
        {
            return None;
        }
        match (self.probe.dead_end(draft.readings()), parent.dead_end) {
            (Some(word), _) => Some(draft.len() - word).filter(|&left| left < parent.words_left),
            (None, Some(_)) => Some(0),
            (None, None) => {
                let rejection = self.rejection(draft)?;
                let mut clashing = sources(rejection.clashes().first()?);
                (!clashing.any(|words| parent.clash.contains(&draft.keys(words)))).then_some(0)
            }
        }
    }

    /// How many drafts there is work left for. Making more would only fill memory.
    fn room(&self, draft: &Draft) -> usize {
        self.work_left / draft.len().max(SHORTEST_CHARGED).pow(2) + 1
    }

    /// A word is moved past a constituent, dropped, added, or put in another form.
    pub(super) fn small_edits(&mut self, draft: &Draft<'a>, survey: &Survey) -> Vec<Draft<'a>> {
        let mut drafts = Vec::new();
        for at in survey
            .nearby(draft.len())
            .filter(|&at| draft.is_as_written(at..at + 1))
            .take(self.room(draft))
        {
            drafts.extend(self.other_forms(
                draft,
                at,
                if survey.disagreeing.contains(&at) { AGREEING_FORM } else { OTHER_FORM },
            ));
        }
        let room = self.room(draft);
        for &Range { start, end } in &survey.spans {
            let before = start.checked_sub(1).map(|before| [before, start, end]);
            let after = (end < draft.len() && end > start + 1).then_some([start, end, end + 1]);
            for [start, middle, end] in before.into_iter().chain(after) {
                if start <= survey.last_start()
                    && drafts.len() < room
                    && draft.is_as_written(start..end)
                {
                    drafts.push(draft.moved(start, middle, end));
                }
            }
            if end == start + 1
                && start <= survey.last_start()
                && drafts.len() < room
                && draft.len() > 1
            {
                drafts.push(draft.dropped(start..end));
            }
        }
        for at in survey.nearby(draft.len() + 1).take(room) {
            drafts.push(self.with_holes(draft, at, 1));
        }
        drafts
    }

    fn other_forms(&mut self, draft: &Draft<'a>, at: usize, cost: Score) -> Vec<Draft<'a>> {
        let (stock, piece) = (self.stock, &draft.pieces[at]);
        let Content::Word(token) = &piece.content else { return Vec::new() };
        let mut forms = stock.inflections(self.grammar, token, &piece.readings);
        let is_doubtful = |origin| Source::of(self.grammar, origin) >= Source::Compound;
        if piece.readings.iter().all(|reading| is_doubtful(reading.origin))
            && !is_punctuation(&token.form)
        {
            forms.extend(stock.spellings(&token.form).into_iter().map(String::from));
        }
        // Of forms that are otherwise equal, the one that is spelt most alike comes first.
        let replaced = |(form, nth): (String, u16)| {
            let token = Token { form: form.into(), analyses: Vec::new() };
            draft.replaced(at, self.word(piece.key, token), cost + 20.0 * Score::from(nth))
        };
        let mut drafts: Vec<Draft> = forms.into_iter().zip(0..).map(replaced).collect();
        drafts.extend(
            piece
                .readings
                .is_empty()
                .then(|| draft.replaced(at, self.any_word(piece.key), OTHER_FORM)),
        );
        drafts
    }

    /// A constituent is moved any distance, dropped or added, or a word is replaced by any other.
    pub(super) fn large_edits(&mut self, draft: &Draft<'a>, survey: &Survey) -> Vec<Draft<'a>> {
        let (room, mut drafts) = (self.room(draft), Vec::new());
        for at in survey.nearby(draft.len()).take(room) {
            drafts.push(draft.replaced(at, self.any_word(draft.pieces[at].key), OTHER_WORD));
        }
        for at in (0..=draft.len().min(survey.last_start())).rev().take(room) {
            drafts.extend((1..=3).map(|holes| self.with_holes(draft, at, holes)));
        }
        let mut moves = std::collections::BTreeSet::new();
        for &Range { start, end } in survey.spans.iter().take(room) {
            if start <= survey.last_start() && (2..draft.len()).contains(&(end - start)) {
                drafts.push(draft.dropped(start..end));
            }
            let leftwards = (0..start).map(|to| [to, start, end]);
            for [start, middle, end] in
                leftwards.chain((end + 1..=draft.len()).map(|to| [start, end, to]))
            {
                let distance = survey.dead_end.map_or(0, |word| word.saturating_sub(end));
                if start <= survey.last_start() {
                    moves.insert((end - start + distance, [start, middle, end]));
                }
            }
        }
        drafts.extend(
            moves
                .into_iter()
                .take(room)
                .map(|(_, [start, middle, end])| draft.moved(start, middle, end)),
        );
        drafts
    }

    fn any_word(&self, key: usize) -> Piece<'a> {
        self.hole(key, 0..self.stock.readings.len())
    }

    fn with_holes(&mut self, draft: &Draft<'a>, at: usize, holes: usize) -> Draft<'a> {
        self.next_key += holes;
        draft.added(
            at,
            (self.next_key - holes..self.next_key).map(|key| self.any_word(key)).collect(),
        )
    }
}
