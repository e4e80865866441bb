"""Schedules and plans of pairings, to and from each file format."""
