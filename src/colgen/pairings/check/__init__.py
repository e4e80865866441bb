"""The checker of pairings. It works from the model, and shares no code with the solvers."""
