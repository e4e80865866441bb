"""The ready-made pricers."""
