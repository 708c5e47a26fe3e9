"""The connection to a server, its failures, and names in Cypher."""
