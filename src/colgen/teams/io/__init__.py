"""Instances and solutions, to and from each file format."""
