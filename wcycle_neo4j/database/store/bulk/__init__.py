"""Imports that go through files: neo4j-admin and LOAD CSV."""
