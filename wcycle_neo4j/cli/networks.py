"""The commands that read, store, list and drop networks."""

import logging

import wcycle_neo4j as wcy
from wcycle_neo4j.cli.output import print_json, print_table
from wcycle_neo4j.cli.parameters import Force, Format, Reading, Storing, Target
from wcycle_neo4j.cli.warm_up import compiling_meanwhile
from wcycle_neo4j.errors import InputError, counted, flag_of
from wcycle_neo4j.options import given, suggested
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.runtime.terminal import printable


def read(reading: Reading) -> "tuple[wcy.Network, str]":
    """The network, and its default name."""
    if reading.sample == (reading.file is not None):
        raise InputError("Give either a FILE or --sample.")
    arguments = {name: value for name, value in given(reading).items() if name not in ("file", "sample")}
    if reading.file is None:
        if arguments:
            raise InputError(f"{flag_of(next(iter(arguments)))} is for a FILE, not for --sample.")
        import networkx as nx

        return wcy.Network.from_networkx(nx.les_miserables_graph()), "LesMiserables"
    from wcycle_neo4j.files.reading import default_name

    return wcy.read_network(reading.file, **arguments), default_name(reading.file)


def read_to_store(reading: Reading, storing: Storing) -> "tuple[wcy.Network, str]":
    from wcycle_neo4j.database.bolt.naming import require_network_name

    network, stem = read(reading)
    name = stem if storing.name is None else storing.name
    require_network_name(name)
    return network, name


def _size(network: "wcy.Network") -> str:
    arcs = f"{counted(network.arc_count, 'arc')}, " if network.directed else ""
    contacts = f"{counted(len(network.contacts.times), 'contact')}, " if network.contacts else ""
    return f"{counted(network.node_count, 'node')}, {contacts}{arcs}{counted(network.edge_count, 'edge')}"


def store(database: "wcy.Database", network: "wcy.Network", name: str, storing: Storing) -> None:
    size = _size(network)
    imported = database.import_network(network, name, replace=storing.replace, force=storing.force)
    log.info(f"Imported {name}: {size}." if imported else f"{name} is already stored: {size}.")


def inspect(reading: Reading, output_format: Format = "table") -> None:
    """Show how a file is read, without a server.

    \b
    Example:  wcycle inspect edges.csv --weight calls
    """
    import pandas as pd

    network, warnings = _read_for_inspection(reading)
    facts = {
        "nodes": network.node_count,
        "edges": network.edge_count,
        "total_weight": float(f"{network.total_weight:.12g}"),
        "notes": list(network.notes),
        **({"arcs": network.arc_count} if network.directed else {}),
        **({"contacts": len(network.contacts.times)} if network.contacts else {}),
    }
    if output_format == "json":
        print_json(facts)
    elif output_format == "csv":
        print_table(pd.DataFrame([facts]), "csv")
    else:
        notes = [printable(note) for note in network.notes if note not in warnings]
        print(f"{_size(network)}, total weight {network.total_weight:.12g}", *notes, "", sep="\n")
        print_table(network.to_pandas().head(), "table")


def _read_for_inspection(reading: Reading) -> "tuple[wcy.Network, list[str]]":
    """Notes are the result here, so only the warnings among them go to standard error."""
    warnings = []

    def is_warning(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.WARNING:
            warnings.append(record.getMessage())
        return record.levelno >= logging.WARNING

    log.addFilter(is_warning)
    try:
        return read(reading)[0], warnings
    finally:
        log.removeFilter(is_warning)


def import_(reading: Reading, storing: Storing) -> None:
    """Store a file's network in Neo4j.

    \b
    Example:  wcycle import flights.csv --name Flights
    """
    network, name = read_to_store(reading, storing)
    with compiling_meanwhile():
        database = wcy.connect()
    with database:
        store(database, network, name, storing)
    log.info(f"Next: {suggested('score', name)}")


def list_(output_format: Format = "table") -> None:
    """List the stored networks."""
    with wcy.connect() as database:
        networks = database.list()
    print_table(networks, output_format)
    if networks.empty:
        log.info("No network is stored yet. Try: wcycle run --sample")


def drop(target: Target, force: Force = False) -> None:
    """Delete an imported network, or the scores on a graph of your own.

    \b
    Example:  wcycle drop Flights
    """
    with wcy.connect() as database:
        is_short = target.name is None and not (target.relationship or target.edges or target.projection)
        graph = target.graph_to_score(database) if is_short else target.graph
        database.drop(graph, force=force)
    is_imported = not str(target.graph).startswith("(:")
    log.info(f"Dropped {target.graph}." if is_imported else f"Removed the scores from {graph}; your graph is kept.")
