"""Recognizes a job's sentences with NLTK's left-corner parser; prints the CPU time and the
verdicts.
"""

import sys
import time
from pathlib import Path

from nltk import CFG, Nonterminal, Production
from nltk.parse.chart import LeftCornerChartParser


def main(job: Path) -> None:
    rows = [line.split() for line in job.read_text(encoding="utf-8").splitlines()]
    start = Nonterminal(rows[0][1])
    words = {row[1]: row[2] for row in rows if row[0] == "word"}
    rules = [
        Production(
            Nonterminal(row[1]), [words.get(symbol, Nonterminal(symbol)) for symbol in row[2:]]
        )
        for row in rows
        if row[0] == "rule"
    ]
    parser = LeftCornerChartParser(CFG(start, rules), max_time=None)

    def accepts(sentence: list[str]) -> bool:
        try:
            chart = parser.chart_parse(sentence)
        except ValueError:  # an unknown word
            return False
        return any(
            True for _ in chart.select(start=0, end=len(sentence), lhs=start, is_complete=True)
        )

    began = time.process_time()
    verdicts = [accepts(row[1:]) for row in rows if row[0] == "sentence"]
    print(time.process_time() - began, "".join(str(int(verdict)) for verdict in verdicts))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
