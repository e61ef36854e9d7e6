//! The f-structures of a parsed sentence.

use fcg_features::{FStructure, Solver};

use crate::functional::{Words, solver, too_much_work};
use crate::{Forest, Rejection, Tree};

/// The distinct f-structures of a t-structure, made one at a time. Those of earlier rules and
/// alternatives come first.
#[derive(Debug)]
pub struct FStructures<'g>(Option<Solver<'g>>);

impl Iterator for FStructures<'_> {
    /// An error means that the search for one more exceeded its limit, and ends the listing.
    type Item = Result<FStructure, Rejection>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.0.as_mut()?.next()?.map_err(too_much_work))
    }
}

impl<'g> Forest<'_, 'g> {
    /// The f-structures of one of this forest's trees. There are none if the grammar has no
    /// functional descriptions.
    ///
    /// ```
    /// # let compiled = fcg_compiler::Compiler::new().compile_file("example.fcg")?;
    /// # let grammar = fcg_runtime::Grammar::from_bytes(compiled.bytes())?;
    /// use fcg_runtime::fstructure::Value;
    ///
    /// let mut parser = grammar.parser();
    /// let forest = parser.parse(&["Eva", "läser", "böcker"])?;
    /// let fstructure = forest.fstructures(&forest.best()).next().unwrap()?;
    /// let object = fstructure.get("OBJ PRED");
    /// assert!(matches!(object, Some(Value::Form(form)) if form.name == "böcker"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Panics
    ///
    /// May panic if the tree is not from this forest.
    pub fn fstructures(&self, tree: &Tree<'_>) -> FStructures<'g> {
        let mut solver = self.solver(tree).filter(|_| self.grammar.is_functional());
        // Alone, the solver would try each wrong frame of one verb with each wrong frame of all the
        // others.
        if let Some((solver, mut engine)) = solver.as_mut().zip(self.engine())
            && let Ok(guide) = engine.guide(&self.packed, tree.data())
        {
            solver.set_guide(guide);
        }
        FStructures(solver)
    }

    /// A plain solver that has the descriptions of a tree. `None` if the grammar has none.
    #[doc(hidden)]
    pub fn solver(&self, tree: &Tree<'_>) -> Option<Solver<'g>> {
        let section = self.grammar.functional_section()?;
        Some(solver(section, Words::of(&self.packed, section), tree.data()))
    }
}
