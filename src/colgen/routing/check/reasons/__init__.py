"""Why each undone task is undone."""

from colgen.routing.check.reasons.diagnosis import TITLES, Cause, Reason, explain

__all__ = ["TITLES", "Cause", "Reason", "explain"]
