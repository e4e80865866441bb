"""Reading, validating and writing files, for any kind of problem."""
