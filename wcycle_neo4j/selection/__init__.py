"""Chooses the group that spreads furthest. This goes beyond the paper."""
