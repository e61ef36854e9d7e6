"""A script that uses each public name, keyword and attribute of release 0.1.

It stands for users' scripts. When it fails, mend the package and leave the test alone.
"""

import dataclasses
import json
import math
import pickle
from collections.abc import Mapping

import nltk
import pytest

import fcg

SOURCE = """
schema Clause = subj v (obj) adv*;
schema Nominal = n;
governable SUBJ, OBJ;
category N; category V; category Adv; category NP uses Nominal; category S uses Clause;
config [NP, N, n] { ^ = ! };
config [S, NP, subj] weight 0.5 { (^ SUBJ) = !  (^ TOPIC) = ! };
config [S, V, v] { ^ = ! };
config [S, NP, obj] { (^ OBJ) = ! };
config [S, Adv, adv]* { ! $ (^ ADJUNCTS) };
word "Eva": N { (^ PRED) = 'Eva' };
word "sover": V { (^ PRED) = 'sleep<SUBJ>' };
word "nu": Adv { (^ PRED) = 'now' };
guess /.+t/: Adv;
tag "NOUN": N { (^ PRED) = '%lemma' };
start S;
"""
GOOD = "Eva sover nu"
GOOD_TREE = "(S (NP:subj (N:n Eva)) (V:v sover) (Adv:adv nu))"
INCOHERENT = "Eva sover Eva"
INCOHERENT_TREE = "(S (NP:subj (N:n Eva)) (V:v sover) (NP:obj (N:n Eva)))"
UNKNOWN_TREE = "(NP (N:n Ada))"
BAD = "sover Eva"


@pytest.fixture(scope="module")
def small():
    return fcg.compile(SOURCE)


def test_the_names():
    names = {"Analysis", "Error", "Explanation", "FStructure", "Grammar", "GrammarError"}
    names |= {"GrammarWarning", "InputError", "LoadError", "Matrix", "Node", "Rejected"}
    names |= {"Sentence", "Token", "Tree", "Verdict"}
    names |= {"built_in_grammars", "compile", "load", "read_conllu"}
    assert names <= set(fcg.__all__) & set(dir(fcg))
    assert fcg.__version__.count(".") == 2
    assert {"swedish", "danish", "german"} <= set(fcg.built_in_grammars())
    assert fcg.load("swedish").recognize("Hon kommer inte.")


def test_the_ways_to_a_grammar(small, tmp_path):
    (tmp_path / "small.fcg").write_text(SOURCE)
    small.save(path=tmp_path / "small.fcgb")
    assert (tmp_path / "small.fcgb").read_bytes() == small.to_bytes()

    for make in [
        lambda **options: fcg.load(grammar=tmp_path / "small.fcg", **options),
        lambda **options: fcg.load(str(tmp_path / "small.fcgb"), **options),
        lambda **options: fcg.Grammar(tables=small.to_bytes(), **options),
        lambda **options: fcg.compile(
            source='include "small.fcg";', path=tmp_path / "mine.fcg", **options
        ),
    ]:
        assert not make(start=None, basic=False).recognize(INCOHERENT)
        assert make(basic=True).recognize(INCOHERENT)
        assert make(start="NP").recognize("Eva")
        assert all(make(start=["NP", "S"]).recognize_many(["Eva", GOOD]))

    assert len(fcg.compile(SOURCE, strip=True).to_bytes()) < len(small.to_bytes())


def test_verdicts(small):
    assert small.tokenize(text="Eva sover.") == ["Eva", "sover", "."]
    assert small.recognize(sentence=GOOD) == fcg.Verdict() == fcg.Verdict("ok", "", None)
    assert str(fcg.Verdict(kind="ok", reason="", word=None)) == "ok"

    verdict = small.recognize(["Eva", "xyz"])
    assert (bool(verdict), verdict.kind, verdict.word) == (False, "unknown-word", 1)
    assert dataclasses.asdict(verdict)["reason"] == verdict.reason == str(verdict)
    assert small.recognize(BAD).kind == "ungrammatical"
    assert small.recognize(["nu"] * 1_000_000).kind == "limit"
    assert small.check("(S").kind == "malformed"


def test_check(small):
    assert small.check(tree=INCOHERENT_TREE)
    assert not small.check(INCOHERENT_TREE, functional=True)
    assert not small.check(UNKNOWN_TREE)
    assert small.check(UNKNOWN_TREE, trust_words=True)
    assert small.check(small.parse(GOOD))
    assert small.check(nltk.Tree.fromstring(GOOD_TREE))


def test_trees_and_counts(small):
    assert [str(tree) for tree in small.trees(sentence=GOOD, ranked=True)] == [GOOD_TREE]
    assert next(small.trees(GOOD, ranked=False)) == small.parse(sentence=GOOD)
    assert (small.count(sentence=GOOD), small.count(BAD)) == (1, 0)
    assert small.parse(BAD, robust=True).is_fragments

    ring = "schema One = x; category N; category S uses One; config [S, S | N, x]; start S;"
    with pytest.warns(fcg.GrammarWarning):
        endless = fcg.compile(ring + 'word "a": N;')
    assert endless.count("a") == math.inf


