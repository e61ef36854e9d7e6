import pytest

import fcg

SOURCE = """
schema Clause = (F) v subj (obj) adv*;
schema Pair = left right;
category V; category Adv; category N; category S uses Clause; category Compound uses Pair;
config [S, Adv, F] { ! $ (^ ADJUNCTS) };
config [S, V, v] { ^ = ! };
config [S, N | Compound, subj] { (^ SUBJ) = !  (^ TOPIC) = ! };
config [S, N, obj] { (^ OBJ) = ! };
config [S, Adv, adv]* { ! $ (^ ADJUNCTS) };
config [Compound, N | Compound, left];
config [Compound, N | Compound, right] { ^ = ! };
word "läser": V { (^ PRED) = 'read<SUBJ, OBJ>' };
word "sover": V { (^ PRED) = 'sleep<SUBJ>' };
word "Eva", "bok", "<script>", "(": N { (^ PRED) = '%word' };
word "nu", "här": Adv { (^ PRED) = '%word' };
tag "NOUN": N { (^ PRED) = '%lemma' };
start S;
"""


@pytest.fixture(scope="session")
def source():
    return SOURCE


@pytest.fixture(scope="session")
def grammar():
    return fcg.compile(SOURCE)
