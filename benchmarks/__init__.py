"""Runs wcycle-neo4j beside its peers on the same input: `python -m benchmarks --help`."""
