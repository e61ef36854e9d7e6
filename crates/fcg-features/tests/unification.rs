//! The laws of unification on random structures, and Elhadad's constructs.

use std::collections::HashMap;
use std::sync::Arc;

use fcg_features::{
    Atom, Conflict, Failure, Feature, HierarchyError, Mark, Need, Node, Signature, Store, Value,
};

/// The atoms 0 to 5, where 3 has two parents, and the features 2 to 5, where 5 is a declared
/// constituent.
fn signature() -> Arc<Signature> {
    let mut signature = Signature::default();
    let atoms =
        ["top", "left", "right", "both", "leftmost", "apart"].map(|name| signature.atom(name));
    let features = ["A", "B", "C", "D"].map(|name| signature.feature(name));
    signature
        .set_hierarchy(&[(0, 1), (0, 2), (1, 3), (2, 3), (1, 4)].map(|(a, b)| (atoms[a], atoms[b])))
        .unwrap();
    signature.add_constituent(features[3], features[..2].to_vec());
    signature.into()
}

/// A structure that depends on `seed` only, with shared values, cycles, NONE, ANY and FSETs.
fn random(store: &mut Store, seed: u64) -> Node {
    let mut rng = fastrand::Rng::with_seed(seed);
    let root = store.new_node(Value::Structure, 0);
    let place = |store: &mut Store, rng: &mut fastrand::Rng| {
        (0..rng.usize(1..4))
            .try_fold(root, |node, _| store.descend(node, Feature(rng.u32(2..6)), 0))
    };
    for _ in 0..rng.usize(1..6) {
        let mark = store.mark();
        let added = place(store, &mut rng).and_then(|node| match rng.u8(0..10) {
            0 => store.assign(node, Value::None, 0),
            1 => store.require(node, Need::Value, 0),
            2 => store.restrict(
                node,
                &(2..6).filter(|_| rng.u8(0..4) > 0).map(Feature).collect::<Vec<_>>(),
                0,
            ),
            3 => store.unify(node, root),
            4..7 => place(store, &mut rng).and_then(|other| store.unify(node, other)),
            _ => store.assign(node, Value::Atom(Atom(rng.u32(0..6))), 0),
        });
        if added.is_err() {
            store.undo(mark);
        }
    }
    root
}

/// A text that is the same for isomorphic structures only.
fn spell(store: &Store, node: Node, seen: &mut HashMap<Node, usize>) -> String {
    let node = store.find(node);
    let next = seen.len();
    let number = *seen.entry(node).or_insert(next);
    if number < next {
        return format!("#{number}");
    }
    let mut arcs: Vec<_> = store.arcs(node).collect();
    arcs.sort();
    let arcs: Vec<_> =
        arcs.into_iter().map(|(feature, value)| (feature.0, spell(store, value, seen))).collect();
    let arcs: String = arcs.iter().map(|(feature, value)| format!(" {feature}:{value}")).collect();
    format!("[{:?} {:?} {:?}{arcs}]", store.value(node), store.need(node), store.fset(node))
}

/// Builds a structure from each seed, and unifies the given pairs of them in turn.
fn outcome(seeds: &[u64], pairs: &[(usize, usize)]) -> Option<String> {
    let mut store = Store::new(signature());
    let nodes: Vec<Node> = seeds.iter().map(|&seed| random(&mut store, seed)).collect();
    pairs.iter().try_for_each(|&(a, b)| store.unify(nodes[a], nodes[b])).ok()?;
    Some(spell(&store, nodes[0], &mut HashMap::new()))
}

const CASES: u64 = 5000;

#[test]
fn is_commutative() {
    let unified = (0..CASES).filter(|&case| {
        let a = 2 * case;
        let b = a + 1;
        let forward = outcome(&[a, b], &[(0, 1)]);
        assert_eq!(forward, outcome(&[b, a], &[(0, 1)]), "case {case}");
        forward.is_some()
    });
    assert!((CASES / 10..CASES * 9 / 10).contains(&(unified.count() as u64)));
}

