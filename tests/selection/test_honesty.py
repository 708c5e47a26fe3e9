"""What a selection claims about itself, and the levels that it must reach."""

import json
import random
import re

import networkx as nx
import numpy as np
import pytest
from epidemics import step_by_step

import wcycle_neo4j as wcy


def stars(*sizes, lone=0):
    return wcy.Network.from_networkx(nx.disjoint_union_all([*map(nx.star_graph, sizes), nx.empty_graph(lone)]))


@pytest.mark.parametrize("settings", [{}, {"mu": 1}, {"memory": 0.004}])
def test_a_precision_that_is_claimed_is_met(settings):
    network = stars(20, 20, 20, 20, 20, 21, lone=100)
    chosen = [wcy.select_group(network, 1, beta=0.05, rng=seed, **settings) for seed in range(10)]
    claimed = [one.nodes for one in chosen if one.settings["precision_met"]]
    assert claimed == [[105]] * len(claimed)
    assert len(claimed) >= (0 if "memory" in settings else 7)
    # Any other hub loses 2.4% or more.
    assert all(one.settings["precision_shown"] > 0.024 for one in chosen if one.nodes != [105])


def test_a_tie_that_the_sample_cannot_show_is_not_claimed(caplog):
    settings = wcy.select_group(stars(20, 20), 1, beta=0.05, precision=1e-4, memory=0.01).settings
    assert not settings["precision_met"]
    assert 1e-4 < settings["precision_shown"] < 0.1
    assert "`memory`" in caplog.text


def trade(countries=60):
    """Everyone trades with everyone, by a gravity law."""
    sizes = np.random.default_rng(1).lognormal(0, 2, countries)
    graph = nx.Graph()
    graph.add_weighted_edges_from((a, b, 1000 * sizes[a] * sizes[b]) for a in range(countries) for b in range(a))
    return wcy.Network.from_networkx(graph)


@pytest.mark.parametrize("settings", [{}, {"within": 1, "beta": "9x"}, {"beta": 0.001}])
def test_saturation_is_named_and_its_remedy_works(settings, caplog):
    assert wcy.select_group(trade(), 5, **settings).settings["saturated"]
    advice = re.findall(r"`(\w+)=(.*?)`", caplog.text.partition("The choice matters with")[2].split("\n")[0])
    caplog.clear()
    mended = wcy.select_group(
        trade(), 5, **settings | {name: json.loads(value.replace("'", '"')) for name, value in advice}
    )
    assert not mended.settings["saturated"]
    assert "saturated" not in caplog.text
    assert mended.comparison["difference_low"][2] > 0


@pytest.mark.parametrize(
    ("price", "budget", "bought"),
    [(0.1, 0.3, 3), (2 / 3, 2, 3), (0.1, 0.2999999, 2), (0.07, 0.7, 10), (1e9, 3e9 - 1, 2)],
)
def test_a_budget_is_counted_as_people_count(price, budget, bought):
    chosen = wcy.select_group(nx.empty_graph(12), budget=budget, cost=dict.fromkeys(range(12), price), beta=0.1)
    assert chosen.comparison["spread"].tolist() == [bought] * 3
    assert chosen.settings["spent"] <= budget
    assert wcy.select_group(
        nx.empty_graph(12), budget=budget, cost=dict.fromkeys(range(12), price), beta=0.1, include=range(bought)
    )


def test_the_levels_on_the_fields_networks(data_dir):
    for level in json.loads((data_dir / "reference" / "levels.json").read_text())["select"]:
        network = wcy.read_network(data_dir / "directed" / f"{level['network']}.txt", directed=True)
        model = {"model": level["model"], "within": level["within"]}
        chosen = wcy.select_group(network, level["top"], **model)
        judged = wcy.spread(network, chosen.nodes, runs=20_000, rng=99, **model)
        assert judged.mean >= 0.995 * level["greedy"][0], level
        assert not chosen.settings["saturated"]
        strongest = chosen.comparison.set_index("group").loc["wd_out"]
        assert strongest["spread"] == pytest.approx(level["out_strength"][0], abs=strongest["high"] - strongest["low"])
        graph, rng = network.to_networkx(), random.Random(1)
        plain = [step_by_step(graph, chosen.nodes, None, 1, rng, **model) for _ in range(16)]
        assert np.mean(plain) == pytest.approx(judged.mean, abs=judged.reached.std())
