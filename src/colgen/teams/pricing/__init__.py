"""The large neighbourhood that forms the teams of one day anew, and chooses their jobs, by column generation."""

from colgen.teams.pricing.sweeps import DayTeam, rebuild_day

__all__ = ["DayTeam", "rebuild_day"]
