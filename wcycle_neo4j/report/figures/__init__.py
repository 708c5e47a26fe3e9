"""The paper's Figures 2 to 10. Each takes evaluations by network name, except `drawing`, which takes one."""

from wcycle_neo4j.report.figures.captions import BEYOND_THE_PAPER, FIGURES, FigureSpec
from wcycle_neo4j.report.figures.curves import (
    cost,
    distance,
    similarity,
    similarity_spread,
    spread_by_beta,
    spread_by_size,
)
from wcycle_neo4j.report.figures.drawing import drawing
from wcycle_neo4j.report.figures.rankings import correlation, rank_frequency
from wcycle_neo4j.report.figures.saving import SavedFigure, save_figure

__all__ = [
    "BEYOND_THE_PAPER",
    "FIGURES",
    "FigureSpec",
    "SavedFigure",
    "correlation",
    "cost",
    "distance",
    "drawing",
    "rank_frequency",
    "save_figure",
    "similarity",
    "similarity_spread",
    "spread_by_beta",
    "spread_by_size",
]
