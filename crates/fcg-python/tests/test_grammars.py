import doctest
import errno
from pathlib import Path

import pytest

import fcg


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("swedish", "Hann du inte träffa Peter?", "Inte du träffa hann Peter?"),
        ("danish", "I dag kommer han ikke.", "I dag han ikke kommer."),
        ("german", "Heute hat er das Buch gelesen.", "Heute er gelesen das Buch hat."),
    ],
)
def test_built_in_grammars(name, good, bad):
    assert name in fcg.built_in_grammars()
    assert list(map(bool, fcg.load(name).recognize_many([good, bad]))) == [True, False]


def test_the_example_of_the_package():
    assert tuple(doctest.testmod(fcg)) == (0, 3)


def test_sources_and_tables_give_the_same_grammar(source, tmp_path):
    (tmp_path / "g.fcg").write_text(source, encoding="utf-16")
    compiled = fcg.load(tmp_path / "g.fcg")
    compiled.save(tmp_path / "g.fcgb")
    assert fcg.load(tmp_path / "g.fcgb").to_bytes() == fcg.compile(source, path="g.fcg").to_bytes()
    assert len(fcg.compile(source, strip=True).to_bytes()) < len(compiled.to_bytes())


def test_a_grammar_can_extend_a_built_in_one():
    grammar = fcg.compile('include swedish; word "blörk": SA;', basic=True)
    assert "(SA:" in str(grammar.parse("Hon kommer blörk."))


def test_errors_carry_the_diagnostics():
    with pytest.raises(fcg.GrammarError, match=r"(?s)mine\.fcg:2:11.*did you mean `Noun`"):
        fcg.compile('category Noun;\nword "x": Nuon;', path="mine.fcg")
    with pytest.raises(FileNotFoundError, match="swedish"):
        fcg.load("sweedish")


def test_warnings_are_warnings(source):
    with pytest.warns(fcg.GrammarWarning, match="Spare"):
        fcg.compile(source + 'category Spare; word "x": Spare;')


def test_damaged_tables_are_refused(grammar, tmp_path):
    (tmp_path / "cut.fcgb").write_bytes(grammar.to_bytes()[:-1])
    with pytest.raises(fcg.LoadError, match=r"cut\.fcgb.*truncated"):
        fcg.load(tmp_path / "cut.fcgb")


def test_start_and_basic(grammar):
    assert fcg.Grammar(grammar.to_bytes(), start="Compound").recognize("bok bok")
    assert not grammar.recognize("sover Eva Eva Eva nu Eva")
    assert not grammar.recognize("läser Eva")
    assert fcg.Grammar(grammar.to_bytes(), basic=True).recognize("läser Eva")
    with pytest.raises(ValueError, match="Nope"):
        fcg.Grammar(grammar.to_bytes(), start=["S", "Nope"])


def test_built_in_grammars_give_fstructures():
    swedish = next(fcg.load("swedish").fstructures("Hann du inte träffa Peter?"))
    assert swedish["SUBJ"] is swedish["XCOMP SUBJ"]
    german = next(fcg.load("german").fstructures("Das Gericht wird den Antrag ablehnen."))
    assert ("den", "Antrag") in [node.words for node in german["OBJ"].nodes]


def test_only_fragments_are_projected_robustly():
    german = fcg.load("german")
    assert next(german.parse("Heute er wird ablehnen .", robust=True).fstructures())
    with pytest.raises(fcg.Rejected):
        next(german.parse("Er wird ablehnen .", robust=True).fstructures())


def test_a_file_that_cannot_be_read_raises_as_open_does(tmp_path):
    missing = tmp_path / "missing.fcg"
    with pytest.raises(FileNotFoundError) as raised:
        fcg.load(missing)
    assert (raised.value.errno, raised.value.filename) == (errno.ENOENT, str(missing))


def test_only_a_bare_str_names_a_built_in_grammar(source, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for path in ("./danish", Path("danish")):
        with pytest.raises(FileNotFoundError):
            fcg.load(path)

    Path("danish").write_text(source, encoding="utf-8")
    assert fcg.load("danish").to_bytes() == fcg.compile(source, path="danish").to_bytes()
