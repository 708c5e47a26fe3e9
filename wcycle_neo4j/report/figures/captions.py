"""Every figure, with the words that go with it."""

from collections.abc import Callable
from typing import NamedTuple

from matplotlib.figure import Figure

from wcycle_neo4j.report.figures import curves, rankings
from wcycle_neo4j.report.figures.drawing import drawing
from wcycle_neo4j.report.figures.panels import Evaluations


class FigureSpec(NamedTuple):
    """`number` is the figure's number in the paper, or 0. `measure` names a table that not every evaluation has."""

    stem: str
    number: int
    title: str
    how_to_read: str
    draw: Callable[[Evaluations], Figure]
    measure: str = "comparison"


def _drawing_of_first(evaluations: Evaluations) -> Figure:
    return drawing(next(iter(evaluations.values())))


FIGURES = (
    FigureSpec(
        "fig02_correlation",
        2,
        "How alike the rankings are",
        "Each cell compares two indicators over all nodes: 1 means the same order, 0 no relation, −1 the reverse.",
        rankings.correlation,
    ),
    FigureSpec(
        "fig03_rank_frequency",
        3,
        "How often nodes tie",
        "A mark above 1 is a rank that several of the top 30% share. An indicator that tells its nodes apart "
        "stays low and runs far to the right.",
        rankings.rank_frequency,
    ),
    FigureSpec(
        "fig04_network",
        4,
        "Where the top nodes lie",
        "Every panel has the same layout, and marks one indicator's top 50, the better ranks larger. "
        "Marks that bunch together are nodes close to each other in the network.",
        _drawing_of_first,
    ),
    FigureSpec(
        "fig05_distance",
        5,
        "How far apart a group's members are",
        "A higher line is a more scattered group, whose members are less likely to compete for the same nodes. "
        "The band is the 95% interval for random groups.",
        curves.distance,
    ),
    FigureSpec(
        "fig06_spread_by_size",
        6,
        "Spread by group size",
        "Higher is better. Bands are 95% intervals of the mean, and the dashed line is what chance achieves.",
        curves.spread_by_size,
    ),
    FigureSpec(
        "fig07_spread_by_beta",
        7,
        "Spread by infection rate",
        "The groups stay the same while the infection grows more contagious. Where the lines run together, "
        "the choice of group hardly matters.",
        curves.spread_by_beta,
        "spread_by_beta",
    ),
    FigureSpec(
        "fig08_similarity",
        8,
        "How many neighbours a group's members share",
        "A lower line is a group whose members have different neighbours, and so waste less on the same ones. "
        "The band is the 95% interval for random groups.",
        curves.similarity,
    ),
    FigureSpec(
        "fig09_similarity_spread",
        9,
        "Shared neighbours against spread",
        "Each mark is a group of 5% of the nodes, with its 95% interval. If shared neighbours hold a group back, "
        "the marks fall from left to right.",
        curves.similarity_spread,
    ),
    FigureSpec(
        "fig10_cost",
        10,
        "Cost against spread",
        "Each line follows a group as it grows from 2% to 10% of the nodes; up and to the left is more spread for "
        "less. A node costs its strength, divided by the share of nodes that have this strength.",
        curves.cost,
    ),
)
BEYOND_THE_PAPER = (
    FigureSpec(
        "spread_by_step",
        0,
        "Spread step by step",
        "The mean number of nodes reached so far. Groups that end alike can differ much in how soon they get there, "
        "which is what counts under a deadline.",
        curves.spread_by_step,
        "spread_by_step",
    ),
    FigureSpec(
        "spread_by_time",
        0,
        "Spread over time",
        "The mean number of nodes reached so far. A line is flat while nobody meets. Only the selected group was "
        "chosen in time; the others come from the summed network.",
        curves.spread_by_time,
        "spread_by_time",
    ),
    FigureSpec(
        "protection",
        0,
        "The outbreak against the number protected",
        "Lower is better. Each outbreak starts from one node at random, and the first so many of a group are never "
        "infected. Bands are 95% intervals of the mean.",
        curves.protection,
        "protection",
    ),
)
