"""Each page, declared once and without widgets: its cards, its chapter of the report, and its script."""
