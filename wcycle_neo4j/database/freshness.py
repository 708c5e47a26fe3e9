"""Whether stored results are still those of the graph, and the commands that renew them."""

from collections.abc import Sequence
from typing import Any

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
_CHOSEN_WITH = ("model", "within", "beta", "mu", "budget", "cost", "include", "exclude", "sources")
_DEFAULTS = {"model": "wsir", "beta": DEFAULT_BETA, "mu": DEFAULT_MU}


def is_current(graph: StoredGraph, record: Record, network: "Network | None" = None) -> bool:
    """By the checksum if the `network` is at hand, and else by counts, which miss a changed weight."""
    if not record.results:
        return True
    if network is not None:
        return record.fits(network)
    if "counts" in record.properties:
        return bool(graph.counts() == record.properties["counts"])
    # An earlier release kept only the number of nodes.
    return bool(graph.counts()[0] == record.properties["scored_nodes"])


def warn_if_outdated(graph: StoredGraph, record: Record, network: "Network | None" = None) -> None:
    if not graph.has_warned and not is_current(graph, record, network):
        graph.has_warned = True
        finding = "are out of date" if network else "may be out of date"
        commands = "\n  ".join(renewing(graph.handle, record, record.results))
        log.warning(
            f"{record.name} has changed since its results were stored, so they {finding}. To renew them:\n  {commands}"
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
        size = {"top": details["size"]} if details and "budget" not in details else {}
        commands.append(
            suggested(
                CHOSEN_BY[group], Subgraph(**details["subgraph"]) if "subgraph" in details else handle, **size, **chosen
            )
        )
    return commands
