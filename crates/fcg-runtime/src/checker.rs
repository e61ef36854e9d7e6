//! Checking trees.

use crate::check::Scan;
#[cfg(feature = "functional")]
use crate::functional::Judge;
use crate::{Grammar, Rejection, UnknownCategory};

/// Checks trees against a grammar. Make one with [`Grammar::checker`], and reuse it.
#[derive(Debug)]
pub struct Checker<'g> {
    grammar: &'g Grammar,
    scan: Scan<'g>,
    #[cfg(feature = "functional")]
    judge: Option<Box<Judge<'g>>>,
}

impl<'g> Checker<'g> {
    pub(crate) fn new(grammar: &'g Grammar) -> Self {
        Self {
            grammar,
            scan: Scan::new(grammar.dictionary()),
            #[cfg(feature = "functional")]
            judge: None,
        }
    }

    /// Takes the category of a lexical node as given when the lexicon does not give it to the word.
    ///
    /// ```
    /// # let compiled = fcg_compiler::Compiler::new().compile_file("example.fcg")?;
    /// # let grammar = fcg_runtime::Grammar::from_bytes(compiled.bytes())?;
    /// let mut checker = grammar.checker();
    /// assert!(checker.check("(S (N:subj Ada) (V:v skriver))").is_err());
    /// checker.set_trust_words(true);
    /// checker.check("(S (N:subj Ada) (V:v skriver))")?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn set_trust_words(&mut self, trust: bool) {
        self.scan.set_trust_words(trust);
    }

    /// Requires each tree to have an f-structure too. By default only t-structures are judged.
    ///
    /// ```
    /// # let compiled = fcg_compiler::Compiler::new().compile_file("example.fcg")?;
    /// # let grammar = fcg_runtime::Grammar::from_bytes(compiled.bytes())?;
    /// let words = ["Eva", "sover", "böcker", "nätter"];
    /// let tree = grammar.parser().into_basic().parse(&words)?.best().to_string();
    /// let mut checker = grammar.checker();
    /// checker.check(&tree)?;
    /// checker.set_functional(true);
    /// assert!(!checker.check(&tree).unwrap_err().clashes().is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[cfg(feature = "functional")]
    pub fn set_functional(&mut self, is_functional: bool) {
        let engine = is_functional.then(|| self.grammar.engine()).flatten();
        self.judge = engine.map(|engine| Box::new(Judge::new(self.grammar.dictionary(), engine)));
    }

    /// Requires the top category to fall under one of `categories`. By default it may be any.
    ///
    /// ```
    /// # let compiled = fcg_compiler::Compiler::new().compile_file("example.fcg")?;
    /// # let grammar = fcg_runtime::Grammar::from_bytes(compiled.bytes())?;
    /// let mut checker = grammar.checker();
    /// checker.check("(N Eva)")?;
    /// checker.set_start(&["S"])?;
    /// assert!(checker.check("(N Eva)").is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the grammar lacks one of them.
    pub fn set_start(&mut self, categories: &[&str]) -> Result<(), UnknownCategory> {
        self.scan.start = Some(self.grammar.actual_under(categories)?);
        Ok(())
    }

    /// Checks one tree in bracket notation, in time linear in its length and without recursion.
    ///
    /// ```
    /// # let compiled = fcg_compiler::Compiler::new().compile_file("example.fcg")?;
    /// # let grammar = fcg_runtime::Grammar::from_bytes(compiled.bytes())?;
    /// let mut checker = grammar.checker();
    /// checker.check("(S (N:subj Eva) (V:v sover))")?;
    /// assert!(checker.check("(S (V:v sover) (N:subj Eva))").is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the tree is malformed or breaks a rule. The rejection names the node and the rule.
    pub fn check(&mut self, tree: &str) -> Result<(), Rejection> {
        self.scan.check(tree)?;
        #[cfg(feature = "functional")]
        if let Some(judge) = &mut self.judge {
            judge.judge(tree)?;
        }
        Ok(())
    }
}
