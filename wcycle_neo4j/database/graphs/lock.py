"""One writer at a time for each network, across all clients of a server.

The lock is a node that is created under a uniqueness constraint and never committed. A second client
that creates the same node waits, and the server releases the lock when its holder ends or dies.
"""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

import neo4j
from neo4j.exceptions import DriverError, Neo4jError

from wcycle_neo4j.database.bolt.connection import Connection, HeldTransaction, Statement, side_by_side
from wcycle_neo4j.database.bolt.naming import RECORD_LABEL
from wcycle_neo4j.errors import DatabaseError
from wcycle_neo4j.runtime import progress

_HAS_CONSTRAINT = (
    f"SHOW CONSTRAINTS YIELD labelsOrTypes, properties "
    f"WHERE labelsOrTypes = ['{RECORD_LABEL}'] AND properties = ['name'] RETURN count(*)"
)


@dataclass(frozen=True)
class Writer:
    """Writes for as long as the lock is held."""

    connection: Connection
    _holder: HeldTransaction

    def commit(self, *statements: Statement) -> list[neo4j.Record]:
        """Run the statements in one transaction, and return the rows of the last."""

        def work(transaction: neo4j.ManagedTransaction) -> list[neo4j.Record]:
            rows = [list(transaction.run(*statement)) for statement in statements]
            self._require_lock()
            return rows[-1]

        return self.connection.transact(work)

    def commit_lanes(self, lanes: list[Iterable[Statement]], step: progress.Task) -> int:
        """Commit each lane's statements in turn, and the lanes at once. They must not touch the same nodes.

        Each statement returns a count; so does this, their sum. Lanes can still deadlock, over records that the server
        shares among nodes. A statement that is given up for that is run alone afterwards.
        """
        stopped, put_off = threading.Event(), list[Statement]()

        def run(lane: Iterable[Statement]) -> int:
            total = 0
            for statement in lane:
                if stopped.is_set():
                    break
                try:
                    count = int(self.commit(statement)[0][0])
                except DatabaseError as error:
                    if lane is put_off or "DeadlockDetected" not in str(getattr(error.__cause__, "code", "")):
                        raise
                    put_off.append(statement)
                    continue
                step.advance(count)
                total += count
            return total

        try:
            totals = side_by_side(*(partial(run, lane) for lane in lanes)) if len(lanes) > 1 else [run(lanes[0])]
            return int(sum(totals)) + run(put_off)
        finally:
            stopped.set()

    def _require_lock(self) -> None:
        # After a restart of the server the driver reconnects, but another client may hold the lock by then.
        try:
            self._holder.run("RETURN 1")
        except (DriverError, Neo4jError, OSError) as error:
            raise DatabaseError(
                "Lost the lock on the network: Neo4j restarted or ended our transaction. "
                "Run the command again: it finishes the job."
            ) from error


@contextmanager
def locked(connection: Connection, name: str) -> Iterator[Writer]:
    _ensure_constraint(connection)
    with connection.held_open(wcycle_lock=name) as holder:
        with progress.task(f"Waiting for other commands on {name}"):
            # No network's name holds a NUL.
            holder.run(f"CREATE (:{RECORD_LABEL} {{name: $name}})", name=f"\0{name}")
        yield Writer(connection, holder)


def _ensure_constraint(connection: Connection) -> None:
    if connection.value(_HAS_CONSTRAINT):
        return
    try:
        connection.rows(
            "CREATE CONSTRAINT wcycle_network_name IF NOT EXISTS "
            f"FOR (record:{RECORD_LABEL}) REQUIRE record.name IS UNIQUE"
        )
    except DatabaseError:
        # Another client may have created it in the same moment.
        if not connection.value(_HAS_CONSTRAINT):
            raise
