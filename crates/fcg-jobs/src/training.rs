//! What a trainer learns from an item.

use fcg_formats::conllu::Column;
use fcg_runtime::Rejection;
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
