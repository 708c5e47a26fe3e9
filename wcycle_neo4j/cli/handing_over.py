"""The commands that take a result away: as a picture, or as a file for other programs."""

from functools import partial
from pathlib import Path
from typing import Annotated

import wcycle_neo4j as wcy
from wcycle_neo4j.cli.node_arguments import named_nodes
from wcycle_neo4j.cli.parameters import NodesEncoding, Target, valued
from wcycle_neo4j.files import EXPORT_SUFFIXES, PAGE_SUFFIXES
from wcycle_neo4j.files.writing import destination
from wcycle_neo4j.options import given
from wcycle_neo4j.report.picture_options import DrawOptions
from wcycle_neo4j.runtime.progress import log


def draw(
    *,
    target: Target,
    out: Annotated[Path, valued("FILE.html", "The page to write.")],
    options: DrawOptions,
    encoding: NodesEncoding = None,
) -> None:
    """Draw the network and its group as one offline page, to zoom, search and click.

    \b
    Examples:  wcycle draw Flights --out flights.html
               wcycle draw Flights --by selected --show city --out flights.html
    """
    from wcycle_neo4j.network.model import NodeFinder

    destination(out, PAGE_SUFFIXES)
    arguments = given(options)
    if "nodes" in arguments:
        arguments["nodes"] = NodeFinder(partial(named_nodes, "--nodes", arguments["nodes"], encoding, files_first=True))
    with wcy.connect() as database:
        log.info(database.draw(target.graph, out, **arguments).notes[0])
    log.info(f"The picture is {out}")


def export(
    *, target: Target, out: Annotated[Path, valued("FILE", f"The file to write: {', '.join(EXPORT_SUFFIXES)}.")]
) -> None:
    """Write the network with its scores, groups and node properties, for Gephi, Cytoscape or a spreadsheet.

    GraphML and GEXF hold the whole network; CSV and Parquet a row for each node.

    \b
    Example:  wcycle export Flights --out flights.graphml
    """
    destination(out, EXPORT_SUFFIXES)
    with wcy.connect() as database:
        log.info(f"Wrote {database.export(target.graph, out)}")
