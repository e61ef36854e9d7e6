from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, TypeAlias

from . import _native


class Analysis(NamedTuple):
    """What a tagger says of a token: its lemma, and tags such as `NOUN` and `Number=Sing`."""

    lemma: str
    tags: Sequence[str]


class Token(NamedTuple):
    """A word with its alternative analyses, for the grammar's tag mappings."""

    form: str
    analyses: Sequence[Analysis] = ()


Sentence: TypeAlias = str | Sequence[str | Token]
"""A text for the grammar's tokenizer, or words that are already cut."""


def read_conllu(path: str | os.PathLike[str]) -> list[list[Token]]:
    """Reads the sentences of a CoNLL-U or CoNLL-U Plus file, however it was saved. Raises
    InputError.
    """
    return [
        [
            Token(form, tuple(Analysis(lemma, tuple(tags)) for lemma, tags in analyses))
            for form, analyses in sentence
        ]
        for sentence in _native.read_conllu(os.fspath(path), Path(path).read_bytes())
    ]
