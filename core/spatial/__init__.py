"""Distances, variograms and the weights that follow from them."""
