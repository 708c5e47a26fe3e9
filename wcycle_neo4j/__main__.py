"""`python -m wcycle_neo4j` is the `wcycle` command."""

from wcycle_neo4j.cli import main

main()
