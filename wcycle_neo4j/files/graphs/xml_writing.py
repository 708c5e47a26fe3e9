"""GraphML and GEXF, line by line.

NetworkX's writers hold the whole graph, and reorder the edges, which would change WCycle when the file is read back.
"""

from collections.abc import Iterator
from xml.sax.saxutils import escape

import pandas as pd

from wcycle_neo4j.network.model import Network
from wcycle_neo4j.network.node_properties import values_of
from wcycle_neo4j.runtime import progress

MARK = "<!-- Exported by wcycle -->"
_DECLARATION = f'<?xml version="1.0" encoding="UTF-8"?>\n{MARK}\n'
_ENTITIES = {'"': "&quot;", "\n": "&#10;", "\r": "&#13;", "\t": "&#9;"}
_TYPES = {"i": "long", "f": "double", "b": "boolean"}
_EDGES_AT_ONCE = 100_000


def graphml(network: Network, table: pd.DataFrame) -> Iterator[str]:
    yield f'{_DECLARATION}<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for key, title, kind in _columns(table):
        yield f'<key id="d{key}" for="node" attr.name="{title}" attr.type="{kind}"/>\n'
    yield '<key id="w" for="edge" attr.name="weight" attr.type="double"/>\n'
    yield f'<graph edgedefault="{_direction(network)}">\n'
    for node, cells in _nodes(network, table):
        yield f'<node id="{node}">' + "".join(f'<data key="d{key}">{cell}</data>' for key, cell in cells) + "</node>\n"
    for _, source, target, weight in _edges(network):
        yield f'<edge source="{source}" target="{target}"><data key="w">{weight!r}</data></edge>\n'
    yield "</graph>\n</graphml>\n"


def gexf(network: Network, table: pd.DataFrame) -> Iterator[str]:
    yield f'{_DECLARATION}<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">\n'
    yield f'<graph defaultedgetype="{_direction(network)}" mode="static">\n<attributes class="node" mode="static">\n'
    for key, title, kind in _columns(table):
        yield f'<attribute id="{key}" title="{title}" type="{kind}"/>\n'
    yield "</attributes>\n<nodes>\n"
    for node, cells in _nodes(network, table):
        values = "".join(f'<attvalue for="{key}" value="{cell}"/>' for key, cell in cells)
        yield f'<node id="{node}" label="{node}">' + f"<attvalues>{values}</attvalues>" * bool(values) + "</node>\n"
    yield "</nodes>\n<edges>\n"
    for number, source, target, weight in _edges(network):
        yield f'<edge id="{number}" source="{source}" target="{target}" weight="{weight!r}"/>\n'
    yield "</edges>\n</graph>\n</gexf>\n"


def _text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else escape(str(value), _ENTITIES)


def _direction(network: Network) -> str:
    return "directed" if network.directed else "undirected"


def _columns(table: pd.DataFrame) -> list[tuple[int, str, str]]:
    return [
        (key, _text(name), _TYPES.get(kind.kind, "string")) for key, (name, kind) in enumerate(table.dtypes.items())
    ]


def _nodes(network: Network, table: pd.DataFrame) -> Iterator[tuple[str, list[tuple[int, str]]]]:
    for node, *cells in zip(network.ids.tolist(), *(values_of(column) for _, column in table.items()), strict=True):
        yield _text(str(node)), [(key, _text(cell)) for key, cell in enumerate(cells) if cell is not None]


def _edges(network: Network) -> Iterator[tuple[int, str, str, float]]:
    ids, count = [_text(str(node)) for node in network.ids.tolist()], len(network.links.weights)
    with progress.task("Writing the edges", count) as step:
        for first in range(0, count, _EDGES_AT_ONCE):
            part = zip(*(values[first : first + _EDGES_AT_ONCE].tolist() for values in network.links), strict=True)
            for number, (source, target, weight) in enumerate(part, first):
                yield number, ids[source], ids[target], weight
            step.advance(_EDGES_AT_ONCE)
