"""A real Dask scheduler, with workers in processes of their own."""

import json
import os
import pickle

import pandas as pd
import psutil
import pytest
from distributed import Client, LocalCluster
from graphs import random_graph
from support import run_wcycle

import wcycle_neo4j as wcy
from wcycle_neo4j.runtime import cluster, progress
from wcycle_neo4j.selection.held import HeldBlocks, together

pytestmark = pytest.mark.slow

NETWORK = wcy.Network.from_networkx(random_graph(700, 4000, seed=1))
SETTINGS = {"indicators": "wcycle,wbc,rw2", "basis": "ensemble", "walks": 300, "rng": 3}


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as workers,
        Client(workers, set_as_default=False) as connected,
    ):
        yield connected


def await_two_workers(client):
    """Dask usually restarts a killed worker, but not always."""
    try:
        client.wait_for_workers(2, timeout=20)
    except TimeoutError:
        client.cluster.scale(len(client.cluster.workers) + 1)
        client.wait_for_workers(2, timeout=60)


def pieces_done(client):
    return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def test_results_equal_the_local_ones(client):
    for work in (
        lambda **where: wcy.scores(NETWORK, "wbc", **where),
        lambda **where: wcy.scores(NETWORK, "rw2", **where),
        lambda **where: wcy.wcycle(NETWORK, "ensemble", walks=300, **where).to_frame(),
        lambda **where: pd.DataFrame(wcy.spread(NETWORK, [0, 1], runs=2000, **where).reached),
        lambda **where: wcy.select_group(NETWORK, 3, precision=0.1, **where).comparison,
        lambda **where: wcy.select_group(NETWORK, 3, model="threshold", within=2, precision=0.1, **where).comparison,
        lambda **where: wcy.protect_group(NETWORK, 1, sources=[0], precision=0.5, **where).comparison,
    ):
        expected, before = work(), pieces_done(client)
        pd.testing.assert_frame_equal(work(scheduler=client), expected, check_exact=True)
        assert pieces_done(client) > before


@pytest.mark.parametrize("model", [{"mu": 1}, {"mu": 0.5}, {"within": 1}])
def test_workers_hold_the_sample_and_choose_the_same_group(client, monkeypatch, model):
    settings = {"top": 4, "precision": 0.1, **model}
    expected = wcy.select_group(NETWORK, **settings)
    monkeypatch.setattr("wcycle_neo4j.selection.sample._LEAST_REMOTE_WORK", 0)
    held = []
    monkeypatch.setattr(
        "wcycle_neo4j.selection.sample.together", lambda blocks: held.append(blocks) or together(blocks)
    )
    assert wcy.select_group(NETWORK, scheduler=client, **settings).members.equals(expected.members)
    assert held


def test_each_worker_adds_its_memory_to_the_sample(client, monkeypatch):
    monkeypatch.setattr("wcycle_neo4j.selection.sample._LEAST_REMOTE_WORK", 0)
    settings = {"top": 2, "precision": 1e-6, "memory": 0.003}
    alone, shared = (wcy.select_group(NETWORK, scheduler=where, **settings).settings for where in (None, client))
    assert shared["outbreaks"] == 2 * alone["outbreaks"]


def test_a_worker_that_dies_with_part_of_the_sample_changes_nothing(client, monkeypatch):
    expected, cover = wcy.select_group(NETWORK, 4, precision=0.1), HeldBlocks.cover
    victims = [psutil.Process(next(iter(client.run(os.getpid).values())))]

    def cover_and_kill(blocks, node, covered, gains):
        if len(covered[1]) == 2 and victims:
            victims.pop().kill()
        cover(blocks, node, covered, gains)

    monkeypatch.setattr("wcycle_neo4j.selection.sample._LEAST_REMOTE_WORK", 0)
    monkeypatch.setattr(HeldBlocks, "cover", cover_and_kill)
    assert wcy.select_group(NETWORK, 4, precision=0.1, scheduler=client).members.equals(expected.members)
    assert not victims
    await_two_workers(client)


def test_an_evaluation_sends_the_graph_once(client, monkeypatch):
    sent, broadcast = [], cluster.Cluster._broadcast
    monkeypatch.setattr(cluster.Cluster, "_broadcast", lambda self, value: sent.append(value) or broadcast(self, value))
    settings = {"scores": wcy.scores(NETWORK), "selected": False, "stability": False, "protection": False}
    remote = wcy.evaluate(NETWORK, scheduler=client.scheduler.address, **settings)
    assert remote["spread_by_beta"].equals(wcy.evaluate(NETWORK, **settings)["spread_by_beta"])
    weights = NETWORK.adjacency.weights.tobytes()
    assert [weights in pickle.dumps(value) for value in sent].count(True) == 1 < len(sent)


@pytest.mark.parametrize("killed", [1, 2], ids=["one", "all, with every copy of the graph"])
def test_a_worker_killed_on_the_way_changes_nothing(client, monkeypatch, killed):
    expected, advance = wcy.scores(NETWORK, **SETTINGS), progress.Task.advance
    await_two_workers(client)
    pids = list(client.run(os.getpid).values())[:killed]
    victims = list(map(psutil.Process, pids))

    def advance_and_kill(step, amount=1):
        advance(step, amount)
        while step.description == "Betweenness" and victims:
            assert step.done < step.total / 2
            victims.pop().kill()

    monkeypatch.setattr(progress.Task, "advance", advance_and_kill)
    pd.testing.assert_frame_equal(wcy.scores(NETWORK, scheduler=client, **SETTINGS), expected, check_exact=True)
    assert set(pids).isdisjoint(client.run(os.getpid).values())


def test_the_command_line_takes_an_address(client):
    await_two_workers(client)
    before, arguments = pieces_done(client), ["run", "--sample", "--no-write", "--by", "wbc", "--format", "json"]
    assert json.loads(run_wcycle(*arguments, "--scheduler", client.scheduler.address).stdout)[0]["id"] == "Valjean"
    assert pieces_done(client) > before


def test_no_scheduler_and_no_workers_are_said_plainly(monkeypatch):
    monkeypatch.setattr(cluster, "_WAIT_SECONDS", 1)
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as idle:
        address = idle.scheduler_address
        with pytest.raises(wcy.WCycleError, match="needs running workers"):
            wcy.scores(NETWORK, "wbc", scheduler=address)
    with pytest.raises(wcy.WCycleError, match="Cannot reach a Dask scheduler"):
        wcy.scores(NETWORK, "wbc", scheduler=address)
