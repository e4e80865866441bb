"""Rosters as a problem for the engine, and the search for lines of negative reduced cost."""
