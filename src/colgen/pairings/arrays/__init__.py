"""The schedule as arrays, and pairings as sequences of numbers."""
