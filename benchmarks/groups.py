"""How good the groups are."""

import time

import numpy as np

import wcycle_neo4j as wcy

JUDGING = {"runs": 10_000, "rng": 99}


def jaccard(first, second):
    return len(set(first) & set(second)) / len(set(first) | set(second))


def three_ways(inputs):
    """the top 3% by each method; its spread in 10,000 other outbreaks, and its overlap after shuffling the rows"""
    for name, network in inputs.paper.items():
        shuffled = wcy.Network.from_pandas(network.to_pandas().sample(frac=1, random_state=1))
        methods = {
            "paton": lambda graph: wcy.top_group(wcy.wcycle(graph)),
            "ensemble": lambda graph: wcy.top_group(wcy.wcycle(graph, "ensemble")),
            "select": lambda graph: wcy.select_group(graph).nodes,
        }
        for method, choose in methods.items():
            other = choose(shuffled)
            started = time.perf_counter()
            group = choose(network)
            seconds = time.perf_counter() - started
            reached = wcy.spread(network, group, **JUDGING).mean
            yield {"network": name, "method": method, "s": seconds, "spread": reached, "overlap": jaccard(group, other)}
        chance = wcy.evaluate(network, selected=False, protection=False, stability=False, **JUDGING)[
            "comparison"
        ].set_index("group")
        yield {"network": name, "method": "random", "spread": chance["spread"]["random"]}


def budgets(inputs):
    """a selection at each cost of Figure 10, against the indicator's group that has that cost"""
    for name, network in inputs.paper.items():
        points = wcy.evaluate(network, selected=False, protection=False, stability=False, runs=2000)["cost"].query(
            "group != 'random'"
        )
        chosen = [wcy.select_group(network, budget=cost, precision=0.01) for cost in points["cost"]]
        ratios = np.array([selection.spread.mean for selection in chosen]) / points["spread"]
        behind = np.array([selection.spread.interval[1] for selection in chosen]) < points["low"]
        over = np.array([selection.settings["spent"] for selection in chosen]) > points["cost"]
        yield {
            "network": name,
            "costs": len(points),
            "behind": behind.sum(),
            "over budget": over.sum(),
            "least ratio": ratios.min(),
            "median ratio": ratios.median(),
        }
