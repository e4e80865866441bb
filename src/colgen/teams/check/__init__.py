"""The checker. It works on the model, and shares no code with the solvers."""
