"""Networks in time."""

import json
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.csv

import wcycle_neo4j as wcy
from benchmarks.measuring import measure, measure_python, side_by_side
from benchmarks.spreading import require_same_mean

RUNS, PEER_RUNS = 10_000, 300
SETTINGS = (
    ("hospital", 0.002, None),
    ("hospital", 0.01, "1d"),
    ("high_school_2012", 0.015, None),
    ("high_school_2012", 0.03, "2d"),
)
READ_AND_CHOOSE = """
import json, sys, time
import wcycle_neo4j as wcy
started = time.perf_counter()
network = wcy.read_network(sys.argv[1], time="time", directed=False)
read = time.perf_counter()
chosen = getattr(wcy, sys.argv[2])(network, 100, duration=sys.argv[3] or None)
reach = chosen.comparison.set_index("group")["spread"]
print(json.dumps({"reading s": read - started, "ours": reach.iloc[0], "random": reach["random"]}))
"""


def spread_timed(inputs):
    """one outbreak without recovery against Raphtory's temporal_SEIR, which is given each contact both ways"""
    from raphtory import Graph, algorithms

    for name, beta, _ in SETTINGS[::2]:
        network, graph = inputs.timed(name), Graph()
        group = wcy.top_group(wcy.scores(network, "wd")["wd"], 5)
        for source, target, _, time in network.to_pandas().itertuples(index=False):
            graph.add_edge(int(time), source, target)
            graph.add_edge(int(time), target, source)
        ours = measure(partial(wcy.spread, network, group, beta=beta, runs=RUNS), 3)
        outbreak = partial(algorithms.temporal_SEIR, graph, group, beta, 0)
        peer = measure(lambda run=outbreak: np.mean([len(run(rng_seed=seed)) for seed in range(PEER_RUNS)]))
        require_same_mean(ours.result, peer.result, PEER_RUNS, name)
        each = ours._replace(seconds=ours.seconds / RUNS), peer._replace(seconds=peer.seconds / PEER_RUNS)
        yield {"network": name, **side_by_side(*each)}


def choose_timed(inputs):
    """five nodes for each question, beside the strongest; judged on other outbreaks"""
    for choose in (wcy.select_group, wcy.protect_group):
        choose(inputs.timed("hospital"), 1, beta=0.001, duration="1h")
    for name, beta, duration in SETTINGS:
        network, model = inputs.timed(name), {"beta": beta, "duration": duration}
        seeds, guard = (
            measure(partial(choose, network, 5, **model)) for choose in (wcy.select_group, wcy.protect_group)
        )
        judged = partial(wcy.spread, network, runs=100_000, rng=99, **model)
        strongest = wcy.top_group(wcy.scores(network, "wd")["wd"], 5)
        yield {
            "network": name,
            **model,
            "select s": seeds.seconds,
            "reach": judged(seeds.result.nodes).mean,
            "strongest reach": judged(strongest).mean,
            "protect s": guard.seconds,
            "left": judged(None, protected=guard.result.nodes).mean,
            "strongest leave": judged(None, protected=strongest).mean,
        }


def timed_large(inputs):
    """a process that reads contacts among 100,000 nodes, over 30 days and in no order, and chooses 100"""
    for count in (inputs.edges // 10, inputs.edges):
        rng, path = np.random.default_rng(1), inputs.scratch / "contacts.csv"
        ends = {"source": rng.integers(100_000, size=count), "target": (100_000 * rng.random(count) ** 2).astype(int)}
        pyarrow.csv.write_csv(pa.table(ends | {"time": 1_700_000_000 + rng.integers(30 * 86_400, size=count)}), path)
        for choose, duration in (("select_group", ""), ("select_group", "7d"), ("protect_group", "")):
            run = measure_python("-c", READ_AND_CHOOSE, path, choose, duration)
            asked = {"contacts": count, "question": choose, "duration": duration}
            yield asked | {"s": run.seconds, "MB": round(run.megabytes), **json.loads(run.result)}
