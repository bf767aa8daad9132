"""Fetches data from providers, and only when the user asks."""
