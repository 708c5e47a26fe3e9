"""Plain outbreaks on contacts (source, target, time, weight), to check against. They share no code with the package."""

import itertools
import math

import pandas as pd

import wcycle_neo4j as wcy


def timed(contacts, **options):
    rows = [(*contact, 1)[:4] for contact in contacts]
    table = pd.DataFrame(rows, columns=["source", "target", "time", "weight"])
    return wcy.Network.from_pandas(table, time="time", **{"directed": False} | options)


def random_contacts(nodes, count, times, rng):
    return [(*rng.sample(range(nodes), 2), rng.randrange(times), rng.choice([1, 1, 0.5, 3])) for _ in range(count)]


def first_times(contacts):
    return {node: time for *ends, time, _ in sorted(contacts, key=lambda row: -row[2]) for node in ends}


def outbreak(transmitting, firsts, sources, stay=lambda node: math.inf, directed=False, protected=()):
    """The infected nodes, given the contacts that would transmit, by time."""
    window = {node: (-math.inf, firsts.get(node, 0) + stay(node)) for node in sources if node not in protected}
    for first, second, time, _ in transmitting:
        for node, other in [(first, second), (second, first)][: 2 - directed]:
            since, until = window.get(node, (0, 0))
            if since < time <= until and other not in window and other not in protected:
                window[other] = time, time + stay(other)
    return set(window)


def exact_mean(contacts, sources, beta, duration=None, **rest):
    """Sums over every outcome. With whole times, only the whole part of an infectious time matters."""
    contacts = sorted(((*contact, 1)[:4] for contact in contacts), key=lambda row: row[2])
    firsts, span = first_times(contacts), contacts[-1][2] - contacts[0][2]
    chances = [1 - (1 - beta) ** weight for *_, weight in contacts]
    lasts = [math.exp(-whole / duration) for whole in range(span + 1)] if duration else []
    stays = {whole: at_least - longer for whole, (at_least, longer) in enumerate(itertools.pairwise([*lasts, 0]))}

    def mean(transmitting, drawn):
        try:
            return len(outbreak(transmitting, firsts, sources, drawn.__getitem__, **rest))
        except KeyError as asked:
            options = (stays or {math.inf: 1}).items()
            return sum(chance * mean(transmitting, drawn | {asked.args[0]: stay}) for stay, chance in options)

    return sum(
        math.prod(chance if is_open else 1 - chance for chance, is_open in zip(chances, opened, strict=True))
        * mean(list(itertools.compress(contacts, opened)), {})
        for opened in itertools.product(*([True] if chance == 1 else [True, False] for chance in chances))
    )


def plain_sizes(contacts, sources, beta, duration, runs, rng, protected=()):
    """For contacts of weight 1. Without `sources`, each outbreak starts from one node at random."""
    contacts, firsts = sorted(contacts, key=lambda row: row[2]), first_times(contacts)
    nodes = list(firsts)

    def stay(_):
        return rng.exponential(duration) if duration else math.inf

    return [
        len(
            outbreak(
                [contacts[row] for row in (rng.random(len(contacts)) < beta).nonzero()[0]],
                firsts,
                sources or [nodes[rng.integers(len(nodes))]],
                stay,
                protected=protected,
            )
        )
        for _ in range(runs)
    ]
