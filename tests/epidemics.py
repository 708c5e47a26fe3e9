"""WSIR as the paper states it, step by step: exact on tiny graphs, and simulated on others."""

import functools
import itertools
import math
import random


def exact_chances(graph, seeds, beta, mu):
    """Each node's chance of ever being infected, from the Markov chain over (infected, recovered)."""
    nodes = list(graph)

    def outcomes(chances):
        for flags in itertools.product((False, True), repeat=len(chances)):
            chance = math.prod(p if flag else 1 - p for flag, p in zip(flags, chances.values(), strict=True))
            if chance:
                yield frozenset(itertools.compress(chances, flags)), chance

    @functools.cache
    def final(infected, recovered):
        exposure = {
            node: sum(graph[node][other]["weight"] for other in graph[node] if other in infected)
            for node in nodes
            if node not in infected | recovered
        }
        catching = {node: 1 - (1 - beta) ** weight for node, weight in exposure.items() if weight}
        if not catching:
            return [float(node in infected | recovered) for node in nodes]
        sums, moving = [0.0] * len(nodes), 0.0
        for (new, p), (healed, q) in itertools.product(outcomes(catching), outcomes(dict.fromkeys(infected, mu))):
            if new or healed:
                moving += p * q
                after = final((infected - healed) | new, recovered | healed)
                sums = [total + p * q * value for total, value in zip(sums, after, strict=True)]
        return [total / moving for total in sums]

    return dict(zip(nodes, final(frozenset(seeds), frozenset()), strict=True))


def exact_spread(graph, seeds, beta, mu):
    return sum(exact_chances(graph, seeds, beta, mu).values())


def step_by_step(graph, seeds, beta, mu, rng: random.Random):
    """The number of nodes that one outbreak reaches."""
    infected, reached = list(seeds), set(seeds)
    while infected:
        caught = []
        for node in infected:
            for other, edge in graph.adj[node].items():
                if other not in reached and rng.random() < 1 - (1 - beta) ** edge["weight"]:
                    reached.add(other)
                    caught.append(other)
        infected = [node for node in infected if rng.random() >= mu] + caught
    return len(reached)
