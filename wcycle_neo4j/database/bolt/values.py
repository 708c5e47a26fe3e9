"""Neo4j's values as Python's."""

from typing import Any

import neo4j
import pandas as pd
from neo4j.graph import Entity, Relationship


def column(values: list[Any]) -> pd.Series:
    """Mixed values stay as they are: pandas would turn integers into floats beside a null."""
    values = [_plain(value) for value in values]
    return pd.Series(values, dtype=None if set(map(type, values)) in ({int}, {float}, {str}, {bool}) else object)


def _plain(value: Any) -> Any:
    """Nodes and relationships as dicts of their properties, and times as Python's."""
    if isinstance(value, neo4j.graph.Path):
        steps = zip(value.relationships, value.nodes[1:], strict=True)
        return _plain([value.start_node, *(part for step in steps for part in step)])
    if isinstance(value, Entity | dict):
        kind = {"_type": value.type} if isinstance(value, Relationship) else {}
        return kind | {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return value.to_native() if hasattr(value, "to_native") else value
