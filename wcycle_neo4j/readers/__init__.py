"""Files as networks."""

from wcycle_neo4j.readers.files import default_name, read_network

__all__ = ["default_name", "read_network"]
