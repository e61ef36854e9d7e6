import pickle
import signal
import sys
import threading

import dask.bag
import pytest
from distributed import Client, LocalCluster

import fcg

SENTENCES = ["nu läser Eva bok", "Eva sover", "sover bok bok bok", "sover Ada"] * 25
SLOW = "sover" + " bok" * 20


@pytest.mark.parametrize("jobs", [1, 3, None])
def test_batches_agree_with_single_calls(grammar, jobs):
    assert grammar.recognize_many(SENTENCES, jobs=jobs) == [
        grammar.recognize(one) for one in SENTENCES
    ]
    assert grammar.count_many(iter(SENTENCES), jobs=jobs) == [1, 0, 2, 0] * 25
    assert grammar.explain_many(SENTENCES[:4], jobs=jobs) == [
        grammar.explain(one) for one in SENTENCES[:4]
    ]
    trees = grammar.parse_many(SENTENCES, jobs=jobs)
    assert trees[:2] == [grammar.parse(SENTENCES[0]), grammar.recognize(SENTENCES[1])]
    assert list(map(bool, grammar.check_many(filter(None, trees), jobs=jobs))) == [True] * 50


def test_an_item_past_a_limit_does_not_stop_the_others(grammar):
    long = "bok " * 5000
    first, second = grammar.count_many([long, "sover Eva"])
    assert (first.kind, second) == ("limit", 1)
    with pytest.raises(fcg.Rejected, match="limit"):
        grammar.count(long)
    with pytest.raises(fcg.Rejected, match="limit"):
        next(grammar.trees(long))


def test_a_str_is_no_batch(grammar):
    with pytest.raises(TypeError):
        grammar.recognize_many("sover Eva")


def test_a_batch_releases_the_gil(grammar):
    has_run, seen, interval = [], [], sys.getswitchinterval()

    def work():
        seen.append(any(grammar.count_many([SLOW]) and has_run for _ in range(10_000)))

    worker = threading.Thread(target=work)
    # The interpreter now never takes the GIL from the worker, so this thread runs only if it is
    # given up.
    sys.setswitchinterval(1000)
    try:
        worker.start()
        has_run.append(True)
        worker.join()
    finally:
        sys.setswitchinterval(interval)
    assert seen == [True]


@pytest.mark.skipif(sys.platform == "win32", reason="needs an interval timer")
def test_a_batch_can_be_interrupted(grammar):
    old = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 1)
    try:
        with pytest.raises(KeyboardInterrupt):
            grammar.count_many([SLOW] * 500_000, jobs=2)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, old)


def test_everything_pickles(grammar):
    def copied(value):
        return pickle.loads(pickle.dumps(value))

    assert copied(fcg.Grammar(grammar.to_bytes(), start="Compound")).recognize("bok bok")
    assert copied(fcg.Grammar(grammar.to_bytes(), basic=True)).recognize("läser Eva")
    tree = grammar.parse(["sover", fcg.Token("båten", [fcg.Analysis("båt", ["NOUN"])])])
    assert copied(tree) == tree
    assert copied(tree.root.daughters[1]).word == "båten"
    fstructure = copied(next(copied(tree).fstructures()))
    assert fstructure["SUBJ PRED"] == "'båt'"
    assert fstructure["SUBJ"] is fstructure["TOPIC"]
    for value in [grammar.recognize("Eva"), grammar.explain("Eva sover")]:
        assert copied(value) == value
    assert copied(fcg.Rejected(grammar.recognize("Ada"))).verdict.kind == "unknown-word"


def test_a_dask_cluster_needs_no_code_of_ours(grammar):
    over_loopback = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "worker_dashboard_address": "127.0.0.1:0",
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **over_loopback) as cluster,
        Client(cluster) as client,
    ):
        corpus = dask.bag.from_sequence(SENTENCES, npartitions=4)
        assert corpus.map_partitions(grammar.parse_many).compute() == grammar.parse_many(SENTENCES)
        assert corpus.map(grammar.count).sum().compute() == 75
        with pytest.raises(fcg.Rejected, match="Ada"):
            client.submit(grammar.parse, "sover Ada").result()
