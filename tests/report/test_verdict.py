import itertools

import networkx as nx
import pandas as pd
import pytest

import wcycle_neo4j as wcy
from wcycle_neo4j.report.verdict import answer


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
    return answer(wcy.Evaluation(tables, [], {"size": 30}, network, pd.DataFrame({"wcycle": [score]})))


def test_a_clear_winner():
    assert sentences(wd=200, wcycle=250, random=125) == [
        "WCycle's group spreads furthest: starting from 30 nodes, an outbreak reaches 250 of 1,000 on average (25%).",
        "That is 50.0 nodes (25%) more than the next, WD's group. The lead is beyond noise.",
        "That beats chance: a random group of the same size reaches 125, "
        "and the gap of 125 nodes (100%) is beyond noise.",
    ]


@pytest.mark.parametrize(
    ("margin", "ending"),
    [
        (1.9, "The lead is beyond noise."),
        (2, "This lead is within noise, so either may be the better."),
        (6, "The lead over the groups of WD and WH is within noise, so there is no clear winner."),
    ],
)
def test_a_lead_counts_only_if_its_interval_excludes_zero(margin, ending):
    assert sentences(margin, wcycle=202, wd=200, wh=197, wc=150, random=100)[1].endswith(ending)


@pytest.mark.parametrize(
    ("random", "opening", "ending"),
    [
        (199, "That does not beat chance", "is within noise."),
        (200, "That does not beat chance", "just as many."),
        (201, "That does not beat chance", "is within noise."),
        (250, "Chance does better", "50.0 nodes (20%) is beyond noise."),
    ],
)
def test_chance_is_not_hidden(random, opening, ending):
    first, _, chance = sentences(wcycle=200, wd=150, random=random)
    assert ("random groups aside" in first) == (random > 200)
    assert chance.startswith(opening) and chance.endswith(ending)


def test_wcycle_is_placed_when_it_does_not_lead():
    assert sentences(wcycle=101, wd=150, wbc=202, wh=90, random=100)[-1] == (
        "WCycle is number 3 of the 4 indicators. Its group reaches 101 nodes (50%) fewer than WBC's group, "
        "which is beyond noise, and 1.0 nodes (1%) more than a random one, which is within noise."
    )


def test_a_tie_names_no_single_winner():
    assert sentences(wd=200, wh=200, wc=100, random=50)[0].startswith("The groups of WD and WH tie")
    assert sentences(wd=30, wh=30, random=30)[0].startswith("All indicators' groups spread equally far")


def test_wcycle_is_not_mentioned_unless_compared():
    assert "WCycle" not in " ".join(sentences(wd=200, wks=100, random=50))


def test_a_selected_group_is_no_indicator():
    first, *_, last = sentences(selected=300, wcycle=200, wd=100, random=50)
    assert first.startswith("The selected group (not the paper's) spreads furthest")
    assert last.startswith(
        "WCycle is number 1 of the 2 indicators. Its group reaches 100 nodes (33%) fewer than the sel"
    )


def test_a_win_without_cycles_is_called_arbitrary():
    assert "its group is arbitrary" in sentences(score=0, wcycle=200, wd=100, random=50)[-1]
