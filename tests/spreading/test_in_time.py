import itertools
import json
import math
import random

import numpy as np
import pandas as pd
import pytest
from contact_lists import exact_mean, first_times, outbreak, plain_sizes, random_contacts, timed
from scipy import stats

import wcycle_neo4j as wcy
from wcycle_neo4j.selection.protection.outbreak_sample import ContactBlock, Plan, surveyed
from wcycle_neo4j.selection.protection.savings import SAVINGS, SIZES
from wcycle_neo4j.selection.sample import Sample
from wcycle_neo4j.spreading.models import SpreadOptions
from wcycle_neo4j.spreading.simulator import model_for

CHAIN = [("b", "c", 1), ("a", "b", 2), ("c", "d", 3)]


@pytest.mark.parametrize(
    ("contacts", "source", "options", "reached"),
    [
        (CHAIN, "a", {}, "ab"),
        (CHAIN, "c", {}, "abcd"),
        (CHAIN, "c", {"directed": True}, "cd"),
        (CHAIN, "c", {"directed": None, "reverse": True}, "abc"),
        ([("a", "b", 1), ("b", "c", 1), ("c", "d", 2), ("a", "e", 1)], "a", {}, "abe"),
        ([("b", "c", -5), ("a", "b", -5), ("b", "d", -4.5)], "a", {}, "abd"),
    ],
)
def test_infection_follows_the_order_of_time_and_not_that_of_the_rows(contacts, source, options, reached):
    for rows in itertools.permutations(contacts):
        chances = wcy.spread(timed(rows, **options), [source], beta=1, runs=2).probability
        assert "".join(sorted(chances.index[chances == 1])) == reached
        assert chances.sum() == len(reached)


def test_recovery_by_hand():
    # a is infectious from its first contact, even if that is incoming and with a protected node.
    network = timed([("x", "a", 100), ("a", "b", 160), ("b", "c", 280)], directed=True)
    result = wcy.spread(network, ["a"], protected=["x"], beta=1, duration="2m", runs=100_000)
    assert result.probability[["b", "c"]].tolist() == pytest.approx([math.exp(-0.5), math.exp(-1.5)], abs=0.006)
    assert result.by_step.to_dict() == pytest.approx({100: 1, 160: 1 + result.probability["b"], 280: result.mean})
    assert (result.duration, result.mu) == ("2m", None)


@pytest.mark.parametrize("seed", range(8))
def test_the_mean_equals_exact_enumeration(seed):
    contacts, directed = random_contacts(4, 7, 4, random.Random(seed)), bool(seed & 1)
    model = {"beta": 0.6 if seed & 2 else 0.04, "duration": 1.5 if seed & 4 else None}
    sources = list(contacts[0][: 1 + (seed == 7)])
    result = wcy.spread(timed(contacts, directed=directed), sources, runs=200_000, **model)
    noise = result.reached.std() / 200_000**0.5
    assert result.mean == pytest.approx(exact_mean(contacts, sources, directed=directed, **model), abs=4 * noise + 1e-9)


@pytest.mark.parametrize(("directed", "duration"), [(False, None), (True, None), (True, 2)])
def test_backward_sets_give_each_nodes_reach(directed, duration):
    # With one contact into each node, an early infection can spoil nothing.
    tree = [(0, 1, 1, 1), (1, 2, 3, 2), (1, 3, 1, 1), (2, 4, 4, 1), (1, 5, 5, 1)]
    contacts = tree if duration else random_contacts(6, 9, 5, random.Random(3))
    network = timed(contacts, directed=directed)
    sample = Sample(network, model_for(network, SpreadOptions(beta=0.5, duration=duration)), 1, 1)
    sample.grow_to(40)
    found = sum(block.first_gains for block in sample.blocks) / sample.outbreaks
    exact = [exact_mean(contacts, [node], 0.5, duration, directed=directed) for node in network.ids]
    assert found == pytest.approx(exact, rel=0.015)


@pytest.mark.parametrize("seed", range(12))
def test_savings_are_what_protecting_each_node_would_save(seed):
    contacts, directed = random_contacts(12, 45, 25, random.Random(seed)), bool(seed & 1)
    network, contacts = timed(contacts, directed=directed), sorted(contacts, key=lambda row: row[2])
    nodes, model = network.ids.tolist(), model_for(network, SpreadOptions(beta=1))
    sources = np.arange(2 * (seed % 3 == 0))
    plan = Plan(model, np.uint64(1), sources, np.arange(len(nodes), dtype=np.uint32), len(nodes))
    found = surveyed([ContactBlock(model.forward_arcs(network), plan, 0)], np.array([5]), SAVINGS)

    def left(*more):
        starts = [nodes[:2]] if len(sources) else [[node] for node in nodes]
        rules = {"directed": directed, "protected": (nodes[5], *more)}
        return np.mean([len(outbreak(contacts, first_times(contacts), start, **rules)) for start in starts])

    assert found.sizes == pytest.approx(left())
    assert found.gains == pytest.approx([left() - left(node) for node in nodes])


