"""`connect()` and the `Database` that it returns. Its methods import what they need, so that `top` is quick."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import pandas as pd

from wcycle_neo4j.database.bolt.address import find_server
from wcycle_neo4j.database.bolt.connection import Connection
from wcycle_neo4j.database.bolt.values import column
from wcycle_neo4j.database.freshness import outdated, warn_if_outdated
from wcycle_neo4j.database.gds.projection import Catalogue
from wcycle_neo4j.database.graphs.imported_graph import ImportedGraph
from wcycle_neo4j.database.graphs.own_graph import OwnGraph
from wcycle_neo4j.database.graphs.record import NEWEST_FORMAT, all_records, find_record
from wcycle_neo4j.database.graphs.recorded_choice import completed, graph_of_query, recorded_subgraph
from wcycle_neo4j.database.graphs.stored_graph import StoredGraph
from wcycle_neo4j.database.graphs.subgraph import Subgraph, edge_source
from wcycle_neo4j.database.queries import run_cypher, shipped_query
from wcycle_neo4j.database.ranking import require_stored, stored_scores, top_nodes
from wcycle_neo4j.database.store.removal import drop_network
from wcycle_neo4j.database.store.staging import import_network
from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.evaluation import EvaluateOptions
from wcycle_neo4j.files import EXPORT_SUFFIXES, PAGE_SUFFIXES
from wcycle_neo4j.files.writing import destination
from wcycle_neo4j.indicators import ScoreOptions, indicator_names
from wcycle_neo4j.network.model import GraphLike, Network, as_network
from wcycle_neo4j.options import WriteOptions, accepts, joined, property_names
from wcycle_neo4j.report.picture_options import DrawOptions
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.selection import SELECTED, ProtectOptions, SelectOptions
from wcycle_neo4j.spreading import PROTECTED
from wcycle_neo4j.spreading.models import MeasureOptions

if TYPE_CHECKING:
    from wcycle_neo4j.evaluation.result import Evaluation
    from wcycle_neo4j.report.picture import Picture
    from wcycle_neo4j.selection.protection.protect import Protection
    from wcycle_neo4j.selection.select import Selection
    from wcycle_neo4j.spreading.spread import Spread

_Score, _Select, _Protect, _Evaluate = (
    joined(WriteOptions, kind) for kind in (ScoreOptions, SelectOptions, ProtectOptions, EvaluateOptions)
)


def connect(
    uri: str | None = None, *, username: str | None = None, password: str | None = None, database: str | None = None
) -> Database:
    """Connect to Neo4j. Without any URI the local server is used: downloaded and started if need be, and left running.

    Parameters
    ----------
    uri, username, password, database : str, optional
        By default NEO4J_URI, NEO4J_USERNAME, NEO4J_PASSWORD and NEO4J_DATABASE.

    Returns
    -------
    Database
        Use it in a `with` block.

    Examples
    --------
    >>> import wcycle_neo4j as wcy
    >>> with wcy.connect() as db:  # doctest: +SKIP
    ...     db.import_network(graph, "Flights")
    ...     db.score("Flights")
    """
    return Database(Connection(find_server(uri, username, password, database)))


class Database:
    """The networks and scores in one Neo4j database. Get one from `connect()`."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._catalogue = Catalogue(connection)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _graph(
        self, name: str | Subgraph, *, as_given: bool = False, needs_results: bool = False
    ) -> ImportedGraph | OwnGraph:
        """A user's graph may go by the name of its record. It inherits the recorded options, unless it says what its
        edges are and is to be taken `as_given`.
        """
        if isinstance(name, Subgraph):
            if not (as_given and edge_source(name)):
                name = completed(self._connection, name, needs_results=needs_results)
            return OwnGraph(self._catalogue, name)
        if isinstance(name, str) and name.startswith("(:") and (record := find_record(self._connection, name)):
            return OwnGraph(self._catalogue, recorded_subgraph(record))
        return ImportedGraph(self._catalogue, name)

    def _read(self, graph: StoredGraph) -> Network:
        """For work whose result rests on what is stored."""
        record, snapshot = graph.consistently(lambda record: (record, graph.read()))
        warn_if_outdated(graph, record, snapshot.network, about=record.indicators)
        return snapshot.network

    def close(self) -> None:
        """Close the connection. The server goes on running."""
        self._connection.driver.close()

    def import_network(self, graph: GraphLike, name: str, *, replace: bool = False, force: bool = False) -> bool:
        """Store a network.

        Parameters
        ----------
        graph : Network, networkx.Graph or pandas.DataFrame
            The network.
        name : str
            Its name, which becomes the label of its nodes.
        replace : bool, default False
            Delete a network of that name, with its scores.
        force : bool, default False
            Do so even if you have attached data of your own to it.

        Returns
        -------
        bool
            False if this very network was there already. Node properties that are new are then added to it.
        """
        return import_network(ImportedGraph(self._catalogue, name), as_network(graph), replace, force)

    def network(self, name: str | Subgraph) -> Network:
        """Stream a stored network back, in its order.

        Parameters
        ----------
        name : str or Subgraph
            An imported network, or a graph of your own.

        Returns
        -------
        Network
            With the node properties that it was imported with.
        """
        graph = self._graph(name)
        return graph.consistently(
            lambda record: graph.with_properties(graph.read().network, list(record.node_properties))
        )

    def node_properties(self, name: str | Subgraph, show: str | Iterable[str]) -> pd.DataFrame:
        """Fetch properties of the nodes.

        Parameters
        ----------
        name : str or Subgraph
            An imported network, or a graph of your own.
        show : str or iterable of str
            Their names, as a list or as 'name,role'.

        Returns
        -------
        pandas.DataFrame
            A column for each, by node id in the network's order.
        """
        graph, names = self._graph(name), property_names(show)
        graph.record()
        graph.require_properties(names, "show")
        return graph.properties_of(names)

    @accepts(_Score)
    def score(
        self, name: str | Subgraph, indicators: str | Iterable[str] | None = None, **options: Any
    ) -> pd.DataFrame:
        """Compute scores as `scores` does, and store them on the nodes in place of earlier ones of the same names.

        Parameters
        ----------
        name : str or Subgraph
            An imported network, or a graph of your own.
        indicators : str or iterable of str, optional
            By default the paper's six.
        **options

        Returns
        -------
        pandas.DataFrame
            A column for each indicator, by node id.
        """
        from wcycle_neo4j.database.jobs import score_graph

        return score_graph(self._graph(name, as_given=True), indicator_names(indicators), _Score(**options))

    def scores(self, name: str | Subgraph) -> pd.DataFrame:
        """Fetch the stored scores.

        Parameters
        ----------
        name : str or Subgraph
            An imported network, or a graph of your own.

        Returns
        -------
        pandas.DataFrame
            A column for each stored indicator, by node id in the network's order.
        """
        graph = self._graph(name, needs_results=True)
        warn_if_outdated(graph, graph.record())
        return graph.consistently(lambda record: stored_scores(graph, record))

    def top(
        self, name: str | Subgraph, top: int | str | None = None, *, by: str = "wcycle", show: str | Iterable[str] = ()
    ) -> pd.DataFrame:
        """Fetch the top group.

        Parameters
        ----------
        name : str or Subgraph
            An imported network, or a graph of your own.
        top : int or str, optional
            A count, a share such as '5%', or 'all'. By default 3%, or the whole of a selected group.
        by : str, default 'wcycle'
            A stored indicator, or 'selected' or 'protected' for the group of `select_group` or `protect_group`.
        show : str or iterable of str, optional
            Node properties to put beside the ids, as a list or as 'name,role'.

        Returns
        -------
        pandas.DataFrame
            `rank`, `id`, and a column for each stored indicator.
        """
        graph = self._graph(name, needs_results=True)
        return graph.consistently(lambda record: top_nodes(graph, record, top, by, property_names(show)))

    def cycles(
        self, name: str | Subgraph, basis: str | None = None, *, node: Hashable | None = None, top: int | str = "all"
    ) -> pd.DataFrame:
        """List the basic cycles, as `cycle_basis` does.

        Parameters
        ----------
        name : str or Subgraph
            An imported network, or a graph of your own.
        basis : {'paton', 'max-tree', 'min-tree'}, optional
            By default that of the stored WCycle.
        node : id, optional
            Keep only the cycles through this node.
        top : int or str, default 'all'
            Keep only the heaviest: a count or a share.

        Returns
        -------
        pandas.DataFrame
            `cycle`, `weight`, `length` and `nodes`, heaviest first.
        """
        from wcycle_neo4j.database.jobs import forest_finder
        from wcycle_neo4j.indicators.cycles.listing import list_cycles

        graph = self._graph(name)
        basis = basis or graph.record().properties.get("basis", "paton")
        return list_cycles(self._read(graph), basis, node, top, forest_finder(graph))

    @accepts(MeasureOptions)
    def spread(
        self,
        name: str | Subgraph,
        nodes: Iterable[Hashable] | None = None,
        *,
        by: str | None = None,
        top: int | str | None = None,
        from_random: bool = False,
        protected: Iterable[Hashable] | None = None,
        **options: Any,
    ) -> Spread:
        """Simulate outbreaks as `spread` does, from your own list of nodes or from a stored group. It stores nothing.

        Parameters
        ----------
        name : str or Subgraph
            An imported network, or a graph of your own.
        nodes : iterable, optional
            The ids of the group. By default it is the one that `Database.top` gives.
        by : str, optional
            A stored indicator, or 'selected'; by default 'wcycle'. Beside `nodes` or `from_random`, 'protected'
            protects that stored group.
        top : int or str, optional
            The size of that group; by default 3%, or the whole of a selected group.
        from_random : bool, default False
            In place of a group, start each outbreak from one node at random.
        protected : iterable, optional
            Nodes that are never infected and pass nothing on.
        **options

        Returns
        -------
        Spread
            The `mean` number of nodes reached, and a `comparison` with random groups.
        """
        from wcycle_neo4j.spreading.spread import measure

        settings, graph = MeasureOptions(**options), self._graph(name, needs_results=nodes is None and not from_random)
        if by == PROTECTED and protected is None and (from_random or nodes is not None):
            protected, by, top = self.top(name, top, by=PROTECTED)["id"].tolist(), None, None
        elif by == PROTECTED:
            log.warning(
                "These outbreaks start from the protected group. To see what protecting it leaves, add "
                f"{option('from_random', True)} or {option('nodes')}."
            )
        if from_random and (nodes is not None or by or top):
            raise InputError(
                f"{option('from_random', True)} takes the place of {option('nodes')}, {option('by')} and "
                f"{option('top')}."
            )
        if nodes is None and not from_random:
            title = by or "wcycle"
            require_stored(graph, graph.record(), title)
            network = self._read(graph)
            group = graph.consistently(lambda record: top_nodes(graph, record, top, title))
            return measure(network, group["id"].tolist(), settings, title, protected)
        if by or top:
            raise InputError(
                f"{option('nodes')} names the whole group, so it goes with neither {option('by')} nor {option('top')}."
            )
        return measure(graph.consistently(lambda _: graph.read()).network, nodes, settings, "nodes", protected)

    @accepts(_Select)
    def select_group(self, name: str | Subgraph, top: int | str | None = None, **options: Any) -> Selection:
        """Choose a group as `select_group` does, and store it as `selected_rank` in place of any earlier one.

        Parameters
        ----------
        name : str or Subgraph
            An imported network, or a graph of your own.
        top : int or str, optional
            The size of the group: a count, or a share such as '3%', which is the default without a `budget`.
        **options

        Returns
        -------
        Selection
            The group's `nodes`, its `spread`, `members`, `comparison` and `settings`.
        """
        from wcycle_neo4j.database.jobs import choose_in_graph
        from wcycle_neo4j.selection.select import select

        return choose_in_graph(self._graph(name), SELECTED, select, _Select(top=top, **options))

    @accepts(_Protect)
    def protect_group(self, name: str | Subgraph, top: int | str | None = None, **options: Any) -> Protection:
        """Choose a group as `protect_group` does, and store it as `protected_rank`, beside any selection.

        Parameters
        ----------
        name : str or Subgraph
            An imported network, or a graph of your own.
        top : int or str, optional
            The size of the group: a count, or a share such as '3%', which is the default without a `budget`.
        **options

        Returns
        -------
        Protection
            The group's `nodes`, the `spread` that is left, its `members`, `comparison` and `settings`.
        """
        from wcycle_neo4j.database.jobs import choose_in_graph
        from wcycle_neo4j.selection.protection.protect import protect

        return choose_in_graph(self._graph(name), PROTECTED, protect, _Protect(top=top, **options))

    @accepts(_Evaluate)
    def evaluate(self, name: str | Subgraph, **options: Any) -> Evaluation:
        """Evaluate as `evaluate` does, on the stored scores and selection.

        Those of the paper's six indicators that were never stored are computed and stored. One that is out of date,
        or was made with another `length`, is computed for this evaluation only.

        Parameters
        ----------
        name : str or Subgraph
            An imported network, or a graph of your own.
        **options

        Returns
        -------
        Evaluation
            A table for each measure.
        """
        from wcycle_neo4j.database.jobs import evaluate_graph

        return evaluate_graph(self._graph(name), _Evaluate(**options))

    @accepts(DrawOptions)
    def draw(self, name: str | Subgraph, out: str | os.PathLike[str] | None = None, **options: Any) -> Picture:
        """Draw as `draw` does, with the stored scores and groups. It stores nothing.

        A stored group is shown under the model that it was chosen for, unless you give any option of a model.

        Parameters
        ----------
        name : str or Subgraph
            An imported network, or a graph of your own.
        out : str or path, optional
            A file that ends in .html, to save the page to.
        **options

        Returns
        -------
        Picture
            The page.
        """
        from wcycle_neo4j.database.sharing import draw_graph

        settings, path = DrawOptions(**options), None if out is None else destination(out, PAGE_SUFFIXES)
        picture = draw_graph(self._graph(name), settings)
        if path:
            picture.save(path)
        return picture

    def export(self, name: str | Subgraph, out: str | os.PathLike[str]) -> Path:
        """Write a file as `export` does, with all node properties, and all scores and groups that are current.

        Parameters
        ----------
        name : str or Subgraph
            An imported network, or a graph of your own.
        out : str or path
            A file that ends in .graphml, .gexf, .csv or .parquet.

        Returns
        -------
        pathlib.Path
            The file.
        """
        from wcycle_neo4j.database.sharing import export_graph

        return export_graph(self._graph(name), destination(out, EXPORT_SUFFIXES))

    def query(self, query_name: str, /, **parameters: Any) -> pd.DataFrame:
        """Run a shipped query, as in `query("top_k", label="Flights", k=10)`.

        Parameters
        ----------
        query_name : str
            The name of a file in the folder `cypher/`.
        **parameters
            The query's own. For a graph of yours, give its `label`, or several as 'A|B', and if need be its `prefix`.

        Returns
        -------
        pandas.DataFrame
        """
        query = shipped_query(query_name)
        label, prefix = query.parameters(parameters)["label"], parameters.get("prefix", "")
        graph = self._graph(graph_of_query(self._connection, label, prefix), needs_results=True)
        return graph.consistently(lambda record: query.run(graph, record, parameters))

    def cypher(self, text: str, parameters: Mapping[str, Any] | None = None, *, write: bool = False) -> pd.DataFrame:
        """Run your own Cypher.

        Parameters
        ----------
        text : str
            One statement.
        parameters : mapping, optional
            The values of its parameters.
        write : bool, default False
            Let it change the database.

        Returns
        -------
        pandas.DataFrame
        """
        return run_cypher(self._connection, text, dict(parameters or {}), write)

    def list(self) -> pd.DataFrame:
        """List the stored networks, with a warning for each that has changed since its results were stored.

        Returns
        -------
        pandas.DataFrame
            `name`, `nodes`, `edges`, `indicators`, `basis`, `state`, the `arcs` of a directed one, and any `contacts`.
        """
        records = all_records(self._connection)
        for record in records:
            if record.results and record.properties["format_version"] <= NEWEST_FORMAT:
                own = "subgraph" in record.properties
                warn_if_outdated(
                    OwnGraph(self._catalogue, recorded_subgraph(record)) if own else self._graph(record.name), record
                )
        table = {
            key: column([record.properties.get(key) for record in records])
            for key in ("name", "nodes", "edges", "indicators", "basis", "state", "arcs", "contacts")
        }
        return pd.DataFrame(table | {"indicators": column([record.results for record in records])})

    def describe(self, name: str | Subgraph) -> dict[str, Any]:
        """Tell what a name stands for, without reading the graph.

        Parameters
        ----------
        name : str or Subgraph
            An imported network, or a graph of your own.

        Returns
        -------
        dict
            `graph` is the name, or the `Subgraph` with what its record adds. `directed` and the stored `results`
            follow, and `current`, which is False if the graph has gained or lost nodes or relationships since.
        """
        graph = self._graph(name)
        record, handle = graph.record(), graph.handle
        directed = handle.is_directed if isinstance(handle, Subgraph) else "arcs" in record.properties
        return {
            "graph": handle,
            "directed": directed,
            "results": record.results,
            "current": not outdated(graph, record),
        }

    def drop(self, name: str | Subgraph, *, force: bool = False) -> None:
        """Delete an imported network. From a graph of your own, only the scores and their record are removed.

        Parameters
        ----------
        name : str or Subgraph
            An imported network, or a graph of your own.
        force : bool, default False
            Go on even if that deletes data of your own.
        """
        graph = self._graph(name)
        if isinstance(graph, ImportedGraph):
            drop_network(graph, force)
        else:
            graph.remove_scores(force)
