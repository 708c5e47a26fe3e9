"""Delimited text: edge lists and adjacency matrices."""
