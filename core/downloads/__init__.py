"""Fetches records and indices from their providers. Nothing here makes a request unless the user asks."""
