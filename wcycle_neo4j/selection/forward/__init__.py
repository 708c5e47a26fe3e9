"""Gains over sampled worlds, condensed so that a giant outbreak is one step."""
