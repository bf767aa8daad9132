"""The server, its tabs, and the keeping of their work."""
