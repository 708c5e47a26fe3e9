"""`connect()` and the `Database` that it returns."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, Self

import pandas as pd

from wcycle_neo4j.database.address import find_server
from wcycle_neo4j.database.connection import Connection
from wcycle_neo4j.database.imported import ImportedGraph
from wcycle_neo4j.database.importing import import_network
from wcycle_neo4j.database.lookup import graph_with_label, stored_graph
from wcycle_neo4j.database.projection import Catalogue
from wcycle_neo4j.database.queries import column, run_cypher, shipped_query
from wcycle_neo4j.database.ranking import stored_scores, top_nodes
from wcycle_neo4j.database.record import all_records
from wcycle_neo4j.database.removal import drop_network
from wcycle_neo4j.database.subgraph import Subgraph
from wcycle_neo4j.network.coercion import GraphLike, as_network
from wcycle_neo4j.options import (
    DEFAULT_BETA,
    DEFAULT_MEMORY,
    DEFAULT_MU,
    DEFAULT_PRECISION,
    DEFAULT_RUNS,
    DEFAULT_SEED,
    DEFAULT_TOP,
    ScoreOptions,
    SelectOptions,
    indicator_names,
    require_comparison,
)

if TYPE_CHECKING:
    from wcycle_neo4j.evaluation.result import Evaluation
    from wcycle_neo4j.network import Network
    from wcycle_neo4j.parallel import Scheduler
    from wcycle_neo4j.randomness import RandomSource
    from wcycle_neo4j.selection.constraints import Costs
    from wcycle_neo4j.selection.select import Selection


def connect(
    uri: str | None = None,
    *,
    username: str | None = None,
    password: str | None = None,
    database: str | None = None,
) -> Database:
    """Connect to Neo4j; use the result in a `with` block.

    What is not given comes from NEO4J_URI, NEO4J_USERNAME, NEO4J_PASSWORD and NEO4J_DATABASE. Without any
    URI the local server is used: downloaded and started if need be, and left running.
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

    def close(self) -> None:
        """Close the connection. The server goes on running."""
        self._connection.driver.close()

    def import_network(self, graph: GraphLike, name: str, *, replace: bool = False, force: bool = False) -> bool:
        """Store a network under `name`, which becomes its label. Returns False if it was there already.

        A different network under a used name needs `replace`. If you have attached data of your own to the
        old one, that is refused unless `force` allows its loss.
        """
        return import_network(ImportedGraph(self._connection, name), as_network(graph), replace, force)

    def network(self, name: str | Subgraph) -> Network:
        """The stored network, streamed back in its order."""
        graph = stored_graph(self._connection, name)
        return graph.consistently(lambda _: graph.read(self._catalogue)).network

    def score(
        self,
        name: str | Subgraph,
        indicators: str | Iterable[str] | None = None,
        *,
        basis: str = "paton",
        length: str = "weight",
        wks_alpha: float = 1.0,
        wks_beta: float = 1.0,
        walks: int | None = None,
        exact: bool = False,
        rng: RandomSource = DEFAULT_SEED,
        scheduler: Scheduler = None,
        write: bool = True,
        overwrite: bool = False,
    ) -> pd.DataFrame:
        """Compute scores as `scores` does, store them on the nodes unless `write` is off, and return them.

        A property of the same name that is not ours is replaced only with `overwrite`.
        """
        from wcycle_neo4j.database.scoring import score_graph
        from wcycle_neo4j.parallel import running_on
        from wcycle_neo4j.randomness import seed_from

        options = ScoreOptions(basis, length, wks_alpha, wks_beta, walks, seed_from(rng), exact)
        graph = stored_graph(self._connection, name, as_given=True)
        with running_on(scheduler):
            return score_graph(self._catalogue, graph, indicator_names(indicators), options, write, overwrite)

    def scores(self, name: str | Subgraph) -> pd.DataFrame:
        """The stored scores, by node id in the network's order."""
        graph = stored_graph(self._connection, name)
        return graph.consistently(lambda record: stored_scores(graph, record))

    def top(self, name: str | Subgraph, top: int | str | None = None, *, by: str = "wcycle") -> pd.DataFrame:
        """The top group, 3% by default: `rank`, `id`, and a column for each stored indicator.

        `by` is a stored indicator, or "selected" for the group of `select_group`, by default all of it.
        """
        graph = stored_graph(self._connection, name)
        return graph.consistently(lambda record: top_nodes(graph, record, top, by))

    def cycles(
        self, name: str | Subgraph, basis: str | None = None, *, node: Hashable | None = None, top: int | str = "all"
    ) -> pd.DataFrame:
        """The basic cycles, as `cycle_basis` lists them; by default those behind the stored WCycle."""
        from wcycle_neo4j.database.scoring import forest_finder
        from wcycle_neo4j.indicators.cycles.listing import list_cycles

        basis = basis or stored_graph(self._connection, name).record().properties.get("basis", "paton")
        return list_cycles(self.network(name), basis, node, top, forest_finder(self._catalogue))

    def select_group(
        self,
        name: str | Subgraph,
        top: int | str | None = None,
        *,
        budget: float | None = None,
        cost: str | Costs | None = None,
        include: Iterable[Hashable] = (),
        exclude: Iterable[Hashable] = (),
        beta: float | str = DEFAULT_BETA,
        mu: float = DEFAULT_MU,
        precision: float = DEFAULT_PRECISION,
        memory: float = DEFAULT_MEMORY,
        rng: RandomSource = DEFAULT_SEED,
        scheduler: Scheduler = None,
        write: bool = True,
        overwrite: bool = False,
    ) -> Selection:
        """Choose a group as `select_group` does, and store it as `selected_rank` in place of any earlier one.

        `cost` may also be the name of a node property.
        """
        from wcycle_neo4j.database.selecting import select_in_graph
        from wcycle_neo4j.parallel import running_on
        from wcycle_neo4j.randomness import seed_from
        from wcycle_neo4j.selection.constraints import constraints_for

        with running_on(scheduler):
            return select_in_graph(
                self._catalogue,
                stored_graph(self._connection, name),
                lambda network, costs: constraints_for(network, top, budget, costs, include, exclude),
                cost,
                SelectOptions(beta, mu, precision, memory, seed_from(rng)),
                write,
                overwrite,
            )

    def evaluate(
        self,
        name: str | Subgraph,
        *,
        top: int | str = DEFAULT_TOP,
        beta: float | str = DEFAULT_BETA,
        mu: float = DEFAULT_MU,
        runs: int = DEFAULT_RUNS,
        length: str = "weight",
        selected: bool | Iterable[Hashable] = True,
        stability: bool = True,
        exact: bool = False,
        rng: RandomSource = DEFAULT_SEED,
        scheduler: Scheduler = None,
        write: bool = True,
        overwrite: bool = False,
    ) -> Evaluation:
        """`evaluate` on the stored scores and selection. Missing ones of the paper's six are computed and stored."""
        from wcycle_neo4j.database.evaluating import scored_network
        from wcycle_neo4j.evaluation.evaluate import evaluate
        from wcycle_neo4j.parallel import running_on
        from wcycle_neo4j.randomness import seed_from

        graph = stored_graph(self._connection, name)
        require_comparison(top, beta, mu, runs)
        options = ScoreOptions(length=length, seed=seed_from(rng), exact=exact)
        with running_on(scheduler):
            network, scores, selection = scored_network(self._catalogue, graph, options, write, overwrite)
            return evaluate(
                network,
                scores,
                top=top,
                beta=beta,
                mu=mu,
                runs=runs,
                length=length,
                selected=selection if selected is True and selection else selected,
                stability=stability,
                exact=exact,
                rng=options.seed,
            )

    def query(self, query_name: str, /, **parameters: Any) -> pd.DataFrame:
        """Run a query of the folder `cypher/` by its name, as in `query("top_k", label="Flights", k=10)`.

        For a graph of your own, give its label, and the `prefix` if it was scored with one.
        """
        query = shipped_query(query_name)
        graph = graph_with_label(self._connection, query.parameters(parameters)["label"], parameters.get("prefix", ""))
        return graph.consistently(lambda record: query.run(graph, record, parameters))

    def cypher(self, text: str, parameters: Mapping[str, Any] | None = None, *, write: bool = False) -> pd.DataFrame:
        """Run your own Cypher. It cannot change the database unless `write` is set."""
        return run_cypher(self._connection, text, dict(parameters or {}), write)

    def list(self) -> pd.DataFrame:
        """A row for each stored network: `name`, `nodes`, `edges`, `indicators`, `basis` and `state`."""
        records = all_records(self._connection)
        table = {
            key: column([record.properties.get(key) for record in records])
            for key in ("name", "nodes", "edges", "indicators", "basis", "state")
        }
        return pd.DataFrame(table | {"indicators": column([record.results for record in records])})

    def drop(self, name: str | Subgraph, *, force: bool = False) -> None:
        """Delete an imported network; that needs `force` if you have attached data of your own to it.

        From a graph of your own, only the scores and their record are removed.
        """
        graph = stored_graph(self._connection, name)
        if isinstance(graph, ImportedGraph):
            drop_network(graph, force)
        else:
            graph.remove_scores(force)
