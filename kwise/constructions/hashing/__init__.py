"""Hash families and authentication codes."""
