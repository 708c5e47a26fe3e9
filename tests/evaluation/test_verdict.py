import itertools

import networkx as nx
import pandas as pd
import pytest

import wcycle_neo4j as wcy


def sentences(margin=2.0, score=1.0, **spreads):
    """The answer for groups of 30 among 1,000 nodes, where every difference is known to ± `margin`."""
    rows = [(30, group, other, spreads[group] - spreads[other]) for group, other in itertools.permutations(spreads, 2)]
    # Another group size, with the opposite results, must not count.
    rows += [(10, group, other, -difference) for _, group, other, difference in rows]
    differences = pd.DataFrame(rows, columns=["size", "group", "other", "difference"])
    tables = {
        "comparison": pd.DataFrame({"group": list(spreads), "spread": list(spreads.values())}),
        "differences": differences.assign(
            low=differences["difference"] - margin, high=differences["difference"] + margin
        ),
    }
    network = wcy.Network.from_networkx(nx.path_graph(1000))
    return wcy.Evaluation(tables, [], {"size": 30}, network, pd.DataFrame({"wcycle": [score] * 1000})).verdict


def test_a_clear_winner():
    assert sentences(wd=200, wcycle=250, random=125) == (
        "The group of WCycle spreads furthest: from 30 nodes, an outbreak reaches 250.0 of 1,000 on average, 100% more "
        "than a random group (125.0).\nBehind comes the group of WD, which reaches 200.0."
    )


@pytest.mark.parametrize(
    ("margin", "opening"),
    [
        (1.9, "The group of WCycle spreads furthest"),
        (2, "The groups of WCycle and WD tie for first place"),
        (6, "The groups of WCycle, WD and your pagerank tie for first place"),
        (60, "All the groups tie"),
    ],
)
def test_a_lead_counts_only_if_its_interval_excludes_zero(margin, opening):
    assert sentences(margin, wcycle=202, wd=200, pagerank=197, wc=150, random=100).startswith(opening)


@pytest.mark.parametrize(
    ("random", "words"),
    [(199, "ties with a random group"), (201, "ties with a random group"), (250, "20% less than a random group")],
)
def test_chance_is_not_hidden(random, words):
    verdict = sentences(wcycle=200, wd=150, random=random)
    assert words in verdict
    assert verdict.startswith("Chance does best. Of the rest, the group of WCycle") == (random == 250)


@pytest.mark.parametrize(
    ("others", "place"),
    [
        ({"wd": 150, "wbc": 202, "wh": 90}, "Of the 4 indicators, it is behind WBC and WD."),
        ({"wd": 100.98, "wh": 90}, "Of the 3 indicators, it ties for first with WD."),
        ({"wd": 100.98, "wh": 102}, "Of the 3 indicators, it ties with all the others."),
        ({"wd": 90}, "Of the 2 indicators, it is the best."),
    ],
)
def test_wcycle_is_placed_when_it_does_not_lead(others, place):
    first, second = sentences(selected=300, wcycle=101, random=110, **others).splitlines()
    assert first.startswith("The selected group spreads furthest")
    assert second == f"WCycle's group reaches 101.0, 8.2% less than a random group. {place}"


def test_wcycle_is_not_mentioned_unless_compared():
    assert "WCycle" not in sentences(wd=200, wks=100, random=50)


def test_a_win_without_cycles_is_called_arbitrary():
    assert sentences(score=0, wcycle=200, wd=100, random=50).endswith("its group is arbitrary.")
