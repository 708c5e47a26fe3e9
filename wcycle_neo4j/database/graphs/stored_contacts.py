"""Reads an imported network's contacts from its relationships. A projection cannot hold their lists."""

import itertools
from array import array
from collections import defaultdict

import numpy as np

from wcycle_neo4j.database.bolt.naming import CONTACT_WEIGHTS, LINK_TYPE, NODE_LABEL, quoted
from wcycle_neo4j.database.graphs.record import Record
from wcycle_neo4j.database.graphs.stored_graph import StoredGraph
from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.network.contacts import Contacts, in_order, link_places
from wcycle_neo4j.network.edge_table import by_ends
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.memory import require_memory

_NODES_AT_ONCE = 200
_BYTES_PER_CONTACT = 110


def stored_contacts(graph: StoredGraph, record: Record, network: Network) -> Contacts:
    total, names = record.properties["contacts"], record.contact_lists
    require_memory(_BYTES_PER_CONTACT * total, f"Reading {total:,} contacts")
    # Neo4j does not see that a stored array is a LIST<INTEGER | FLOAT>.
    numbers_only = "LIST<INTEGER> NOT NULL | LIST<FLOAT> NOT NULL"
    lists = [f"collect(CASE WHEN r.{name} IS :: {numbers_only} THEN r.{name} ELSE [] END)" for name in names]
    query = f"""MATCH {graph.nodes}
        CALL (n) {{
          MATCH (n)-[r:{LINK_TYPE}]->(other:{quoted(graph.name)}:{NODE_LABEL})
          RETURN collect(coalesce(other.id, NaN)) AS others, [{", ".join(lists)}] AS lists
        }}
        RETURN n.id, others, lists"""
    place = defaultdict(lambda: -1, zip(network.ids.tolist(), itertools.count()))
    ends, values, sizes = [array("q"), array("q")], [array("d") for _ in names], [array("q") for _ in names]
    with progress.task("Streaming the contacts", total) as step:
        for node, others, columns in graph.connection.stream(query, rows_at_once=_NODES_AT_ONCE):
            ends[0].extend([place[node]] * len(others))
            ends[1].extend(map(place.__getitem__, others))
            for column, numbers, lengths in zip(columns, values, sizes, strict=True):
                numbers.extend(itertools.chain.from_iterable(column))
                lengths.extend(map(len, column))
            step.done = len(values[0])
    (sources, targets), counts, times = map(np.asarray, ends), np.asarray(sizes[0]), np.asarray(values[0])
    weights = np.asarray(values[1]) if CONTACT_WEIGHTS in names else np.ones(len(times))
    # Users may have edited the links. One that has the weight 0 is gone from the network, with its contacts.
    links = link_places(network.links, network.node_count, sources, targets, network.directed)
    is_faulty = ((counts == 0) & (links >= 0)) | (counts != np.asarray(sizes[-1]))
    if not is_faulty.any():
        is_faulty[np.repeat(np.arange(len(links)), counts)[~(np.isfinite(times) & (weights >= 0))]] = True
    if is_faulty.any():
        raise InputError(
            f"{by_ends(f'{graph.name}, the link', network.ids, sources, targets)(int(is_faulty.argmax()))}: it needs a "
            f"list of numbers in {' and '.join(map(repr, names))}, one for each contact. Correct it in Neo4j."
        )
    links = np.repeat(links, counts)
    if not (kept := links >= 0).any():
        raise InputError(
            f"The links of {graph.name!r} have been deleted. Import it again with {option('replace', True)}."
        )
    contacts = in_order(network.links, links[kept], times[kept], weights[kept])
    return contacts._replace(dated=record.properties["dated"])
