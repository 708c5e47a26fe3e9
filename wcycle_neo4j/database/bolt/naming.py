"""The names that we use in the database, and how users' names get into Cypher as mere text."""

import hashlib
import re
from collections.abc import Iterable

from wcycle_neo4j.errors import InputError, option

NODE_LABEL = "WCycleNode"
RECORD_LABEL = "WCycleNetwork"
LINK_TYPE = "LINK"
PAIR_WEIGHT = "pair_weight"
TIMES, CONTACT_WEIGHTS = "times", "contact_weights"
_LONGEST_NAME = 250
_RESERVED = re.compile(r"WCycle(Node|Network|(Staged|Retired)_.*)|\*|\(:.*", re.DOTALL)


def quoted(name: str) -> str:
    """A label, type or property name as a Cypher literal. Unlike a dynamic name, a literal can use an index."""
    # Cypher expands \u escapes before it parses, so a backslash in a name could spell a closing backtick.
    return "`" + name.replace("`", "``").replace("\\", "\\u005C") + "`"


def require_storable(kind: str, name: object) -> None:
    if not isinstance(name, str) or not 0 < len(name) <= _LONGEST_NAME or re.search("[\0\ud800-\udfff]", name):
        raise InputError(f"{kind} must be valid text of 1 to {_LONGEST_NAME} characters, not {name!r}.")


def require_network_name(name: str) -> None:
    require_storable("A network's name", name)
    if _RESERVED.fullmatch(name):
        raise InputError(f"The name {name!r} is reserved. Choose another with {option('name')}.")


def _digest(name: str) -> str:
    return hashlib.sha256(name.encode()).hexdigest()[:16]


def staged_label(name: str) -> str:
    """Carried by a network's nodes until its import is complete."""
    return f"WCycleStaged_{_digest(name)}"


def retired_label(name: str) -> str:
    """Carried by the nodes of a dropped or replaced network until they are deleted."""
    return f"WCycleRetired_{_digest(name)}"


def index_prefix(name: str) -> str:
    return f"wcycle_{_digest(name)}_"


def any_of(names: Iterable[str]) -> str:
    """A label or type expression."""
    return "|".join(map(quoted, names))
