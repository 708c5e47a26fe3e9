"""Work that would take too long, or too much memory."""

import os
import signal
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from graphs import random_graph
from support import run_wcycle

import wcycle_neo4j as wcy
from wcycle_neo4j.indicators import source_sampling
from wcycle_neo4j.runtime import memory

GRAPH = random_graph(400, 1200, seed=1)
GRAPH.add_edges_from(((0, f"leaf{leaf}") for leaf in range(150)), weight=1)
NETWORK = wcy.Network.from_networkx(GRAPH)


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(source_sampling, "MOST_EXACT_WORK", 1000)
    return lambda work: monkeypatch.setattr(source_sampling, "SAMPLED_WORK", work)


@pytest.mark.parametrize(("indicator", "work"), [("wbc", 1e6), ("rw2", 4000)])
def test_an_estimate_is_unbiased_said_and_recorded(impatient, caplog, indicator, work):
    impatient(work)
    exact = wcy.scores(NETWORK, indicator, exact=True)
    assert (exact.attrs["options"][indicator]["exact"], caplog.text) == (True, "")
    estimates = [wcy.scores(NETWORK, indicator, rng=seed) for seed in range(150)]
    details = estimates[0].attrs["options"][indicator]
    assert not details["exact"]
    assert details["sources"] < details["of_sources"] / 3
    assert f"{indicator} is estimated from {details['sources']} of" in caplog.text
    top = exact[indicator].nlargest(20).index
    values = np.array([estimate[indicator][top] for estimate in estimates])
    assert (abs(values.mean(axis=0) - exact[indicator][top]) < 4 * values.std(axis=0) / 150**0.5).all()


def test_the_stored_record_says_so_and_an_exact_evaluation_leaves_it(impatient, db, name):
    impatient(1e6)
    db.import_network(NETWORK, name)
    db.score(name, "wbc")
    assert db.scores(name).attrs["options"]["wbc"]["exact"] is False
    evaluation = db.evaluate(name, exact=True, selected=False, protection=False, stability=False, runs=2)
    assert evaluation.settings["scores"]["wbc"]["exact"] is True
    assert db.scores(name).attrs["options"]["wbc"]["exact"] is False


def test_an_evaluation_estimates_or_leaves_out_and_says_so(impatient, monkeypatch, tmp_path):
    impatient(1.5e7)
    monkeypatch.setattr("wcycle_neo4j.evaluation.study.MOST_NODES", 100)
    settings = {"scores": wcy.scores(NETWORK, exact=True), "top": "60%", "stability": False, "runs": 2}
    quick, exact = (wcy.evaluate(NETWORK, exact=exact, **settings) for exact in (False, True))
    assert sum("`exact=True`" in note for note in quick.notes) == 5
    assert set(exact) - set(quick) == {"spread_by_step", "protected_group"}
    assert "The spread step by step is left out" in wcy.write_report(quick, tmp_path).read_text(encoding="utf-8")
    assert not any("exact" in note for note in exact.notes)
    estimated, true = (result["comparison"].set_index("group")["distance"] for result in (quick, exact))
    assert true.pop("selected") > 0
    assert estimated.to_dict() == pytest.approx(true.to_dict(), rel=0.1)
    assert estimated.to_dict() != true.to_dict()


def test_the_memory_for_delays_is_counted_once_it_is_known(monkeypatch):
    """A long infectious time gives each arc dozens of delays, which the size of the network does not show."""
    monkeypatch.setattr(memory, "_TRIFLE", 0)
    monkeypatch.setattr("wcycle_neo4j.spreading.simulator.thread_count", lambda: 2)
    monkeypatch.setattr(memory, "free_memory", lambda: 200 * NETWORK.arc_count)
    outbreak = wcy.spread(NETWORK, [0], beta=0.01, mu=0.01, runs=64)
    with pytest.raises(wcy.WCycleError, match=r"step by step along .* needs about"):
        outbreak.by_step.sum()


def test_a_graph_too_large_for_memory_is_refused_with_the_size(monkeypatch, db, name):
    db.import_network(NETWORK, name)
    monkeypatch.setattr(memory, "_TRIFLE", 0)
    monkeypatch.setattr(memory, "free_memory", lambda: 1000)
    for work in (wcy.scores, lambda graph: wcy.spread(graph, [0]), wcy.select_group, lambda _: db.network(name)):
        with pytest.raises(wcy.WCycleError, match=r"needs about [\d.]+ GB of memory"):
            work(NETWORK)


def test_deep_and_wide_shapes_need_no_recursion():
    size = 50_000
    ring = wcy.scores(nx.cycle_graph(size), "wcycle,wc,rw2", basis="max-tree")
    assert ring.drop_duplicates().values.tolist() == [[size, 2, 0]]
    assert wcy.scores(nx.star_graph(size))["wbc"][0] == size * (size - 1) / 2
    assert wcy.scores(nx.path_graph(size))["wbc"][7] == 7 * (size - 8)
    assert wcy.select_group(nx.path_graph(size), 1, beta=1, precision=0.5).spread.mean == size


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_ctrl_c_ends_a_step_that_python_cannot_interrupt():
    code = """if True:
        import numba
        from wcycle_neo4j.cli.app import run_script

        @numba.njit("f8(f8)", nogil=True)
        def endless(x):
            while x >= 0:
                x = (x + 1) % 7
            return x

        def command():
            print("started", flush=True)
            endless(0.0)

        run_script(command)"""
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        try:
            child.stdout.readline()
            child.send_signal(signal.SIGINT)
            assert b"Interrupted" in child.communicate(timeout=60)[1]
        finally:
            child.kill()
    assert child.returncode == 130


def test_kernels_compile_once_with_a_notice_and_outside_the_package(tmp_path):
    arguments = ["run", "--sample", "--no-write", "--indicators", "wd"]
    first, second = (
        run_wcycle(*arguments, env={"WCYCLE_CACHE": str(tmp_path), "NUMBA_CACHE_DIR": ""}) for _ in range(2)
    )
    assert first.stderr.count("Compiling") == 1
    assert "Compiling" not in second.stderr
    assert list((tmp_path / "kernels").rglob("*.nbc"))
