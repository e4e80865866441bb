"""Runs several methods on equal terms, and presents what they did."""
