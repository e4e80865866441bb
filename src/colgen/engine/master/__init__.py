"""The restricted master LP, the price of its artificial columns, and the bound that its duals give."""
