"""The Trend page's figures."""
