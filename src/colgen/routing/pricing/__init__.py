"""Routing as a problem for the engine, and the search for routes of negative reduced cost."""
