"""Whether to believe a trend: other choices, suspect stretches and the residuals."""
