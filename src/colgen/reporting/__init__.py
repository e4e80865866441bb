"""What the HTML reports share: the page, its charts and its scripts."""
