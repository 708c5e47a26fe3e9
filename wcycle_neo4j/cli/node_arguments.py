"""Options whose values name nodes."""

import os
from pathlib import Path
from typing import Any

import wcycle_neo4j as wcy
from wcycle_neo4j.errors import InputError


def named_nodes(
    flag: str, values: list[str], encoding: str | None, network: "wcy.Network", *, files_first: bool = False
) -> list[Any]:
    """Each value is a node's id; or else a file of ids; or else several ids with commas between them."""
    from wcycle_neo4j.files.node_list import read_node_list

    known = set(map(str, network.ids))
    nodes: list[Any] = []
    for value in values:
        is_file = os.path.exists(value) and not os.path.isdir(value)  # noqa: PTH110, PTH112 (Path raises on a long list)
        if value in known and not (files_first and is_file):
            nodes.append(value)
        elif is_file:
            nodes += read_node_list(Path(value), network, encoding)
        elif known.issuperset(parts := [part.strip() for part in value.split(",")]):
            nodes += parts
        else:
            missing = next(part for part in parts if part not in known)
            raise InputError(f"{flag}: {missing!r} is neither a node of the network nor a file.")
    return nodes
