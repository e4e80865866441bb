"""Why each undone task is undone."""

from colgen.routing.check.reasons.inquiry import TITLES, Cause, Reason, explain

__all__ = ["TITLES", "Cause", "Reason", "explain"]
