"""Simulating outbreaks and selecting groups."""

from functools import partial

import EoN
import networkx as nx
import numpy as np
import pynetim
from cynetdiff.utils import networkx_to_ic_model

import wcycle_neo4j as wcy
from benchmarks.measuring import measure, require, side_by_side

RUNS, EON_RUNS = 10_000, 60
JUDGING = {"mu": 1, "runs": 20_000, "rng": 99}


def edges_with_chances(network, beta):
    chances = 1 - (1 - beta) ** network.weights
    return list(zip(network.sources.tolist(), network.targets.tolist(), chances.tolist(), strict=True))


def require_same_mean(ours, mean, runs, name):
    noise = ours.reached.std() * (1 / ours.runs + 1 / runs) ** 0.5
    require(abs(ours.mean - mean) < 4 * noise, f"the spread on {name}: {ours.mean} against {mean}")


def spread(inputs):
    """10,000 outbreaks at μ = 1 on all cores against CyNetDiff, which uses one"""
    for name, network in inputs.larger_five.items():
        group = wcy.top_group(wcy.wcycle(network))
        ours = measure(partial(wcy.spread, network, group, mu=1, runs=RUNS), 4)
        graph = nx.empty_graph(network.node_count)
        graph.add_weighted_edges_from(edges_with_chances(network, ours.result.beta), weight="activation_prob")
        model, _ = networkx_to_ic_model(graph, rng=1)
        peer = measure(partial(model.compute_marginal_gains, network.places_of(group).tolist(), [], RUNS), 2)
        require_same_mean(ours.result, peer.result[0], RUNS, name)
        yield {"network": name, **side_by_side(ours, peer)}


def _eon_outbreaks(graph, seeds):
    rng = np.random.default_rng(1)

    # Whole steps, as in WSIR; recovery comes after the step's infections.
    times = {
        "trans_time_fxn": lambda node, other: rng.geometric(graph.adj[node][other]["chance"]),
        "rec_time_fxn": lambda node: rng.geometric(0.5) + 0.5,
    }
    runs = (EoN.fast_nonMarkov_SIR(graph, **times, initial_infecteds=seeds) for _ in range(EON_RUNS))
    return np.mean([recovered[-1] for *_, recovered in runs])


def spread_eon(inputs):
    """one outbreak at μ = 0.5 against EoN's fast_nonMarkov_SIR"""
    for name, network in inputs.larger_five.items():
        group = wcy.top_group(wcy.wcycle(network))
        ours = measure(partial(wcy.spread, network, group, runs=RUNS), 2)
        graph = nx.empty_graph(network.node_count)
        graph.add_weighted_edges_from(edges_with_chances(network, ours.result.beta), weight="chance")
        peer = measure(partial(_eon_outbreaks, graph, network.places_of(group).tolist()))
        require_same_mean(ours.result, peer.result, EON_RUNS, name)
        each = ours._replace(seconds=ours.seconds / RUNS), peer._replace(seconds=peer.seconds / EON_RUNS)
        yield {"network": name, **side_by_side(*each)}


def select(inputs):
    """the default selection of 3% at μ = 1 against PyNetIM's IMM with ε = 0.1, both judged on other outbreaks"""
    for name, network in inputs.larger_five.items():
        ours = measure(partial(wcy.select_group, network, mu=1), 3)
        edges = edges_with_chances(network, ours.result.spread.beta)
        arcs = [(a, b) for a, b, _ in edges] + [(b, a) for a, b, _ in edges]
        graph = pynetim.IMGraph(arcs, [chance for *_, chance in edges] * 2, directed=True, renumber=False)
        peer = measure(partial(pynetim.IMMAlgorithm(graph, "IC", 0.1, random_seed=1).run, len(ours.result.nodes)))
        groups = ours.result.nodes, network.ids_at(list(peer.result))
        far, peers = (wcy.spread(network, group, **JUDGING).mean for group in groups)
        require(far >= peers, f"the selected group on {name}: {far} against {peers}")
        yield {"network": name, **side_by_side(ours, peer), "ours reach": far, "peer's reach": peers}


def select_directed(inputs):
    """50 nodes under each network's own cascade model against PyNetIM's IMM with ε = 0.1, judged on other outbreaks"""
    for name, model in (("NetHEPT", "cascade"), ("Wiki-Vote", "weighted-cascade")):
        network = inputs.directed(name)
        ours = measure(partial(wcy.select_group, network, 50, model=model), 3)
        sources, targets, chances = network.arcs
        if model != "cascade":
            chances = chances / np.bincount(targets, chances)[targets]
        arcs = list(zip(sources.tolist(), targets.tolist(), strict=True))
        graph = pynetim.IMGraph(arcs, chances.tolist(), directed=True, renumber=False)
        peer = measure(lambda graph=graph: pynetim.IMMAlgorithm(graph, "IC", 0.1, random_seed=1).run(50), 3)
        groups = ours.result.nodes, network.ids_at(list(peer.result))
        far, peers = (wcy.spread(network, group, model=model, runs=200_000, rng=99).mean for group in groups)
        require(far >= peers, f"the selected group on {name}: {far} against {peers}")
        yield {"network": name, **side_by_side(ours, peer), "ours reach": far, "peer's reach": peers}
