//! What a trainer learns from an item.

use fcg_formats::conllu::Column;
use fcg_runtime::{Rejection, RejectionKind};
use fcg_workbench::{Dependency, Trainer};

use crate::input::{Item, Notation, malformed};

/// Gives a trainer the dependencies of a CoNLL-U sentence, or else a t-structure.
pub fn learn(trainer: &mut Trainer, item: &Item) -> Result<(), Rejection> {
    if item.notation() != Notation::Conllu {
        return trainer.add_tree(item.text()?);
    }

    let sentence = item.conllu()?;
    let heads = sentence.heads().map_err(malformed)?;
    // Subtypes, as in `nsubj:pass`, are too rare to learn from.
    let relation = |word| sentence.cell(word, Column::Deprel).split(':').next().unwrap_or("");
    let dependencies: Vec<_> = heads
        .into_iter()
        .zip(0..)
        .map(|(head, word)| Dependency { head, relation: relation(word) })
        .collect();
    trainer.add_dependencies(&sentence.tokens, &dependencies)
}

/// Gives a trainer a line of text that holds a correct sentence, a tab, and an error made from it.
pub fn learn_pair(trainer: &mut Trainer, item: &Item) -> Result<(), Rejection> {
    let fault = |message: &str| Err(Rejection::new(RejectionKind::Malformed, None, message));
    let cells: Vec<&str> = item.text()?.split('\t').collect();
    let [correct, error] = cells[..] else {
        return fault("a pair is a correct sentence, one tab, and an error");
    };

    let correct = trainer.grammar().tokenize_up_to_limit(correct);
    let error = trainer.grammar().tokenize_up_to_limit(error);
    if correct.is_empty() || error.is_empty() {
        return fault("one sentence of the pair is empty");
    }
    if correct == error {
        return fault("the two sentences of the pair are the same");
    }
    trainer.add_pair(&correct, &error)
}
