"""From a `Network` to a score for each node."""
