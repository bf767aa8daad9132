"""The Components page's figures."""
