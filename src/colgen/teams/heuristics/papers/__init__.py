"""Two published methods for the ROADEF 2007 problem, which share one state and one greedy construction."""
