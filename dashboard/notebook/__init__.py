"""`plot` and `show`, for notebooks and scripts."""
