"""The Variogram page's figures: the fitter, and the means and maps that it drives."""
