"""A plan for people to read: the summary and the HTML page."""