def test_protection_is_chosen_on_the_true_outbreak_with_recovery():
    contacts = random_contacts(5, 8, 4, random.Random(2))
    network = timed(contacts)
    model = model_for(network, SpreadOptions(beta=0.7, duration=1.5))
    plan = Plan(model, np.uint64(1), np.array([0]), np.arange(network.node_count, dtype=np.uint32), 1)
    blocks = [ContactBlock(model.forward_arcs(network), plan, number) for number in range(400)]
    exact = exact_mean(contacts, [network.ids[0]], 0.7, 1.5, protected=[network.ids[2]])
    assert surveyed(blocks, np.array([2]), SIZES).sizes.mean() == pytest.approx(exact, rel=0.015)


def test_select_sees_that_an_early_infection_can_spoil_a_path():
    # "early" looks good by its own reach, but infects the hub so soon that it has recovered before its crowd comes.
    contacts = [("early", "hub", 0), *(("early", f"e{n}", 0) for n in range(4)), ("late", "hub", 1000)]
    contacts += [*(("hub", f"h{n}", 1001) for n in range(20)), *(("other", f"o{n}", 5) for n in range(2))]
    chosen = wcy.select_group(timed(contacts, directed=True), 2, beta=1, duration=50)
    assert sorted(chosen.nodes) == ["late", "other"]
    assert chosen.members["gain"].sum() == pytest.approx(chosen.spread.mean, rel=0.03)


# One list with recovery and the other without. The benchmark `choose-timed` has all four.
@pytest.mark.parametrize("case", [1, 2])
def test_on_real_contacts_both_questions_reach_their_levels_by_a_plain_simulation(data_dir, case):
    level = json.loads((data_dir / "reference" / "levels.json").read_text())["timed"][case]
    path, rng = data_dir / "timed" / f"{level['network']}.tsv.gz", np.random.default_rng(1)
    network, beta, duration = wcy.read_network(path, time=1), level["beta"], level["duration_seconds"]
    table = pd.read_csv(path, sep="\t", header=None, dtype={1: str, 2: str})
    contacts = list(zip(table[1], table[2], table[0], itertools.repeat(1)))
    model = {"beta": beta, "duration": duration}
    seeds, guard = wcy.select_group(network, 5, **model).nodes, wcy.protect_group(network, 5, **model).nodes
    far = wcy.spread(network, seeds, runs=10_000, rng=9, **model)
    left = wcy.spread(network, None, protected=guard, runs=60_000, rng=9, **model)
    assert far.mean >= 0.99 * level["select"]["greedy"][0]
    assert left.mean <= 1.03 * min(level["protect"][name][0] for name in ("strength", "greedy"))
    assert stats.ks_2samp(far.reached, plain_sizes(contacts, seeds, beta, duration, 500, rng)).pvalue > 0.002
    assert stats.ks_2samp(left.reached, plain_sizes(contacts, None, beta, duration, 500, rng, guard)).pvalue > 0.002


@pytest.mark.parametrize("options", [{"mu": 1}, {"within": 2}, {"model": "cascade"}, {"model": "threshold"}])
@pytest.mark.parametrize("ask", [wcy.select_group, wcy.protect_group, wcy.evaluate])
def test_what_has_no_meaning_in_time_is_refused(ask, options):
    with pytest.raises(wcy.InputError, match=f"`{next(iter(options))}.* does not apply to a network in time"):
        ask(timed(CHAIN), **options)


def test_a_duration_needs_times_and_a_doubtful_unit_gets_a_warning(caplog):
    with pytest.raises(wcy.InputError, match="`duration` is for a network that was read with `time`"):
        wcy.spread(timed(CHAIN).summed, ["a"], duration="2d")
    for bad in (0, "-1h", "soon", "2 fortnights", math.nan):
        with pytest.raises(wcy.InputError, match="must be a number above 0"):
            wcy.spread(timed(CHAIN), ["a"], duration=bad)
    wcy.spread(timed([(a, b, 1.7e12 + 1e6 * time) for a, b, time in CHAIN]), ["a"], beta=1, duration="1m")
    wcy.spread(timed(CHAIN), ["a"], beta=1, duration="2d")
    assert "If so, give `duration=60000`" in caplog.text
    assert "they span only 2" in caplog.text


def test_the_report_shows_real_time_and_what_ignoring_it_costs(tmp_path):
    # Summed, the hub's neighbours reach all. In time, its last contact reaches the hub alone.
    start, hour = pd.Timestamp("2024-03-01"), pd.Timedelta("1h")
    contacts = [(f"s{n}", f"s{n + 1}", start + (20 - n) * hour) for n in range(12)]
    contacts += [("hub", f"h{n}", start + n * hour) for n in range(6)]
    evaluation = wcy.evaluate(timed(contacts, directed=True), top=1, beta=1, stability=False)
    reached = evaluation["comparison"].set_index("group")["spread"]
    assert (reached["selected"], reached["summed"]) == (7, 2)
    curve = evaluation["spread_by_time"].query("group == 'selected'").set_index("time")["spread"]
    assert curve[pd.Timestamp("2024-03-01 02:00Z")] == 4
    assert "seems to reach 13.0 nodes" in " ".join(evaluation.notes)
    page = wcy.write_report(evaluation, tmp_path).read_text(encoding="utf-8")
    assert "Spread over time" in page
    assert "Spread step by step" not in page
