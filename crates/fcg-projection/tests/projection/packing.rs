//! The packed search against the plain solver, on random descriptions of a flat tree.

use std::collections::HashSet;

use fastrand::Rng;
use fcg_features::packing::Packing;
use fcg_features::{Alternative, Instance, Solver};

use super::*;

fn literal(rng: &mut Rng) -> String {
    let forms = [
        "(^ F) = !",
        "(^ F) = !",
        "! $ (^ S)",
        "(! A) = V",
        "(^ A) = V",
        "(^ F A) = V",
        "(! A) = (<- A)",
        "(<- F) = !",
        "(! A) =c V",
        "~(^ F)",
        "(^ F A)",
        "(<- A) ~= V",
        "(^ F) = ANY",
        "(^ F) = NONE",
        "(! F) = (^ F)",
        "(F !)",
        "! $ (({P | Q | S $}* <-) S)",
        "! $ (({P | Q | S $}* <-) S)",
        "! $ (({P | S $}* ->) S)",
        "((S $ !) A)",
        "(^ P* F) = !",
        "! $ (^ {P | Q}+ S)",
        "(({P | Q | S $}* <-) A) = V",
        "(^ S $ A) =c V",
        "(^ P FSET) = (A PRED)",
        "(^ F PRED) = 'pro'",
        "((F !) A) = (! A)",
        "-> $ (! S)",
    ];
    let form = forms[rng.usize(..forms.len())].replace("FSET", "fset");
    form.replace('F', ["P", "Q"][rng.usize(..2)])
        .replace('V', ["x", "y"][rng.usize(..2)])
        .replace("fset", "FSET")
}

fn description(rng: &mut Rng) -> String {
    let conjunction =
        |rng: &mut Rng| (0..rng.usize(1..3)).map(|_| literal(rng)).collect::<Vec<_>>().join(", ");
    let alternatives: Vec<String> = (0..rng.usize(2..5)).map(|_| conjunction(rng)).collect();
    format!("(! PRED) = 'w<...>', {{ {} }}", alternatives.join(" | "))
}

#[test]
fn packing_finds_and_counts_what_the_plain_solver_finds() {
    let mut solvable = 0;
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let daughters = rng.usize(2..5);
        let top = [
            "(! PRED) = 'v<...>'",
            "(! PRED) = 'v<P>'",
            "{ (! PRED) = 'v<P, Q>' | (! PRED) = 'v<Q>' }",
        ][rng.usize(..3)];
        let blocks =
            std::iter::once(top.to_owned()).chain((0..daughters).map(|_| description(rng)));
        let principles: String = blocks
            .enumerate()
            .map(|(n, block)| format!("principle p{n} if node(X) then X {{ {block} }};\n"))
            .collect();
        let source = format!("governable P, Q;\n{principles}");
        let grammar = compile(&source);
        let principles = fcg_projection::Principles::of(&grammar).unwrap().unwrap();
        let tables = principles.tables();

        let (mut plain, mut packed) = (
            Solver::new(&tables.program, daughters + 1),
            Packing::new(&tables.program, daughters + 1),
        );
        for (node, principle) in tables.principles.iter().enumerate() {
            let sister =
                |index: usize| (node > 0 && (1..=daughters).contains(&index)).then_some(index);
            let nodes = vec![
                (node > 0).then_some(0),
                Some(node),
                sister(node.wrapping_sub(1)),
                sister(node + 1),
            ];
            let instance = Instance::new(principle.actions[0].description, nodes, node as u32);
            plain.add(instance.clone());
            packed.add_choice(vec![Alternative::from(instance)]);
        }
        let expected: HashSet<FStructure> = plain.map(Result::unwrap).collect();
        let found: Vec<FStructure> =
            std::iter::from_fn(|| packed.next_solution().unwrap()).collect();
        assert_eq!(
            packed.count().unwrap().to_string(),
            found.len().to_string(),
            "seed {seed}\n{source}"
        );
        let found: HashSet<FStructure> = found.into_iter().filter(is_governed).collect();
        assert!(found == expected, "seed {seed}: {} for {}\n{source}", found.len(), expected.len());
        solvable += usize::from(!expected.is_empty());
    }
    assert!(solvable > 120, "only {solvable} cases had solutions");
}

/// The plain solver also wants a semantic form wherever there is a governable function.
fn is_governed(reading: &FStructure) -> bool {
    let has = |matrix: &fcg_features::fstructure::Matrix, feature| matrix.get(feature).is_some();
    reading.matrices.iter().all(|matrix| {
        has(matrix, "PRED") || !matrix.members.is_empty() || !has(matrix, "P") && !has(matrix, "Q")
    })
}