def test_a_tree_and_its_nodes(small):
    tree = small.parse(GOOD)
    assert isinstance(tree, fcg.Tree)
    assert (tree.words, tree.score, tree.is_fragments) == (("Eva", "sover", "nu"), 0.5, False)
    assert len({tree, small.parse(GOOD)}) == 1
    assert "subj" in tree.table()
    assert "subj" not in tree.table(schema="Nominal")
    assert tree.to_nltk() == nltk.Tree.fromstring(GOOD_TREE)
    assert tree.to_nltk(positions=False)[0].label() == "NP"
    assert "<svg" in tree._repr_svg_()
    assert "<table" in tree._repr_html_()

    assert [node.category for node in tree.nodes] == ["S", "NP", "N", "V", "Adv"]
    _, verb, _ = tree.root.daughters
    assert isinstance(verb, fcg.Node)
    assert (verb.position, verb.word, verb.words) == ("v", "sover", ("sover",))
    assert (verb.span, verb.is_guessed, str(verb)) == (range(1, 2), False, "(V:v sover)")
    assert small.parse("Eva sover gott").nodes[-1].is_guessed


def test_an_fstructure(small):
    (top,) = small.fstructures(sentence=GOOD)
    assert isinstance(top, fcg.FStructure)
    assert isinstance(top["SUBJ"], fcg.Matrix)
    assert isinstance(top, Mapping)
    assert list(top) == ["PRED", "SUBJ", "TOPIC", "ADJUNCTS"]
    assert (top["PRED"], top["ADJUNCTS 1 PRED"], top.get("OBJ")) == ("'sleep<SUBJ>'", "'now'", None)
    assert top["SUBJ"] is top["TOPIC"]
    assert top["ADJUNCTS"].members == (top["ADJUNCTS 1"],)
    assert [node.category for node in top.nodes] == ["S", "V"]
    assert json.loads(top.to_json())["PRED"] == top["PRED"]
    assert "'now'" in str(top)
    assert "now" in top._repr_html_()
    assert str(next(small.parse(GOOD).fstructures())) == str(top)
    assert not fcg.Matrix()


def test_an_explanation(small):
    explanation = small.explain(sentence=BAD)
    assert not explanation
    assert explanation == fcg.Explanation(text=str(explanation), details=explanation.details)
    assert (explanation.details["kind"], explanation.repairs[0]) == ("ungrammatical", "Eva sover")
    assert "Eva sover" in explanation.text
    assert "Eva sover" in explanation._repr_html_()
    assert small.explain(GOOD)


@pytest.mark.parametrize("jobs", [1, 2, None])
def test_batches(small, jobs):
    both = [GOOD, BAD]
    assert list(map(bool, small.recognize_many(sentences=both, jobs=jobs))) == [True, False]
    assert list(map(bool, small.explain_many(sentences=both, jobs=jobs))) == [True, False]
    assert small.count_many(sentences=iter(both), jobs=jobs) == [1, 0]
    assert list(map(type, small.parse_many(sentences=both, jobs=jobs))) == [fcg.Tree, fcg.Verdict]
    assert [tree.is_fragments for tree in small.parse_many(both, robust=True)] == [False, True]

    trees = [UNKNOWN_TREE, INCOHERENT_TREE]
    verdicts = small.check_many(trees=trees, trust_words=True, functional=True, jobs=jobs)
    assert list(map(bool, verdicts)) == [True, False]


def test_tagged_input(small, tmp_path):
    token = fcg.Token(form="Ada", analyses=(fcg.Analysis(lemma="ada", tags=("NOUN",)),))
    form, ((lemma, tags),) = token
    assert (form, lemma, tags, fcg.Token("sover").analyses) == ("Ada", "ada", ("NOUN",), ())
    assert next(small.fstructures([token, "sover"]))["SUBJ PRED"] == "'ada'"

    (tmp_path / "one.conllu").write_text("1\tAda\tada\tNOUN\t_\t_\t0\troot\t_\t_\n\n")
    assert fcg.read_conllu(path=tmp_path / "one.conllu") == [[token]]


def test_pickles(small):
    tree = small.parse(GOOD)
    for answer in [small.recognize(BAD), small.explain(BAD), tree, tree.root, *tree.fstructures()]:
        assert str(pickle.loads(pickle.dumps(answer))) == str(answer)
    assert pickle.loads(pickle.dumps(small)).parse(GOOD) == tree


def test_errors(small, tmp_path):
    for error in [fcg.GrammarError, fcg.LoadError, fcg.InputError, fcg.Rejected]:
        assert issubclass(error, fcg.Error)
    assert issubclass(fcg.Error, Exception)
    assert issubclass(fcg.GrammarWarning, UserWarning)

    with pytest.raises(fcg.Rejected) as caught:
        small.parse(BAD)
    assert caught.value.verdict == fcg.Rejected(verdict=small.recognize(BAD)).verdict
    with pytest.raises(fcg.GrammarError):
        fcg.compile("start Missing;")
    with pytest.raises(fcg.LoadError):
        fcg.Grammar(small.to_bytes()[:100])
    with pytest.raises(FileNotFoundError):
        fcg.load("klingon")

    (tmp_path / "bad.conllu").write_text("1\tAda\n\n")
    with pytest.raises(fcg.InputError):
        fcg.read_conllu(tmp_path / "bad.conllu")
