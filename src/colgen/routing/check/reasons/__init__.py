"""Why each undone task is undone."""
