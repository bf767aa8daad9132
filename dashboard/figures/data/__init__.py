"""The Data page's figures: what was read and fetched."""
