"""Whether stored results are still those of the graph, and the commands that renew them."""

from collections.abc import Sequence
from typing import Any

from wcycle_neo4j.database.graphs.own_graph import OwnGraph
from wcycle_neo4j.database.graphs.record import Record
from wcycle_neo4j.database.graphs.stored_graph import StoredGraph
from wcycle_neo4j.database.graphs.subgraph import Subgraph
from wcycle_neo4j.indicators import INDICATORS
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.options import settings_of, suggested
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.selection import CHOSEN_BY
from wcycle_neo4j.spreading.models import DEFAULT_BETA, DEFAULT_MU

# A group's settings that are options too. Its size is `top`, unless it had a budget.
_CHOSEN_WITH = ("model", "within", "beta", "mu", "duration", "budget", "cost", "include", "exclude", "sources")
_DEFAULTS = {"model": "wsir", "beta": DEFAULT_BETA, "mu": DEFAULT_MU}


def outdated(
    graph: StoredGraph, record: Record, network: Network | None = None, about: Sequence[str] = ()
) -> list[str]:
    """By the checksum if the `network` is at hand, and else by counts, which miss a changed weight.

    A group that was chosen with other options goes by counts of its own, and is looked at if it is asked `about`.
    """
    beside = {name: record.details(name) for name in record.groups if "counts" in record.details(name)}
    names = [name for name in record.results if name not in beside]
    if not names:
        is_current = True
    elif network is not None:
        is_current = record.fits(network)
    elif "counts" in record.properties:
        is_current = graph.counts() == record.properties["counts"]
    else:
        # An earlier release kept only the number of nodes.
        is_current = graph.counts()[0] == record.properties["scored_nodes"]
    changed = [
        name
        for name, chosen in beside.items()
        if name in (about or beside)
        and OwnGraph(graph.catalogue, Subgraph(**chosen["subgraph"])).counts() != chosen["counts"]
    ]
    return changed if is_current else names + changed


def warn_if_outdated(
    graph: StoredGraph, record: Record, network: Network | None = None, about: Sequence[str] = ()
) -> None:
    """Once for each command. Where the checksum has spoken, counts are asked only about groups that have their own."""
    if graph.has_warned:
        return
    names = outdated(graph, record, network, about)
    graph.is_checked |= network is not None
    if network is None and graph.is_checked:
        names = [name for name in names if "counts" in record.details(name)]
    if names:
        graph.has_warned = True
        finding = "are out of date" if network else "may be out of date"
        is_projected = isinstance(graph.handle, Subgraph) and graph.handle.projection and network is None
        remedy = "To renew them, project the graph anew, and then run" if is_projected else "To renew them"
        commands = "\n  ".join(renewing(graph.handle, record, names))
        log.warning(
            f"{record.name} has changed since its results were stored, so they {finding}. {remedy}:\n  {commands}"
        )


def renewing(handle: str | Subgraph, record: Record, names: Sequence[str]) -> list[str]:
    """With the options that the results were made with."""
    commands = []
    if indicators := [name for name in names if name in INDICATORS]:
        options: dict[str, Any] = {}
        for name in filter(record.was_computed, indicators):
            details, kind = record.details(name), INDICATORS[name].options
            used = {key: details[key] for key in settings_of(kind).keys() & details.keys() - {"exact", "walks"}}
            options |= {
                key: value
                for key, value in used.items()
                if value != getattr(kind, key) and not (key == "length" and details.get("length_assumed"))
            }
        commands.append(suggested("score", handle, indicators=",".join(indicators), **dict(sorted(options.items()))))
    for group in filter(names.__contains__, CHOSEN_BY):
        details = record.details(group) if record.was_computed(group) else {}
        chosen = {key: details[key] for key in _CHOSEN_WITH if details.get(key) not in (None, [], _DEFAULTS.get(key))}
        chosen |= {"rng": details["seed"]} if details.get("seed", 1) != 1 else {}
        size = {"top": details["size"]} if details and "budget" not in details else {}
        commands.append(
            suggested(
                CHOSEN_BY[group], Subgraph(**details["subgraph"]) if "subgraph" in details else handle, **size, **chosen
            )
        )
    return commands
