"""Ways to good integer solutions that prove nothing."""
