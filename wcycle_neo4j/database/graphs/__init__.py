"""A graph in the database, imported or the user's own, with its record and its lock."""
