"""An open driver, and the few ways in which we run Cypher through it."""

import re
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import Any, TypeVar

import neo4j
from neo4j.exceptions import DriverError, Neo4jError

from wcycle_neo4j.database.bolt.address import Address
from wcycle_neo4j.database.bolt.failures import OLDEST_VERSION, explained, too_old
from wcycle_neo4j.errors import WCycleError
from wcycle_neo4j.runtime.progress import log

Result = TypeVar("Result")
Statement = tuple[str, dict[str, Any]]

_CONNECT_SECONDS = 10
_RETRY_SECONDS = 10
# A load balancer may cut a pooled connection while we compute, and streams are not retried.
_TRUSTED_IDLE_SECONDS = 1
# Some cut it without a word after four minutes, so that even the check would hang.
_LIFETIME_SECONDS = 200
_HEARTBEAT_SECONDS = 1
_GDS_PROCEDURES = [
    "gds.degree.stream",
    "gds.graph.drop",
    "gds.graph.list",
    "gds.graph.project",
    "gds.graph.relationshipProperty.stream",
    "gds.graph.relationships.stream",
    "gds.spanningTree.stream",
]


def side_by_side(*jobs: Callable[[], Any]) -> list[Any]:
    """The results of jobs run at once. The server gives each query one core."""
    pool = ThreadPoolExecutor(len(jobs))
    try:
        return [future.result() for future in [pool.submit(job) for job in jobs]]
    finally:
        pool.shutdown(wait=False)


class HeldTransaction:
    """One that stays open while others work. Its heartbeat keeps proxies from taking the connection for idle."""

    def __init__(self, transaction: neo4j.Transaction) -> None:
        self._transaction, self._turn, self._is_over = transaction, threading.Lock(), threading.Event()
        threading.Thread(target=self._beat, daemon=True).start()

    def run(self, query: str, **parameters: Any) -> None:
        with self._turn:
            self._transaction.run(query, parameters).consume()

    def _beat(self) -> None:
        # Whoever needs the transaction next will meet the failure too.
        with suppress(DriverError, Neo4jError, OSError):
            while not self._is_over.wait(_HEARTBEAT_SECONDS):
                with self._turn:
                    if not self._is_over.is_set():
                        self._transaction.run("RETURN 1").consume()

    def stop(self) -> None:
        with self._turn:
            self._is_over.set()


class Connection:
    """On a cluster everything goes to the database's writer, unless a session asks for read access."""

    def __init__(self, address: Address) -> None:
        self._open(address)

    def reconnect(self, address: Address) -> None:
        """Follow a server that was restarted, perhaps on another port."""
        self.driver.close()
        self.__dict__.pop("has_gds", None)
        self._open(address)

    def _open(self, address: Address) -> None:
        self.address = address
        with explained(address, connecting=True):
            self.driver = neo4j.GraphDatabase.driver(
                address.uri,
                auth=(address.username, address.password) if address.password else None,
                connection_timeout=_CONNECT_SECONDS,
                max_transaction_retry_time=_RETRY_SECONDS,
                liveness_check_timeout=_TRUSTED_IDLE_SECONDS,
                max_connection_lifetime=_LIFETIME_SECONDS,
                notifications_min_severity="OFF",
                telemetry_disabled=True,
            )
            try:
                self._require_version()
            except BaseException:
                self.driver.close()
                raise

    def _require_version(self) -> None:
        with self.session() as session:
            components = session.run("CALL dbms.components() YIELD name, versions").data()
        version = next(part["versions"][0] for part in components if part["name"] == "Neo4j Kernel")
        if tuple(map(int, re.findall(r"\d+", version)[:2])) < OLDEST_VERSION:
            raise too_old(self.address, f"version {version}")

    def session(self, **settings: Any) -> neo4j.Session:
        if self.address.uri.startswith("neo4j"):
            # A routed read may reach a member that lags. Bookmarks make it wait for what we have seen or written.
            settings["bookmark_manager"] = self.driver.execute_query_bookmark_manager
        return self.driver.session(database=self.address.database, **settings)

    def transact(self, work: Callable[[neo4j.ManagedTransaction], Result]) -> Result:
        """Run `work` in one transaction. The driver repeats it only after a failure that rolled it back."""
        with explained(self.address), self.session() as session:
            return session.execute_write(work)

    def rows(self, query: str, /, **parameters: Any) -> list[neo4j.Record]:
        return self.transact(lambda transaction: list(transaction.run(query, parameters)))

    def value(self, query: str, /, **parameters: Any) -> Any:
        """The first value of the first row, or None."""
        rows = self.rows(query, **parameters)
        return rows[0][0] if rows else None

    def stream(self, query: str, /, rows_at_once: int = 8, **parameters: Any) -> Iterator[neo4j.Record]:
        """Rows that may each hold long lists, fetched a few at a time."""
        with explained(self.address), self.session(fetch_size=rows_at_once) as session:
            yield from session.run(query, parameters)

    @contextmanager
    def held_open(self, **metadata: str) -> Iterator[HeldTransaction]:
        """A transaction that is never committed. The server ends it if this process dies."""
        session = self.session()
        try:
            with explained(self.address):
                held = HeldTransaction(session.begin_transaction(metadata=metadata, timeout=0))
                try:
                    yield held
                finally:
                    held.stop()
        finally:
            with suppress(DriverError, Neo4jError, OSError):
                session.close()

    @cached_property
    def has_gds(self) -> bool:
        query = "SHOW PROCEDURES EXECUTABLE YIELD name WHERE name IN $names RETURN count(DISTINCT name)"
        available = self.value(query, names=_GDS_PROCEDURES) == len(_GDS_PROCEDURES) and self._gds_is_a_plugin()
        if not available:
            log.warning(
                "GDS is not available on this server, so graphs are read with plain Cypher. The scores are the same."
            )
        return available

    def _gds_is_a_plugin(self) -> bool:
        """Aura Graph Analytics lists the same procedures, but has no native projection, and no version."""
        try:
            return str(self.value("RETURN gds.version()"))[:1].isdigit()
        except WCycleError as error:
            if "versionless" in str(error):
                return False
            raise
