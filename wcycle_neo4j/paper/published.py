"""The numbers printed in the paper's Tables 1 to 3, and ours beside them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import pandas as pd

from wcycle_neo4j.paper.evaluations import Results, Tables

MATCHES, LAST_DIGIT, DIFFERS = "matches", "last digit", "differs"
_INDICATOR_DECIMALS = dict.fromkeys(("wd", "wh", "wc", "wbc", "rw2", "wcycle"), 4)


@dataclass(frozen=True)
class PublishedTable:
    """`decimals` names the columns, with the digits printed; `measure` finds our row in a network's tables."""

    number: int
    decimals: Mapping[str, int]
    measure: Callable[[str, Tables], pd.Series]
    rows: Mapping[str, tuple[float, ...]]

    def row(self, network: str) -> dict[str, float]:
        return dict(zip(self.decimals, self.rows[network], strict=True))


def _topology(network: str, tables: Tables) -> pd.Series:
    return tables["topology"].iloc[0]


def _overlap(network: str, tables: Tables) -> pd.Series:
    return tables["overlap"].set_index(["percent", "indicator"])["jaccard"][5]


def _individuation(network: str, tables: Tables) -> pd.Series:
    percent = 50 if network == "USAir" else 30
    return tables["individuation"].set_index(["percent", "indicator"])["individuation"][percent]


TOPOLOGY = PublishedTable(
    1,
    {"nodes": 0, "edges": 0, "mean_degree": 3, "mean_weight": 4, "density": 4, "clustering": 3},
    _topology,
    {
        "Bible": (1707, 9059, 10.614, 1.8025, 0.0062, 0.71),
        "CE-GN": (2215, 53680, 48.47, 1.3826, 0.0219, 0.184),
        "Collaboration": (5835, 13815, 4.735, 0.9898, 0.0008, 0.506),
        "Moreno_health": (2539, 10455, 8.236, 2.7149, 0.0032, 0.147),
        "Twitter": (1996, 16217, 16.249, 6.4726, 0.0081, 0.231),
        "USAir": (332, 2136, 12.807, 0.0721, 0.0386, 0.625),
    },
)
OVERLAP = PublishedTable(
    2,
    _INDICATOR_DECIMALS,
    _overlap,
    {
        "Bible": (0.5225, 0.5071, 0.4698, 0.3301, 0.4496, 0.0206),
        "CE-GN": (0.2975, 0.2312, 0.0899, 0.1943, 0.2645, 0.0141),
        "Collaboration": (0.363, 0.3967, 0.3531, 0.2121, 0.3066, 0.0537),
        "Moreno_health": (0.2402, 0.2578, 0.1862, 0.0428, 0.2164, 0.0157),
        "Twitter": (0.3107, 0.3237, 0.2883, 0.058, 0.1323, 0.0112),
        "USAir": (0.5593, 0.5166, 0.3454, 0.3796, 0.5116, 0.208),
    },
)
INDIVIDUATION = PublishedTable(
    3,
    _INDICATOR_DECIMALS,
    _individuation,
    {
        "Bible": (0.2242, 0.1676, 0.1053, 0.9844, 0.3782, 0.9942),
        "CE-GN": (0.997, 0.8872, 0.0707, 0.9865, 0.8857, 0.997),
        "Collaboration": (0.221, 0.301, 0.1576, 0.9046, 0.0697, 0.9863),
        "Moreno_health": (0.0669, 0.0367, 0.0091, 1, 0.1155, 0.9974),
        "Twitter": (0.4958, 0.3656, 0.1953, 1, 0.5092, 0.9716),
        "USAir": (0.9939, 0.9277, 0.6767, 0.9578, 0.3855, 1),
    },
)
TABLES = (TOPOLOGY, OVERLAP, INDIVIDUATION)


def beside_published(table: PublishedTable, results: Results) -> pd.DataFrame:
    """A row for each printed number: `network`, `column`, `published`, `ours`, `difference` and `agreement`."""
    rows = []
    for network, tables in results.items():
        ours = table.measure(network, tables)
        for column, published in table.row(network).items():
            difference = float(ours[column]) - published
            rows.append(
                (network, column, published, ours[column], difference, agreement(difference, table.decimals[column]))
            )
    return pd.DataFrame(rows, columns=["network", "column", "published", "ours", "difference", "agreement"])


def agreement(difference: float, decimals: int) -> str:
    """Whether ours rounds to the printed number, or is less than one last digit off, as a cut-off number is.

    >>> [agreement(difference, 4) for difference in (0.00004, -0.00008, 0.0002)]
    ['matches', 'last digit', 'differs']
    """
    digits = round(abs(difference) * 10**decimals, 6)
    return MATCHES if digits <= 0.5 else LAST_DIGIT if digits < 1 else DIFFERS
