"""The paper as data and as checks: its networks, its printed numbers, and its claims."""
