"""The search tree: its nodes, the rules that split them, and the exact search."""
