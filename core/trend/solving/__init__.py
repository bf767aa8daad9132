"""Least squares by blocks of years, and the errors of its coefficients."""
