"""Quick plans that prove nothing."""
