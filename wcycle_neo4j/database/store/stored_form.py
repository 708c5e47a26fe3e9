"""What every route of import stores, so that none can be told from another."""

import json
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from wcycle_neo4j.database.bolt.naming import CONTACT_WEIGHTS, PAIR_WEIGHT, TIMES
from wcycle_neo4j.database.graphs.record import Record, now
from wcycle_neo4j.database.store.stored_properties import digests, with_free_names
from wcycle_neo4j.errors import InputError
from wcycle_neo4j.network.direction import first_arcs
from wcycle_neo4j.network.edge_table import id_index
from wcycle_neo4j.network.model import Network, assembled


def as_storable(network: Network) -> Network:
    ids, properties = _storable_ids(network.ids), with_free_names(network.node_properties)
    if ids is network.ids and properties.columns.equals(network.node_properties.columns):
        return network
    storable = assembled(
        ids, (network.sources, network.targets, network.weights), network.arcs, like=network, contacts=network.contacts
    )
    storable.node_properties = properties.set_axis(storable.ids)
    return storable


def _storable_ids(given: pd.Index) -> pd.Index:
    """Text and 64-bit integers are stored as they are, and any other id as its text."""
    if given.dtype in ("str", "int64"):
        return given

    def storable(node: Any) -> str | int:
        is_integer = isinstance(node, int | np.integer) and not isinstance(node, bool)
        return int(node) if is_integer and -(2**63) <= int(node) < 2**63 else str(node)

    ids = [storable(node) for node in given]
    commonest, count = Counter(ids).most_common(1)[0]
    if count > 1:
        raise InputError(f"{count} nodes would be stored under the same id, {commonest!r}. Relabel them first.")
    return id_index(ids)


def link_properties(network: Network) -> dict[str, NDArray[Any]]:
    """Of the relationships, one for each of `network.links`. NaN stands for no value.

    Merged arcs alone may not tell an edge's weight. Then the pair's first arc has it as `pair_weight`.
    """
    weights = network.links.weights
    properties: dict[str, NDArray[Any]] = {"weight": weights, "position": np.arange(len(weights))}
    if network.arcs:
        is_first, implied = first_arcs(network.ids, network.arcs)
        if (differs := implied != network.weights).any():
            properties[PAIR_WEIGHT] = np.full(len(weights), np.nan)
            properties[PAIR_WEIGHT][is_first] = np.where(differs, network.weights, np.nan)
    return properties


def contact_lists(network: Network) -> dict[str, pa.Array]:
    """Further properties of the relationships: when their contacts were, and the weights unless all are 1."""
    if not (contacts := network.contacts):
        return {}
    order = np.argsort(contacts.links, kind="stable")
    offsets = np.append(0, np.bincount(contacts.links, minlength=len(network.links.weights)).cumsum())
    columns = {TIMES: contacts.times} | ({CONTACT_WEIGHTS: contacts.weights} if (contacts.weights != 1).any() else {})
    return {name: pa.LargeListArray.from_arrays(offsets, values[order]) for name, values in columns.items()}


def imported_record(name: str, network: Network) -> Record:
    facts = {"checksum": network.checksum, "nodes": network.node_count, "edges": network.edge_count}
    if network.arcs:
        is_reversed = network.edge_count and network.arcs.sources[0] != network.sources[0]
        facts |= {
            "arcs": network.arc_count,
            "direction": "reversed" if is_reversed else "as listed",
            "pair_weights": int(np.isfinite(link_properties(network).get(PAIR_WEIGHT, [])).sum()),
        }
    if contacts := network.contacts:
        facts |= {"contacts": len(contacts.times), "dated": contacts.dated}
        facts[CONTACT_WEIGHTS] = bool((contacts.weights != 1).any())
    if network.inverted:
        facts["inverted"] = True
    if len(network.node_properties.columns):
        facts["node_properties"] = json.dumps(digests(network.node_properties))
    return Record(name, {"state": "ready", **facts, "imported_at": now()})


def saved_properties(name: str, network: Network) -> dict[str, Any]:
    """The record as it stands in the database, for the routes that cannot pass it as a parameter."""
    record = imported_record(name, network)
    record.saving()
    return record.properties
