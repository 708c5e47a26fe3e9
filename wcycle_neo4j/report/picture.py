"""The network as one page to zoom, search and click."""

import os
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wcycle_neo4j.errors import InputError, counted, option
from wcycle_neo4j.files import PAGE_SUFFIXES
from wcycle_neo4j.files.writing import destination, replacing
from wcycle_neo4j.indicators import INDICATORS, OUT_STRENGTH, ScoreOptions, warn_of_lengths
from wcycle_neo4j.indicators.cycles.heaviest import heaviest_cycles
from wcycle_neo4j.indicators.cycles.tree import ForestFinder
from wcycle_neo4j.indicators.groups import ranking
from wcycle_neo4j.indicators.scoring import as_table, compute, with_columns
from wcycle_neo4j.network.model import GraphLike, Network, as_network
from wcycle_neo4j.network.node_properties import by_node, chosen_properties, values_of
from wcycle_neo4j.options import DEFAULT_TOP, accepts, group_size, settings_of
from wcycle_neo4j.report.figures.excerpt import Excerpt, excerpt_of
from wcycle_neo4j.report.figures.placement import layout
from wcycle_neo4j.report.html import number, render
from wcycle_neo4j.report.picture_options import DrawOptions
from wcycle_neo4j.report.style import STYLES
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.arrays import Ints
from wcycle_neo4j.runtime.parallel import running_on
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.selection import CHOSEN_BY, ProtectOptions, SelectOptions
from wcycle_neo4j.selection.protection.protect import protect
from wcycle_neo4j.selection.select import select
from wcycle_neo4j.spreading import PROTECTED
from wcycle_neo4j.spreading.models import SpreadOptions
from wcycle_neo4j.spreading.spread import measure

_CYCLES_EACH = 3
_MOST_SURROUNDED, _NEIGHBOURS = 300, 1800
_MOST_PROPERTIES = 8


@dataclass(frozen=True, eq=False)
class Picture:
    """A page that needs no other file and no network. A notebook shows it inline.

    Attributes
    ----------
    html : str
        The page.
    notes : list of str
        What it says of the outbreak, and of what is drawn.
    """

    html: str = field(repr=False)
    notes: list[str]

    def save(self, out: str | os.PathLike[str]) -> Path:
        """Write the page.

        Parameters
        ----------
        out : str or path
            A file that ends in .html. An earlier one is replaced only once the new one is whole.

        Returns
        -------
        pathlib.Path
            The file.
        """
        with replacing(path := destination(out, PAGE_SUFFIXES)) as stream:
            stream.write(self.html.encode(errors="replace"))
        return path

    def _repr_html_(self) -> str:
        look = "width: 100%; height: 640px; border: 1px solid #ddd"
        return (
            f'<iframe title="The network" sandbox="allow-scripts" style="{look}" srcdoc="{escape(self.html)}"></iframe>'
        )


@accepts(DrawOptions)
def draw(
    graph: GraphLike,
    out: str | os.PathLike[str] | None = None,
    scores: pd.DataFrame | None = None,
    *,
    name: str = "The network",
    **options: Any,
) -> Picture:
    """Draw a network with its group marked, and each node shaded by its chance of being reached.

    A click on a node shows its heaviest cycles. Of more than 6,000 nodes, the group and its surroundings are drawn.

    Parameters
    ----------
    graph : Network, networkx.Graph or pandas.DataFrame
        The network.
    out : str or path, optional
        A file that ends in .html, to save the page to.
    scores : pandas.DataFrame, optional
        What to show of each node, such as `scores(graph)` gives. `wcycle`, `wd` and `by` are computed if it lacks them.
    name : str, default 'The network'
        The page's title.
    **options

    Returns
    -------
    Picture
        The page. With `by='selected'` or `'protected'` and no `nodes`, that group is chosen now.

    Examples
    --------
    >>> import networkx as nx
    >>> draw(nx.les_miserables_graph(), top=3).notes[-1]
    'Drawn: the whole network, 77 nodes and 254 edges.'
    """
    settings, network = DrawOptions(**options), as_network(graph)
    path = None if out is None else destination(out, PAGE_SUFFIXES)
    picture = picture_of(network, name, by_node(network.ids, scores), settings)
    if path:
        picture.save(path)
    return picture


