"""Everything that writes: imports, scores and removals."""
