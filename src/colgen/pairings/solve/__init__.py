"""From a schedule to a plan of pairings."""
