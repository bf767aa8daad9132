"""Finds the stretches of stations' records that look faulty."""
