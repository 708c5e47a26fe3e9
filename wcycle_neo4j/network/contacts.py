"""Keeps the rows of a table as contacts in time, beside the network that they sum to."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from wcycle_neo4j.errors import InputError, counted, option
from wcycle_neo4j.network import EdgeRules
from wcycle_neo4j.network.edge_table import Doubt, EdgeTable, Ends, Links
from wcycle_neo4j.network.times import as_dates
from wcycle_neo4j.runtime.arrays import Floats, Ints, Places


class Contacts(NamedTuple):
    """By time, then by link and weight. Each runs as its link does, whose place in `Network.links` it has."""

    sources: Places
    targets: Places
    times: Floats
    weights: Floats
    links: Places
    dated: bool  # whether the times are seconds since 1970 in UTC, and not the user's own numbers

    def shown(self, times: Floats) -> pd.Index:
        """Times as the user gave them: dates, or numbers."""
        return as_dates(times) if self.dated else pd.Index(times)

    @property
    def span(self) -> str:
        first, last = self.shown(self.times[[0, -1]])
        form = "%Y-%m-%d %H:%M:%S" if self.dated else ".15g"
        return f"from {first:{form}} to {last:{form}}{' UTC' * self.dated}"


def contacts_of(table: EdgeTable, rules: EdgeRules, links: Links) -> Contacts:
    """`table` holds the rows that were summed to `links`."""
    if table.times is None:
        raise InputError(f"A matrix has no column for {option('time')}. List the contacts, one to a row.")
    if not len(table.times):
        raise InputError(f"No contact is left, so there is nothing for {option('time')} to put in order.")
    sources, targets = (table.targets, table.sources) if rules.reverse else (table.sources, table.targets)
    times, weights = table.times, table.weights
    if rules.is_directed and table.both_ways is not None and (back := table.both_ways).any():
        sources, targets = np.append(sources, targets[back]), np.append(targets, sources[back])
        times, weights = np.append(times, times[back]), np.append(weights, weights[back])
    places = link_places(links, len(table.ids), sources, targets, rules.is_directed)
    is_turned = sources != links.sources[places]
    if 2 * np.count_nonzero(is_turned) == len(places):
        there, returning = (
            in_order(links, places[rows], times[rows], weights[rows]) for rows in (~is_turned, is_turned)
        )
        fields = ("links", "times", "weights")
        if all(np.array_equal(getattr(there, name), getattr(returning, name)) for name in fields):
            if np.isclose(links.weights.sum(), there.weights.sum(), atol=0):
                places, times, weights = there.links.astype(np.int64), there.times, there.weights
            else:
                table.notes.append(
                    Doubt(
                        "Every contact is listed both ways, and so counts twice. With "
                        f"{option('directed', True)} it counts once for each way."
                    )
                )
    contacts = in_order(links, places, times, weights)._replace(dated=table.dated)
    seen = "see their sum"
    if np.isclose(weights.sum(), 2 * links.weights.sum(), atol=0):
        seen = f"count a contact and its reply once, as they do without {option('time')}; spreading tries both"
    table.notes.append(f"In time: {counted(len(times), 'contact')} {contacts.span}. The indicators {seen}.")
    if contacts.times[0] == contacts.times[-1] and len(times) > 1:
        table.notes.append(Doubt("All contacts are at the same time, so nothing spreads further than one of them."))
    return contacts


def link_places(links: Links, node_count: int, sources: Ends, targets: Ends, is_directed: bool) -> Ints:
    """Of the link that joins each source and target, or −1."""

    def keys(first: Ends, second: Ends) -> pd.Index:
        if not is_directed:
            first, second = np.minimum(first, second), np.maximum(first, second)
        return pd.Index(first.astype(np.int64) * node_count + second)

    return np.asarray(keys(links.sources, links.targets).get_indexer(keys(sources, targets)))


def in_order(links: Links, places: Ints | Places, times: Floats, weights: Floats) -> Contacts:
    order = np.lexsort((places, times) if (weights == weights[:1]).all() else (weights, places, times))
    places = places[order].astype(np.uint32)
    sources, targets = (ends.astype(np.uint32, copy=False)[places] for ends in links[:2])
    # Adding 0 turns −0 into 0, which the checksum would tell apart.
    return Contacts(sources, targets, times[order] + 0.0, weights[order], places, False)
