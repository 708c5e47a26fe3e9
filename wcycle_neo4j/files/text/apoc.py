"""The CSV of APOC's export: rows of nodes, then rows of relationships, in one table."""

from collections.abc import Sequence

from wcycle_neo4j.errors import listing, option
from wcycle_neo4j.files import FileOptions
from wcycle_neo4j.files.cell_table import CellTable
from wcycle_neo4j.files.declared import DeclaredGraph
from wcycle_neo4j.network.column_names import without_type
from wcycle_neo4j.network.edge_table import Doubt, EdgeTable

_COLUMNS = ("_id", "_labels", "_start", "_end", "_type")


def is_apoc_export(names: Sequence[str]) -> bool:
    return set(_COLUMNS) <= {name.partition(":")[0] for name in names}


def read_apoc_export(table: CellTable, names: Sequence[str], settings: FileOptions, notes: list[str]) -> EdgeTable:
    graph = DeclaredGraph(table.name, ["Format: APOC's CSV export.", *notes[1:]])
    titles = [name.partition(":")[0] if name.startswith("_") else without_type(name) for name in names]
    node, _, start, end, _ = map(titles.index, _COLUMNS)
    for line, *cells in zip(table.lines.tolist(), *(column.to_pylist() for column in table.columns), strict=True):
        values = {
            title: cell
            for place, (title, cell) in enumerate(zip(titles, cells, strict=True))
            if cell and place not in (node, start, end)
        }
        if cells[node] and not cells[start]:
            graph.add_node(cells[node], line, values.get("name") or values.get("title"))
            for title, cell in values.items():
                graph.set_property(cells[node], title, cell)
        else:
            edge = graph.add_edge(cells[start], cells[end], line, None)
            for title, cell in values.items():
                graph.set_value(edge, title, cell)
    if len(kinds := sorted(set(graph.values["_type"].values()))) > 1 and not settings.where:
        graph.notes.append(
            Doubt(
                f"Took the relationships {listing(kinds)} as one network. {option('where', f'_type = {kinds[0]}')} "
                f"keeps one."
            )
        )
    return graph.listed(settings)
