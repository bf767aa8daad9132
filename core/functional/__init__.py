"""Means and principal components of curves observed at stations (Gromenko et al. 2012)."""
