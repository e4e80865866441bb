"""The large neighbourhood that forms the teams of one day anew, and chooses their jobs, by column generation."""
