"""The methods, from an instance to a result."""
