"""Draws charts and tables."""
