"""The models as their authors state them, step by step: exact on tiny graphs, and simulated on others."""

import functools
import itertools
import math
import random


def incoming(graph, node):
    return {other: edge["weight"] for other, edge in (graph.pred if graph.is_directed() else graph.adj)[node].items()}


def chance_of_catching(graph, node, infectious, earlier, model, beta):
    """In one step, for a node that has withstood the `earlier` ones."""
    weights = incoming(graph, node)
    total, now = sum(weights.values()), [weight for other, weight in weights.items() if other in infectious]
    if model == "threshold":
        return min(1, sum(now) / sum(w for other, w in weights.items() if other not in earlier)) if now else 0
    escapes = {
        "wsir": lambda w: (1 - beta) ** w,
        "cascade": lambda w: 1 - w,
        "weighted-cascade": lambda w: 1 - w / total,
    }
    return 1 - math.prod(map(escapes[model], now))


def exact_chances(graph, seeds, beta=None, mu=1, model="wsir", within=None, protected=()):
    """Each node's chance of being infected, from the Markov chain over (infected, recovered)."""
    nodes = list(graph)

    def outcomes(chances):
        for flags in itertools.product((False, True), repeat=len(chances)):
            chance = math.prod(p if flag else 1 - p for flag, p in zip(flags, chances.values(), strict=True))
            if chance:
                yield frozenset(itertools.compress(chances, flags)), chance

    @functools.cache
    def final(infected, recovered, steps):
        susceptible = [node for node in nodes if node not in infected | recovered and node not in protected]
        chances = {node: chance_of_catching(graph, node, infected, recovered, model, beta) for node in susceptible}
        catching = {node: chance for node, chance in chances.items() if chance}
        if not catching or steps == 0:
            return [float(node in infected | recovered) for node in nodes]
        sums, moving = [0.0] * len(nodes), 0.0
        for (new, p), (healed, q) in itertools.product(outcomes(catching), outcomes(dict.fromkeys(infected, mu))):
            if new or healed or steps:
                moving += p * q
                after = final((infected - healed) | new, recovered | healed, steps and steps - 1)
                sums = [total + p * q * value for total, value in zip(sums, after, strict=True)]
        return [total / moving for total in sums]

    return dict(zip(nodes, final(frozenset(seeds), frozenset(), within), strict=True))


def exact_spread(graph, seeds, *settings, **named):
    return sum(exact_chances(graph, seeds, *settings, **named).values())


def step_by_step(graph, seeds, beta, mu, rng: random.Random, model="wsir", within=None, protected=()):
    """The number of nodes that one outbreak reaches."""
    infected, reached, lacking = list(seeds), {*seeds, *protected}, {}
    totals = graph.graph.setdefault("totals", {}) if model in ("weighted-cascade", "threshold") else None

    def transmits(other, weight):
        if totals is None:
            return rng.random() < (weight if model == "cascade" else 1 - (1 - beta) ** weight)
        if other not in totals:
            totals[other] = sum(incoming(graph, other).values())
        if model == "weighted-cascade":
            return rng.random() < weight / totals[other]
        lacking[other] = (lacking[other] if other in lacking else rng.random()) - weight / totals[other]
        return lacking[other] <= 0

    for _ in itertools.count() if within is None else range(within):
        caught = []
        for node in infected:
            for other, edge in graph.adj[node].items():
                if other not in reached and transmits(other, edge["weight"]):
                    reached.add(other)
                    caught.append(other)
        if not (infected := [node for node in infected if rng.random() >= mu] + caught):
            break
    return len(reached) - len(protected)
