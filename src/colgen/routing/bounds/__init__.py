"""Bounds and proofs of impossibility that need no LP."""
