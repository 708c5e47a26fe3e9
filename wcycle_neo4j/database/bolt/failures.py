"""Turns the driver's exceptions into a cause and a remedy."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from neo4j.exceptions import AuthError, ConfigurationError, DriverError, Neo4jError

from wcycle_neo4j.database.bolt.address import Address
from wcycle_neo4j.errors import DatabaseError, InputError, WCycleError, option

OLDEST_VERSION = (5, 26)
_OUT_OF_MEMORY = re.compile("OutOfMemoryError|Java heap space|exceeds current free memory|MemoryLimitExceeded")
_CANNOT_WRITE = re.compile("No space left|not enough space|Disk quota|encountered a critical error")


def too_old(address: Address, version: str) -> DatabaseError:
    needed = ".".join(map(str, OLDEST_VERSION))
    return DatabaseError(
        f"Neo4j at {address.uri} is too old ({version}): {needed} or later is needed. "
        "Upgrade it, or unset NEO4J_URI to use the local server."
    )


@contextmanager
def explained(address: Address, connecting: bool = False) -> Iterator[None]:
    try:
        yield
    except Neo4jError as error:
        raise _refusal(address, error) from error
    except (DriverError, ConnectionError) as error:
        raise (_unreachable(address, error) if connecting else _lost(address)) from error


def _unreachable(address: Address, error: Exception) -> WCycleError:
    reason = " ".join(" ".join(map(str, _causes(error))).split())
    if "protocol versions" in reason:
        return too_old(address, "it speaks no Bolt version that the driver knows")
    if isinstance(error, ConfigurationError):
        return InputError(f"NEO4J_URI {address.uri!r} cannot be used: {error}")
    hint = "That port speaks HTTP; Bolt is usually on 7687." if "HTTP" in reason else "Is it running?"
    if refusal := re.search(r"certificate verify failed: (.*?)\.? \(_ssl", reason):
        hint = (
            f"Its certificate is not trusted ({refusal[1]}). Name the file of its authority in SSL_CERT_FILE, or "
            "use the scheme +ssc, which encrypts without checking it."
        )
    elif "SSL" in reason or "ncrypt" in reason:
        hint = "The encrypted connection failed. If the server has no TLS, leave +s out of the scheme."
    elif "incomplete handshake" in reason and "+s" not in address.uri:
        hint = "It closed the connection. If it demands TLS, add +s to the scheme, or +ssc if it is self-signed."
    return DatabaseError(
        f"Cannot reach Neo4j at {address.uri}. {hint} Check NEO4J_URI, or unset it to use the local server."
    )


def _causes(error: BaseException | None, depth: int = 8) -> Iterator[BaseException]:
    """With routing, the driver hides each server's failure in a group."""
    if error is not None and depth:
        yield error
        for inner in (*getattr(error, "exceptions", ()), error.__cause__ or error.__context__):
            yield from _causes(inner, depth - 1)


def _lost(address: Address) -> DatabaseError:
    where = f" Its log is {address.local.log_file}." if address.local else ""
    return DatabaseError(
        f"Lost the connection to Neo4j at {address.uri}.{where} Run the command again: it finishes the job."
    )


def _refusal(address: Address, error: Neo4jError) -> WCycleError:
    code, message = error.code or "", " ".join((error.message or "").split())
    if isinstance(error, AuthError) or code.endswith("AuthenticationRateLimit"):
        cause = "refused the password" if address.password else "needs a password"
        return DatabaseError(
            f"Neo4j at {address.uri} {cause} for user {address.username!r}. Check NEO4J_USERNAME and NEO4J_PASSWORD."
        )
    if code.endswith("DatabaseNotFound"):
        return DatabaseError(f"Neo4j at {address.uri} has no database {address.database!r}. Check NEO4J_DATABASE.")
    if code.endswith("NotALeader"):
        return DatabaseError(
            f"The cluster member at {address.uri} is not the database's writer.\n"
            "Begin NEO4J_URI with neo4j://, which finds the writer, and run the command again."
        )
    if "TransactionTimedOut" in code:
        return DatabaseError(
            f"Neo4j at {address.uri} ended a query that took longer than its db.transaction.timeout.\n"
            "Raise that setting, and run the command again."
        )
    if re.search("ReadOnly|Security.Forbidden", code):
        return DatabaseError(
            f"User {address.username!r} may not write to Neo4j at {address.uri}: {message[:200]}\n"
            f"To score, select or evaluate without storing, give {option('write', False)}."
        )
    if re.search("OutOfMemory|MemoryLimit", code) or _OUT_OF_MEMORY.search(message):
        remedy = (
            "Run `wcycle server stop`, set WCYCLE_HEAP higher (such as 8g), and run the command again."
            if address.local
            else "Raise its transaction memory limits and its heap, which on Aura takes a larger instance."
        )
        return DatabaseError(f"Neo4j at {address.uri} ran out of memory: {message[:200]}\n{remedy}")
    if re.search("TransactionLogError|TransactionCommitFailed", code) or _CANNOT_WRITE.search(message):
        place = f"under {address.local.home}, run `wcycle server stop`" if address.local else "there, restart it"
        return DatabaseError(
            f"Neo4j at {address.uri} cannot write its files, most likely because its disk is full: {message[:200]}\n"
            f"Free some space {place}, and run the command again."
        )
    if code.endswith("Statement.AccessMode"):
        return InputError(f"This query writes to the database. Add {option('write', True)} if that is what you want.")
    if code.startswith("Neo.ClientError.Statement."):
        return InputError(f"Neo4j rejected the query: {(error.message or code).splitlines()[0]}")
    return DatabaseError(f"Neo4j at {address.uri} failed: {message[:400]} ({code})")
