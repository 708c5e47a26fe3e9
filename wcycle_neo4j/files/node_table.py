"""Node tables in files: delimited text, a sheet, or Parquet."""

from wcycle_neo4j.errors import InputError
from wcycle_neo4j.files import FileOptions
from wcycle_neo4j.files.archives import unpacked
from wcycle_neo4j.files.cell_table import File
from wcycle_neo4j.files.formats import binary_format
from wcycle_neo4j.files.limits import require_room
from wcycle_neo4j.files.text.decoding import as_utf8
from wcycle_neo4j.files.text.node_rows import joined_cells, with_node_text
from wcycle_neo4j.network.edge_table import EdgeTable


def with_node_file(edges: EdgeTable, file: File, settings: FileOptions) -> EdgeTable:
    """One that the user named."""
    (data, name), _, _ = unpacked(file)
    require_room(len(data), name)
    kind = binary_format(data, name, None)
    if kind == "parquet":
        from wcycle_neo4j.files.tables.parquet import cell_table

        names, table, _ = cell_table([File(data, name)], name, [])
        return joined_cells(edges, table, names, adds_nodes=True)
    if kind == "xlsx":
        from wcycle_neo4j.files.tables.workbook import node_sheet

        return with_node_text(edges, node_sheet(data, name), "\t", adds_nodes=True)
    try:
        text = as_utf8(data, None, name)[0]
    except InputError:
        if settings.encoding is None:
            raise
        text = as_utf8(data, settings.encoding, name)[0]
    return with_node_text(edges, File(text, name), None, adds_nodes=True, decimal=settings.decimal)


def with_companion(edges: EdgeTable, file: File, settings: FileOptions) -> EdgeTable:
    """One that came in the network's archive. It gives properties only, and no fault of it stops the reading."""
    try:
        text = as_utf8(file.data, settings.encoding, file.name)[0]
        return with_node_text(edges, File(text, file.name), None, adds_nodes=False)
    except InputError as error:
        edges.notes.append(f"Skipped the node table. {error}")
        return edges
