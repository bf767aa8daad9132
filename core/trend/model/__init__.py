"""What a trend regression holds: its terms, their columns, and the options of its covariance."""
