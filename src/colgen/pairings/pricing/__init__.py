"""The pairings problem as the engine sees it, and its pricing through spprc."""