#[test]
fn is_associative() {
    let unified = (0..CASES).filter(|&case| {
        let seeds = [3 * case, 3 * case + 1, 3 * case + 2];
        let left_first = outcome(&seeds, &[(0, 1), (0, 2)]);
        assert_eq!(left_first, outcome(&seeds, &[(1, 2), (0, 1)]), "case {case}");
        left_first.is_some()
    });
    assert!(unified.count() as u64 > CASES / 20);
}

#[test]
fn is_idempotent() {
    for seed in 0..CASES {
        assert_eq!(outcome(&[seed, seed], &[(0, 1)]), outcome(&[seed], &[]), "seed {seed}");
    }
}

#[test]
fn undo_restores_both_structures() {
    let mut store = Store::new(signature());
    for seed in 0..CASES {
        store.undo(Mark::default());
        let nodes = [random(&mut store, seed), random(&mut store, seed + CASES)];
        let spelling = |store: &Store| nodes.map(|node| spell(store, node, &mut HashMap::new()));
        let before = spelling(&store);
        let mark = store.mark();
        let _ = store.unify(nodes[0], nodes[1]);
        store.undo(mark);
        assert_eq!(spelling(&store), before);
    }
}

#[test]
fn atoms_unify_to_their_greatest_common_subtype() {
    let signature = signature();
    assert_eq!(signature.meet(Atom(1), Atom(2)), Some(Atom(3)));
    assert_eq!(signature.meet(Atom(4), Atom(0)), Some(Atom(4)));
    assert_eq!(signature.meet(Atom(4), Atom(2)), None);
    assert_eq!(signature.meet(Atom(0), Atom(5)), None);
}

#[test]
fn faulty_hierarchies_are_refused() {
    let refusal = |pairs: &[(u32, u32)]| {
        let pairs: Vec<_> = pairs.iter().map(|&(a, b)| (Atom(a), Atom(b))).collect();
        Signature::default().set_hierarchy(&pairs).unwrap_err()
    };
    assert_eq!(refusal(&[(0, 1), (1, 1), (1, 2)]), HierarchyError::Cycle(Atom(1)));
    let types = [Atom(0), Atom(1)];
    let subtypes = [Atom(2), Atom(3)];
    assert_eq!(
        refusal(&[(0, 2), (0, 3), (1, 2), (1, 3)]),
        HierarchyError::NoGreatestSubtype { types, subtypes }
    );
}

#[test]
fn a_failure_gives_its_path_values_and_origins() -> Result<(), Failure> {
    let mut store = Store::new(signature());
    let roots = [0, 1].map(|_| store.new_node(Value::Structure, 0));
    for (root, atom, origin) in [(roots[0], 4, 7), (roots[1], 5, 8)] {
        let inner = store.descend(root, Feature(2), 0)?;
        let value = store.descend(inner, Feature(3), 0)?;
        store.assign(value, Value::Atom(Atom(atom)), origin)?;
    }
    let failure = store.unify(roots[0], roots[1]).unwrap_err();
    assert_eq!(store.path(roots[0], &failure.nodes), Some(vec![Feature(2), Feature(3)]));
    let side = |atom, origin| (Conflict::Value(Value::Atom(Atom(atom))), origin);
    assert_eq!(failure.sides, [side(4, 7), side(5, 8)]);
    Ok(())
}

#[test]
fn fsets_intersect_and_admit_none_outside() -> Result<(), Failure> {
    let mut store = Store::new(signature());
    let node = store.new_node(Value::Structure, 0);
    store.restrict(node, &[Feature(2), Feature(3)], 0)?;
    store.restrict(node, &[Feature(3), Feature(4)], 0)?;
    assert_eq!(store.fset(node), Some(vec![Feature(3)]));
    let outside = store.descend(node, Feature(2), 0)?;
    store.assign(outside, Value::None, 0)?;
    assert!(store.require(outside, Need::Value, 0).is_err());
    Ok(())
}