def picture_of(
    network: Network,
    name: str,
    scores: pd.DataFrame,
    options: DrawOptions,
    sources: Iterable[Hashable] | None = None,
    find_forest: ForestFinder | None = None,
) -> Picture:
    """`sources` start the outbreak that a protected group is to stop."""
    by, shown = options.by or "wcycle", chosen_properties(network.node_properties, options.show, "show")
    with running_on(options.scheduler), progress.task("Drawing"):
        scores, basis, notes = _completed(network, scores, options, find_forest)
        group = _group(network, scores, options)
        members = network.ids_at(group)
        start, guard = (sources, members) if by == PROTECTED else (members, None)
        outbreak = measure(network, start, options, protected=guard)
        surrounded = group[:_MOST_SURROUNDED]
        excerpt = excerpt_of(network, surrounded, _NEIGHBOURS // max(1, len(surrounded)))
        drawn = excerpt.nodes
        cycles = heaviest_cycles(network, basis, drawn, _CYCLES_EACH, find_forest)
    ranks = pd.Series(np.arange(len(group)) + 1, group).reindex(drawn, fill_value=0).to_numpy()
    notes = [outbreak.verdict, outbreak._model_note, *notes, _what_is_drawn(network, excerpt, len(group), ranks)]
    facts = [*(shown if options.show else network.node_properties.iloc[:, :_MOST_PROPERTIES]).items(), *scores.items()]
    data = {
        "ids": list(map(str, network.ids_at(drawn))),
        "names": _names(network, shown, drawn),
        "points": layout(len(drawn), excerpt.edges).round(4).T.tolist(),
        "edges": excerpt.edges.tolist(),
        "arcs": _arcs(network, excerpt),
        "ranks": ranks.tolist(),
        "chances": outbreak.probability.to_numpy()[drawn].round(4).tolist(),
        "facts": [(str(title), _cells(column.iloc[drawn], title in scores)) for title, column in facts],
        "cycles": {key: np.asarray(value).tolist() for key, value in cycles._asdict().items()},
        "basis": basis,
        "is_whole": len(drawn) == network.node_count,
    }
    who = "Your nodes" if options.nodes is not None and not options.by else STYLES[by].label
    return Picture(_page(name, f"{who}: {counted(len(group), 'node')}", notes, data), notes)


def _page(name: str, group: str, notes: list[str], data: dict[str, Any]) -> str:
    from plotly.offline import get_plotlyjs

    return render("picture.html", name=name, group=group, notes=notes, data=data, library=get_plotlyjs())


def _completed(
    network: Network, scores: pd.DataFrame, options: DrawOptions, find_forest: ForestFinder | None
) -> tuple[pd.DataFrame, str, list[str]]:
    """The scores with those that the page needs, the basis of the cycles to show, and any note on that."""
    scored_with = scores.attrs.get("options", {}).get("wcycle", {}).get("basis") if "wcycle" in scores else None
    basis = options.basis or (scored_with if scored_with not in (None, "ensemble") else "paton")
    needed = ["wcycle", "wd", *[OUT_STRENGTH] * network.directed, options.by]
    absent = [name for name in dict.fromkeys(needed) if name in INDICATORS and name not in scores]
    scoring = ScoreOptions(basis=basis, rng=options.seed, find_forest=find_forest)
    scores = with_columns(scores, as_table(network, compute(network, absent, scoring)))
    differs = scored_with not in (None, basis)
    return scores, basis, [f"WCycle rests on the {scored_with} basis; the cycles shown are {basis}'s."] * differs


def _group(network: Network, scores: pd.DataFrame, options: DrawOptions) -> Ints:
    by = options.by or "wcycle"
    if options.nodes is not None:
        return np.asarray(pd.unique(network.places_of(options.nodes)))
    if by in CHOSEN_BY:
        choose, kind = (protect, ProtectOptions) if by == PROTECTED else (select, SelectOptions)
        model = {key: getattr(options, key) for key in settings_of(SpreadOptions)}
        return network.places_of(choose(network, kind(top=options.top, **model)).nodes)
    if not pd.api.types.is_numeric_dtype(scores[by]) or scores[by].isna().any():
        raise InputError(f"{option('by', by)} needs a number for every node in `scores`.")
    warn_of_lengths(by, scores.attrs["options"].get(by, {}))
    return ranking(scores[by].to_numpy(np.float64))[: group_size(options.top or DEFAULT_TOP, network.node_count)]


def _names(network: Network, shown: pd.DataFrame, drawn: Ints) -> list[str]:
    """The first property that the user asked for, or else one that is called a name."""
    properties = network.node_properties
    columns = [*shown, *(name for name in properties if name.lower() in ("name", "label", "title"))]
    return _cells(properties[columns[0]].iloc[drawn], False) if columns else [""] * len(drawn)


def _cells(column: pd.Series, is_score: bool) -> list[str]:
    return ["" if value is None else number(value) if is_score else str(value) for value in values_of(column)]


def _arcs(network: Network, excerpt: Excerpt) -> list[list[int]]:
    """Those along the drawn edges."""
    if not network.arcs:
        return []
    places, count = np.full(network.node_count, -1), len(excerpt.nodes)
    places[excerpt.nodes] = np.arange(count)
    inside = np.flatnonzero((places >= 0)[network.arcs.sources] & (places >= 0)[network.arcs.targets])
    arcs = places[np.column_stack([network.arcs.sources[inside], network.arcs.targets[inside]])]
    return list(arcs[np.isin(np.sort(arcs) @ [count, 1], np.sort(excerpt.edges) @ [count, 1])].tolist())


def _what_is_drawn(network: Network, excerpt: Excerpt, size: int, ranks: Ints) -> str:
    nodes, edges = counted(network.node_count, "node"), counted(network.edge_count, "edge")
    summed = " Each edge sums its contacts." * bool(network.contacts)
    if len(excerpt.nodes) < network.node_count:
        members = "the group" if np.count_nonzero(ranks) == size else f"{np.count_nonzero(ranks):,} of the members"
        part = (
            f"Drawn: only {members} and the surroundings, which is {len(excerpt.nodes):,} of {nodes} and "
            f"{len(excerpt.edges):,} of {edges}."
        )
    elif len(excerpt.edges) < network.edge_count:
        part = f"Drawn: {nodes}, but only {len(excerpt.edges):,} of {edges} (a spanning forest and the heaviest)."
    else:
        return f"Drawn: the whole network, {nodes} and {edges}.{summed}"
    log.warning(part)
    return f"{part} Scores, chances and cycles are those of the whole network.{summed}"
