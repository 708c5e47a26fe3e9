"""The `wcycle` command: options in, tables out. Commands import what they need, so `--help` is quick."""

from wcycle_neo4j.cli.app import main

__all__ = ["main"]
