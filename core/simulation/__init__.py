"""Simulated networks and studies."""
