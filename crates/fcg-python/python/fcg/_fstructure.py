from __future__ import annotations

import reprlib
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._native import PlainFStructure
    from ._tree import Node


class Matrix(Mapping[str, Any]):
    """An attribute-value matrix, a set, or both.

    A value is a str or a Matrix; a shared one is one object. A key may be a path, such as
    `"XCOMP SUBJ"`, in which a number picks a member of a set, from 1. `members` holds a set's
    members in the sentence's order, and `nodes` the tree's nodes that have this matrix.
    """

    def __init__(self) -> None:
        self._features: dict[str, str | Matrix] = {}
        self.members: tuple[str | Matrix, ...] = ()
        self.nodes: tuple[Node, ...] = ()

    def __getitem__(self, path: str) -> Any:  # noqa: ANN401 (a union would need a cast at every step)
        if not isinstance(path, str) or not path.strip():
            raise KeyError(path)
        value: str | Matrix = self
        for step in path.split():
            if isinstance(value, Matrix) and step in value._features:
                value = value._features[step]
            elif (
                isinstance(value, Matrix)
                and step.isdecimal()
                and 1 <= int(step) <= len(value.members)
            ):
                value = value.members[int(step) - 1]
            else:
                raise KeyError(path)
        return value

    def __iter__(self) -> Iterator[str]:
        return iter(self._features)

    def __len__(self) -> int:
        return len(self._features)

    def __bool__(self) -> bool:
        return bool(self._features or self.members)

    # Matrices may form cycles, and two with the same content may be different functions.
    __eq__ = object.__eq__
    __hash__ = object.__hash__

    @reprlib.recursive_repr()
    def __repr__(self) -> str:
        rows = [
            f"{name} {value if isinstance(value, str) else repr(value)}"
            for name, value in self._features.items()
        ]
        if self.members:
            rows.append("{" + ", ".join(map(str, self.members)) + "}")
        return f"[{', '.join(rows)}]"


class FStructure(Matrix):
    """The matrix of a tree's top node. It prints, and draws itself in a notebook, with its shared
    parts tagged.
    """

    def __init__(self, plain: PlainFStructure, nodes: tuple[Node, ...]) -> None:
        super().__init__()
        self._plain, self._tree_nodes = plain, nodes
        matrices = [self, *(Matrix() for _ in plain["matrices"][1:])]

        def resolved(value: str | int) -> str | Matrix:
            return value if isinstance(value, str) else matrices[value]

        for matrix, (features, members, indices) in zip(matrices, plain["matrices"], strict=True):
            matrix._features = {name: resolved(value) for name, value in features}
            matrix.members = tuple(map(resolved, members))
            matrix.nodes = tuple(nodes[index] for index in indices)

    def to_json(self) -> str:
        """One JSON object, as the command line writes it."""
        return self._plain["json"]

    def __str__(self) -> str:
        return self._plain["text"]

    def _repr_html_(self) -> str:
        return self._plain["html"]

    def __reduce__(self) -> tuple[Any, ...]:
        return FStructure, (self._plain, self._tree_nodes)
