"""A module for each provider: its addresses, its terms, and how to tell a good reply."""
