"""Finds and reads corpora and t-structures, and makes word-order errors from gold trees."""

import os
import random
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

NEGATIONS = {"inte", "ikke", "aldrig"}
SUBORDINATORS = {"om", "när", "innan", "hvis", "når"}
FRONTED_ADVERBS = {"då", "nu", "därför", "sedan", "här", "dessutom", "ibland"}
FRONTED_ADVERBS |= {"derfor", "her", "desuden"}
# The most words that `verb_moves` takes a verb to the left.
FARTHEST_MOVE = 4


@dataclass
class Word:
    """A line of CoNLL-U."""

    columns: list[str]

    @property
    def form(self) -> str:
        return self.columns[1]

    @property
    def lemma(self) -> str:
        return self.columns[2]

    @property
    def upos(self) -> str:
        return self.columns[3]

    @property
    def is_stts_punctuation(self) -> bool:
        return self.columns[4].startswith("$")

    @property
    def is_finite(self) -> bool:
        return "VerbForm=Fin" in self.columns[5]

    @property
    def head(self) -> int:
        """Counted from 0, so the root's is -1."""
        return int(self.columns[6]) - 1

    @property
    def relation(self) -> str:
        return self.columns[7]

    @property
    def has_space_after(self) -> bool:
        return "SpaceAfter=No" not in self.columns[9]

    def respelled(self, form: str) -> "Word":
        return Word([self.columns[0], form, *self.columns[2:]])


@dataclass
class Node:
    """A node of a t-structure, over the words from `start` up to `end`."""

    position: str
    start: int
    end: int
    daughters: list["Node"]


Sentence = list[Word]


def find(name: str) -> Path:
    """The file of that name, or else the one in the data folder."""
    places = [Path(name)]
    if shared := os.environ.get("FCG_SHARED"):
        places.append(Path(shared, "data", name))
    for place in places:
        if place.is_file():
            return place
    sys.exit(f"{name} is neither a file nor in $FCG_SHARED/data; see docs/accuracy.md")


def read_conllu(text: str) -> list[Sentence]:
    blocks = (
        [Word(line.split("\t")) for line in block.splitlines() if re.match(r"\d+\t", line)]
        for block in text.split("\n\n")
    )
    return [block for block in blocks if block]


def spelled(sentence: Sentence) -> str:
    return " ".join(word.form.replace(" ", "_") for word in sentence)


def tags_only(sentence: Sentence) -> str:
    """The sentence as CoNLL-U with nothing of its gold syntax left."""
    rows = (
        [str(number), word.form.replace(" ", "_"), *word.columns[2:6], *"____"]
        for number, word in enumerate(sentence, 1)
    )
    return "".join("\t".join(row) + "\n" for row in rows) + "\n"


def read_tree(line: str) -> Node:
    stack = [Node("", 0, 0, [])]
    words = 0
    for opening, closing in re.findall(r"(\([^\s()]*)|(\))|[^\s()]+", line):
        if opening:
            stack.append(Node(opening.partition(":")[2], words, words, []))
        elif closing:
            node = stack.pop()
            node.end = words
            stack[-1].daughters.append(node)
        else:
            words += 1
    return stack[0].daughters[0]


def top_down(tree: Node) -> list[Node]:
    nodes = [tree]
    for node in nodes:
        nodes.extend(node.daughters)
    return nodes


def dependents(sentence: Sentence, head: int, *relations: str) -> list[int]:
    return [
        index
        for index, word in enumerate(sentence)
        if word.head == head and word.relation.split(":")[0] in relations
    ]


def extent(sentence: Sentence, head: int) -> range:
    """From the first to the last word that depends on `head`, at any depth."""
    parts = [extent(sentence, index) for index, word in enumerate(sentence) if word.head == head]
    parts.append(range(head, head + 1))
    return range(min(part.start for part in parts), max(part.stop for part in parts))


def verb_and_subject(sentence: Sentence, head: int) -> tuple[int, int] | None:
    """The finite verb and the first subject of the clause that `head` heads."""
    chain = [head, *dependents(sentence, head, "aux", "cop")]
    verbs = [index for index in chain if sentence[index].is_finite]
    subjects = dependents(sentence, head, "nsubj", "expl")
    return (min(verbs), subjects[0]) if verbs and subjects else None


def root(sentence: Sentence) -> int:
    return next(index for index, word in enumerate(sentence) if word.head < 0)


def moved(sentence: Sentence, word: int, after: int) -> Sentence:
    crossed = sentence[word + 1 : after + 1]
    return [*sentence[:word], *crossed, sentence[word], *sentence[after + 1 :]]


def word_order_errors(sentence: Sentence) -> Iterator[tuple[str, Sentence]]:
    """Moves one finite verb or negation to where Swedish and Danish do not allow it."""
    for head, word in enumerate(sentence):
        if not (clause := verb_and_subject(sentence, head)):
            continue
        verb = clause[0]
        subject = extent(sentence, clause[1])
        adverbs = dependents(sentence, head, "advmod")
        negations = [index for index in adverbs if sentence[index].form in NEGATIONS]
        marks = {sentence[index].form.lower() for index in dependents(sentence, head, "mark")}

        if word.head < 0 and not marks and verb > 0:
            adverbials = dependents(sentence, head, "obl", "advcl")
            has_fronted = any(index < verb for index in adverbials)
            has_fronted |= sentence[verb - 1].form.lower() in FRONTED_ADVERBS
            if subject.start == verb + 1 and has_fronted:
                yield "verb third", moved(sentence, verb, subject.stop - 1)
            if subject.stop == verb and verb + 1 in negations:
                yield "negation before a main clause's verb", moved(sentence, verb, verb + 1)
            if subject.stop == verb and verb + 1 == head and word.upos == "VERB":
                yield "auxiliary after its verb", moved(sentence, verb, head)
        elif verb - 1 in negations and (word.relation == "acl:relcl" or marks & SUBORDINATORS):
            yield "negation after a subordinate clause's verb", moved(sentence, verb - 1, verb)


def verb_moves(sentence: Sentence) -> Iterator[Sentence]:
    """Moves one finite verb a few words left or one right, but not first or over punctuation."""
    for verb, word in enumerate(sentence):
        if not word.is_finite or verb == 0:
            continue
        rest = [*sentence[:verb], *sentence[verb + 1 :]]
        for place in range(max(verb - FARTHEST_MOVE, 1), min(verb + 2, len(sentence))):
            crossed = rest[min(place, verb) : max(place, verb)]
            if crossed and all(other.upos != "PUNCT" for other in crossed):
                yield [*rest[:place], word, *rest[place:]]


def shuffles(sentence: Sentence, chance: random.Random) -> Iterator[Sentence]:
    """Three random orders of a plain sentence of 7 to 15 words."""
    *words, stop = sentence
    is_plain = stop.form == "." and all(word.upos != "PUNCT" for word in words)
    if not is_plain or not 7 <= len(words) <= 15:
        return
    if words[0].upos != "PROPN" and not words[0].lemma[:1].isupper():
        words[0] = words[0].respelled(words[0].form.lower())
    for _ in range(3):
        first, *rest = chance.sample(words, len(words))
        yield [first.respelled(first.form[0].upper() + first.form[1:]), *rest, stop]
