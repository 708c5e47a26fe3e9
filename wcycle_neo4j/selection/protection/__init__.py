"""Chooses the nodes whose protection leaves the smallest outbreak."""
