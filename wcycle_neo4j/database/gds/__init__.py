"""Projections, and streaming graphs out of them."""
