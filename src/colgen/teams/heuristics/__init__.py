"""The searches: our packing under deadlines, and two published methods."""
