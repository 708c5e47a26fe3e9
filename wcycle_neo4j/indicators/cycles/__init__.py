"""Cycle bases, and WCycle over them."""
