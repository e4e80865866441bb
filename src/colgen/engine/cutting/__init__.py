"""Cuts: rows that are added during the search, for separation and for branching."""
