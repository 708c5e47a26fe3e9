"""`connect()` and the `Database` that it returns."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, Self

import pandas as pd

from wcycle_neo4j.database.address import find_server
from wcycle_neo4j.database.connection import Connection
from wcycle_neo4j.database.imported import ImportedGraph
from wcycle_neo4j.database.importing import import_network
from wcycle_neo4j.database.lock import locked
from wcycle_neo4j.database.projection import Catalogue
from wcycle_neo4j.database.queries import column, run_cypher, shipped_query
from wcycle_neo4j.database.ranking import require_stored, stored_scores, top_nodes
from wcycle_neo4j.database.record import Record, all_records
from wcycle_neo4j.database.removal import drop_network
from wcycle_neo4j.database.write_back import Written, write_scores
from wcycle_neo4j.errors import InputError
from wcycle_neo4j.network.coercion import GraphLike, as_network
from wcycle_neo4j.options import (
    DEFAULT_BETA,
    DEFAULT_MEMORY,
    DEFAULT_MU,
    DEFAULT_PRECISION,
    DEFAULT_RUNS,
    DEFAULT_SEED,
    DEFAULT_TOP,
    PAPER_INDICATORS,
    SELECTED,
    ScoreOptions,
    SelectOptions,
    indicator_names,
)
from wcycle_neo4j.progress import log

if TYPE_CHECKING:
    from wcycle_neo4j.evaluation.result import Evaluation
    from wcycle_neo4j.network import Network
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

    def network(self, name: str) -> Network:
        """The stored network, streamed back in its order."""
        graph = self._graph(name)
        return graph.consistently(lambda _: graph.read(self._catalogue)).network

    def score(
        self,
        name: str,
        indicators: str | Iterable[str] | None = None,
        *,
        basis: str = "paton",
        length: str = "weight",
        wks_alpha: float = 1.0,
        wks_beta: float = 1.0,
        walks: int | None = None,
        rng: RandomSource = DEFAULT_SEED,
    ) -> pd.DataFrame:
        """Compute scores as `scores` does, store them on the nodes, and return them."""
        from wcycle_neo4j.indicators.catalogue import as_table, compute_all
        from wcycle_neo4j.randomness import seed_from

        names, options = (
            indicator_names(indicators),
            ScoreOptions(basis, length, wks_alpha, wks_beta, walks, seed_from(rng)),
        )
        graph = self._graph(name)
        graph.record()
        with locked(self._connection, graph.name) as writer:
            graph.record()
            snapshot = graph.read(self._catalogue)
            computed = compute_all(snapshot.network, names, options, self._catalogue.spanning_forest)
            results = {
                key: Written({key: scores.values} | scores.companions, scores.details)
                for key, scores in computed.items()
            }
            write_scores(writer, graph, snapshot, results)
        return as_table(snapshot.network, computed)

    def top(self, name: str, top: int | str | None = None, *, by: str = "wcycle") -> pd.DataFrame:
        """The top group, 3% by default: `rank`, `id`, and a column for each stored indicator.

        `by` is a stored indicator, or "selected" for the group of `select_group`, by default all of it.
        """
        graph = self._graph(name)
        return graph.consistently(lambda record: top_nodes(graph, record, top, by))

    def scores(self, name: str) -> pd.DataFrame:
        """The stored scores, by node id in the network's order."""
        graph = self._graph(name)
        return graph.consistently(lambda record: stored_scores(graph, record))

    def evaluate(
        self,
        name: str,
        *,
        top: int | str = DEFAULT_TOP,
        beta: float | str = DEFAULT_BETA,
        mu: float = DEFAULT_MU,
        runs: int = DEFAULT_RUNS,
        length: str = "weight",
        selected: bool = True,
        stability: bool = True,
        rng: RandomSource = DEFAULT_SEED,
    ) -> Evaluation:
        """`evaluate` on the stored scores and selection. Missing ones of the paper's six are computed and stored."""
        from wcycle_neo4j.evaluation.evaluate import evaluate

        graph = self._graph(name)

        def read(record: Record) -> tuple[Network, pd.DataFrame, Iterable[Hashable] | None]:
            network = graph.read(self._catalogue).network
            if not record.is_about(network.checksum):
                return network, pd.DataFrame(), None
            members = (
                top_nodes(graph, record, None, SELECTED)["id"] if selected and SELECTED in record.results else None
            )
            return network, stored_scores(graph, record), members

        network, scores, members = graph.consistently(read)
        if missing := [indicator for indicator in PAPER_INDICATORS if indicator not in scores]:
            log.info(f"Computing the missing scores: {', '.join(missing)}.")
            self.score(name, missing, basis=graph.record().properties.get("basis", "paton"), length=length)
            network, scores, members = graph.consistently(read)
        return evaluate(
            network,
            scores,
            top=top,
            beta=beta,
            mu=mu,
            runs=runs,
            length=length,
            selected=selected if members is None else members,
            stability=stability,
            rng=rng,
        )

    def select_group(
        self,
        name: str,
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
    ) -> Selection:
        """Choose a group as `select_group` does, and store it as `selected_rank` in place of any earlier one.

        `cost` may also be the name of a node property.
        """
        from wcycle_neo4j.database.selecting import as_written, stored_costs
        from wcycle_neo4j.randomness import seed_from
        from wcycle_neo4j.selection.constraints import constraints_for
        from wcycle_neo4j.selection.select import select

        options, seed = SelectOptions(beta, mu, precision, memory), seed_from(rng)
        graph = self._graph(name)
        graph.record()
        with locked(self._connection, graph.name) as writer:
            record, snapshot = graph.record(), graph.read(self._catalogue)
            network = snapshot.network
            costs = stored_costs(graph, snapshot, cost) if isinstance(cost, str) else cost
            constraints = constraints_for(network, top, budget, costs, include, exclude)
            is_scored = "wcycle" in record.results and record.is_about(network.checksum)
            wcycle = stored_scores(graph, record)["wcycle"].to_numpy() if is_scored else None
            selection = select(network, constraints, options, seed, wcycle)
            if isinstance(cost, str):
                selection.settings["cost"] = cost
            write_scores(writer, graph, snapshot, {SELECTED: as_written(network, selection)})
        return selection

    def cycles(
        self, name: str, basis: str | None = None, *, node: Hashable | None = None, top: int | str = "all"
    ) -> pd.DataFrame:
        """The basic cycles, as `cycle_basis` lists them; by default those behind the stored WCycle."""
        from wcycle_neo4j.indicators.cycles.listing import list_cycles

        basis = basis or self._graph(name).record().properties.get("basis", "paton")
        return list_cycles(self.network(name), basis, node, top, self._catalogue.spanning_forest)

    def query(self, query_name: str, /, **parameters: Any) -> pd.DataFrame:
        """Run a query of the folder `cypher/` by its name, as in `query("top_k", label="Flights", k=10)`."""
        query = shipped_query(query_name)
        parameters = query.parameters(parameters)

        def run(record: Record) -> pd.DataFrame:
            for indicator in query.indicators(parameters):
                require_stored(record, indicator)
            return run_cypher(self._connection, query.with_literal_names(parameters), parameters, write=False)

        table = self._graph(parameters["label"]).consistently(run)
        if "node" in parameters and table.empty:
            raise InputError(f"{parameters['label']!r} has no scored node {parameters['node']!r}.")
        return table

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

    def drop(self, name: str, *, force: bool = False) -> None:
        """Delete an imported network. If you have attached data of your own to it, that needs `force`."""
        drop_network(self._graph(name), force)

    def _graph(self, name: str) -> ImportedGraph:
        return ImportedGraph(self._connection, name)
