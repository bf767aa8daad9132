"""The calibrated method and the published one, which differ in their covariance and their error."""
