"""Monthly airline rosters. `colgen.Instance`, `colgen.Solution` and `colgen.Verdict` are their public types."""
